//! The `exchanger-reduce` model: one steady run of any two-stream rig.

use hxlab_core::model::common::{
    ANY_PRESSURE, DENSITY, FLUID_CONDUCTIVITY, PRESSURE, QUALITY, RIG_FLOW, SPECIFIC_HEAT, STREAM_TEMPERATURE,
    VISCOSITY,
};
use hxlab_core::model::{About, Calculation, Flow, choice, group, internal, quantity};
use hxlab_core::{Figure, Impossible, Notes, choices, inputs, outputs, require};
use hxlab_correlations::arrangement::FlowPattern;
use hxlab_correlations::balance::{Balance, IMBALANCE_LIMIT};
use hxlab_fluids::Coolant;

use crate::medium::STEAM_QUALITY;
use crate::sides::{AREA, Channel, note_variation};
use crate::stream::{Carrier, Course};
use crate::zones::Differences;
use crate::{ColdProperties, HotProperties, Passages, SaturatedInlets, SideNumbers, StreamFluid, TwoFluids, Zoning};

choices! {
    /// Which of two measured duties counts.
    pub enum DutyBasis {
        /// Their mean
        Mean = "mean",
        /// The hot stream's
        Hot = "hot",
        /// The cold stream's
        Cold = "cold",
        /// The combination of least uncertainty
        Weighted = "weighted",
    }
}

inputs! {
    /// What any measured run may state beyond its flows and temperatures.
    pub struct RunDetails {
        /// Share of vapour in a hot stream that leaves saturated
        hot_quality_out: Option<f64> = QUALITY,
        /// Share of vapour in a cold stream that leaves saturated
        cold_quality_out: Option<f64> = QUALITY,
        /// Which duty counts
        duty_basis: DutyBasis = choice().default_choice("mean"),
        /// The heat balance
        balance: Balance = group(),
    }
}

inputs! {
    /// One steady run of a two-stream exchanger.
    pub struct ExchangerRun {
        /// How the streams meet
        pattern: FlowPattern = group(),
        /// Flow of the hot stream by mass, or by volume at its inlet. One of the two flows may be left out
        hot_flow: Option<Flow> = RIG_FLOW.unless(&["cold_flow"]),
        /// Flow of the cold stream by mass, or by volume at its inlet
        cold_flow: Option<Flow> = RIG_FLOW,
        /// Hot stream's inlet temperature; steam needs it only if it is superheated, or in place of its pressure
        hot_in: Option<f64> = STREAM_TEMPERATURE.unless(&["hot_fluid"]),
        /// Hot stream's outlet temperature; for steam, only if the condensate is subcooled
        hot_out: Option<f64> = STREAM_TEMPERATURE.unless(&["hot_fluid"]),
        /// Cold stream's inlet temperature; a saturated one does without
        cold_in: f64 = STREAM_TEMPERATURE.or_empty().unless(&["cold_quality_in", "liquid_temperature"]),
        /// Cold stream's outlet temperature; a saturated or isothermal one does without
        cold_out: f64 = STREAM_TEMPERATURE.or_empty().unless(&["cold_fluid"]),
        /// Area to which the overall coefficient refers
        area: Option<f64> = AREA,
        /// Imbalance beyond which the run gets a warning
        imbalance_limit: f64 = IMBALANCE_LIMIT,
        /// The hot fluid
        hot_fluid: StreamFluid = choice().default_choice("water").seldom(),
        /// Its absolute pressure. If left out, it is 101325 Pa, or for steam that of saturation at hot_in
        hot_pressure: Option<f64> = ANY_PRESSURE,
        /// Its share of glycol by mass
        hot_mass_fraction: Option<f64> = Coolant::MASS_FRACTION.seldom(),
        /// Its specific heat, if it is a stated fluid
        hot_specific_heat: Option<f64> = SPECIFIC_HEAT.seldom(),
        /// Its density, if it is a stated fluid
        hot_density: Option<f64> = DENSITY.seldom(),
        /// Share of vapour in entering saturated steam
        steam_quality: f64 = STEAM_QUALITY.seldom(),
        /// The cold fluid
        cold_fluid: StreamFluid = choice().default_choice("water").seldom(),
        /// Its absolute pressure
        cold_pressure: f64 = PRESSURE,
        /// Its share of glycol by mass
        cold_mass_fraction: Option<f64> = Coolant::MASS_FRACTION.seldom(),
        /// Its specific heat, if it is a stated fluid
        cold_specific_heat: Option<f64> = SPECIFIC_HEAT.seldom(),
        /// Its density, if it is a stated fluid
        cold_density: Option<f64> = DENSITY.seldom(),
        /// Dynamic viscosity of a stated hot fluid, for its Re
        hot_viscosity: Option<f64> = VISCOSITY.seldom(),
        /// Conductivity of a stated hot fluid, for its Pr
        hot_conductivity: Option<f64> = FLUID_CONDUCTIVITY.seldom(),
        /// Dynamic viscosity of a stated cold fluid
        cold_viscosity: Option<f64> = VISCOSITY.seldom(),
        /// Conductivity of a stated cold fluid
        cold_conductivity: Option<f64> = FLUID_CONDUCTIVITY.seldom(),
        /// The number of the hot fluid's table
        @hidden hot_fluid_table: Option<u32> = internal(),
        /// The number of the cold fluid's table
        @hidden cold_fluid_table: Option<u32> = internal(),
        /// Saturated inlets
        saturated: SaturatedInlets = group().seldom(),
        /// Saturated outlets, and the choice of duty
        details: RunDetails = group().seldom(),
        /// The passages
        passages: Passages = group().seldom(),
    }
}

outputs! {
    /// A reduced run.
    pub struct ReducedExchanger {
        /// Heat given by the hot stream; empty if its flow was not measured
        hot_duty: Option<f64> = quantity("W"),
        /// Heat taken by the cold stream; empty if its flow was not measured
        cold_duty: Option<f64> = quantity("W"),
        /// The duty that counts: the mean of the measured ones, unless duty_basis says otherwise
        duty: f64 = quantity("W"),
        /// Hot duty less cold duty, over their mean
        imbalance: Option<f64> = quantity("%"),
        /// Logarithmic mean temperature difference: of parallel flow for a parallel unit, otherwise of counterflow
        lmtd: f64 = quantity("K"),
        /// The factor F on the LMTD
        correction_factor: f64 = quantity("-"),
        /// Duty over F × LMTD
        ua: f64 = quantity("W/K"),
        /// UA over the area
        overall_coefficient: Option<f64> = quantity("W/(m2 K)"),
        /// Duty over the smaller capacity rate times the difference between the inlets
        effectiveness: f64 = quantity("-").or_empty(),
        /// UA over the smaller capacity rate
        ntu: f64 = quantity("-").or_empty(),
        /// The smaller capacity rate over the larger
        capacity_ratio: f64 = quantity("-").or_empty(),
        /// Mass flow of the hot stream, measured or from the heat balance
        hot_mass_flow: f64 = quantity("kg/s").or_empty(),
        /// Mass flow of the cold stream, measured or from the heat balance
        cold_mass_flow: f64 = quantity("kg/s").or_empty(),
        /// The pinch and the zones
        zoning: Zoning = group(),
        /// Re and Pr
        numbers: SideNumbers = group(),
    }
}

/// A run as any model that reduces one has it. Pairs have the hot stream first.
pub(crate) struct Measured<'a> {
    pub pattern: FlowPattern,
    pub fluids: &'a TwoFluids,
    pub flows: [Option<Flow>; 2],
    pub inlets: [Option<f64>; 2],
    pub outlets: [Option<f64>; 2],
    pub details: &'a RunDetails,
    pub imbalance_limit: f64,
    pub passages: &'a Passages,
    pub area: Option<f64>,
}

/// The effectiveness, the NTU and the capacity ratio, from each stream's own duty. NaN if both keep their temperature.
///
/// The first two are those of a stream that keeps its phase if there is one, since the other has no capacity rate.
#[inline(always)]
pub(crate) fn indices(courses: &[Course<'_>; 2], duties: [f64; 2], duty: f64, ua: f64) -> [f64; 3] {
    let (hot, cold) = (courses[0].capacity_rate(duties[0]), courses[1].capacity_rate(duties[1]));
    let least = Some(hot.min(cold)).filter(|least| least.is_finite()).unwrap_or(f64::NAN);
    [duty / (least * (courses[0].stream.inlet - courses[1].stream.inlet)), ua / least, least / hot.max(cold)]
}

impl Measured<'_> {
    /// The duty that counts, and the imbalance.
    #[inline(always)]
    fn duty(&self, duties: [Option<f64>; 2], notes: &mut Notes) -> Result<(f64, Option<f64>), Impossible> {
        let RunDetails { duty_basis, balance, .. } = self.details;
        match duties {
            [Some(hot), Some(cold)] => {
                let duty = match duty_basis {
                    DutyBasis::Mean => hot.midpoint(cold),
                    DutyBasis::Hot => hot,
                    DutyBasis::Cold => cold,
                    DutyBasis::Weighted => cold + balance.weight()? * (hot - cold),
                };
                Ok((duty, Some(balance.judged(hot, cold, self.imbalance_limit, notes)?)))
            }
            [Some(duty), None] | [None, Some(duty)] => {
                let (side, basis) =
                    if duties[0].is_none() { ("hot", DutyBasis::Hot) } else { ("cold", DutyBasis::Cold) };
                require!(*duty_basis != basis, "duty_basis is {side}, but {side}_flow is missing");
                notes.remark(format_args!("{side}_flow is not measured, so there is no heat balance"));
                Ok((duty, None))
            }
            [None, None] => Err(Impossible::new("hot_flow and cold_flow are both missing")),
        }
    }

    /// The reduced run, with whatever `further` makes of its streams.
    #[inline(always)]
    pub(crate) fn reduce<T>(
        &self,
        notes: &mut Notes,
        further: impl FnOnce(&[Course<'_>; 2], &[Option<Channel>; 2], &mut Notes) -> Result<T, Impossible>,
    ) -> Result<(ReducedExchanger, T), Impossible> {
        let hot = self.fluids.hot(self.inlets[0], notes)?;
        let hot = hot.to(self.outlets[0], self.details.hot_quality_out, notes)?;
        let cold = self.fluids.cold(self.inlets[1], notes)?;
        require!(
            !matches!(hot.stream.carrier, Carrier::Steam(_))
                || self.outlets[0].is_none_or(|outlet| outlet > cold.inlet),
            "the condensate cannot leave colder than the coolant enters: hot_out is {:.6} °C and cold_in {:.6} °C",
            Figure(hot.outlet),
            Figure(cold.inlet)
        );
        let courses = [hot, cold.to(self.outlets[1], self.details.cold_quality_out, notes)?];
        let flows =
            [hot.stream.mass_flow(self.flows[0], hot.outlet)?, cold.mass_flow(self.flows[1], courses[1].outlet)?];
        let differences = Differences::new(self.pattern, &courses, notes)?;

        let heats = [hot.heat, courses[1].heat];
        let duties = [flows[0].map(|flow| flow * heats[0]), flows[1].map(|flow| flow * heats[1])];
        let (duty, imbalance) = self.duty(duties, notes)?;
        let (ua, flows) =
            (duty / differences.mean, [flows[0].unwrap_or(duty / heats[0]), flows[1].unwrap_or(duty / heats[1])]);
        let [effectiveness, ntu, capacity_ratio] =
            indices(&courses, [duties[0].unwrap_or(duty), duties[1].unwrap_or(duty)], duty, ua);
        if effectiveness > 1.0 {
            notes.warn(format_args!(
                "the effectiveness is {}, which only the imbalance can explain",
                Figure(effectiveness)
            ));
        }
        let channels = self.passages.channels(&courses, flows)?;
        note_variation(&courses, &channels, notes);
        let reduced = ReducedExchanger {
            hot_duty: duties[0],
            cold_duty: duties[1],
            duty,
            imbalance,
            lmtd: differences.lmtd,
            correction_factor: differences.factor,
            ua,
            overall_coefficient: self.area.map(|area| ua / area),
            effectiveness,
            ntu,
            capacity_ratio,
            hot_mass_flow: flows[0],
            cold_mass_flow: flows[1],
            zoning: differences.zoning(ua),
            numbers: SideNumbers::of(&channels),
        };
        Ok((reduced, further(&courses, &channels, notes)?))
    }
}

impl Calculation for ExchangerRun {
    const ABOUT: About = About {
        name: "exchanger-reduce",
        summary: "Duty, heat balance, UA and effectiveness of any two-stream exchanger from a measured run",
        method: "Each duty takes the specific heat at its stream's mean temperature, and UA = duty/(F × LMTD), with F as in \
                 `lmtd`. A flow that is left out follows from the other stream's duty.\n\n\
                 A refrigerant or a gas of `fluid-state` gives its duty by its enthalpies, at one pressure throughout. UA is \
                 then the sum of dQ/ΔT over the zones of vapour, two phases and liquid, with F taken zone by zone, and \
                 temperatures that cross inside fail the run. An end that is saturated needs its quality.\n\n\
                 Hot steam condenses at the boiling point of `hot_pressure`, or at `hot_in` if no pressure is given, and a \
                 flow of it by volume is that of its condensate. Its superheat counts in the duty but not in ΔT. A \
                 `steam_quality` below 1 says that it is saturated, whatever `hot_in` reads.",
        example: "arrangement=counterflow hot_flow=600L/h cold_flow=800L/h hot_in=60 hot_out=40 cold_in=15 cold_out=30",
    };
    const HAS_A_USUAL_FORM: bool = true;
    type Output = ReducedExchanger;

    #[inline(always)]
    fn compute(&self, notes: &mut Notes) -> Result<ReducedExchanger, Impossible> {
        let Self {
            hot_fluid,
            hot_pressure,
            hot_mass_fraction,
            steam_quality,
            cold_fluid,
            cold_pressure,
            cold_mass_fraction,
            saturated,
            ..
        } = *self;
        let Self { hot_density, hot_specific_heat, hot_viscosity, hot_conductivity, hot_fluid_table, .. } = *self;
        let Self { cold_density, cold_specific_heat, cold_viscosity, cold_conductivity, cold_fluid_table, .. } = *self;
        let hot_properties =
            HotProperties { hot_density, hot_specific_heat, hot_viscosity, hot_conductivity, hot_fluid_table };
        let cold_properties =
            ColdProperties { cold_density, cold_specific_heat, cold_viscosity, cold_conductivity, cold_fluid_table };
        let measured = Measured {
            pattern: self.pattern,
            fluids: &TwoFluids {
                hot_fluid,
                hot_pressure,
                hot_mass_fraction,
                hot_properties,
                steam_quality,
                cold_fluid,
                cold_pressure,
                cold_mass_fraction,
                cold_properties,
                saturated,
            },
            flows: [self.hot_flow, self.cold_flow],
            inlets: [self.hot_in, Some(self.cold_in).filter(|own| !own.is_nan())],
            outlets: [self.hot_out, Some(self.cold_out).filter(|own| !own.is_nan())],
            details: &self.details,
            imbalance_limit: self.imbalance_limit,
            passages: &self.passages,
            area: self.area,
        };
        measured.reduce(notes, |_, _, _| Ok(())).map(|(reduced, ())| reduced)
    }
}

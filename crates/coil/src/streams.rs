//! The two streams as they enter a coil, and the ways to state the air's humidity.

use hxlab_core::model::{Flow, Spec, choice, flow, non_negative, positive, quantity, temperature};
use hxlab_core::{ATMOSPHERE, Figure, Impossible, Notes, Range, inputs, require};
use hxlab_correlations::lmtd;
use hxlab_fluids::air::{Air, Humidity};
use hxlab_fluids::{Coolant, LiquidKind};

pub(crate) const RELATIVE_HUMIDITY: Spec = quantity("-").limits(Range::between(0.0, 1.0));

inputs! {
    /// The air and the water as they enter.
    pub struct Inlets {
        /// Flow of dry air by mass, or of the air by volume at the inlet
        air_flow: Flow = flow(),
        /// Flow of water by mass, or by volume at the inlet
        water_flow: Flow = flow(),
        /// Air temperature at the inlet
        air_in: f64 = temperature(),
        /// Water temperature at the inlet
        water_in: f64 = temperature(),
        /// Relative humidity at the inlet. With none of these four, the air is dry
        relative_humidity_in: Option<f64> = RELATIVE_HUMIDITY,
        /// Wet bulb at the inlet
        wet_bulb_in: Option<f64> = temperature(),
        /// Dew point at the inlet
        dew_point_in: Option<f64> = temperature(),
        /// Humidity ratio at the inlet
        humidity_ratio_in: Option<f64> = non_negative("kg/kg"),
        /// Absolute pressure of the air
        air_pressure: f64 = positive("Pa").default(ATMOSPHERE).vouched(Range::between(1e4, 1e6)),
        /// The liquid in the tubes
        fluid: LiquidKind = choice().default_choice("water"),
        /// Its share of glycol by mass
        mass_fraction: Option<f64> = Coolant::MASS_FRACTION,
        /// Its absolute pressure
        water_pressure: f64 = positive("Pa").default(ATMOSPHERE),
        /// Film coefficient inside the tubes; correlated if left out
        water_coefficient: Option<f64> = positive("W/(m2 K)"),
        /// Factor on that coefficient, given or correlated. Its uncertainty states the correlation's
        water_coefficient_factor: f64 = positive("-").default(1.0),
    }
}

/// Air whose humidity is given as a ratio, a relative humidity, a wet bulb or a dew point; none if it is not given.
///
/// Several may be given, as in the output of a rating, if they agree.
pub(crate) fn stated_air(
    place: &str,
    temperature: f64,
    pressure: f64,
    [ratio, relative, wet_bulb, dew_point]: [Option<f64>; 4],
) -> Result<Option<Air>, Impossible> {
    let mut first: Option<Air> = None;
    for humidity in [
        ratio.map(Humidity::Ratio),
        relative.map(Humidity::Relative),
        wet_bulb.map(Humidity::WetBulb),
        dew_point.map(Humidity::DewPoint),
    ]
    .into_iter()
    .flatten()
    {
        let air = Air::moist(temperature, pressure, humidity)
            .map_err(|reason| Impossible::new(format!("at the {place}, {reason}")))?;
        let (one, other) = (first.get_or_insert(air).humidity_ratio(), air.humidity_ratio());
        require!(
            (one - other).abs() <= 1e-3 * one,
            "the humidities given for the {place} disagree ({} and {} kg/kg). Give one",
            Figure(one),
            Figure(other)
        );
    }
    Ok(first)
}

/// The inlets with their units and fluids resolved.
pub(crate) struct Entering {
    pub air: Air,
    pub has_humidity: bool,
    pub liquid: Coolant,
    /// Dry air and water in kg/s.
    pub air_flow: f64,
    pub water_flow: f64,
}

impl Inlets {
    pub(crate) fn entering(&self) -> Result<Entering, Impossible> {
        let stated = stated_air(
            "inlet",
            self.air_in,
            self.air_pressure,
            [self.humidity_ratio_in, self.relative_humidity_in, self.wet_bulb_in, self.dew_point_in],
        )?;
        let air = stated.map_or_else(|| Air::dry(self.air_in, self.air_pressure), Ok)?;
        let liquid = Coolant::new(self.fluid, ("mass_fraction", self.mass_fraction), self.water_pressure)?;
        liquid.check([("water_in", self.water_in)], &mut Notes::muted())?;
        Ok(Entering {
            air,
            has_humidity: stated.is_some(),
            liquid,
            air_flow: self.air_flow.mass(|| Ok(air.properties().density / (1.0 + air.humidity_ratio())))?,
            water_flow: self.water_flow.mass(|| Ok(liquid.at(self.water_in)?.density))?,
        })
    }

    pub(crate) fn cools(&self) -> bool {
        self.air_in > self.water_in
    }

    /// The counterflow LMTD of a run whose two streams move towards each other's inlet temperature.
    pub(crate) fn checked_lmtd(&self, air_out: f64, water_out: f64) -> Result<f64, Impossible> {
        let (air, water) =
            ((("air_in", self.air_in), ("air_out", air_out)), (("water_in", self.water_in), ("water_out", water_out)));
        let ((hot_in, hot_out), (cold_in, cold_out)) = if self.cools() { (air, water) } else { (water, air) };
        for ((outlet_name, outlet), side, (inlet_name, inlet), holds) in
            [(hot_out, "below", hot_in, hot_out.1 < hot_in.1), (cold_out, "above", cold_in, cold_out.1 > cold_in.1)]
        {
            require!(
                holds,
                "{outlet_name}, {:.6} °C, must be {side} {inlet_name}, {:.6} °C, because the air enters {} than the water",
                Figure(outlet),
                Figure(inlet),
                if self.cools() { "warmer" } else { "no warmer" }
            );
        }
        lmtd::between_ends([(hot_in, cold_out), (hot_out, cold_in)])
    }
}

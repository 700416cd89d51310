//! One stream of an exchanger: the state in which it enters, and its course from there to an outlet.

use hxlab_core::model::Flow;
use hxlab_core::{ATMOSPHERE, Figure, Impossible, Notes, require};
use hxlab_fluids::{Isobar, Medium, Properties};

use crate::steam::Steam;
use crate::{StreamFluid, TwoFluids};

/// The names of one stream's inputs, and the way in which its temperature moves.
pub(crate) struct Names {
    pub side: &'static str,
    pub inlet: &'static str,
    pub outlet: &'static str,
    quality_in: &'static str,
    quality_out: &'static str,
    pub sign: f64,
}

const HOT: Names = Names {
    side: "hot",
    inlet: "hot_in",
    outlet: "hot_out",
    quality_in: "hot_quality_in",
    quality_out: "hot_quality_out",
    sign: -1.0,
};
const COLD: Names = Names {
    side: "cold",
    inlet: "cold_in",
    outlet: "cold_out",
    quality_in: "cold_quality_in",
    quality_out: "cold_quality_out",
    sign: 1.0,
};
/// Stated densities and specific heats are refused for a fluid that is not stated.
const STRICT: [bool; 4] = [true, true, false, false];

pub(crate) enum Carrier {
    /// A fluid that keeps its phase, and whose heat follows from its specific heat.
    Plain(Medium),
    /// A fluid whose heat follows from its enthalpy, with that at the inlet.
    Real(Box<Isobar>, f64),
    Steam(Steam),
    Isothermal,
}

/// A stream as it enters.
pub(crate) struct Stream {
    pub names: &'static Names,
    pub carrier: Carrier,
    /// The temperature that drives the heat.
    pub inlet: f64,
}

/// A stream from its inlet to an outlet.
#[derive(Clone, Copy)]
pub(crate) struct Course<'a> {
    pub stream: &'a Stream,
    pub outlet: f64,
    /// What a kilogram gives or takes. NaN for an isothermal side.
    pub heat: f64,
}

impl TwoFluids {
    #[inline(always)]
    pub(crate) fn hot(&self, inlet: Option<f64>, notes: &mut Notes) -> Result<Stream, Impossible> {
        let quality = self.saturated.hot_quality_in;
        if self.hot_fluid == StreamFluid::Steam {
            let steam = Steam::new(self.hot_pressure, inlet, quality.unwrap_or(self.steam_quality), notes)?;
            return Ok(Stream { names: &HOT, inlet: steam.boiling, carrier: Carrier::Steam(steam) });
        }
        if self.steam_quality < 1.0 {
            notes.warn(format_args!(
                "steam_quality is not used, because hot_fluid is {}. Give hot_fluid=steam, or hot_quality_in",
                self.hot_fluid
            ));
        }
        let (pressure, glycol) =
            (self.hot_pressure.unwrap_or(ATMOSPHERE), ("hot_mass_fraction", self.hot_mass_fraction));
        if self.hot_fluid == StreamFluid::Isothermal {
            return Stream::isothermal(&HOT, inlet);
        }
        Stream::new(
            &HOT,
            self.hot_fluid.medium("hot_", glycol, pressure, self.hot_properties.own(), STRICT)?,
            inlet,
            [quality, None],
            notes,
        )
    }

    #[inline(always)]
    pub(crate) fn cold(&self, inlet: Option<f64>, notes: &mut Notes) -> Result<Stream, Impossible> {
        if self.cold_fluid == StreamFluid::Isothermal {
            return Stream::isothermal(&COLD, inlet);
        }
        let glycol = ("cold_mass_fraction", self.cold_mass_fraction);
        let medium = self.cold_fluid.medium("cold_", glycol, self.cold_pressure, self.cold_properties.own(), STRICT)?;
        Stream::new(&COLD, medium, inlet, [self.saturated.cold_quality_in, self.saturated.liquid_temperature], notes)
    }
}

#[inline]
fn given(name: &str, value: Option<f64>) -> Result<f64, Impossible> {
    value.ok_or_else(|| Impossible::because(format_args!("{name} is missing")))
}

#[cold]
fn note_unused(name: &str, fluid: &Medium, notes: &mut Notes) {
    notes.warn(format_args!("{name} is not used, because the fluid is {}, which keeps its phase", fluid.fluid));
}

impl Stream {
    fn isothermal(names: &'static Names, inlet: Option<f64>) -> Result<Self, Impossible> {
        Ok(Self { names, carrier: Carrier::Isothermal, inlet: given(names.inlet, inlet)? })
    }

    #[inline(always)]
    fn new(
        names: &'static Names,
        medium: Medium,
        inlet: Option<f64>,
        [quality, liquid]: [Option<f64>; 2],
        notes: &mut Notes,
    ) -> Result<Self, Impossible> {
        let Some(isobar) = medium.isobar() else {
            if quality.or(liquid).is_some() {
                note_unused(if quality.is_some() { names.quality_in } else { "liquid_temperature" }, &medium, notes);
            }
            return Ok(Self { names, carrier: Carrier::Plain(medium), inlet: given(names.inlet, inlet)? });
        };
        medium.note_inputs(notes);
        require!(quality.and(liquid).is_none(), "give {} or liquid_temperature, but not both", names.quality_in);
        let expanded = liquid.map(|liquid| isobar.expanded(("liquid_temperature", liquid), None, notes)).transpose()?;
        let enthalpy = match expanded
            .map(|enthalpy| isobar.two_phase().map(|dome| (enthalpy, dome.quality(enthalpy))))
            .transpose()?
        {
            Some((enthalpy, quality)) if !(0.0..=1.0).contains(&quality) => enthalpy,
            Some((_, quality)) => isobar.reading((names.inlet, inlet), ("liquid_temperature", Some(quality)), notes)?,
            None => isobar.reading((names.inlet, inlet), (names.quality_in, quality), notes)?,
        };
        let subcooling = isobar.dome().zip(inlet).map(|(dome, inlet)| dome.temperatures[0] - inlet);
        if names.sign > 0.0
            && isobar.fluid.is_a_refrigerant()
            && quality.or(liquid).is_none()
            && subcooling.is_some_and(|own| (0.5..3.0).contains(&own))
        {
            notes.warn(format_args!("cold_in is just below saturation, so the fluid is taken to enter as liquid. Behind an expansion valve, give liquid_temperature"));
        }
        Ok(Self { names, carrier: Carrier::Real(Box::new(*isobar), enthalpy), inlet: isobar.temperature(enthalpy)? })
    }

    /// A flow in kg/s. A volume is that at the inlet, or of steam's condensate at `outlet`.
    #[inline(always)]
    pub(crate) fn mass_flow(&self, flow: Option<Flow>, outlet: f64) -> Result<Option<f64>, Impossible> {
        let (Some(flow), side) = (flow, self.names.side) else { return Ok(None) };
        match &self.carrier {
            Carrier::Plain(medium) => medium.mass_flow(flow, self.inlet),
            Carrier::Real(isobar, enthalpy) => flow.mass(|| {
                let density = isobar.properties(*enthalpy)?.map(|own| own.density);
                density.ok_or_else(|| {
                    Impossible::new(format!("the {side} stream enters in two phases, so give its flow by mass"))
                })
            }),
            Carrier::Steam(steam) => flow.mass(|| steam.condensate_density(outlet)),
            Carrier::Isothermal => {
                Err(Impossible::new(format!("an isothermal side has no flow. Leave {side}_flow out")))
            }
        }
        .map(Some)
    }

    /// The course to a measured outlet.
    #[inline(always)]
    pub(crate) fn to(
        &self,
        outlet: Option<f64>,
        quality: Option<f64>,
        notes: &mut Notes,
    ) -> Result<Course<'_>, Impossible> {
        let (names, inlet) = (self.names, self.inlet);
        let refusal = |outlet: f64| {
            let way = if names.sign < 0.0 { "below" } else { "above" };
            Impossible::because(format_args!(
                "{}, {:.6} °C, must be {way} {}, {:.6} °C",
                names.outlet,
                Figure(outlet),
                names.inlet,
                Figure(inlet)
            ))
        };
        let (outlet, heat) = match &self.carrier {
            Carrier::Plain(medium) => {
                let outlet = given(names.outlet, outlet)?;
                if (outlet - inlet) * names.sign <= 0.0 {
                    return Err(refusal(outlet));
                }
                if quality.is_some() {
                    note_unused(names.quality_out, medium, notes);
                }
                medium.check([(names.inlet, inlet), (names.outlet, outlet)], notes)?;
                (outlet, specific_heat(medium, inlet.midpoint(outlet))? * (inlet - outlet).abs())
            }
            Carrier::Real(isobar, entering) => {
                let leaving = isobar.reading((names.outlet, outlet), (names.quality_out, quality), notes)?;
                let (outlet, heat) = (isobar.temperature(leaving)?, (leaving - entering) * names.sign);
                require!(
                    heat > 0.0 || outlet != inlet,
                    "{} must be {} {}",
                    names.quality_out,
                    if names.sign < 0.0 { "below" } else { "above" },
                    names.quality_in
                );
                Some((outlet, heat)).filter(|_| heat > 0.0).ok_or_else(|| refusal(outlet))?
            }
            Carrier::Steam(steam) => steam.to(outlet, quality, notes)?,
            Carrier::Isothermal => {
                if let Some(outlet) = outlet.filter(|outlet| (outlet - inlet).abs() > 0.5) {
                    notes.warn(format_args!(
                        "the {} side is isothermal at {}, but {} is {:.3} K from that",
                        names.side,
                        names.inlet,
                        names.outlet,
                        Figure((outlet - inlet).abs())
                    ));
                }
                (inlet, f64::NAN)
            }
        };
        Ok(Course { stream: self, outlet, heat })
    }

    /// The course along which a flow gives or takes a duty. Steam without a flow just condenses.
    pub(crate) fn after(&self, duty: f64, flow: Option<f64>) -> Result<Course<'_>, Impossible> {
        let (sign, inlet) = (self.names.sign, self.inlet);
        let (heat, outlet) = match (&self.carrier, flow.map(|flow| duty / flow)) {
            (Carrier::Isothermal, _) => (f64::NAN, inlet),
            (Carrier::Steam(steam), None) => (steam.to_liquid, inlet),
            (_, None) => return Err(Impossible::new(format!("{}_flow is missing", self.names.side))),
            (Carrier::Steam(steam), Some(heat)) => (heat, steam.outlet(heat)?),
            (Carrier::Real(isobar, entering), Some(heat)) => (heat, isobar.temperature(entering + sign * heat)?),
            (Carrier::Plain(medium), Some(heat)) => {
                let (mut change, mut passes) = (0.0, 0..200);
                loop {
                    let last = change;
                    change = heat / specific_heat(medium, inlet + sign * change / 2.0)?;
                    if (change - last).abs() <= 1e-13 * change || passes.next().is_none() {
                        break (heat, inlet + sign * change);
                    }
                }
            }
        };
        Ok(Course { stream: self, outlet, heat })
    }
}

#[inline(always)]
fn specific_heat(medium: &Medium, temperature: f64) -> Result<f64, Impossible> {
    let found = medium.at(temperature)?;
    medium.needs(&found, [false, true, false, false]).map(|()| found.specific_heat)
}

impl Course<'_> {
    /// Whether its temperature is anything but a straight line in the heat.
    #[inline]
    pub(crate) fn is_zoned(&self) -> bool {
        match self.stream.carrier {
            Carrier::Real(..) => true,
            Carrier::Steam(_) => self.outlet < self.stream.inlet,
            _ => false,
        }
    }

    /// The shares of its heat after which it starts and ends its change of phase, which may lie outside 0 to 1.
    pub(crate) fn edges(&self) -> Option<[f64; 2]> {
        match &self.stream.carrier {
            Carrier::Real(isobar, entering) => {
                let [one, other] =
                    isobar.dome()?.enthalpies.map(|edge| (edge - entering) * self.stream.names.sign / self.heat);
                Some([one.min(other), one.max(other)])
            }
            Carrier::Steam(steam) => Some([0.0, steam.to_liquid / self.heat]),
            _ => None,
        }
    }

    /// Whether it boils or condenses anywhere.
    #[inline(always)]
    pub(crate) fn changes_phase(&self) -> bool {
        !matches!(self.stream.carrier, Carrier::Plain(_))
            && self.edges().is_some_and(|[start, end]| start < 1.0 && end > 0.0)
    }

    /// Its capacity rate at this duty, which has no end if it changes its phase.
    #[inline(always)]
    pub(crate) fn capacity_rate(&self, duty: f64) -> f64 {
        if self.changes_phase() { f64::INFINITY } else { duty / (self.stream.inlet - self.outlet).abs() }
    }

    /// Its temperature after this share of its heat.
    pub(crate) fn at(&self, share: f64) -> Result<f64, Impossible> {
        let Stream { names, carrier, inlet } = self.stream;
        let straight =
            |from: f64| inlet + (self.outlet - inlet) * if share > from { (share - from) / (1.0 - from) } else { 0.0 };
        match carrier {
            Carrier::Real(isobar, entering) => isobar.temperature(entering + names.sign * share * self.heat),
            Carrier::Steam(steam) => Ok(straight(steam.to_liquid / self.heat)),
            _ => Ok(straight(0.0)),
        }
    }

    /// The share of vapour at the outlet, if that is saturated.
    pub(crate) fn quality(&self) -> Option<f64> {
        match &self.stream.carrier {
            Carrier::Real(isobar, entering) => {
                Some(isobar.dome()?.quality(entering + self.stream.names.sign * self.heat))
            }
            Carrier::Steam(steam) => Some((steam.to_liquid - self.heat) / steam.latent_heat),
            _ => None,
        }
        .filter(|quality| (0.0..=1.0).contains(quality))
    }

    /// The properties at its mean temperature; none unless it is a fluid that keeps its phase.
    pub(crate) fn mean_properties(&self) -> Result<Option<Properties>, Impossible> {
        let mean = self.stream.inlet.midpoint(self.outlet);
        match &self.stream.carrier {
            Carrier::Plain(medium) => {
                let found = medium.at(mean)?;
                medium.needs(&found, [false, true, true, true]).map(|()| Some(found))
            }
            Carrier::Real(isobar, _) if !self.changes_phase() => isobar.properties(isobar.enthalpy(mean)?),
            _ => Ok(None),
        }
    }

    /// The viscosity at a wall, if the fluid has one there in its own phase.
    pub(crate) fn viscosity_at(&self, wall: f64) -> Option<f64> {
        let Carrier::Plain(medium) = &self.stream.carrier else { return None };
        medium.at(wall.max(medium.freezing_point())).ok().map(|own| own.viscosity)
    }

    /// Holds a computed outlet against what the fluid can do.
    pub(crate) fn check(&self, notes: &mut Notes) -> Result<(), Impossible> {
        let Stream { names, carrier, inlet } = self.stream;
        match carrier {
            Carrier::Plain(medium) => return medium.check([(names.inlet, *inlet), (names.outlet, self.outlet)], notes),
            Carrier::Real(isobar, _) => isobar.note_critical(names.outlet, self.outlet, notes),
            _ => {}
        }
        Ok(())
    }
}

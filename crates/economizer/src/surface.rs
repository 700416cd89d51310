//! What the march needs to know of a heating surface, and the pieces that surfaces share.

use hxlab_core::Notes;
use hxlab_correlations::friction::churchill;
use hxlab_correlations::tube::{TubeCorrelation, TubeFlow, across_regimes};
use hxlab_fluids::{Gas, Properties, water};

/// The state of both streams at one place in one channel.
#[derive(Clone, Copy)]
pub(crate) struct Point {
    pub gas_temperature: f64,
    pub gas: Properties,
    /// In kg/s, vapour included.
    pub gas_flow: f64,
    pub water_temperature: f64,
    pub water: Properties,
    pub water_flow: f64,
    /// From 0 where the water enters to 1 where it leaves.
    pub place: f64,
    /// Present if the method allows for condensation and the water is below the gas's dew point.
    pub wet: Option<Condensing>,
}

/// What one metre of a channel does at a point.
#[derive(Clone, Copy)]
pub(crate) struct Local {
    /// Heat taken from the gas by convection, in W/m.
    pub sensible: f64,
    /// In kg/(s m).
    pub condensate: f64,
    /// The coldest temperature that the gas touches here.
    pub surface: f64,
}

pub(crate) trait Surface {
    fn local(&self, point: &Point, notes: &mut Notes) -> Local;

    /// What the gas and the water lose of their pressures, in Pa/m.
    fn gradients(&self, point: &Point, notes: &mut Notes) -> [f64; 2];
}

/// Condensation on a surface colder than the dew point, with a Lewis number of 1: the flux is (α/c_p)(W − W_sat).
#[derive(Clone, Copy)]
pub(crate) struct Condensing {
    pub dew_point: f64,
    /// (W − W_sat)/c_p as a cubic in the distance below the dew point, from its linear term up. It spares the
    /// saturation pressure in the innermost loop, and is exact at four points from the water to the dew point.
    drive: [f64; 3],
    /// How far the water is below the dew point.
    span: f64,
    /// What a kilogram gives up between the gas and the surface.
    pub latent: f64,
}

impl Condensing {
    /// None unless the water is below the gas's `dew_point`.
    #[inline]
    pub(crate) fn new(
        gas: &Gas,
        dew_point: f64,
        gas_temperature: f64,
        specific_heat: f64,
        water_temperature: f64,
    ) -> Option<Self> {
        Some(()).filter(|()| dew_point > water_temperature + 1e-6)?;
        let (moisture, step) = (gas.moisture(), (dew_point - water_temperature) / 3.0);
        let slope = |steps: f64| {
            (moisture - gas.saturated_moisture(dew_point - steps * step))
                / (specific_heat * (1.0 + moisture) * steps * step)
        };
        let [one, two, three] = [slope(1.0), slope(2.0), slope(3.0)];
        let drive = [
            3.0 * (one - two) + three,
            (4.0 * two - 2.5 * one - 1.5 * three) / step,
            (one - 2.0 * two + three) / (2.0 * step * step),
        ];
        Some(Self {
            dew_point,
            drive,
            span: 3.0 * step,
            latent: Gas::vapour_enthalpy(gas_temperature) - water::enthalpy(dew_point - 1.5 * step),
        })
    }

    /// How many times faster than a dry surface's the flux of heat rises, just below the dew point.
    pub(crate) fn steepness(&self) -> f64 {
        1.0 + self.latent * self.drive[0].max(0.0)
    }

    /// The temperature of a plain surface whose dry one would be `dry`. `ratio` is the gas's coefficient times the resistance
    /// from there to the water. None if it stays dry.
    pub(crate) fn surface(&self, dry: f64, ratio: f64) -> Option<f64> {
        // It settles where what the gas brings equals what is carried off. Newton's method starts from the dew point's side.
        let (weight, [one, two, three], mut below) = (ratio * self.latent / (1.0 + ratio), self.drive, 0.0);
        Some(()).filter(|()| self.dew_point > dry)?;
        for _ in 0..30 {
            let miss = below - (self.dew_point - dry) + weight * below * (one + below * (two + below * three));
            let step = miss / (1.0 + weight * (one + below * (2.0 * two + 3.0 * below * three)).max(0.0));
            below -= step;
            if step.abs() < 1e-6 {
                break;
            }
        }
        Some(self.dew_point - below)
    }

    /// The condensing flux in kg/(m² s) for each W/(m² K) of the gas's coefficient.
    #[inline]
    pub(crate) fn flux(&self, surface: f64) -> f64 {
        // A trial may put the surface far below the water, where the cubic means nothing and would overflow.
        let below = (self.dew_point - surface).max(0.0).min(self.span);
        (below * hxlab_core::polynomial(&self.drive, below)).max(0.0)
    }
}

/// Developed gas flow in a slot between two walls.
pub(crate) struct Slot {
    pub reynolds: f64,
    hydraulic_diameter: f64,
    gas: Properties,
    mass_velocity: f64,
}

impl Slot {
    pub(crate) fn new(point: &Point, area: f64, hydraulic_diameter: f64) -> Self {
        let mass_velocity = point.gas_flow / area;
        Self {
            reynolds: mass_velocity * hydraulic_diameter / point.gas.viscosity,
            hydraulic_diameter,
            gas: point.gas,
            mass_velocity,
        }
    }

    /// Parallel plates at uniform temperature while laminar, and Gnielinski's correlation once turbulent.
    pub(crate) fn nusselt(&self, notes: &mut Notes) -> f64 {
        across_regimes(self.reynolds, |_| 7.541, |reynolds| turbulent_nusselt(reynolds, self.gas.prandtl, notes))
    }

    pub(crate) fn coefficient(&self, nusselt: f64) -> f64 {
        nusselt * self.gas.conductivity / self.hydraulic_diameter
    }

    /// In Pa/m. At two thirds of its Re, a round tube has the slot's friction factor.
    pub(crate) fn gradient(&self, roughness: f64, notes: &mut Notes) -> f64 {
        churchill(self.reynolds * 2.0 / 3.0, roughness / self.hydraulic_diameter, notes) / self.hydraulic_diameter
            * self.velocity_head()
    }

    pub(crate) fn velocity_head(&self) -> f64 {
        self.mass_velocity.powi(2) / (2.0 * self.gas.density)
    }
}

pub(crate) fn turbulent_nusselt(reynolds: f64, prandtl: f64, notes: &mut Notes) -> f64 {
    TubeFlow::default().correlation(TubeCorrelation::Gnielinski).reynolds(reynolds).prandtl(prandtl).nusselt(notes)
}

//! The slab between two tubes, as a fin heated on both faces, and wet wherever it is below the dew point.

use hxlab_core::roots;

use crate::surface::Condensing;

#[derive(Clone, Copy)]
pub(super) struct Slab {
    /// The gas's film coefficient.
    pub coefficient: f64,
    /// Conductivity times thickness.
    pub conductance: f64,
    pub half_pitch: f64,
    /// The gas's temperature.
    pub gas: f64,
    pub wet: Option<Condensing>,
}

/// The temperatures at the tube and midway between tubes, and what a metre of tube takes from the gas.
#[derive(Clone, Copy)]
pub(super) struct Solved {
    pub root: f64,
    pub middle: f64,
    pub sensible: f64,
    pub condensate: f64,
    pub total: f64,
}

impl Slab {
    /// The paper's r.
    pub(super) fn fin_parameter(&self) -> f64 {
        (2.0 * self.coefficient / self.conductance).sqrt()
    }

    /// Joins the slab to the water through the resistance of a metre of tube.
    pub(super) fn solve(&self, water: f64, resistance: f64) -> Solved {
        let reach = self.fin_parameter() * self.half_pitch;
        let total =
            (self.gas - water) / (resistance + 1.0 / (2.0 * self.conductance * self.fin_parameter() * reach.tanh()));
        let root = water + total * resistance;
        let dry = Solved {
            root,
            middle: self.gas + (root - self.gas) / reach.cosh(),
            sensible: total,
            condensate: 0.0,
            total,
        };
        if self.wet.is_none_or(|wet| root >= wet.dew_point) {
            return dry;
        }
        // Condensation only warms the slab, so its middle lies between the dry one's and the gas.
        let mismatch = |gap: f64| {
            let trial = self.outwards(self.gas - gap, self.half_pitch);
            trial.root - water - trial.total * resistance
        };
        let gap = roots::bracketed(mismatch, 0.0, 1.001 * (self.gas - dry.middle), 0.0);
        gap.map_or(dry, |gap| self.outwards(self.gas - gap, self.half_pitch))
    }

    /// Integrates from the middle, where the slab is at `middle`, over `distance` towards a tube, by Runge and Kutta.
    pub(super) fn outwards(&self, middle: f64, distance: f64) -> Solved {
        // The state is the temperature, and the sensible heat and the condensate gathered so far by both faces.
        let latent = self.wet.map_or(0.0, |wet| wet.latent);
        let slopes = |[temperature, sensible, condensate]: [f64; 3]| {
            let condensing = self.wet.map_or(0.0, |wet| wet.flux(temperature));
            [
                -(sensible + latent * condensate) / self.conductance,
                2.0 * self.coefficient * (self.gas - temperature),
                2.0 * self.coefficient * condensing,
            ]
        };
        let steps = if self.fin_parameter() * self.half_pitch < 2.0 { 32 } else { 256 };
        let step = distance / f64::from(steps);
        let [root, sensible, condensate] =
            (0..steps).fold([middle, 0.0, 0.0], |state, _| hxlab_core::quadrature::runge_kutta(slopes, state, step));
        Solved {
            root,
            middle,
            sensible: 2.0 * sensible,
            condensate: 2.0 * condensate,
            total: 2.0 * (sensible + latent * condensate),
        }
    }
}

#[cfg(test)]
mod tests {
    use hxlab_core::Notes;
    use hxlab_fluids::Composition;

    use super::*;

    /// SciPy's collocation solver on the full nonlinear fin equation, with CoolProp's properties.
    #[test]
    fn a_partly_wet_slab_agrees_with_an_independent_solution() {
        let gas = Composition::default()
            .x_n2(0.72)
            .x_co2(0.09)
            .x_o2(0.03)
            .x_h2o(0.16)
            .gas(100.0, 101_325.0, &mut Notes::new())
            .unwrap();
        let wet = Condensing::new(&gas, 100.0, gas.properties(100.0).specific_heat, 20.0);
        let solved =
            Slab { coefficient: 45.0, conductance: 3.36 * 0.05, half_pitch: 0.05, gas: 100.0, wet }.solve(20.0, 0.01);
        approx::assert_relative_eq!(
            &[solved.total, solved.root, solved.middle][..],
            &[790.317, 27.903, 63.429][..],
            max_relative = 1e-3
        );
    }
}

//! A fin on both sides of a tube, such as the slab between two tubes. It is heated on both faces, and wet wherever it is below the dew point.

use hxlab_core::roots;

use crate::surface::Condensing;

#[derive(Clone, Copy)]
pub(crate) struct Slab {
    /// The gas's film coefficient.
    pub coefficient: f64,
    /// Conductivity times thickness.
    pub conductance: f64,
    pub half_pitch: f64,
    /// Further surface at the root's temperature, in m² for each metre of tube.
    pub bare: f64,
    /// The gas's temperature.
    pub gas: f64,
    pub wet: Option<Condensing>,
}

/// The temperatures at the tube and midway between tubes, and what a metre of tube takes from the gas.
#[derive(Clone, Copy)]
pub(crate) struct Solved {
    pub root: f64,
    pub middle: f64,
    pub sensible: f64,
    pub condensate: f64,
    pub total: f64,
}

impl Solved {
    fn towards(&self, other: &Self, share: f64) -> Self {
        let between = |part: fn(&Self) -> f64| part(self) + share * (part(other) - part(self));
        Self {
            root: between(|it| it.root),
            middle: between(|it| it.middle),
            sensible: between(|it| it.sensible),
            condensate: between(|it| it.condensate).max(0.0),
            total: between(|it| it.total),
        }
    }
}

impl Slab {
    /// The paper's r.
    pub(crate) fn fin_parameter(&self) -> f64 {
        (2.0 * self.coefficient / self.conductance).sqrt()
    }

    /// Joins the slab to the water through the resistance of a metre of tube.
    pub(crate) fn solve(&self, water: f64, resistance: f64) -> Solved {
        let (parameter, whole) = (self.fin_parameter(), self.gas - water);
        let fading = (-parameter * self.half_pitch).exp();
        let tanh = -(-2.0 * parameter * self.half_pitch).exp_m1() / (1.0 + fading * fading);
        let total =
            whole / (resistance + 1.0 / (2.0 * self.conductance * parameter * tanh + self.coefficient * self.bare));
        let root = water + total * resistance;
        let dry_gap = (self.gas - root) * 2.0 * fading / (1.0 + fading * fading);
        let dry = Solved { root, middle: self.gas - dry_gap, sensible: total, condensate: 0.0, total };
        let Some(wet) = self.wet.filter(|wet| root < wet.dew_point) else { return dry };
        // Condensation only warms the slab, so its middle lies above the dry one's. Up to where the root
        // reaches the dew point, the mismatch is a straight line, which gives the secants their start.
        let trial = |gap: f64| {
            let found = self.outwards(self.gas - gap, self.half_pitch);
            (found.root - water - found.total * resistance, found)
        };
        let edge = dry_gap * (self.gas - wet.dew_point).max(0.0) / (self.gas - root);
        let (mut last, mut gap) = ((edge, whole * (1.0 - edge / dry_gap)), edge + 0.7 * (dry_gap - edge));
        let mut earlier = None;
        for _ in 0..12 {
            let (mismatch, found) = trial(gap);
            let share = mismatch / (mismatch - last.1);
            // The secant's own error goes with the product of its two mismatches, so the last trial can be spared.
            match earlier.replace(found) {
                _ if mismatch == 0.0 => return found,
                Some(earlier) if (mismatch * last.1).abs() <= 1e-8 * whole * whole && share.abs() < 2.0 => {
                    return found.towards(&earlier, share);
                }
                _ => (last, gap) = ((gap, mismatch), gap - share * (gap - last.0)),
            }
            if !(0.0..1.001 * dry_gap).contains(&gap) {
                break;
            }
        }
        // Midway between two saturated states the gas is beyond saturation, and can warm the slab up to its dew point.
        let least = (self.gas - wet.dew_point).min(0.0);
        trial(roots::bracketed(|gap| trial(gap).0, least, 1.001 * dry_gap, 0.0).unwrap_or(f64::NAN)).1
    }

    /// Goes from the middle, where the slab is at `middle`, over `distance` towards a tube. The dry part has a closed form,
    /// and the wet part is integrated by Runge and Kutta.
    pub(crate) fn outwards(&self, middle: f64, distance: f64) -> Solved {
        let (parameter, gap) = (self.fin_parameter(), self.gas - middle);
        let at_the_dew_point = self.wet.map_or(f64::INFINITY, |wet| (self.gas - wet.dew_point).max(gap));
        let dry =
            if at_the_dew_point > gap { ((at_the_dew_point / gap).acosh() / parameter).min(distance) } else { 0.0 };
        let deficit = if dry < distance { at_the_dew_point } else { gap * (parameter * dry).cosh() };
        // The state is the temperature, and the sensible heat and the condensate gathered so far by both faces.
        let mut state =
            [self.gas - deficit, self.conductance * parameter * (deficit * deficit - gap * gap).max(0.0).sqrt(), 0.0];
        let (latent, flux) =
            (self.wet.map_or(0.0, |wet| wet.latent), |temperature| self.wet.map_or(0.0, |wet| wet.flux(temperature)));
        if let Some(wet) = self.wet.filter(|_| dry < distance) {
            let (resistance, both_faces) = (self.conductance.recip(), 2.0 * self.coefficient);
            let slopes = |[temperature, sensible, condensate]: [f64; 3]| {
                [
                    -(sensible + latent * condensate) * resistance,
                    both_faces * (self.gas - temperature),
                    both_faces * wet.flux(temperature),
                ]
            };
            // Whole steps of one length and a last shorter one, so that no result jumps with their number.
            let (mut left, longest) =
                (distance - dry, (0.4 / (parameter * wet.steepness().sqrt())).max(distance / 256.0));
            while left > 0.0 {
                state = hxlab_core::quadrature::runge_kutta(slopes, state, left.min(longest));
                left -= longest;
            }
        }
        let (root, film) = (state[0], self.coefficient * self.bare);
        let (sensible, condensate) = (2.0 * state[1] + film * (self.gas - root), 2.0 * state[2] + film * flux(root));
        Solved { root, middle, sensible, condensate, total: sensible + latent * condensate }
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
        // The poor conductors are steep enough to overflow a trial, and the last has a gas beyond saturation.
        for (temperature, water, conductance, expected) in [
            (100.0, 20.0, 3.36 * 0.05, [790.317, 27.903, 63.429]),
            (57.0, 27.0, 0.05, [332.046, 30.320, 55.891]),
            (55.0, 27.0, 0.05, [329.390, 30.294, 55.523]),
        ] {
            let specific_heat = gas.properties(temperature).specific_heat;
            let wet = Condensing::new(&gas, gas.dew_point().unwrap(), temperature, specific_heat, water);
            let solved = Slab { coefficient: 45.0, conductance, half_pitch: 0.05, bare: 0.0, gas: temperature, wet }
                .solve(water, 0.01);
            approx::assert_relative_eq!(
                &[solved.total, solved.root, solved.middle][..],
                &expected[..],
                max_relative = 1e-3
            );
        }
    }
}

//! The Darcy friction factor of developed flow in a round tube, and the `tube-friction` model.

use hxlab_core::model::common::REYNOLDS;
use hxlab_core::model::{About, Calculation, choice, quantity};
use hxlab_core::{Figure, Impossible, Notes, Range, choices, inputs, outputs, roots};

const COLEBROOK_REYNOLDS: Range = Range::between(4000.0, 1e8);
/// The greatest relative roughness on Moody's chart.
#[doc(hidden)]
pub const ROUGHEST: f64 = 0.05;
const ROUGHNESS: Range = Range::between(0.0, ROUGHEST);

choices! {
    /// The friction correlations.
    pub enum FrictionCorrelation {
        /// Churchill (1977): laminar, transitional and turbulent flow
        Churchill = "churchill",
        /// Colebrook (1939): Re 4000 to 1e8
        Colebrook = "colebrook",
    }
}

inputs! {
    /// Developed flow in a round tube.
    pub struct TubeFriction {
        /// Which correlation
        correlation: FrictionCorrelation = choice().default_choice("churchill"),
        /// Reynolds number on the bore
        reynolds: f64 = REYNOLDS.ordinary(10.0, 1e8),
        /// Roughness over the bore
        relative_roughness: f64 = quantity("-").default(0.0).limits(Range::between(0.0, 0.5)).vouched(ROUGHNESS).ordinary(0.0, 0.05),
        /// The friction factor
        @hidden friction: f64 = crate::scatter::FRICTION,
    }
}

outputs! {
    /// The friction factor in both conventions.
    pub struct Friction {
        /// Darcy's factor: 64/Re in laminar flow
        darcy_friction: f64 = quantity("-"),
        /// Fanning's factor: a quarter of Darcy's
        fanning_friction: f64 = quantity("-"),
    }
}

/// Churchill's Darcy factor for every regime. It warns of a roughness beyond that of Moody's chart.
///
/// f = 8 [(8/Re)¹² + (A + B)^−1.5]^(1/12), with A = [−2.457 ln((7/Re)^0.9 + 0.27 ε/d)]¹⁶ and B = (37530/Re)¹⁶.
///
/// ```
/// let laminar = hxlab_correlations::friction::churchill(500.0, 0.0, &mut hxlab_core::Notes::new());
/// assert!((laminar - 64.0 / 500.0).abs() < 1e-12);
/// ```
///
/// Source: S. W. Churchill, Chemical Engineering 84 (1977).
#[inline]
pub fn churchill(reynolds: f64, relative_roughness: f64, notes: &mut Notes) -> f64 {
    ROUGHNESS.vouch("the relative roughness", relative_roughness, "Churchill's correlation", notes);
    if reynolds < 500.0 {
        return 64.0 / reynolds;
    }
    let smooth = 0.9 * (7.0 / reynolds).ln();
    let wall = if relative_roughness == 0.0 { smooth } else { (smooth.exp() + 0.27 * relative_roughness).ln() };
    // From here on the laminar and transitional terms change the factor by less than 1e-10 of itself.
    if reynolds > 2e4 && relative_roughness <= 0.05 {
        return 8.0 / (2.457 * wall).powi(2);
    }
    let turbulent = (2.457 * wall).powi(16) + (37530.0 / reynolds).powi(16);
    // Here the laminar term changes the factor by less than 1e-9 of itself, and the other needs only square roots.
    if reynolds > 1e4 {
        return 8.0 / turbulent.sqrt().sqrt().sqrt();
    }
    8.0 * ((8.0 / reynolds).powi(12) + 1.0 / (turbulent * turbulent.sqrt())).powf(1.0 / 12.0)
}

/// Warns if the gas called `name` loses so much of its absolute pressure that its density cannot be taken as unchanged.
#[doc(hidden)]
pub fn note_pressure_drop(name: &str, drop: f64, pressure: f64, notes: &mut Notes) {
    if drop > 0.1 * pressure {
        notes.warn(format_args!(
            "the {name} loses {:.3} % of its absolute pressure, which is not allowed for. Check its flow",
            Figure(100.0 * drop / pressure)
        ));
    }
}

/// The velocity heads lost in a return bend, its own friction included. Its radius is on the centre line, in bores.
///
/// Source: D. C. Rennels and H. M. Hudson, *Pipe Flow* (2012), as the `fluids` library gives it.
#[doc(hidden)]
pub fn return_bend(darcy_friction: f64, radius: f64) -> f64 {
    0.10 + darcy_friction * (std::f64::consts::PI * radius + 2.4 + 13.2 / radius.powi(4))
}

impl Calculation for TubeFriction {
    const ABOUT: About = About {
        name: "tube-friction",
        summary: "Friction factor of developed flow in a round tube",
        method: "```text\n\
                 churchill  f = 8 [(8/Re)^12 + (A + B)^−1.5]^(1/12)\n           \
                 A = [−2.457 ln((7/Re)^0.9 + 0.27 ε/d)]^16    B = (37530/Re)^16\n\
                 colebrook  1/√f = −2 log10(ε/(3.7 d) + 2.51/(Re √f))\n\
                 ```",
        example: "reynolds=5e4 relative_roughness=0.001",
    };
    type Output = Friction;

    fn compute(&self, notes: &mut Notes) -> Result<Friction, Impossible> {
        let darcy_friction = self.friction
            * match self.correlation {
                // The declaration has already warned of the roughness.
                FrictionCorrelation::Churchill => {
                    churchill(self.reynolds, self.relative_roughness, &mut Notes::muted())
                }
                FrictionCorrelation::Colebrook => {
                    COLEBROOK_REYNOLDS.vouch("Re", self.reynolds, "Colebrook's correlation", notes);
                    let balance =
                        |root: f64| root + 2.0 * (self.relative_roughness / 3.7 + 2.51 * root / self.reynolds).log10();
                    roots::bracketed(balance, 0.0, 1e3, 0.0).unwrap_or(f64::NAN).powi(-2)
                }
            };
        Ok(Friction { darcy_friction, fanning_friction: darcy_friction / 4.0 })
    }
}

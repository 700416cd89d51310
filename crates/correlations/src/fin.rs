//! The efficiency of continuous plate fins on round tubes.

use hxlab_core::{Impossible, require};

/// The share of a plate fin that belongs to one tube. Lengths are in metres.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PlateFin {
    /// Outer diameter of the tube, over the fin collar.
    pub tube_outer_diameter: f64,
    /// Distance between tubes within a row.
    pub transverse_pitch: f64,
    /// Distance between rows.
    pub longitudinal_pitch: f64,
    /// Whether there are several rows, and they are staggered.
    pub staggered: bool,
    /// Thickness of the fin.
    pub thickness: f64,
    /// Conductivity of the fin in W/(m K).
    pub conductivity: f64,
}

/// Schmidt's straight fin that performs like a plate fin.
///
/// η = tanh(m r φ)/(m r φ), with m = √(2α/(λδ)), r the tube's radius and φ = (Q − 1)(1 + 0.35 ln Q). With X half the
/// transverse pitch, Q = 1.27 (X/r) √(Y/X − 0.3) for staggered tubes, Y being half the diagonal pitch; otherwise
/// Q = 1.28 (X/r) √(Y/X − 0.2), Y being half the longitudinal pitch. It is meant for efficiencies above 0.5.
///
/// ```
/// use hxlab_correlations::fin::{PlateFin, Schmidt};
///
/// let fin = Schmidt::new(&PlateFin {
///     tube_outer_diameter: 0.0126,
///     transverse_pitch: 0.0317,
///     longitudinal_pitch: 0.0275,
///     staggered: true,
///     thickness: 0.1277e-3,
///     conductivity: 220.0,
/// })?;
/// assert!((fin.efficiency(49.265_189) - 0.816_246_5).abs() < 1e-7);
/// # Ok::<(), hxlab_core::Impossible>(())
/// ```
///
/// Source: T. E. Schmidt, Refrigerating Engineering 57 (1949).
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Schmidt {
    /// m r φ over √α.
    reach: f64,
}

impl Schmidt {
    /// The equivalent fin. Fails if the tubes stand so close that it has no height.
    pub fn new(fin: &PlateFin) -> Result<Self, Impossible> {
        let (radius, across) = (fin.tube_outer_diameter / 2.0, fin.transverse_pitch / 2.0);
        let (factor, along, offset) = match fin.staggered {
            true => (1.27, across.hypot(fin.longitudinal_pitch) / 2.0, 0.3),
            false => (1.28, fin.longitudinal_pitch / 2.0, 0.2),
        };
        let radius_ratio = factor * across / radius * (along / across - offset).sqrt();
        require!(radius_ratio > 1.0, "longitudinal_pitch is too small against transverse_pitch for Schmidt's fin");
        let height = radius * (radius_ratio - 1.0) * (1.0 + 0.35 * radius_ratio.ln());
        Ok(Self { reach: height * (2.0 / (fin.conductivity * fin.thickness)).sqrt() })
    }

    /// The fin's efficiency at a film coefficient in W/(m² K).
    #[inline]
    pub fn efficiency(&self, coefficient: f64) -> f64 {
        let argument = self.reach * coefficient.sqrt();
        if argument == 0.0 { 1.0 } else { argument.tanh() / argument }
    }
}

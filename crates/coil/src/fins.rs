//! The published correlation that suits a coil's fins.

use hxlab_core::model::{choice, positive};
use hxlab_core::{Figure, Impossible, Notes, Range, choices, inputs, require};
use hxlab_correlations::plate_fin::FinnedRows;

use crate::build::Coil;

choices! {
    /// The fins that have a correlation.
    pub enum FinType {
        /// Flat fins, by Wang, Chi and Chang (2000)
        Plain = "plain",
        /// Herringbone fins, by Wang, Hwang and Lin (2002)
        Wavy = "wavy",
    }
}

inputs! {
    /// The kind of fin.
    pub struct Fins {
        /// The kind of fin, for its published correlation
        fin_type: Option<FinType> = choice(),
        /// Angle of a wavy fin's corrugation, whose tangent is the wave's height over half its length
        corrugation_angle: Option<f64> = positive("deg").limits(Range::above(0.0, std::f64::consts::FRAC_PI_3)),
    }
}

impl Fins {
    /// j and f by the published correlation, if a fin type is given. `slow` picks the wavy fin's form for low Re.
    pub(crate) fn published(
        &self,
        coil: &Coil<'_>,
        reynolds: f64,
        slow: bool,
        notes: &mut Notes,
    ) -> Result<Option<(f64, f64)>, Impossible> {
        let Some(fin_type) = self.fin_type else { return Ok(None) };
        let dimensions = &coil.build.dimensions;
        if dimensions.rows > 1 && !dimensions.is_staggered() {
            notes.warn(format_args!("the {fin_type}-fin correlation is for staggered tubes"));
        }
        let rows = FinnedRows {
            rows: dimensions.rows.into(),
            collar_diameter: dimensions.tube_outer_diameter,
            hydraulic_diameter: coil.surfaces.hydraulic_diameter,
            transverse_pitch: dimensions.transverse_pitch,
            longitudinal_pitch: dimensions.longitudinal_pitch,
            fin_pitch: dimensions.fin_pitch,
            fin_thickness: dimensions.fin_thickness,
        };
        let (j, f) = match (fin_type, self.corrugation_angle) {
            (FinType::Plain, _) => rows.plain(reynolds, notes),
            (FinType::Wavy, Some(angle)) => rows.wavy(reynolds, angle, slow, notes),
            (FinType::Wavy, None) => return Err(Impossible::new("fin_type=wavy needs corrugation_angle")),
        };
        require!(
            j.is_normal() && f.is_normal(),
            "the {fin_type}-fin correlation has no value at Re {}",
            Figure(reynolds)
        );
        Ok(Some((j, f)))
    }
}

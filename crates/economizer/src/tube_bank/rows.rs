//! How a row of tubes is built, and how it takes heat.

use std::f64::consts::PI;

use hxlab_core::model::common::{FOULING, METAL_CONDUCTIVITY, TUBE_DIAMETER};
use hxlab_core::model::{Spec, choice, count, positive};
use hxlab_core::{Figure, Impossible, Notes, inputs, require};
use hxlab_correlations::friction::{churchill, return_bend};
use hxlab_correlations::scatter;
use hxlab_correlations::tube::{TubeFlow, note_velocity};
use hxlab_correlations::tube_bank::{RoundFins, TubeBank};
use hxlab_geometry::TubeLayout;

use crate::slab::Slab;
use crate::surface::{Local, Point, Surface};

const PITCH: Spec = positive("m").ordinary(0.015, 0.25);

inputs! {
    /// The rows of a bank, which the water passes against the gas.
    pub struct TubeRows {
        /// Outer diameter of a tube, at the root of any fins
        tube_outer_diameter: f64 = TUBE_DIAMETER,
        /// Bore of a tube
        tube_inner_diameter: f64 = TUBE_DIAMETER,
        /// Length of a tube within the duct
        tube_length: f64 = positive("m").ordinary(0.2, 12.0),
        /// Number of tubes in each row
        tubes_per_row: u32 = count().ordinary(1.0, 150.0),
        /// Distance between tubes within a row
        transverse_pitch: f64 = PITCH,
        /// Distance between rows
        longitudinal_pitch: f64 = PITCH,
        /// How the rows stand to each other
        tube_layout: TubeLayout = choice().default_choice("staggered"),
        /// Conductivity of the tubes
        tube_conductivity: f64 = METAL_CONDUCTIVITY,
        /// Number of water circuits fed in parallel; if left out, the tubes of one row
        circuits: Option<u32> = count().ordinary(1.0, 300.0),
        /// Height of a round fin above its tube. With none of these three, the tubes are bare
        fin_height: Option<f64> = positive("m").ordinary(0.002, 0.04),
        /// Thickness of a fin
        fin_thickness: Option<f64> = positive("m").ordinary(2e-4, 0.004),
        /// Distance from one fin to the next, centre to centre
        fin_pitch: Option<f64> = positive("m").ordinary(0.0012, 0.025),
        /// Conductivity of the fins; if left out, that of the tubes
        fin_conductivity: Option<f64> = METAL_CONDUCTIVITY,
        /// Fouling resistance on the gas's side, such as that of soot
        gas_fouling: f64 = FOULING.ordinary(0.0, 0.02),
        /// Fouling resistance inside the tubes
        water_fouling: f64 = FOULING,
        /// Nu of the water by Gnielinski (1976)
        @hidden gnielinski: f64 = scatter::GNIELINSKI,
        /// Nu of the gas across the tubes
        @hidden tube_bank: f64 = scatter::TUBE_BANK,
        /// The pressure that it loses there
        @hidden tube_bank_loss: f64 = scatter::TUBE_BANK_LOSS,
        /// The friction factor of the water
        @hidden friction: f64 = scatter::FRICTION,
    }
}

/// Rows whose parts fit together. What the march calls a metre is one row.
pub(super) struct Built<'a> {
    pub rows: &'a TubeRows,
    pub bank: TubeBank,
    /// The metres of tube in one row, and its narrowest section.
    pub length: f64,
    pub free_area: f64,
    pub circuits: f64,
    /// The resistance of the wall and the water's fouling, in a metre of tube.
    wall: f64,
}

/// The two films at one point.
pub(super) struct Films {
    pub gas_reynolds: f64,
    pub gas_coefficient: f64,
    pub velocity_head: f64,
    pub water_velocity: f64,
    pub water_reynolds: f64,
    pub water_coefficient: f64,
}

impl<'a> Built<'a> {
    pub(super) fn new(rows: &'a TubeRows) -> Result<Self, Impossible> {
        let fins = match [rows.fin_height, rows.fin_thickness, rows.fin_pitch] {
            [Some(height), Some(thickness), Some(pitch)] => Some(RoundFins { height, thickness, pitch }),
            [None, None, None] => None,
            _ => return Err(Impossible::new("give all of fin_height, fin_thickness and fin_pitch, or none")),
        };
        let (diameter, bore, is_staggered) =
            (rows.tube_outer_diameter, rows.tube_inner_diameter, rows.tube_layout == TubeLayout::Staggered);
        let bank = TubeBank {
            diameter,
            transverse_pitch: rows.transverse_pitch,
            longitudinal_pitch: rows.longitudinal_pitch,
            is_staggered,
            fins,
        };
        let (across, nearest) =
            (diameter + 2.0 * rows.fin_height.unwrap_or(0.0), bank.diagonal().min(2.0 * rows.longitudinal_pitch));
        for (small_name, small, large_name, large) in [
            ("tube_inner_diameter", bore, "tube_outer_diameter", diameter),
            ("fin_thickness", rows.fin_thickness.unwrap_or(0.0), "fin_pitch", rows.fin_pitch.unwrap_or(1.0)),
            ("the diameter over a tube and its fins", across, "transverse_pitch", rows.transverse_pitch),
            ("the diameter over a tube and its fins", across, "the distance between rows' tubes", nearest),
        ] {
            require!(
                small < large,
                "{small_name}, {} mm, must be less than {large_name}, {} mm",
                Figure(small * 1e3),
                Figure(large * 1e3)
            );
        }
        let length = rows.tube_length * f64::from(rows.tubes_per_row);
        let wall = ((diameter / bore).ln() / (2.0 * rows.tube_conductivity) + rows.water_fouling / bore) / PI;
        Ok(Self {
            rows,
            bank,
            length,
            free_area: length * bank.gap(),
            circuits: rows.circuits.unwrap_or(rows.tubes_per_row).into(),
            wall,
        })
    }

    pub(super) fn films(&self, point: &Point, notes: &mut Notes) -> Films {
        let (rows, gas, water) = (self.rows, &point.gas, &point.water);
        let (mass_velocity, bore) = (point.gas_flow / self.free_area, rows.tube_inner_diameter);
        let gas_reynolds = mass_velocity * rows.tube_outer_diameter / gas.viscosity;
        let water_velocity = point.water_flow / (self.circuits * water.density * PI / 4.0 * bore * bore);
        let water_reynolds = water.density * water_velocity * bore / water.viscosity;
        note_velocity("tubes", water_velocity, water.density, notes);
        let flow = TubeFlow::default().gnielinski(rows.gnielinski).reynolds(water_reynolds).prandtl(water.prandtl);
        Films {
            gas_reynolds,
            gas_coefficient: rows.tube_bank * self.bank.nusselt(gas_reynolds, gas.prandtl, notes) * gas.conductivity
                / rows.tube_outer_diameter,
            velocity_head: mass_velocity * mass_velocity / (2.0 * gas.density),
            water_velocity,
            water_reynolds,
            water_coefficient: flow.diameter_over_length(bore / rows.tube_length).nusselt(notes) * water.conductivity
                / bore,
        }
    }
}

impl Surface for Built<'_> {
    fn local(&self, point: &Point, notes: &mut Notes) -> Local {
        let (rows, films, [fin_area, bare_area]) = (self.rows, self.films(point, notes), self.bank.areas());
        let inner = self.wall + 1.0 / (films.water_coefficient * PI * rows.tube_inner_diameter);
        // A deposit is taken to hinder heat and vapour alike.
        let coefficient = 1.0 / (1.0 / films.gas_coefficient + rows.gas_fouling);
        let [sensible, condensate, surface] = match self.bank.fins {
            Some(fins) => {
                // A metre of tube has the fin area of so many metres of slab, which has four faces.
                let half_pitch = self.bank.fin_length();
                let (slabs, conductance) = (
                    fin_area / (4.0 * half_pitch),
                    fins.thickness * rows.fin_conductivity.unwrap_or(rows.tube_conductivity),
                );
                let slab = Slab {
                    coefficient,
                    conductance,
                    half_pitch,
                    bare: bare_area / slabs,
                    gas: point.gas_temperature,
                    wet: point.wet,
                };
                let solved = slab.solve(point.water_temperature, inner * slabs);
                [slabs * solved.sensible, slabs * solved.condensate, solved.root]
            }
            None => {
                let (film, ratio) = (coefficient * bare_area, coefficient * bare_area * inner);
                let dry = (point.water_temperature + ratio * point.gas_temperature) / (1.0 + ratio);
                let wet = point.wet.and_then(|wet| wet.surface(dry, ratio).map(|surface| (surface, wet.flux(surface))));
                let (surface, flux) = wet.unwrap_or((dry, 0.0));
                [film * (point.gas_temperature - surface), film * flux, surface]
            }
        };
        Local { sensible: self.length * sensible, condensate: self.length * condensate, surface }
    }

    fn gradients(&self, point: &Point, notes: &mut Notes) -> [f64; 2] {
        let (rows, films) = (self.rows, self.films(point, &mut Notes::muted()));
        let (friction, bore) = (rows.friction * churchill(films.water_reynolds, 0.0, notes), rows.tube_inner_diameter);
        let heads = friction * rows.tube_length / bore + return_bend(friction, self.bank.diagonal() / (2.0 * bore));
        [
            rows.tube_bank_loss * self.bank.row_loss(films.gas_reynolds) * films.velocity_head,
            f64::from(rows.tubes_per_row) / self.circuits * heads * point.water.density * films.water_velocity.powi(2)
                / 2.0,
        ]
    }
}

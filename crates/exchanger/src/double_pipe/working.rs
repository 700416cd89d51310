//! The physics that sizing and rating share, so that each is the other's exact inverse.

use std::f64::consts::{FRAC_1_PI, PI};

use hxlab_core::model::Flow;
use hxlab_core::{Figure, Impossible, Notes, require};
use hxlab_correlations::friction::{ROUGHEST, note_pressure_drop};
use hxlab_correlations::tube::{DENSEST_GAS, TubeCorrelation, note_transition};
use hxlab_fluids::{LiquidKind, Medium, Properties};

use super::{Development, DoublePipe, HotSide, Performance, PipeMethod, Temperatures};
use crate::passage::{Passage, Stream, WallCorrection, sieder_tate};

/// The paper's water, of 4.186 MJ/(m³ K).
const PAPER_DENSITY: f64 = 1000.0;
const PAPER_SPECIFIC_HEAT: f64 = 4186.0;

/// The wall and the two fluids. A [`Pipe`] only borrows them, so that the compiler can keep it in registers.
pub(super) struct Materials {
    wall_conductivity: f64,
    hot: Medium,
    cold: Medium,
}

/// A double pipe whose parts fit together.
pub(super) struct Pipe<'a> {
    given: &'a DoublePipe,
    wall_conductivity: f64,
    pub hot: Side<'a>,
    pub cold: Side<'a>,
}

#[derive(Clone, Copy)]
pub(super) struct Side<'a> {
    pub passage: Passage,
    coolant: &'a Medium,
    method: PipeMethod,
}

/// What fixes a stream's flow.
#[derive(Clone, Copy)]
pub(super) enum Throughput {
    Velocity(f64),
    Mass(f64),
    Duty(f64),
}

/// The two films, and the resistance of a metre of tube in m K/W.
pub(super) struct Films {
    tube: f64,
    annulus: f64,
    /// What the viscosity at the wall does to each.
    wall_factors: [f64; 2],
    pub resistance: f64,
}

impl Side<'_> {
    #[inline(always)]
    fn liquid(&self, temperature: f64) -> Result<Properties, Impossible> {
        let real = self.coolant.whole_at(temperature)?;
        Ok(match self.method {
            PipeMethod::Standard => real,
            // The real kinematic viscosity is kept, since it says whether the flow is turbulent.
            PipeMethod::Vaskovic => Properties::new(
                PAPER_DENSITY,
                PAPER_SPECIFIC_HEAT,
                real.viscosity / real.density * PAPER_DENSITY,
                real.conductivity,
            ),
        })
    }

    #[inline(always)]
    pub(super) fn by_mass(&self, flow: Flow, inlet: f64) -> Result<Throughput, Impossible> {
        let density = if matches!(flow, Flow::Mass(_)) { f64::NAN } else { self.liquid(inlet)?.density };
        flow.mass(|| Ok(density)).map(Throughput::Mass)
    }

    #[inline(always)]
    pub(super) fn stream(&self, throughput: Throughput, inlet: f64, outlet: f64) -> Result<Stream, Impossible> {
        let mean = (inlet + outlet) / 2.0;
        let liquid = self.liquid(mean)?;
        let mass_flow = match throughput {
            Throughput::Velocity(velocity) => velocity * self.passage.area() * liquid.density,
            Throughput::Mass(mass_flow) => mass_flow,
            Throughput::Duty(duty) => duty / (liquid.specific_heat * (outlet - inlet).abs()),
        };
        Ok(self.passage.carrying(mass_flow, mean, liquid))
    }
}

impl Materials {
    /// Fails unless the pipe's parts fit together.
    #[inline(always)]
    pub(super) fn of(given: &DoublePipe) -> Result<Self, Impossible> {
        let (bore, tube, shell) = (given.tube_inner_diameter, given.tube_outer_diameter, given.shell_inner_diameter);
        require!(
            bore <= tube,
            "tube_inner_diameter, {} mm, must be less than tube_outer_diameter, {} mm",
            Figure(bore * 1e3),
            Figure(tube * 1e3)
        );
        require!(
            tube < shell,
            "tube_outer_diameter, {} mm, must be less than shell_inner_diameter, {} mm",
            Figure(tube * 1e3),
            Figure(shell * 1e3)
        );
        let wall_conductivity = match (given.wall_material, given.wall_conductivity) {
            (Some(material), None) => material.conductivity(),
            (None, Some(conductivity)) => conductivity,
            _ => return Err(Impossible::new("give exactly one of wall_material and wall_conductivity")),
        };
        let is_water = given.hot_fluid == LiquidKind::Water && given.cold_fluid == LiquidKind::Water;
        require!(is_water || given.method != PipeMethod::Vaskovic, "method=vaskovic is for water on both sides");
        let hot = Medium::new(
            given.hot_fluid,
            "hot_",
            ("hot_mass_fraction", given.hot_mass_fraction),
            given.hot_pressure,
            given.hot_properties.own(),
        )?;
        let cold = Medium::new(
            given.cold_fluid,
            "cold_",
            ("cold_mass_fraction", given.cold_mass_fraction),
            given.cold_pressure,
            given.cold_properties.own(),
        )?;
        Ok(Self { wall_conductivity, hot, cold })
    }
}

impl<'a> Pipe<'a> {
    #[inline(always)]
    pub(super) fn new(given: &'a DoublePipe, Materials { wall_conductivity, hot, cold }: &'a Materials) -> Self {
        let (bore, tube, shell) = (given.tube_inner_diameter, given.tube_outer_diameter, given.shell_inner_diameter);
        let (inner, outer) = (Passage { bore, core: 0.0 }, Passage { bore: shell, core: tube });
        let passages = if given.hot_side == HotSide::Annulus { [outer, inner] } else { [inner, outer] };
        Self {
            given,
            wall_conductivity: *wall_conductivity,
            hot: Side { passage: passages[0], coolant: hot, method: given.method },
            cold: Side { passage: passages[1], coolant: cold, method: given.method },
        }
    }

    /// The hot one and the cold one of a pair as those of the tube and the annulus, or the other way round.
    #[inline(always)]
    pub(super) fn by_passage<T>(&self, [hot, cold]: [T; 2]) -> [T; 2] {
        if self.given.hot_side == HotSide::Tube { [hot, cold] } else { [cold, hot] }
    }

    /// Fails if either liquid is frozen, and warns if one would boil.
    #[inline(always)]
    pub(super) fn check(&self, at: &Temperatures, notes: &mut Notes) -> Result<(), Impossible> {
        if self.given.tube_inner_diameter == self.given.tube_outer_diameter {
            notes.warn(format_args!("the tube's two diameters are the same, so it has no wall"));
        }
        // The paper's water has no pressure, so it never boils.
        let is_liquid = |temperature: &f64| (1.0..300.0).contains(temperature);
        if self.given.method == PipeMethod::Vaskovic
            && [at.hot_in, at.hot_out, at.cold_in, at.cold_out].iter().all(is_liquid)
        {
            return Ok(());
        }
        let mut unheard = Notes::muted();
        let notes = if self.given.method == PipeMethod::Vaskovic { &mut unheard } else { notes };
        self.hot.coolant.check([("hot_in", at.hot_in), ("hot_out", at.hot_out)], notes)?;
        self.cold.coolant.check([("cold_in", at.cold_in), ("cold_out", at.cold_out)], notes)
    }

    /// Whether the film coefficients depend on the length.
    pub(super) fn has_entry_length(&self) -> bool {
        self.given.method == PipeMethod::Standard && self.given.development == Development::Developing
    }

    /// A coefficient without the effect of the viscosity at the wall. `factor` carries its correlation's scatter.
    #[inline(always)]
    fn bare_film(&self, stream: &Stream, factor: f64, length: f64, notes: &mut Notes) -> f64 {
        stream.note_velocity(notes);
        if self.given.method == PipeMethod::Vaskovic {
            return stream.stender_merkel(notes);
        }
        note_transition(stream.passage.name(), stream.reynolds, notes);
        factor * stream.coefficient(TubeCorrelation::Auto, length, notes)
    }

    /// The films with these factors on them, in series with the fouling and with a wall of π times this resistance.
    #[inline(always)]
    fn in_series(&self, bare: [f64; 2], wall_factors: [f64; 2], wall: f64) -> Films {
        let (given, tube, annulus) = (self.given, bare[0] * wall_factors[0], bare[1] * wall_factors[1]);
        let inside = (1.0 + tube * given.tube_fouling) / (tube * given.tube_inner_diameter);
        let outside = (1.0 + annulus * given.annulus_fouling) / (annulus * given.tube_outer_diameter);
        Films { tube, annulus, wall_factors, resistance: (inside + wall + outside) * FRAC_1_PI }
    }

    #[inline(always)]
    pub(super) fn films(&self, streams: &[Stream; 2], length: f64, notes: &mut Notes) -> Films {
        let (given, [tube, annulus]) = (self.given, self.by_passage([&streams[0], &streams[1]]));
        let length = if given.development == Development::Developed { f64::INFINITY } else { length };
        let bare = [
            self.bare_film(tube, given.gnielinski, length, notes),
            self.bare_film(annulus, given.gnielinski_annulus, length, notes),
        ];
        let [inner, outer] = [given.tube_inner_diameter, given.tube_outer_diameter];
        let wall = (outer / inner).ln() / (2.0 * self.wall_conductivity);
        let [tube_side, annulus_side] = self.by_passage([self.hot.coolant, self.cold.coolant]);
        let correction =
            if given.method == PipeMethod::Standard { given.wall_correction } else { WallCorrection::None };
        let applies = [correction.applies(tube_side, &tube.liquid), correction.applies(annulus_side, &annulus.liquid)];
        let mut films = self.in_series(bare, [1.0; 2], wall);
        // The factor is so weak that each pass cuts its error more than tenfold.
        for _ in 0..if applies[0] || applies[1] { 6 } else { 0 } {
            let factor = |medium: &Medium, own: &Stream, other: &Stream, conductance: f64| {
                let share = 1.0 / (conductance * PI * films.resistance);
                let wall = own.temperature + share * (other.temperature - own.temperature);
                sieder_tate(medium, own.liquid, wall).unwrap_or(1.0)
            };
            films = self.in_series(
                bare,
                [
                    if applies[0] { factor(tube_side, tube, annulus, films.tube * inner) } else { 1.0 },
                    if applies[1] { factor(annulus_side, annulus, tube, films.annulus * outer) } else { 1.0 },
                ],
                wall,
            );
        }
        films
    }

    /// In the tube and in the annulus.
    #[inline(always)]
    fn pressure_drops(&self, [tube, annulus]: [&Stream; 2], films: &Films, length: f64, notes: &mut Notes) -> [f64; 2] {
        let given = self.given;
        let may_warn = |stream: &Stream| {
            stream.liquid.density < DENSEST_GAS || given.roughness / stream.passage.hydraulic_diameter() > ROUGHEST
        };
        if given.friction_is_unread.is_some() && !may_warn(tube) && !may_warn(annulus) {
            return [0.0; 2];
        }
        let tube_pressure_drop = tube.pressure_drop(
            given.friction * tube.darcy_friction(given.roughness, films.wall_factors[0], notes),
            length,
            given.tube_loss_coefficient,
        );
        let annulus_pressure_drop = annulus.pressure_drop(
            given.friction * annulus.darcy_friction(given.roughness, films.wall_factors[1], notes),
            length,
            given.annulus_loss_coefficient,
        );
        let [tube_side, annulus_side] = self.by_passage([&self.hot, &self.cold]);
        let gases = [(tube_side, tube, tube_pressure_drop), (annulus_side, annulus, annulus_pressure_drop)];
        for (side, stream, drop) in self.by_passage(gases) {
            if stream.liquid.density < DENSEST_GAS {
                note_pressure_drop("gas", drop, side.coolant.pressure, notes);
            }
        }
        [tube_pressure_drop, annulus_pressure_drop]
    }

    #[inline(always)]
    pub(super) fn performance(
        &self,
        [hot, cold]: &[Stream; 2],
        films: &Films,
        length: f64,
        duty: f64,
        notes: &mut Notes,
    ) -> Performance {
        let (given, [tube, annulus]) = (self.given, self.by_passage([hot, cold]));
        let [tube_pressure_drop, annulus_pressure_drop] = self.pressure_drops([tube, annulus], films, length, notes);
        let volume_flow = |stream: &Stream| stream.velocity * stream.passage.area();
        let area_resistance = match given.method {
            PipeMethod::Standard => films.resistance * PI * given.tube_outer_diameter,
            PipeMethod::Vaskovic => {
                let wall = (given.tube_outer_diameter - given.tube_inner_diameter) / (2.0 * self.wall_conductivity);
                1.0 / films.tube + given.tube_fouling + wall + given.annulus_fouling + 1.0 / films.annulus
            }
        };
        Performance {
            velocity: tube.velocity,
            annulus_velocity: annulus.velocity,
            hot_flow: hot.mass_flow,
            cold_flow: cold.mass_flow,
            tube_reynolds: tube.reynolds,
            annulus_reynolds: annulus.reynolds,
            tube_coefficient: films.tube,
            annulus_coefficient: films.annulus,
            overall_coefficient: 1.0 / area_resistance,
            ua: length / films.resistance,
            lmtd: duty * films.resistance / length,
            duty_per_length: duty / length,
            tube_pressure_drop,
            annulus_pressure_drop,
            pumping_power: (tube_pressure_drop * volume_flow(tube) + annulus_pressure_drop * volume_flow(annulus))
                / given.pump_efficiency,
        }
    }
}

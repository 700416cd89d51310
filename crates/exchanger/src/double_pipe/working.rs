//! The physics that sizing and rating share, so that each is the other's exact inverse.

use std::f64::consts::PI;

use hxlab_core::model::Flow;
use hxlab_core::{Figure, Impossible, Notes, require};
use hxlab_correlations::friction::note_pressure_drop;
use hxlab_correlations::tube::{DENSEST_GAS, TubeCorrelation, note_transition};
use hxlab_fluids::{LiquidKind, Medium, Properties};

use super::{Development, DoublePipe, HotSide, Performance, PipeMethod, Temperatures};
use crate::passage::{Passage, Stream, sieder_tate};

/// The paper's water, of 4.186 MJ/(m³ K).
const PAPER_DENSITY: f64 = 1000.0;
const PAPER_SPECIFIC_HEAT: f64 = 4186.0;

/// A double pipe whose parts fit together.
pub(super) struct Pipe<'a> {
    given: &'a DoublePipe,
    wall_conductivity: f64,
    pub hot: Side,
    pub cold: Side,
}

pub(super) struct Side {
    pub passage: Passage,
    coolant: Medium,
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

impl Side {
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

    pub(super) fn by_mass(&self, flow: Flow, inlet: f64) -> Result<Throughput, Impossible> {
        flow.mass(|| Ok(self.liquid(inlet)?.density)).map(Throughput::Mass)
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

impl<'a> Pipe<'a> {
    #[inline(always)]
    pub(super) fn new(given: &'a DoublePipe) -> Result<Self, Impossible> {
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
        let (inner, outer) = (Passage { bore, core: 0.0 }, Passage { bore: shell, core: tube });
        let passages = if given.hot_side == HotSide::Annulus { [outer, inner] } else { [inner, outer] };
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
        Ok(Self {
            given,
            wall_conductivity,
            hot: Side { passage: passages[0], coolant: hot, method: given.method },
            cold: Side { passage: passages[1], coolant: cold, method: given.method },
        })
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

    #[inline(always)]
    pub(super) fn films(&self, streams: &[Stream; 2], length: f64, notes: &mut Notes) -> Films {
        let (given, [tube, annulus]) = (self.given, self.by_passage([&streams[0], &streams[1]]));
        let length = if given.development == Development::Developed { f64::INFINITY } else { length };
        let bare = [
            self.bare_film(tube, given.gnielinski, length, notes),
            self.bare_film(annulus, given.gnielinski_annulus, length, notes),
        ];
        let diameters @ [inner, outer] = [given.tube_inner_diameter, given.tube_outer_diameter];
        let wall = (outer / inner).ln() / (2.0 * self.wall_conductivity);
        let with = |wall_factors: [f64; 2]| {
            let [tube, annulus] = [bare[0] * wall_factors[0], bare[1] * wall_factors[1]];
            let resistance =
                (1.0 / tube + given.tube_fouling) / inner + wall + (1.0 / annulus + given.annulus_fouling) / outer;
            Films { tube, annulus, wall_factors, resistance: resistance / PI }
        };
        let (sides, streams) = (self.by_passage([&self.hot, &self.cold]), [tube, annulus]);
        let applies = |at: usize| {
            given.method == PipeMethod::Standard
                && given.wall_correction.applies(&sides[at].coolant, &streams[at].liquid)
        };
        let applies = [applies(0), applies(1)];
        let mut films = with([1.0; 2]);
        // The factor is so weak that each pass cuts its error more than tenfold.
        for _ in 0..if applies == [false; 2] { 0 } else { 6 } {
            let factor = |at: usize| {
                let (own, other) = (streams[at].temperature, streams[1 - at].temperature);
                let share = 1.0 / ([films.tube, films.annulus][at] * PI * diameters[at] * films.resistance);
                sieder_tate(&sides[at].coolant, &streams[at].liquid, own + share * (other - own)).unwrap_or(1.0)
            };
            films = with([0, 1].map(|at| if applies[at] { factor(at) } else { 1.0 }));
        }
        films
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
        for ((side, stream), drop) in [(&self.hot, hot), (&self.cold, cold)]
            .into_iter()
            .zip(self.by_passage([tube_pressure_drop, annulus_pressure_drop]))
        {
            if stream.liquid.density < DENSEST_GAS {
                note_pressure_drop("gas", drop, side.coolant.pressure, notes);
            }
        }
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

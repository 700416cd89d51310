//! The `double-pipe-rate` model.

use hxlab_core::model::common::{LIQUID_TEMPERATURE, LIQUID_VELOCITY, RIG_FLOW, TUBE_LENGTH};
use hxlab_core::model::{About, Calculation, Flow, group, quantity};
use hxlab_core::{Figure, Impossible, Notes, inputs, outputs, require};
use hxlab_correlations::arrangement::{Arrangement, FlowPattern};

use super::working::{Materials, Pipe, Throughput};
use super::{DoublePipe, HotSide, Performance, Temperatures};

inputs! {
    /// A double pipe whose outlet temperatures are sought.
    pub struct Rating {
        /// The pipe
        pipe: DoublePipe = group(),
        /// Length of the tube
        length: f64 = TUBE_LENGTH,
        /// Hot fluid's inlet temperature
        hot_in: f64 = LIQUID_TEMPERATURE,
        /// Cold fluid's inlet temperature
        cold_in: f64 = LIQUID_TEMPERATURE,
        /// Mean velocity in the tube; give this or hot_flow
        velocity: Option<f64> = LIQUID_VELOCITY.unless(&["hot_flow"]),
        /// Flow of the hot fluid by mass, or by volume at its inlet
        hot_flow: Option<Flow> = RIG_FLOW.ordinary(1e-3, 7.0),
        /// Flow of the cold fluid by mass, or by volume at its inlet
        cold_flow: Flow = RIG_FLOW.ordinary(1e-3, 7.0),
    }
}

outputs! {
    /// A rated double pipe.
    pub struct RatedPipe {
        /// Hot fluid's outlet temperature
        hot_out: f64 = quantity("°C"),
        /// Cold fluid's outlet temperature
        cold_out: f64 = quantity("°C"),
        /// Heat passed
        duty: f64 = quantity("W"),
        /// Duty over the most that the inlet temperatures allow
        effectiveness: f64 = quantity("-"),
        /// UA over the smaller capacity rate
        ntu: f64 = quantity("-"),
        /// How it works
        performance: Performance = group(),
    }
}

/// Iterates the outlet temperatures, at whose means with the inlets the properties are taken.
pub(super) fn rate(
    pipe: &Pipe<'_>,
    length: f64,
    hot: (Throughput, f64),
    cold: (Throughput, f64),
    notes: &mut Notes,
) -> Result<RatedPipe, Impossible> {
    let ((hot, hot_in), (cold, cold_in)) = (hot, cold);
    require!(hot_in > cold_in, "hot_in, {:.6} °C, must be above cold_in, {:.6} °C", Figure(hot_in), Figure(cold_in));
    let mut at = Temperatures { hot_in, hot_out: hot_in, cold_in, cold_out: cold_in };
    pipe.check(&at, &mut Notes::muted())?;
    for pass in 0..2000 {
        let streams = [pipe.hot.stream(hot, hot_in, at.hot_out)?, pipe.cold.stream(cold, cold_in, at.cold_out)?];
        let [hot_rate, cold_rate] = streams.map(|stream| stream.capacity_rate());
        let (least, most) = (hot_rate.min(cold_rate), hot_rate.max(cold_rate));
        let ntu = length / pipe.films(&streams, length, &mut Notes::muted()).resistance / least;
        let effectiveness =
            FlowPattern::default().arrangement(Arrangement::Counterflow).effectiveness(ntu, least / most);
        let duty = effectiveness * least * (hot_in - cold_in);
        let (hot_out, cold_out) = (hot_in - duty / hot_rate, cold_in + duty / cold_rate);
        if (hot_out - at.hot_out).abs().max((cold_out - at.cold_out).abs()) <= 1e-12 {
            pipe.check(&Temperatures { hot_out, cold_out, ..at }, notes)?;
            let performance = pipe.performance(&streams, &pipe.films(&streams, length, notes), length, duty, notes);
            return Ok(RatedPipe { hot_out, cold_out, duty, effectiveness, ntu, performance });
        }
        // In transitional flow the coefficient can swing with the viscosity, so a slow iteration is damped.
        let share = if pass < 20 { 1.0 } else { 0.2 };
        at.hot_out += share * (hot_out - at.hot_out);
        at.cold_out += share * (cold_out - at.cold_out);
    }
    Err(Impossible::new("the outlet temperatures do not settle"))
}

impl Calculation for Rating {
    const ABOUT: About = About {
        name: "double-pipe-rate",
        summary: "Outlet temperatures and duty of a counterflow double pipe of a given length",
        method: "The inverse of `double-pipe-size`, with the same coefficients. If both `velocity` and `hot_flow` are \
                 given, as in the output of sizing, they must agree within 0.1 %.",
        example: "tube_inner_diameter=13.6mm tube_outer_diameter=17.2mm shell_inner_diameter=37.2mm wall_material=copper \
                  length=8m hot_in=85 cold_in=15 hot_flow=500L/h cold_flow=2000L/h",
    };
    const WITHOUT_SCATTER: &'static [&'static str] = &[crate::passage::STENDER_MERKEL];
    type Output = RatedPipe;

    fn compute(&self, notes: &mut Notes) -> Result<RatedPipe, Impossible> {
        let materials = Materials::of(&self.pipe)?;
        let pipe = Pipe::new(&self.pipe, &materials);
        let hot = match (self.hot_flow, self.velocity) {
            (Some(flow), _) => pipe.hot.by_mass(flow, self.hot_in)?,
            (None, Some(velocity)) if self.pipe.hot_side == HotSide::Tube => Throughput::Velocity(velocity),
            (None, Some(_)) => {
                return Err(Impossible::new(
                    "velocity is that in the tube, which carries the cold stream. Give hot_flow",
                ));
            }
            (None, None) => return Err(Impossible::new("give velocity or hot_flow")),
        };
        let rated = rate(
            &pipe,
            self.length,
            (hot, self.hot_in),
            (pipe.cold.by_mass(self.cold_flow, self.cold_in)?, self.cold_in),
            notes,
        )?;
        let (found, given) = (rated.performance.velocity, self.velocity.unwrap_or(rated.performance.velocity));
        require!(
            (given / found - 1.0).abs() < 1e-3,
            "velocity is {} m/s, but the flow gives {} m/s. Give one of the two",
            Figure(given),
            Figure(found)
        );
        Ok(rated)
    }
}

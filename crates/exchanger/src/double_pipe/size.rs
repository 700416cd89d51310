//! The `double-pipe-size` model.

use hxlab_core::model::common::{DUTY, LIQUID_TEMPERATURE, LIQUID_VELOCITY, RIG_FLOW};
use hxlab_core::model::{About, Calculation, Flow, group, quantity};
use hxlab_core::{Figure, Impossible, Notes, inputs, outputs, require};
use hxlab_correlations::lmtd;

use super::working::{Materials, Pipe, Throughput};
use super::{DoublePipe, Performance};

inputs! {
    /// The four temperatures that a double pipe is to give.
    pub struct Temperatures {
        /// Hot fluid's inlet temperature
        hot_in: f64 = LIQUID_TEMPERATURE,
        /// Hot fluid's outlet temperature
        hot_out: f64 = LIQUID_TEMPERATURE,
        /// Cold fluid's inlet temperature
        cold_in: f64 = LIQUID_TEMPERATURE,
        /// Cold fluid's outlet temperature
        cold_out: f64 = LIQUID_TEMPERATURE,
    }
}

inputs! {
    /// A double pipe whose length is sought.
    pub struct Sizing {
        /// The pipe
        pipe: DoublePipe = group(),
        /// The temperatures
        temperatures: Temperatures = group(),
        /// Mean velocity in the tube; give one of this, hot_flow and duty
        velocity: Option<f64> = LIQUID_VELOCITY.unless(&["hot_flow", "duty"]),
        /// Flow of the hot fluid by mass, or by volume at its inlet
        hot_flow: Option<Flow> = RIG_FLOW.ordinary(1e-3, 7.0),
        /// Heat to be passed
        duty: Option<f64> = DUTY.ordinary(200.0, 1e6),
    }
}

outputs! {
    /// A sized double pipe.
    pub struct SizedPipe {
        /// Length of tube needed
        length: f64 = quantity("m"),
        /// Heat passed
        duty: f64 = quantity("W"),
        /// How it works
        performance: Performance = group(),
    }
}

#[inline(always)]
pub(super) fn size(
    pipe: &Pipe<'_>,
    at: &Temperatures,
    throughput: Throughput,
    notes: &mut Notes,
) -> Result<SizedPipe, Impossible> {
    let Temperatures { hot_in, hot_out, cold_in, cold_out } = *at;
    require!(hot_out < hot_in, "hot_out, {:.6} °C, must be below hot_in, {:.6} °C", Figure(hot_out), Figure(hot_in));
    require!(
        cold_out > cold_in,
        "cold_out, {:.6} °C, must be above cold_in, {:.6} °C",
        Figure(cold_out),
        Figure(cold_in)
    );
    let lmtd = lmtd::between_ends([
        (("hot_in", hot_in), ("cold_out", cold_out)),
        (("hot_out", hot_out), ("cold_in", cold_in)),
    ])?;
    pipe.check(at, notes)?;
    let throughput = match throughput {
        // A velocity is that in the tube, whichever stream is there.
        Throughput::Velocity(_) if pipe.by_passage([false, true])[0] => {
            Throughput::Duty(pipe.cold.stream(throughput, cold_in, cold_out)?.capacity_rate() * (cold_out - cold_in))
        }
        other => other,
    };
    let hot = pipe.hot.stream(throughput, hot_in, hot_out)?;
    let duty = hot.capacity_rate() * (hot_in - hot_out);
    let streams = [hot, pipe.cold.stream(Throughput::Duty(duty), cold_in, cold_out)?];

    // The coefficients fall no faster than length^−⅔, so the length that they need rises no faster than that which they
    // are given. The secant method is held to such slopes.
    let (mut length, mut last) = (f64::INFINITY, (f64::INFINITY, 0.0));
    for _ in 0..if pipe.has_entry_length() { 100 } else { 0 } {
        let needed = duty * pipe.films(&streams, length, &mut Notes::muted()).resistance / lmtd;
        let (gap, slope) = (needed - length, (needed - last.1) / (length - last.0));
        last = (length, needed);
        length = if slope > 0.0 && slope < 0.7 { (length + gap / (1.0 - slope)).max(0.1 * needed) } else { needed };
        if gap.abs() <= 1e-13 * needed {
            break;
        }
    }
    let films = pipe.films(&streams, length, notes);
    let length = duty * films.resistance / lmtd;
    Ok(SizedPipe {
        length,
        duty,
        performance: Performance { lmtd, ..pipe.performance(&streams, &films, length, duty, notes) },
    })
}

impl Calculation for Sizing {
    const ABOUT: About = About {
        name: "double-pipe-size",
        summary: "Length, pressure drops and pumping power of a counterflow double pipe for four temperatures",
        method: "Both fluids keep their phase. Properties are taken at each stream's mean temperature, and the cold flow \
                 follows from the heat balance.\n\n\
                 ```text\n\
                 duty_per_length = π LMTD / [(1/αi + Ri)/di + ln(do/di)/(2λ) + (1/αo + Ro)/do]\n\
                 ```\n\n\
                 `method=standard` takes the coefficients of `tube-film` and `annulus-film`, with the whole length as the \
                 entry length. `method=vaskovic` takes Stender and Merkel's formula and water of 1000 kg/m³ and \
                 4186 J/(kg K). Friction is Churchill's in both.\n\n\
                 Source: V. Vasković, Analysis of the impact of geometry and material used for the making on the \
                 performances of counter directing heat exchanger, Annals of Faculty Engineering Hunedoara.",
        example: "tube_inner_diameter=13.6mm tube_outer_diameter=17.2mm shell_inner_diameter=37.2mm wall_material=steel \
                  hot_in=140 hot_out=80 cold_in=70 cold_out=90 velocity=1 hot_pressure=10bar",
    };
    const WITHOUT_SCATTER: &'static [&'static str] = &[crate::passage::STENDER_MERKEL];
    const HAS_A_USUAL_FORM: bool = true;
    type Output = SizedPipe;

    #[inline(always)]
    fn compute(&self, notes: &mut Notes) -> Result<SizedPipe, Impossible> {
        let materials = Materials::of(&self.pipe)?;
        let pipe = Pipe::new(&self.pipe, &materials);
        let throughput = match (self.velocity, self.hot_flow, self.duty) {
            (Some(velocity), None, None) => Throughput::Velocity(velocity),
            (None, Some(flow), None) => pipe.hot.by_mass(flow, self.temperatures.hot_in)?,
            (None, None, Some(duty)) => Throughput::Duty(duty),
            _ => return Err(Impossible::new("give exactly one of velocity, hot_flow and duty")),
        };
        size(&pipe, &self.temperatures, throughput, notes)
    }
}

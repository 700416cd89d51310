//! The `double-pipe-bank` model: serpentine tubes of one standard length, side by side.

use hxlab_core::model::common::{DUTY, LIQUID_VELOCITY, TUBE_LENGTH};
use hxlab_core::model::{About, Calculation, count, group, positive, quantity};
use hxlab_core::{Figure, Impossible, Notes, inputs, outputs, require};

use super::rate::rate;
use super::size::size;
use super::working::{Materials, Pipe, Throughput};
use super::{DoublePipe, Performance, Temperatures};

const MOST_TUBES: f64 = 1e5;

inputs! {
    /// A bank whose number of tubes is sought.
    pub struct Bank {
        /// One tube and its share of the shell
        pipe: DoublePipe = group(),
        /// The temperatures at full load
        temperatures: Temperatures = group(),
        /// Duty of the whole bank at full load
        duty: f64 = DUTY.ordinary(2e3, 2e7),
        /// Highest velocity allowed in a tube at full load
        design_velocity: f64 = LIQUID_VELOCITY.default(1.0),
        /// Standard length of a tube; if left out, the length that the design velocity needs
        length: Option<f64> = TUBE_LENGTH,
        /// Both flows as a share of their values at full load
        load: f64 = positive("-").default(1.0).limits(hxlab_core::Range::above(0.0, 2.0)).ordinary(0.05, 2.0),
    }
}

outputs! {
    /// A bank, and how it works at the given load. Flows, UA and pumping power are those of the whole bank.
    pub struct SizedBank {
        /// Fewest tubes that give the duty
        tube_count: u32 = count(),
        /// Length of each tube
        length: f64 = quantity("m"),
        /// Length that each of these tubes needs at full load
        required_length: f64 = quantity("m"),
        /// Heat passed at the given load
        actual_duty: f64 = quantity("W"),
        /// Hot fluid's outlet temperature at the given load
        actual_hot_out: f64 = quantity("°C"),
        /// Cold fluid's outlet temperature at the given load
        actual_cold_out: f64 = quantity("°C"),
        /// How it works at the given load
        performance: Performance = group(),
    }
}

impl Calculation for Bank {
    const ABOUT: About = About {
        name: "double-pipe-bank",
        summary: "Number of serpentine tubes of a standard length for a duty, and their behaviour at part load",
        method: "Vasković's bank sets its capacity by the number of tubes. Each tube is computed as a double pipe, and the \
                 count is the smallest at which neither the design velocity nor the standard length is exceeded. The bank \
                 is then rated at `load` times both flows, with the inlet temperatures unchanged.",
        example: "tube_inner_diameter=13.6mm tube_outer_diameter=17.2mm shell_inner_diameter=37.2mm wall_material=steel \
                  method=vaskovic hot_in=140 hot_out=80 cold_in=70 cold_out=90 duty=500kW length=12.5m load=60%",
    };
    const WITHOUT_SCATTER: &'static [&'static str] = &[crate::passage::STENDER_MERKEL];
    type Output = SizedBank;

    fn compute(&self, notes: &mut Notes) -> Result<SizedBank, Impossible> {
        let materials = Materials::of(&self.pipe)?;
        let (pipe, at) = (Pipe::new(&self.pipe, &materials), &self.temperatures);
        let fastest = size(&pipe, at, Throughput::Velocity(self.design_velocity), &mut Notes::muted())?;
        let length = self.length.unwrap_or(fastest.length);
        let one_of = |tubes: f64| size(&pipe, at, Throughput::Duty(self.duty / tubes), &mut Notes::muted());

        // In transitional flow more tubes can need more length, so the counts are tried in turn.
        let mut tubes = (self.duty / fastest.duty - 1e-9).ceil().max(1.0);
        let mut full = one_of(tubes)?;
        while full.length > length * (1.0 + 1e-9) && tubes <= MOST_TUBES {
            tubes += 1.0;
            full = one_of(tubes)?;
        }
        require!(tubes <= MOST_TUBES, "tubes {} m long would have to number more than {MOST_TUBES}", Figure(length));

        let at_load = |flow: f64| Throughput::Mass(flow * self.load);
        let rated = rate(
            &pipe,
            length,
            (at_load(full.performance.hot_flow), at.hot_in),
            (at_load(full.performance.cold_flow), at.cold_in),
            notes,
        )?;
        let one = rated.performance;
        Ok(SizedBank {
            tube_count: tubes as u32,
            length,
            required_length: full.length,
            actual_duty: tubes * rated.duty,
            actual_hot_out: rated.hot_out,
            actual_cold_out: rated.cold_out,
            performance: Performance {
                hot_flow: tubes * one.hot_flow,
                cold_flow: tubes * one.cold_flow,
                ua: tubes * one.ua,
                pumping_power: tubes * one.pumping_power,
                ..one
            },
        })
    }
}

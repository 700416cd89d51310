//! The mean temperature difference between two streams, zone by zone where one changes its phase.

use hxlab_core::model::{Calculation, Spec, quantity};
use hxlab_core::{Figure, Impossible, Notes, outputs, require};
use hxlab_correlations::arrangement::{Arrangement, FlowPattern};
use hxlab_correlations::lmtd::{Terminals, log_mean};

use crate::stream::{Carrier, Course};

const NAMED_FLUIDS: &[&str] = &["hot_fluid", "cold_fluid"];
const ZONE_UA: Spec = quantity("W/K").only_with(NAMED_FLUIDS);

outputs! {
    /// Where the streams come closest, and the zones of a side that changes its phase.
    pub struct Zoning {
        /// Least difference in temperature between the streams; given only if a fluid is named
        pinch: f64 = quantity("K").only_with(NAMED_FLUIDS),
        /// The part of UA in which the side that changes its phase is vapour; the hot side, if both do
        vapour_ua: Option<f64> = ZONE_UA,
        /// The part in which it boils or condenses
        two_phase_ua: Option<f64> = ZONE_UA,
        /// The part in which it is liquid
        liquid_ua: Option<f64> = ZONE_UA,
    }
}

pub(crate) struct Differences {
    /// The mean difference of pure counterflow or parallel flow, and that of the arrangement.
    pub lmtd: f64,
    pub mean: f64,
    pub factor: f64,
    pinch: f64,
    /// The UA that each watt of the duty takes as vapour, in two phases and as liquid.
    zones: Option<[f64; 3]>,
}

impl Differences {
    #[inline(always)]
    pub(crate) fn new(
        pattern: FlowPattern,
        [hot, cold]: &[Course<'_>; 2],
        notes: &mut Notes,
    ) -> Result<Self, Impossible> {
        let is_parallel = pattern.arrangement == Arrangement::Parallel && pattern.shells == 1;
        if hot.is_zoned() || cold.is_zoned() {
            return Self::zoned(pattern, is_parallel, [hot, cold], notes);
        }
        let (hot_in, cold_in) = (hot.stream.inlet, cold.stream.inlet);
        let whole = terminals(pattern, [hot_in, hot.outlet], [cold_in, cold.outlet]).compute(notes)?;
        let pinch =
            if is_parallel { hot.outlet - cold.outlet } else { (hot_in - cold.outlet).min(hot.outlet - cold_in) };
        let zones = matches!(hot.stream.carrier, Carrier::Steam(_)).then(|| [0.0, 1.0 / whole.mean_difference, 0.0]);
        Ok(Self { lmtd: whole.lmtd, mean: whole.mean_difference, factor: whole.correction_factor, pinch, zones })
    }

    /// Places are shares of the duty, from the hot stream's inlet.
    fn zoned(
        pattern: FlowPattern,
        is_parallel: bool,
        [hot, cold]: [&Course<'_>; 2],
        notes: &mut Notes,
    ) -> Result<Self, Impossible> {
        let of_cold = |place: f64| if is_parallel { place } else { 1.0 - place };
        let (hot_edges, cold_edges) = (hot.edges().unwrap_or_default(), cold.edges().unwrap_or_default().map(of_cold));
        let mut places =
            [0.0, 1.0, hot_edges[0], hot_edges[1], cold_edges[0], cold_edges[1]].map(|place| place.clamp(0.0, 1.0));
        places.sort_by(f64::total_cmp);
        let mut pinch = f64::INFINITY;
        let mut at = |place: f64| {
            let (hot, cold) = (hot.at(place)?, cold.at(of_cold(place))?);
            require!(
                hot > cold,
                "the temperatures meet or cross {:.3} % of the way through the duty, where the hot stream is at {} °C and the cold one at {} °C",
                Figure(100.0 * place),
                Figure(hot),
                Figure(cold)
            );
            pinch = pinch.min(hot - cold);
            Ok((hot, cold))
        };
        // A specific heat varies along a zone, and most of all above the critical pressure.
        let steps = [hot, cold].map(|course| match &course.stream.carrier {
            Carrier::Real(isobar, _) if isobar.reduced_pressure() > 0.75 && isobar.critical_temperature() > 0.0 => 40,
            Carrier::Real(..) => 8,
            _ => 1,
        });
        let (steps, mut resistances, mut zones) = (steps[0].max(steps[1]), [0.0; 2], [0.0; 3]);
        for pair in places.windows(2).filter(|pair| pair[1] > pair[0]) {
            let (width, first) = ((pair[1] - pair[0]) / f64::from(steps), at(pair[0])?);
            let (mut last, mut own) = (first, 0.0);
            for step in 1..=steps {
                let next = at(if step == steps { pair[1] } else { pair[0] + width * f64::from(step) })?;
                own += width / log_mean(last.0 - last.1, next.0 - next.1);
                last = next;
            }
            // Rounding must not make a stream that keeps its temperature seem to go backwards.
            let ends = terminals(pattern, [first.0, last.0.min(first.0)], [first.1.min(last.1), first.1.max(last.1)]);
            let corrected = own / ends.compute(notes)?.correction_factor;
            resistances = [resistances[0] + own, resistances[1] + corrected];
            let passed = |course: &Course<'_>, place: f64| {
                course.edges().map_or(0, |edges| edges.iter().filter(|edge| **edge < place).count())
            };
            let middle = pair[0].midpoint(pair[1]);
            zones[if hot.changes_phase() { passed(hot, middle) } else { 2 - passed(cold, of_cold(middle)) }] +=
                corrected;
        }
        let zones = (hot.changes_phase() || cold.changes_phase()).then_some(zones);
        Ok(Self {
            lmtd: 1.0 / resistances[0],
            mean: 1.0 / resistances[1],
            factor: resistances[0] / resistances[1],
            pinch,
            zones,
        })
    }

    #[inline(always)]
    pub(crate) fn zoning(&self, ua: f64) -> Zoning {
        let part = |zone: usize| Some(self.zones?[zone] * self.mean * ua);
        Zoning { pinch: self.pinch, vapour_ua: part(0), two_phase_ua: part(1), liquid_ua: part(2) }
    }
}

#[inline]
fn terminals(pattern: FlowPattern, hot: [f64; 2], cold: [f64; 2]) -> Terminals {
    Terminals::default().pattern(pattern).hot_in(hot[0]).hot_out(hot[1]).cold_in(cold[0]).cold_out(cold[1])
}

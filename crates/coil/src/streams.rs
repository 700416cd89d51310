//! The four temperatures of a run.

use hxlab_core::{Figure, Impossible, require};
use hxlab_correlations::lmtd;

use crate::CoilRun;

/// The counterflow LMTD of a run whose two streams move towards each other's inlet temperature.
pub(crate) fn checked_lmtd(run: &CoilRun) -> Result<f64, Impossible> {
    let (air_in, air_out) = (("air_in", run.air_in), ("air_out", run.air_out));
    let (water_in, water_out) = (("water_in", run.water_in), ("water_out", run.water_out));
    let cools = run.air_in > run.water_in;
    let ((hot_in, hot_out), (cold_in, cold_out)) =
        if cools { ((air_in, air_out), (water_in, water_out)) } else { ((water_in, water_out), (air_in, air_out)) };
    for ((outlet_name, outlet), side, (inlet_name, inlet), holds) in
        [(hot_out, "below", hot_in, hot_out.1 < hot_in.1), (cold_out, "above", cold_in, cold_out.1 > cold_in.1)]
    {
        require!(
            holds,
            "{outlet_name}, {:.6} °C, must be {side} {inlet_name}, {:.6} °C, because the air enters {} than the water",
            Figure(outlet),
            Figure(inlet),
            if cools { "warmer" } else { "no warmer" }
        );
    }
    lmtd::between_ends([(hot_in, cold_out), (hot_out, cold_in)])
}

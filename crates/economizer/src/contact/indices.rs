//! The heat and exergy on offer, against which the paper's three indices measure the duty. All are per kg of dry gas.

use hxlab_core::{ZERO_CELSIUS, quadrature};
use hxlab_fluids::{Gas, water};

/// The heat that the gas gives in going from `from` to `to` and `moisture`, the water changing phase at `to`.
pub(super) fn released(gas: &Gas, from: f64, to: f64, moisture: f64) -> f64 {
    gas.total_enthalpy(from, gas.moisture())
        - gas.total_enthalpy(to, moisture)
        - (gas.moisture() - moisture) * water::enthalpy(to)
}

/// The same on a cold surface, where the gas can only lose water.
pub(super) fn on_cooling(gas: &Gas, from: f64, to: f64) -> f64 {
    released(gas, from, to, gas.moisture().min(gas.saturated_moisture(to)))
}

/// The work that an ideal engine could draw from that heat: ∫(1 − T₀/T) dQ, integrated by parts on each side of the dew point.
pub(super) fn gas_exergy(gas: &Gas, from: f64, ambient: f64) -> f64 {
    let weighted = |temperature: f64| {
        on_cooling(gas, from, temperature) * (ambient + ZERO_CELSIUS) / (temperature + ZERO_CELSIUS).powi(2)
    };
    let dew_point = gas.dew_point().unwrap_or(ambient).max(ambient).min(from);
    let parts = [(ambient, dew_point), (dew_point, from)].into_iter().filter(|(low, high)| high - low > 1e-3);
    parts.map(|(low, high)| quadrature::integral(weighted, low.max(0.011), high).unwrap_or(f64::NAN)).sum()
}

/// The thermal exergy of a kilogram of water.
pub(super) fn water_exergy(temperature: f64, ambient: f64) -> f64 {
    let mean = hxlab_correlations::lmtd::log_mean(temperature + ZERO_CELSIUS, ambient + ZERO_CELSIUS);
    (water::enthalpy(temperature) - water::enthalpy(ambient)) * (1.0 - (ambient + ZERO_CELSIUS) / mean)
}

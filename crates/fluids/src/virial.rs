//! How moist air departs from an ideal gas, to the second virial coefficient.
//!
//! Source: R. W. Hyland and A. Wexler, ASHRAE Transactions 89(2A), 1983, the basis of ASHRAE's psychrometric tables.

use hxlab_core::ZERO_CELSIUS;

use crate::gas::GAS_CONSTANT;

/// A second virial coefficient B in m³/mol, with T dB/dT and T² d²B/dT².
#[derive(Clone, Copy)]
pub(crate) struct Virial {
    pub value: f64,
    pub slope: f64,
    pub curvature: f64,
}

/// A series in 1/T, from the constant term up.
fn inverse_series(coefficients: &[f64], kelvin: f64) -> Virial {
    let mut sum = Virial { value: 0.0, slope: 0.0, curvature: 0.0 };
    let (mut inverse, mut power) = (1.0, 0.0);
    for coefficient in coefficients {
        let term = coefficient * inverse;
        sum.value += term;
        sum.slope -= power * term;
        sum.curvature += power * (power + 1.0) * term;
        inverse /= kelvin;
        power += 1.0;
    }
    sum
}

/// The coefficients of the air–air, air–water and water–water pairs.
fn pairs(kelvin: f64) -> [Virial; 3] {
    let (thermal, reduced) = (GAS_CONSTANT * kelvin, 1734.29 / kelvin);
    let attraction = 0.147_184e-8 * reduced.exp() * thermal;
    let value = 0.70e-8 * thermal - attraction;
    [
        inverse_series(&[0.349_568e-4, -0.668_772e-2, -0.210_141e1, 0.924_746e2], kelvin),
        inverse_series(&[0.323_660_97e-4, -0.141_138e-1, -0.124_453_5e1, 0.0, -0.234_878_9e4], kelvin),
        Virial { value, slope: value + attraction * reduced, curvature: -attraction * reduced * reduced },
    ]
}

/// The coefficient of air that holds the mole fraction `vapour` of water.
pub(crate) fn mixture(temperature: f64, vapour: f64) -> Virial {
    let [air, cross, water] = pairs(temperature + ZERO_CELSIUS);
    let dry = 1.0 - vapour;
    let mix = |part: fn(Virial) -> f64| {
        dry * dry * part(air) + 2.0 * dry * vapour * part(cross) + vapour * vapour * part(water)
    };
    Virial { value: mix(|pair| pair.value), slope: mix(|pair| pair.slope), curvature: mix(|pair| pair.curvature) }
}

/// How much more vapour saturated air holds than the pure vapour pressure implies: about 1.004 in a room.
///
/// `condensed_volume` is the molar volume of the water or ice. Dissolved air, worth 2e-5 a bar, is left out.
pub(crate) fn enhancement(temperature: f64, pressure: f64, vapour_pressure: f64, condensed_volume: f64) -> f64 {
    if vapour_pressure >= pressure {
        return 1.0;
    }
    let kelvin = temperature + ZERO_CELSIUS;
    let [air, cross, water] = pairs(kelvin).map(|pair| pair.value);
    (0..3).fold(1.0, |factor, _| {
        let dry = 1.0 - factor * vapour_pressure / pressure;
        let work = (condensed_volume - water) * (pressure - vapour_pressure)
            + dry * dry * pressure * (air - 2.0 * cross + water);
        (work / (GAS_CONSTANT * kelvin)).exp()
    })
}

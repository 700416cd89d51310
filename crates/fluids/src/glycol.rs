//! Mixtures of water and glycol, from their freezing point to 100 °C and up to 60 % glycol by mass.
//!
//! These are the polynomials of Å. Melinder (Properties of Secondary Working Fluids for Indirect Systems, 2010) as
//! CoolProp 8.1 evaluates them, re-expressed about 30 % and 30 °C.

use crate::{Properties, polynomial};

/// Each property has four powers of temperature for the first three powers of the fraction, then three, two and one.
pub(crate) struct Glycol {
    freezing_point: [f64; 6],
    density: [f64; 18],
    specific_heat: [f64; 18],
    ln_viscosity: [f64; 18],
    conductivity: [f64; 18],
}

pub(crate) const ETHYLENE: Glycol = Glycol {
    freezing_point: [-14.57578, -78.55825, -131.5054, -76.32695, 100.1177, 11.4],
    density: [
        1033.699, -46.27388, -27.57378, 4.714267, 132.29, -71.74359, 48.65744, 0.8468463, 2.091296, 76.4444, -39.60566,
        49.82, -105.1725, 151.2926, -115.3, -104.4632, -721.1, 489.1,
    ],
    specific_heat: [
        3747.227, 285.6544, -42.47242, -14.09741, -1799.731, 1054.705, -425.2831, 30.55035, -1064.726, 333.0454,
        589.6126, -713.8, 2545.455, 82.48074, -1643.0, 2295.396, -4272.0, -16180.0,
    ],
    ln_viscosity: [
        -6.413738,
        -2.601969,
        1.812234,
        -0.7535367,
        2.491654,
        -1.226454,
        1.114111,
        -1.524417,
        -0.02571998,
        1.040214,
        1.283521,
        -6.475,
        1.537918,
        0.113307,
        4.063,
        3.846442,
        1.831,
        -18.65,
    ],
    conductivity: [
        0.4740758,
        0.09067659,
        -0.01136275,
        -0.00269067,
        -0.4289501,
        -0.1523904,
        0.1127117,
        -0.01182025,
        0.1724795,
        0.08722842,
        -0.3725906,
        0.02365,
        0.0392734,
        -0.263686,
        0.4004,
        -0.1479457,
        0.2555,
        0.2678,
    ],
};

pub(crate) const PROPYLENE: Glycol = Glycol {
    freezing_point: [-12.7891, -64.805, -104.6861, -218.6401, -346.0502, 146.5],
    density: [
        1018.89, -51.89921, -28.15378, 13.5661, 78.97825, -97.89937, 57.09412, -13.90473, -22.34182, 23.13561,
        -41.40954, 33.76, -159.587, 293.0328, -71.75, -115.3182, -222.1, 234.2,
    ],
    specific_heat: [
        3883.864, 267.1911, -15.26978, -11.41419, -1295.241, 509.9658, -77.29036, 159.0482, -1603.806, -39.86059,
        1268.793, -487.0, 119.2187, 3462.454, -2950.0, 5367.571, -7135.0, -4959.0,
    ],
    ln_viscosity: [
        -6.163859, -3.155162, 2.607075, -1.385944, 3.430809, -4.221046, 4.502657, -1.853721, 0.6343687, -0.2398437,
        -1.221555, -0.4465, -4.13145, 11.27484, -15.89, -2.961121, 4.475, 35.64,
    ],
    conductivity: [
        0.4524949,
        0.08074071,
        0.0001893796,
        -0.00606608,
        -0.4777575,
        -0.1752047,
        0.09489668,
        0.01353828,
        0.2047729,
        0.1874672,
        -0.4833424,
        0.09897,
        -0.08202721,
        -0.2771021,
        0.6543,
        -0.05715319,
        -0.3605,
        0.2104,
    ],
};

impl Glycol {
    pub(crate) fn freezing_point(&self, mass_fraction: f64) -> f64 {
        polynomial(&self.freezing_point, mass_fraction - 0.3)
    }

    pub(crate) fn properties(&self, mass_fraction: f64, temperature: f64) -> Properties {
        let value = |terms: &[f64; 18]| {
            let rows = [0..4, 4..8, 8..12, 12..15, 15..17, 17..18]
                .map(|row| polynomial(&terms[row], (temperature - 30.0) / 100.0));
            polynomial(&rows, mass_fraction - 0.3)
        };
        Properties::new(
            value(&self.density),
            value(&self.specific_heat),
            value(&self.ln_viscosity).exp(),
            value(&self.conductivity),
        )
    }
}

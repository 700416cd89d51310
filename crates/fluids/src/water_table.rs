//! Liquid water in everyday states, interpolated from the exact formulation at a small part of its cost.
//!
//! Each 5 K segment is a quintic in temperature times a quadratic in pressure, made on first use. The nodes include
//! the segment's ends, so the pieces join without a jump.

use std::f64::consts::PI;
use std::sync::OnceLock;

const SEGMENT: f64 = 5.0;
const SEGMENTS: usize = 40;
const NODES: usize = 6;
const PRESSURES: [f64; 3] = [101_325.0, 1.2e6, 2.3e6];
const HIGHEST_PRESSURE: f64 = 2.5e6;

/// For each power of temperature, the Newton coefficients in pressure of each of the four properties.
type Segment = [[[f64; 4]; 3]; NODES];

static TABLE: [OnceLock<Option<Segment>>; SEGMENTS] = [const { OnceLock::new() }; SEGMENTS];

/// The exact properties at a temperature and a pressure. It must be the same function in every call.
type Exact = fn(f64, f64) -> Option<[f64; 4]>;

/// Density, specific heat, viscosity and conductivity; none outside the table.
#[inline(always)]
pub(crate) fn look_up(temperature: f64, pressure: f64, exact: Exact) -> Option<[f64; 4]> {
    let index = (temperature * (1.0 / SEGMENT)) as u32 as usize;
    let segment =
        TABLE.get(index).filter(|_| pressure <= HIGHEST_PRESSURE)?.get_or_init(|| build(index, exact)).as_ref()?;
    let (above, first, second) =
        (temperature - index as f64 * SEGMENT, pressure - PRESSURES[0], pressure - PRESSURES[1]);
    let mut sum = [0.0; 4];
    // Most liquids are given the standard atmosphere, where the terms in pressure are zero.
    if first == 0.0 {
        for [level, ..] in segment.iter().rev() {
            for own in 0..4 {
                sum[own] = sum[own] * above + level[own];
            }
        }
        return Some(sum);
    }
    for [level, slope, bend] in segment.iter().rev() {
        for own in 0..4 {
            sum[own] = sum[own] * above + (level[own] + first * (slope[own] + second * bend[own]));
        }
    }
    Some(sum)
}

#[cold]
fn build(index: usize, exact: Exact) -> Option<Segment> {
    let nodes: [f64; NODES] =
        std::array::from_fn(|node| SEGMENT / 2.0 * (1.0 - (PI * node as f64 / (NODES - 1) as f64).cos()));
    let mut segment = Segment::default();
    for (values, above) in segment.iter_mut().zip(nodes) {
        for (properties, pressure) in values.iter_mut().zip(PRESSURES) {
            *properties = exact(index as f64 * SEGMENT + above, pressure)?;
        }
    }
    for property in 0..4 {
        for values in &mut segment {
            let differences = divided(PRESSURES, values.map(|properties| properties[property]));
            values.iter_mut().zip(differences).for_each(|(properties, difference)| properties[property] = difference);
        }
        for order in 0..3 {
            let mut powers = divided(nodes, segment.map(|values| values[order][property]));
            // Newton's form is multiplied out into plain powers.
            for node in (0..NODES - 1).rev() {
                (node..NODES - 1).for_each(|power| powers[power] -= nodes[node] * powers[power + 1]);
            }
            segment.iter_mut().zip(powers).for_each(|(values, power)| values[order][property] = power);
        }
    }
    Some(segment)
}

/// Newton's divided differences.
fn divided<const N: usize>(nodes: [f64; N], mut values: [f64; N]) -> [f64; N] {
    for order in 1..N {
        (order..N)
            .rev()
            .for_each(|node| values[node] = (values[node] - values[node - 1]) / (nodes[node] - nodes[node - order]));
    }
    values
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::water;

    #[test]
    fn agrees_with_the_exact_formulation_everywhere() {
        for step in 0..1500 {
            for pressure in [1e3, 101_325.0, 6e5, 1.8e6, HIGHEST_PRESSURE] {
                let temperature = f64::from(step) * 0.1333;
                let (fast, exact) = (
                    look_up(temperature, pressure, water::exact).unwrap(),
                    water::exact(temperature, pressure).unwrap(),
                );
                approx::assert_relative_eq!(&fast[..], &exact[..], max_relative = 1e-7, epsilon = 0.0);
            }
        }
        assert_eq!((look_up(200.0, 2e6, water::exact), look_up(20.0, 3e6, water::exact)), (None, None));
    }
}

//! Seeded samples in which every number is a pure function of its place.
//!
//! Nothing is drawn from a running generator, so any chunk can be computed on any thread or machine, and a stored seed
//! gives the same sample in every release.

/// The finaliser of SplitMix64 (Steele, Lea and Flood, 2014).
#[inline]
fn scramble(value: u64) -> u64 {
    let value = value.wrapping_add(0x9e37_79b9_7f4a_7c15);
    let value = (value ^ value >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let value = (value ^ value >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    value ^ value >> 31
}

#[inline]
fn bits(seed: u64, stream: u64, index: u64) -> u64 {
    scramble(scramble(scramble(seed) ^ stream) ^ index)
}

/// A uniform number strictly between 0 and 1.
#[inline]
pub fn uniform(seed: u64, stream: u64, index: u64) -> f64 {
    ((bits(seed, stream, index) >> 12) as f64 + 0.5) / (1u64 << 52) as f64
}

/// One coordinate of a point of a Latin hypercube: each of `count` equal slices of each dimension holds one point.
pub fn latin_hypercube(seed: u64, dimension: u32, index: u32, count: u32) -> f64 {
    // A Feistel network shuffles the slices without a table. Results beyond the count are shuffled again.
    let half = (count.max(2) - 1).ilog2() / 2 + 1;
    let mask = (1u64 << half) - 1;
    let shuffle = |slice: &u64| {
        let round = |(left, right): (u64, u64), number: u64| {
            (right, left ^ bits(seed, u64::from(dimension) << 8 | number, right) & mask)
        };
        let (left, right) = (1..=6).fold((slice >> half, slice & mask), round);
        Some(left << half | right)
    };
    let start = u64::from(index % count.max(1));
    let slice = std::iter::successors(Some(start), shuffle)
        .skip(1)
        .find(|slice| *slice < u64::from(count.max(1)))
        .unwrap_or(start);
    (slice as f64 + uniform(seed, u64::from(dimension) << 8, index.into())) / f64::from(count)
}

/// One coordinate of a point of an Owen-scrambled Sobol sequence. Each block of 65 536 points is scrambled anew.
pub fn sobol(seed: u64, dimension: u32, index: u32) -> f64 {
    let block = bits(seed, u64::from(dimension / sobol_burley::NUM_DIMENSIONS), u64::from(index >> 16)) as u32;
    sobol_burley::sample(index & 0xffff, dimension % sobol_burley::NUM_DIMENSIONS, block).into()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn fills_every_slice(count: u32, coordinate: impl Fn(u32) -> f64) -> bool {
        let mut slices: Vec<u32> = (0..count).map(|index| (coordinate(index) * f64::from(count)) as u32).collect();
        slices.sort_unstable();
        slices.into_iter().eq(0..count)
    }

    /// The first output for the seed 0, as published with the algorithm.
    #[test]
    fn the_scrambler_is_splitmix() {
        assert_eq!(scramble(0), 0xe220_a839_7b1d_cdaf);
    }

    #[test]
    fn both_designs_put_one_point_in_each_slice() {
        for dimension in 0..4 {
            assert!(
                [1, 2, 3, 17, 1000]
                    .iter()
                    .all(|&count| fills_every_slice(count, |index| latin_hypercube(5, dimension, index, count)))
            );
            assert!(fills_every_slice(1024, |index| sobol(5, dimension, index)));
        }
    }

    #[test]
    fn dimensions_are_independent() {
        let designs: [fn(u32, u32) -> f64; 3] = [
            |dimension, index| latin_hypercube(1, dimension, index, 4096),
            |dimension, index| sobol(1, dimension, index),
            |dimension, index| uniform(1, dimension.into(), index.into()),
        ];
        for design in designs {
            let correlation =
                (0..4096).map(|index| 12.0 * (design(0, index) - 0.5) * (design(1, index) - 0.5)).sum::<f64>() / 4096.0;
            assert!(correlation.abs() < 3.0 / 64.0, "{correlation}");
        }
    }
}

//! Minimises one or several aims over the unit cube, under constraints, without derivatives.
//!
//! This is generalised differential evolution (S. Kukkonen and J. Lampinen, 2005). It needs no smoothness, so it copes
//! with choices, counts, jumps between correlations, and regions in which a model fails.

use crate::pareto::{self, covers};
use crate::sampling::{latin_hypercube, uniform};

const MOST_GENERATIONS: usize = 1500;
const FRONT_GENERATIONS: usize = 400;

/// How good one point is.
#[derive(Clone, Debug, PartialEq)]
pub struct Score {
    /// The aims, each to be made small.
    pub aims: Vec<f64>,
    /// Zero if every constraint holds; otherwise, the larger the further off.
    pub violation: f64,
}

/// What the search ended with.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Found {
    /// The best point, or the Pareto front in order of the first aim. If none is feasible, the nearest miss alone.
    pub points: Vec<Vec<f64>>,
    /// Whether these points meet the constraints.
    pub feasible: bool,
    /// Whether the search for a single aim had stopped improving.
    pub settled: bool,
}

type Member = (Vec<f64>, Score);

fn is_no_worse(one: &Score, other: &Score) -> bool {
    if one.violation > 0.0 || other.violation > 0.0 {
        one.violation <= other.violation
    } else {
        covers(&one.aims, &other.aims)
    }
}

/// Searches with a population of `size`. `score` is given a whole generation at once.
pub fn minimise<E>(
    dimensions: usize,
    size: usize,
    seed: u64,
    mut score: impl FnMut(&[Vec<f64>]) -> Result<Vec<Score>, E>,
) -> Result<Found, E> {
    let size = size.max(8);
    // A broad first look finds a small feasible region.
    let count = 10 * size as u32;
    let first: Vec<Vec<f64>> = (0..count)
        .map(|index| (0..dimensions as u32).map(|axis| latin_hypercube(seed, axis, index, count)).collect())
        .collect();
    let scores = score(&first)?;
    let is_single = scores.iter().all(|score| score.aims.len() == 1);
    let mut population = thin_out(first.into_iter().zip(scores).collect(), size);
    let mut draws = (0..).map(|index| uniform(seed, u64::MAX, index));
    let mut settled = !is_single;
    for _ in 0..if is_single { MOST_GENERATIONS } else { FRONT_GENERATIONS } {
        let trials: Vec<Vec<f64>> =
            (0..population.len()).map(|index| trial(&population, index, &mut || draws.next().unwrap_or(0.5))).collect();
        let scores = score(&trials)?;
        for (index, trial) in trials.into_iter().zip(scores).enumerate() {
            if is_no_worse(&trial.1, &population[index].1) {
                population[index] = trial;
            } else if !is_no_worse(&population[index].1, &trial.1) {
                population.push(trial);
            }
        }
        if population.len() > size {
            population = thin_out(population, size);
        }
        let best = &population[0].1;
        let agrees = |(_, other): &Member| {
            other.violation == 0.0 && (other.aims[0] - best.aims[0]).abs() <= 1e-14 * best.aims[0].abs().max(1e-20)
        };
        if is_single && population.iter().all(agrees) {
            settled = true;
            break;
        }
    }

    population.sort_by(|a, b| a.1.violation.total_cmp(&b.1.violation));
    let feasible = population.iter().take_while(|member| member.1.violation == 0.0).count();
    let mut chosen = pareto::front(&population[..feasible].iter().map(|member| &member.1.aims).collect::<Vec<_>>());
    chosen.dedup_by(|a, b| population[*a].1.aims == population[*b].1.aims);
    let chosen = if chosen.is_empty() { vec![0] } else { chosen };
    Ok(Found {
        points: chosen.into_iter().filter_map(|index| Some(population.get(index)?.0.clone())).collect(),
        feasible: feasible > 0,
        settled,
    })
}

/// One member crossed with the sum of another and the scaled difference of two more.
fn trial(population: &[Member], index: usize, draw: &mut impl FnMut() -> f64) -> Vec<f64> {
    let own = &population[index].0;
    let [base, plus, minus] = [(); 3].map(|()| &population[(draw() * population.len() as f64) as usize].0);
    let (scale, certain) = (0.4 + 0.5 * draw(), (draw() * own.len() as f64) as usize);
    let cross = |axis: usize| {
        if axis == certain || draw() < 0.9 {
            (base[axis] + scale * (plus[axis] - minus[axis])).clamp(0.0, 1.0)
        } else {
            own[axis]
        }
    };
    (0..own.len()).map(cross).collect()
}

/// Keeps `size` members: front after front of the feasible ones, the last front thinned where it is crowded.
fn thin_out(members: Vec<Member>, size: usize) -> Vec<Member> {
    let (mut feasible, mut others): (Vec<Member>, Vec<Member>) =
        members.into_iter().partition(|member| member.1.violation == 0.0);
    let mut kept = Vec::with_capacity(size);
    while kept.len() < size {
        let positions = pareto::front(&feasible.iter().map(|member| &member.1.aims).collect::<Vec<_>>());
        if positions.is_empty() {
            break;
        }
        let mut front: Vec<Member> = positions.iter().map(|position| feasible[*position].clone()).collect();
        feasible = feasible
            .into_iter()
            .enumerate()
            .filter(|(position, _)| !positions.contains(position))
            .map(|(_, member)| member)
            .collect();
        front.dedup_by(|a, b| a.1.aims.len() > 1 && a.1.aims == b.1.aims);
        while kept.len() + front.len() > size {
            front.remove(most_crowded(&front));
        }
        kept.extend(front);
    }
    others.sort_by(|a, b| a.1.violation.total_cmp(&b.1.violation));
    kept.into_iter().chain(others).take(size).collect()
}

fn most_crowded(front: &[Member]) -> usize {
    let mut room = vec![0.0; front.len()];
    for aim in 0..front[0].1.aims.len() {
        let value = |index: usize| front[index].1.aims[aim];
        let mut order: Vec<usize> = (0..front.len()).collect();
        order.sort_by(|a, b| value(*a).total_cmp(&value(*b)));
        let (first, last) = (order[0], order[front.len() - 1]);
        let span = (value(last) - value(first)).max(f64::MIN_POSITIVE);
        order.windows(3).for_each(|three| room[three[1]] += (value(three[2]) - value(three[0])) / span);
        (room[first], room[last]) = (f64::INFINITY, f64::INFINITY);
    }
    (0..front.len()).min_by(|a, b| room[*a].total_cmp(&room[*b])).unwrap_or(0)
}

#[cfg(test)]
mod tests {
    use approx::assert_abs_diff_eq;

    use super::*;

    fn search(dimensions: usize, score: impl Fn(&[f64]) -> (Vec<f64>, f64)) -> Found {
        let scored = |point: &Vec<f64>| Score { aims: score(point).0, violation: score(point).1.max(0.0) };
        minimise::<()>(dimensions, 40, 0, |points| Ok(points.iter().map(scored).collect())).unwrap()
    }

    #[test]
    fn finds_the_floor_of_rosenbrocks_valley() {
        let found = search(2, |point| {
            (
                vec![1.0 + 100.0 * (4.0 * point[1] - 16.0 * point[0].powi(2)).powi(2) + (1.0 - 4.0 * point[0]).powi(2)],
                0.0,
            )
        });
        assert!(found.settled);
        assert_abs_diff_eq!(&found.points.concat()[..], &[0.25, 0.25][..], epsilon = 1e-6);
    }

    #[test]
    fn reaches_the_edge_of_a_tiny_feasible_disc() {
        let found = search(2, |point| (vec![point[0] + point[1]], (point[0] - 0.7).hypot(point[1] - 0.7) - 0.001));
        assert_abs_diff_eq!(&found.points.concat()[..], &[0.7 - 0.001 / 2f64.sqrt(); 2][..], epsilon = 1e-7);
        assert!(!search(1, |point| (vec![point[0]], 2.0 - point[0])).feasible);
    }

    /// Zitzler, Deb and Thiele's first problem, whose front is f₂ = 1 − √f₁ with the other variables at zero.
    #[test]
    fn traces_a_known_front_from_end_to_end() {
        let found = search(3, |point| {
            let distance = 1.0 + 4.5 * (point[1] + point[2]);
            (vec![point[0], distance - (point[0] * distance).sqrt()], 0.0)
        });
        assert_eq!((found.points.len(), found.points[0][0], found.points[39][0]), (40, 0.0, 1.0));
        assert!(found.points.iter().all(|point| point[1] + point[2] < 1e-3));
        assert!(found.points.windows(2).all(|pair| pair[1][0] - pair[0][0] < 0.07));
    }
}

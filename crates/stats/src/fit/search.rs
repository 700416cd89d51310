//! Finds a start for the parameters that were given none.
//!
//! Nonlinear parameters are tried over many magnitudes and both signs, on a fixed low-discrepancy sequence. For each
//! trial the linear ones are solved directly. The best few trials are then followed downhill.

use super::problem::Problem;
use super::{FitError, Parameter, nonlinear};

const TRIALS: usize = 1500;
const FOLLOWED: usize = 30;
const POINTS: usize = 300;

pub(super) fn start(problem: &mut Problem<'_>) -> Result<Vec<f64>, FitError> {
    let (parameters, unfixed) = (problem.parameters, problem.unfixed());
    let plain: Vec<f64> = parameters.iter().map(|parameter| parameter.inside(parameter.start.unwrap_or(1.0))).collect();
    let (linear, sought): (Vec<usize>, Vec<usize>) = unfixed
        .iter()
        .filter(|index| parameters[**index].start.is_none())
        .partition(|index| parameters[**index].linear);
    let completed = |problem: &mut Problem<'_>, trial: Vec<f64>| {
        let solved = problem.solve_linear(trial.clone(), &linear).unwrap_or(trial);
        parameters.iter().zip(solved).map(|(parameter, value)| parameter.inside(value)).collect::<Vec<f64>>()
    };
    if unfixed.iter().all(|index| parameters[*index].linear) {
        return Ok(plain);
    }
    if sought.is_empty() {
        return Ok(completed(problem, plain));
    }

    problem.stride = (problem.points() / POINTS.max(2 * parameters.len())).max(1);
    let scored = |problem: &mut Problem<'_>, values: Vec<f64>| {
        let is_inside = parameters.iter().zip(&values).all(|(parameter, value)| parameter.inside(*value) == *value);
        Some((problem.normal_equations(&values, &unfixed).ok().filter(|_| is_inside)?.residual_sum(), values))
    };
    let mut trials: Vec<(f64, Vec<f64>)> = (0..TRIALS)
        .filter_map(|count| {
            let mut trial = plain.clone();
            if count > 0 {
                sought
                    .iter()
                    .enumerate()
                    .for_each(|(axis, index)| trial[*index] = guess(&parameters[*index], count, axis));
            }
            let trial = completed(problem, trial);
            scored(problem, trial)
        })
        .collect();
    trials.sort_by(|a, b| a.0.total_cmp(&b.0));
    trials.truncate(FOLLOWED);
    for trial in &mut trials {
        let reached = nonlinear::descend(problem, &trial.1, &unfixed, (1.0, true), 40);
        if let Some(better) = scored(problem, reached) {
            *trial = better;
        }
    }
    problem.stride = 1;
    Ok(trials.into_iter().min_by(|a, b| a.0.total_cmp(&b.0)).map_or(plain, |(_, values)| values))
}

fn guess(parameter: &Parameter, count: usize, axis: usize) -> f64 {
    // Multiples of the square roots of primes fill the unit cube evenly.
    const PRIMES: [f64; 12] = [2.0, 3.0, 5.0, 7.0, 11.0, 13.0, 17.0, 19.0, 23.0, 29.0, 31.0, 37.0];
    let place = (count as f64 * (PRIMES[axis % 12] + 41.0 * (axis / 12) as f64).sqrt()).fract();
    if (parameter.high - parameter.low).is_finite() {
        return parameter.low + place * (parameter.high - parameter.low);
    }
    // Three guesses in four are positive, and every other trial stays within a decade of one.
    let (sign, place) = if place < 0.75 { (1.0, place / 0.75) } else { (-1.0, (place - 0.75) / 0.25) };
    let decades = [1.0, 3.0, 1.0, 6.0][count % 4];
    parameter.inside(sign * 10f64.powf(decades * (2.0 * place - 1.0)))
}

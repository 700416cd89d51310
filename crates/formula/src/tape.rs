//! An expression as a list of operations, evaluated forwards for its value and backwards for exact derivatives.

use crate::functions::{Function, power_slopes};

#[derive(Clone, Copy, Debug)]
pub(crate) enum Operation {
    Constant(f64),
    Variable(usize),
    Parameter(usize),
    Add(usize, usize),
    Subtract(usize, usize),
    Multiply(usize, usize),
    Divide(usize, usize),
    Power(usize, usize),
    Negate(usize),
    Call(Function, usize),
}

use Operation::{Add, Call, Constant, Divide, Multiply, Negate, Parameter, Power, Subtract, Variable};

/// One side of an [`Equation`](crate::Equation): a function of variables and parameters.
#[derive(Clone, Debug, Default)]
pub struct Tape {
    operations: Vec<Operation>,
}

/// Working space for a [`Tape`], kept between points so that none allocates.
#[derive(Clone, Debug, Default)]
pub struct Scratch {
    values: Vec<f64>,
    slopes: Vec<f64>,
}

impl Tape {
    /// Appends an operation on earlier ones, and gives its position.
    pub(crate) fn push(&mut self, operation: Operation) -> usize {
        self.operations.push(operation);
        self.operations.len() - 1
    }

    /// The value at one point.
    pub fn value(&self, variables: &[f64], parameters: &[f64], scratch: &mut Scratch) -> f64 {
        let values = &mut scratch.values;
        values.clear();
        for operation in &self.operations {
            values.push(match *operation {
                Constant(value) => value,
                Variable(index) => variables[index],
                Parameter(index) => parameters[index],
                Add(a, b) => values[a] + values[b],
                Subtract(a, b) => values[a] - values[b],
                Multiply(a, b) => values[a] * values[b],
                Divide(a, b) => values[a] / values[b],
                Power(a, b) => values[a].powf(values[b]),
                Negate(a) => -values[a],
                Call(function, a) => (function.value)(values[a]),
            });
        }
        values.last().copied().unwrap_or(f64::NAN)
    }

    /// The value at one point, with its derivatives by the variables and by the parameters. Either list may be empty.
    pub fn slopes(
        &self,
        variables: &[f64],
        parameters: &[f64],
        by_variable: &mut [f64],
        by_parameter: &mut [f64],
        scratch: &mut Scratch,
    ) -> f64 {
        let value = self.value(variables, parameters, scratch);
        let Scratch { values, slopes } = scratch;
        by_variable.fill(0.0);
        by_parameter.fill(0.0);
        slopes.clear();
        slopes.extend((1..=values.len()).map(|count| f64::from(count == values.len())));
        for (position, operation) in self.operations.iter().enumerate().rev() {
            let (slope, own) = (slopes[position], values[position]);
            // A zero factor must not meet an infinite one, as in the derivative of b*sqrt(x) at x = 0.
            if slope == 0.0 {
                continue;
            }
            let mut pass = |to: usize, factor: f64| slopes[to] += slope * factor;
            let ((a, by_a), (b, by_b)) = match *operation {
                Constant(_) => continue,
                Variable(index) | Parameter(index) => {
                    let list = if matches!(operation, Variable(_)) { &mut *by_variable } else { &mut *by_parameter };
                    list.get_mut(index).into_iter().for_each(|sum| *sum += slope);
                    continue;
                }
                Add(a, b) => ((a, 1.0), (b, 1.0)),
                Subtract(a, b) => ((a, 1.0), (b, -1.0)),
                Multiply(a, b) => ((a, values[b]), (b, values[a])),
                Divide(a, b) => ((a, 1.0 / values[b]), (b, -own / values[b])),
                Power(a, b) => {
                    let [by_base, by_exponent] = power_slopes(values[a], values[b]);
                    ((a, by_base), (b, by_exponent))
                }
                Negate(a) => ((a, -1.0), (a, 0.0)),
                Call(function, a) => ((a, (function.slope)(values[a], own)), (a, 0.0)),
            };
            pass(a, by_a);
            pass(b, by_b);
        }
        value
    }

    /// Whether it is linear in the parameters that are `free`, the others being held.
    pub fn is_linear_in(&self, free: impl Fn(usize) -> bool) -> bool {
        let mut degrees: Vec<u8> = Vec::with_capacity(self.operations.len());
        for operation in &self.operations {
            degrees.push(match *operation {
                Constant(_) | Variable(_) => 0,
                Parameter(index) => free(index).into(),
                Add(a, b) | Subtract(a, b) => degrees[a].max(degrees[b]),
                Multiply(a, b) => (degrees[a] + degrees[b]).min(2),
                Divide(a, b) => (degrees[a] + 2 * degrees[b]).min(2),
                Power(a, b) => (2 * (degrees[a] + degrees[b])).min(2),
                Negate(a) => degrees[a],
                Call(_, a) => (2 * degrees[a]).min(2),
            });
        }
        degrees.last().is_some_and(|degree| *degree < 2)
    }

    /// The variables that it reads, each once.
    pub fn variables(&self) -> Vec<usize> {
        let mut found: Vec<usize> = self
            .operations
            .iter()
            .filter_map(|operation| if let Variable(index) = operation { Some(*index) } else { None })
            .collect();
        found.sort_unstable();
        found.dedup();
        found
    }

    /// The variable, if the tape is nothing else.
    pub fn lone_variable(&self) -> Option<usize> {
        if let [Variable(index)] = self.operations[..] { Some(index) } else { None }
    }
}

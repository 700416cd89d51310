//! Functions and operators, with their derivatives.

use std::f64::consts::LN_10;

use hxlab_core::did_you_mean;

use crate::{Result, refuse};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Function {
    pub value: fn(f64) -> f64,
    /// The derivative, from the argument and the value.
    pub slope: fn(f64, f64) -> f64,
}

const FUNCTIONS: [(&str, Function); 14] = [
    ("abs", Function { value: f64::abs, slope: |x, _| x.signum() }),
    ("sqrt", Function { value: f64::sqrt, slope: |_, y| 0.5 / y }),
    ("exp", Function { value: f64::exp, slope: |_, y| y }),
    ("ln", Function { value: f64::ln, slope: |x, _| 1.0 / x }),
    ("log10", Function { value: f64::log10, slope: |x, _| 1.0 / (x * LN_10) }),
    ("sin", Function { value: f64::sin, slope: |x, _| x.cos() }),
    ("cos", Function { value: f64::cos, slope: |x, _| -x.sin() }),
    ("tan", Function { value: f64::tan, slope: |_, y| 1.0 + y * y }),
    ("asin", Function { value: f64::asin, slope: |x, _| 1.0 / (1.0 - x * x).sqrt() }),
    ("acos", Function { value: f64::acos, slope: |x, _| -1.0 / (1.0 - x * x).sqrt() }),
    ("atan", Function { value: f64::atan, slope: |x, _| 1.0 / (1.0 + x * x) }),
    ("sinh", Function { value: f64::sinh, slope: |x, _| x.cosh() }),
    ("cosh", Function { value: f64::cosh, slope: |x, _| x.sinh() }),
    ("tanh", Function { value: f64::tanh, slope: |_, y| 1.0 - y * y }),
];

/// The function called `name`. `others` are the further names that the caller knows, for the suggestion.
pub(crate) fn find(name: &str, arguments: usize, others: &[&str]) -> Result<Function> {
    match FUNCTIONS.iter().find(|(known, _)| *known == name) {
        Some((_, function)) if arguments == 1 => Ok(*function),
        Some(_) => refuse!("{name}() takes one argument, not {arguments}"),
        None if name == "log" => {
            refuse!("log() has base 10 in spreadsheets and base e elsewhere. Write ln() or log10()")
        }
        None => {
            let known = FUNCTIONS.iter().map(|(known, _)| *known).chain(others.iter().copied());
            refuse!("there is no function `{name}`. {}", did_you_mean(name, known))
        }
    }
}

impl Function {
    /// One that is flat between its steps.
    pub(crate) fn stepwise(value: fn(f64) -> f64) -> Self {
        Self { value, slope: |_, _| 0.0 }
    }
}

/// Gives the left operand for 0 and the right one for 1. A sum's slopes need neither.
type Operands<'a> = &'a dyn Fn(usize) -> f64;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Operator {
    pub value: fn(f64, f64) -> f64,
    /// The derivatives by both operands.
    pub slopes: fn(Operands<'_>) -> [f64; 2],
}

impl Operator {
    /// An arithmetic sign, `min` or `max`.
    pub(crate) fn named(name: &str) -> Self {
        fn either(is_left: bool) -> [f64; 2] {
            [is_left.into(), (!is_left).into()]
        }
        match name {
            "+" => Self { value: |a, b| a + b, slopes: |_| [1.0, 1.0] },
            "-" => Self { value: |a, b| a - b, slopes: |_| [1.0, -1.0] },
            "*" => Self { value: |a, b| a * b, slopes: |side| [side(1), side(0)] },
            "/" => Self { value: |a, b| a / b, slopes: |side| [1.0 / side(1), -side(0) / side(1).powi(2)] },
            "min" => Self { value: |a, b| known(a, b, a.min(b)), slopes: |side| either(side(0) <= side(1)) },
            "max" => Self { value: |a, b| known(a, b, a.max(b)), slopes: |side| either(side(0) >= side(1)) },
            _ => Self { value: |a, b| known(a, b, a.powf(b)), slopes: |side| power_slopes(side(0), side(1)) },
        }
    }
}

pub(crate) fn power_slopes(base: f64, exponent: f64) -> [f64; 2] {
    let value = base.powf(exponent);
    [
        if exponent == 0.0 { 0.0 } else { exponent * base.powf(exponent - 1.0) },
        if value == 0.0 { 0.0 } else { value * base.ln() },
    ]
}

/// `result`, unless either argument is missing.
pub(crate) fn known(a: f64, b: f64, result: impl Into<f64>) -> f64 {
    if a.is_nan() || b.is_nan() { f64::NAN } else { result.into() }
}

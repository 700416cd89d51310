//! An equation to fit: `left = right`, or one of the shorthands `y ~ line(x)`, `y ~ poly(x, 2)` and `y ~ power(x)`.

use std::f64::consts::PI;

use hxlab_core::did_you_mean;

use crate::syntax::{self, Form, Node};
use crate::tape::{Operation, Tape};
use crate::tokens::is_in_name;
use crate::{Result, functions, refuse};

const HIGHEST_DEGREE: f64 = 20.0;

/// How an equation was written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Shape {
    /// Out in full, with the user's own names for the parameters.
    Written,
    /// As `line(...)` or `poly(...)`.
    Sum,
    /// As `power(...)`. It is fitted as ln(left) = right, and its first parameter is the logarithm of the coefficient.
    Power,
}

/// An equation whose names are sorted into variables, which are columns, and parameters.
#[derive(Clone, Debug)]
pub struct Equation {
    shape: Shape,
    left: Tape,
    right: Tape,
    variables: Vec<String>,
    parameters: Vec<String>,
    left_text: String,
    /// The right side as pieces of text, each followed by a parameter or by nothing.
    template: Vec<(String, Option<usize>)>,
}

impl Equation {
    /// Parses `source`. A name that is not among `columns` is a parameter.
    pub fn new(source: &str, columns: &[&str]) -> Result<Self> {
        let Form::Binary(sign @ ("=" | "~"), left, right) = syntax::parse(source)?.form else {
            refuse!("a fit needs an equation, such as `y = a + b*x` or `y ~ power(x)`");
        };
        let mut builder = Builder {
            columns,
            variables: Vec::new(),
            parameters: Vec::new(),
            uses: Vec::new(),
            tape: Tape::default(),
            columns_only: true,
        };
        builder.add(&left)?;
        if builder.variables.is_empty() {
            refuse!("the left side, `{}`, must hold a column", left.text);
        }
        let left_tape = std::mem::take(&mut builder.tape);
        let (shape, template) = if sign == "=" { builder.written(&right)? } else { builder.shorthand(&right)? };
        if builder.parameters.is_empty() {
            refuse!(
                "every name in `{}` is a column, so there is nothing to fit. Add a parameter, as in a*x",
                right.text
            );
        }
        if left_tape.lone_variable().is_some_and(|response| builder.tape.variables().contains(&response)) {
            refuse!("`{}` stands on both sides of the equation", left.text);
        }
        let Builder { variables, parameters, tape, .. } = builder;
        Ok(Self { shape, left: left_tape, right: tape, variables, parameters, left_text: left.text.into(), template })
    }

    /// How it was written.
    pub fn shape(&self) -> Shape {
        self.shape
    }

    /// The left side, which has no parameters.
    pub fn left(&self) -> &Tape {
        &self.left
    }

    /// The left side as written.
    pub fn left_text(&self) -> &str {
        &self.left_text
    }

    /// The right side.
    pub fn right(&self) -> &Tape {
        &self.right
    }

    /// The columns that it reads, in the order that the tapes expect.
    pub fn variables(&self) -> &[String] {
        &self.variables
    }

    /// The parameters, in the order of their first use.
    pub fn parameters(&self) -> &[String] {
        &self.parameters
    }

    /// The equation with each parameter replaced by its figure.
    pub fn with_figures(&self, figures: &[String]) -> String {
        let mut text = format!("{} = ", self.left_text);
        for (position, (piece, parameter)) in self.template.iter().enumerate() {
            text.push_str(piece);
            let Some(figure) = parameter.and_then(|index| figures.get(index)) else { continue };
            let is_base = self
                .template
                .get(position + 1)
                .is_some_and(|(next, _)| next.trim_start().starts_with('^') || next.trim_start().starts_with("**"));
            match (figure.strip_prefix('-'), text.trim_end()) {
                (None, _) => text.push_str(figure),
                (Some(size), before) if !is_base && before.ends_with('+') => {
                    text = format!("{}- {size}", &before[..before.len() - 1])
                }
                (Some(_), before) if !is_base && before.ends_with(['=', '(']) => text.push_str(figure),
                (Some(_), _) => text.push_str(&format!("({figure})")),
            }
        }
        text
    }
}

type Template = Vec<(String, Option<usize>)>;

struct Builder<'a> {
    columns: &'a [&'a str],
    variables: Vec<String>,
    parameters: Vec<String>,
    /// Where each use of a parameter stands in the source.
    uses: Vec<(&'a str, usize)>,
    tape: Tape,
    columns_only: bool,
}

fn position_in(list: &mut Vec<String>, name: &str) -> usize {
    list.iter().position(|known| known == name).unwrap_or_else(|| {
        list.push(name.into());
        list.len() - 1
    })
}

impl<'a> Builder<'a> {
    fn add(&mut self, node: &Node<'a>) -> Result<usize> {
        let operation = match &node.form {
            Form::Number(value, unit) if unit.is_bare() => Operation::Constant(*value),
            Form::Number(..) => {
                refuse!("a fit takes each column in its own unit, so write `{}` without one", node.text)
            }
            Form::Name { name, .. } if self.columns.contains(name) => {
                Operation::Variable(position_in(&mut self.variables, name))
            }
            Form::Name { name: "pi", quoted: false } => Operation::Constant(PI),
            Form::Name { name, quoted } if *quoted || self.columns_only => {
                refuse!("there is no column `{name}`. {}", did_you_mean(name, self.columns.iter().copied()))
            }
            Form::Name { name, .. } => {
                let index = position_in(&mut self.parameters, name);
                self.uses.push((name, index));
                Operation::Parameter(index)
            }
            Form::Negative(inner) => Operation::Negate(self.add(inner)?),
            Form::Binary("+", left, right) => Operation::Add(self.add(left)?, self.add(right)?),
            Form::Binary("-", left, right) => Operation::Subtract(self.add(left)?, self.add(right)?),
            Form::Binary("*", left, right) => Operation::Multiply(self.add(left)?, self.add(right)?),
            Form::Binary("/", left, right) => Operation::Divide(self.add(left)?, self.add(right)?),
            Form::Binary("^", left, right) => Operation::Power(self.add(left)?, self.add(right)?),
            Form::Call(name @ ("line" | "poly" | "power"), _) => {
                refuse!("a shorthand follows a tilde: write y ~ {name}(...)")
            }
            Form::Call(name, arguments) => {
                Operation::Call(functions::find(name, arguments.len(), &[])?, self.add(&arguments[0])?)
            }
            _ => refuse!(
                "`{}` cannot be part of a fitted equation. Put a column's name in backticks, not quotes",
                node.text
            ),
        };
        Ok(self.tape.push(operation))
    }

    fn written(&mut self, right: &Node<'a>) -> Result<(Shape, Template)> {
        self.columns_only = false;
        self.add(right)?;
        let (mut template, mut done) = (Vec::new(), 0);
        for (name, index) in &self.uses {
            // Every name is a slice of the same source as the side that holds it.
            let start = name.as_ptr().addr() - right.text.as_ptr().addr();
            template.push((right.text[done..start].into(), Some(*index)));
            done = start + name.len();
        }
        template.push((right.text[done..].into(), None));
        Ok((Shape::Written, template))
    }

    fn shorthand(&mut self, right: &Node<'a>) -> Result<(Shape, Template)> {
        let suffix = |term: &Node<'_>, count| match count {
            1 => String::new(),
            _ => format!(
                "_{}",
                term.text.replace(|letter| !is_in_name(letter), " ").split_whitespace().collect::<Vec<_>>().join("_")
            ),
        };
        let factor = |term: &Node<'_>| {
            if matches!(term.form, Form::Name { .. } | Form::Call(..)) {
                term.text.into()
            } else {
                format!("({})", term.text)
            }
        };
        let mut template = vec![(String::new(), Some(0))];
        let mut sum = self.tape.push(Operation::Parameter(0));
        let mut add_term = |builder: &mut Self, name: String, term: usize| {
            builder.parameters.push(name);
            let parameter = builder.tape.push(Operation::Parameter(builder.parameters.len() - 1));
            let product = builder.tape.push(Operation::Multiply(parameter, term));
            sum = builder.tape.push(Operation::Add(sum, product));
            Some(builder.parameters.len() - 1)
        };
        match &right.form {
            Form::Call("line", terms) => {
                self.parameters.push("intercept".into());
                for term in terms {
                    let value = self.add(term)?;
                    let slope = add_term(self, format!("slope{}", suffix(term, terms.len())), value);
                    template.extend([(" + ".into(), slope), (format!("*{}", factor(term)), None)]);
                }
            }
            Form::Call("power", terms) => {
                self.parameters.push("coefficient".into());
                for term in terms {
                    let logarithm = Operation::Call(functions::find("ln", 1, &[])?, self.add(term)?);
                    let value = self.tape.push(logarithm);
                    template.push((
                        format!("*{}^", factor(term)),
                        add_term(self, format!("exponent{}", suffix(term, terms.len())), value),
                    ));
                }
                return Ok((Shape::Power, template));
            }
            Form::Call("poly", arguments) => {
                let [term, Node { form: Form::Number(degree @ 1.0..=HIGHEST_DEGREE, _), .. }] = &arguments[..] else {
                    refuse!("write a polynomial as poly(x, 2), with a degree from 1 to {HIGHEST_DEGREE}");
                };
                if degree.fract() != 0.0 {
                    refuse!("the degree of a polynomial is a whole number, not {degree}");
                }
                self.parameters.push("c0".into());
                let base = self.add(term)?;
                for power in 1..=*degree as u8 {
                    let exponent = self.tape.push(Operation::Constant(power.into()));
                    let value = self.tape.push(Operation::Power(base, exponent));
                    let raised = if power == 1 { String::new() } else { format!("^{power}") };
                    template.extend([
                        (" + ".into(), add_term(self, format!("c{power}"), value)),
                        (format!("*{}{raised}", factor(term)), None),
                    ]);
                }
            }
            _ => refuse!("after a tilde comes line(x), poly(x, 2) or power(x). Write any other equation with ="),
        }
        Ok((Shape::Sum, template))
    }
}

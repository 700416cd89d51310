//! The model: a pure function from named quantities to named quantities, declared once.
//!
//! The declaration is the pair of structs that a Rust caller uses. [`Model::of`] turns it into data, from which the
//! runner works out everything else: files of cases, help text and the reference page.
//!
//! ```
//! use hxlab_core::model::{About, Calculation, positive, quantity};
//! use hxlab_core::{Impossible, Notes, inputs, outputs};
//!
//! inputs! {
//!     /// A plane wall.
//!     pub struct Wall {
//!         /// Thickness of the wall
//!         thickness: f64 = positive("m").ordinary(1e-4, 0.5),
//!         /// Conductivity of its material
//!         conductivity: f64 = positive("W/(m K)").default(46.0).ordinary(0.02, 430.0),
//!     }
//! }
//!
//! outputs! {
//!     /// What the wall does to heat flow.
//!     pub struct WallResult {
//!         /// Resistance of a square metre
//!         resistance: f64 = quantity("m2 K/W"),
//!     }
//! }
//!
//! impl Calculation for Wall {
//!     const ABOUT: About = About { name: "wall", summary: "A plane wall", method: "R = δ/λ", example: "thickness=2mm" };
//!     type Output = WallResult;
//!
//!     fn compute(&self, _: &mut Notes) -> Result<WallResult, Impossible> {
//!         Ok(WallResult { resistance: self.thickness / self.conductivity })
//!     }
//! }
//!
//! let mut notes = Notes::new();
//! assert_eq!(Wall::default().thickness(0.023).evaluate(&mut notes)?.resistance, 0.0005);
//! let refusal = Wall::default().thickness(-1.0).evaluate(&mut notes).unwrap_err();
//! assert_eq!(refusal.to_string(), "thickness is -1 m, but must be above 0 m");
//! # Ok::<(), Impossible>(())
//! ```

#[doc(hidden)]
pub mod common;
mod field;
mod macros;
mod shortcut;
mod spec;
mod variable;

pub use field::Flow;
#[doc(hidden)]
pub use field::{Field, pick};
pub use spec::{Spec, choice, count, flow, group, non_negative, positive, quantity, temperature};
#[doc(hidden)]
pub use spec::{internal, scatter, unread};
pub use variable::{Kind, Variable};

use self::shortcut::Shortcut;
use crate::{Impossible, Notes};

/// What a model says of itself in help text and on the reference page.
#[derive(Clone, Copy, Debug)]
pub struct About {
    /// The name on the command line.
    pub name: &'static str,
    /// What it does, in one line.
    pub summary: &'static str,
    /// The equations, their limits and their sources, in Markdown.
    pub method: &'static str,
    /// Arguments for `hxlab calc` that make a working case.
    pub example: &'static str,
}

/// The inputs of a model, declared with [`inputs!`](crate::inputs), and the calculation on them.
pub trait Calculation: Field {
    /// Name and description.
    const ABOUT: About;

    /// The published correlations that it uses for which no statement of scatter is known.
    #[doc(hidden)]
    const WITHOUT_SCATTER: &'static [&'static str] = &[];

    /// Whether it is compiled a second time, for cases that leave out what is seldom given. The compiler then drops the
    /// work for those inputs, which pays where a case takes a fraction of a microsecond. `compute` must be inlined.
    #[doc(hidden)]
    const HAS_A_USUAL_FORM: bool = false;

    /// The results, declared with [`outputs!`](crate::outputs).
    type Output: Field;

    /// The calculation itself, on inputs that are within their limits. Callers use [`evaluate`](Self::evaluate).
    fn compute(&self, notes: &mut Notes) -> Result<Self::Output, Impossible>;

    /// Checks the inputs against their declared limits, computes, and checks that every result is finite.
    #[inline(always)]
    fn evaluate(&self, notes: &mut Notes) -> Result<Self::Output, Impossible> {
        self.check("", &group(), notes)?;
        let output = self.compute(notes)?;
        output.check("", &group(), notes)?;
        Ok(output)
    }
}

type Run = fn(&[f64], &mut [f64], &mut Notes) -> Result<(), Impossible>;

/// A model as data. Its values travel in slices of slots: SI numbers, the index of a choice, or NaN for a missing one.
#[derive(Clone, Debug)]
pub struct Model {
    about: About,
    inputs: Vec<Variable>,
    outputs: Vec<Variable>,
    scatters: Vec<Variable>,
    internals: Vec<Variable>,
    shortcut: Option<Box<Shortcut>>,
    without_scatter: &'static [&'static str],
    run: Run,
}

impl Model {
    /// The model that `C` declares.
    pub fn of<C: Calculation>() -> Self {
        let (mut inputs, mut outputs) = (Vec::new(), Vec::new());
        C::declare("", "", group(), &mut inputs);
        C::Output::declare("", "", group(), &mut outputs);
        let run: Run = |inputs, outputs, notes| {
            // With the lengths known here, no single slot needs a check of its own.
            let (Some(mut inputs), Some(mut outputs)) = (inputs.get(..C::WIDTH), outputs.get_mut(..C::Output::WIDTH))
            else {
                return Err(Impossible::new("the model was given too few slots"));
            };
            if C::HAS_A_USUAL_FORM
                && let Some(usual) = C::read_usual(&mut { inputs }, &group())
            {
                usual.evaluate(notes)?.write(&mut outputs);
                return Ok(());
            }
            C::read("", &mut inputs)?.evaluate(notes)?.write(&mut outputs);
            Ok(())
        };
        let (scatters, inputs): (_, Vec<_>) = inputs.into_iter().partition(|input| input.scatter().is_some());
        let (internals, inputs) = inputs.into_iter().partition(Variable::is_internal);
        Self {
            about: C::ABOUT,
            inputs,
            outputs,
            scatters,
            internals,
            shortcut: None,
            without_scatter: C::WITHOUT_SCATTER,
            run,
        }
    }

    /// Name and description.
    pub fn about(&self) -> &About {
        &self.about
    }

    /// The inputs, in the order declared.
    pub fn inputs(&self) -> &[Variable] {
        &self.inputs
    }

    /// The outputs, in the order declared, one slot each.
    pub fn outputs(&self) -> &[Variable] {
        &self.outputs
    }

    /// The factors that carry the scatter of its correlations, which have slots among the inputs', and the names of the
    /// correlations that have none.
    #[doc(hidden)]
    pub fn scatters(&self) -> (&[Variable], &'static [&'static str]) {
        (&self.scatters, self.without_scatter)
    }

    /// The slot of this name that the runner fills, if there is one.
    #[doc(hidden)]
    pub fn internal(&self, name: &str) -> Option<usize> {
        self.internals.iter().find(|own| own.name() == name).map(Variable::slot)
    }

    /// Fills the slots that tell it which work is of no use, if only the outputs at these positions are read.
    #[doc(hidden)]
    pub fn spare(&self, read: &[usize], inputs: &mut [f64]) {
        let names = || read.iter().filter_map(|output| self.outputs.get(*output)).map(Variable::name);
        for flag in self.internals.iter().filter(|own| !own.alternatives().is_empty()) {
            if !names().any(|name| flag.alternatives().contains(&name)) {
                inputs[flag.slot()] = 1.0;
            }
        }
    }

    /// Input slots holding the defaults, and NaN where there is none.
    pub fn defaults(&self) -> Vec<f64> {
        let all = || self.inputs.iter().chain(&self.scatters).chain(&self.internals);
        let mut slots = vec![f64::NAN; all().map(Variable::width).sum()];
        all().for_each(|input| slots[input.slot()] = input.default().unwrap_or(f64::NAN));
        slots
    }

    /// Evaluates one case. On failure `outputs` is left as it was.
    #[inline]
    pub fn evaluate(&self, inputs: &[f64], outputs: &mut [f64], notes: &mut Notes) -> Result<(), Impossible> {
        match &self.shortcut {
            Some(shortcut) if shortcut.is_taken(inputs) => shortcut.evaluate(inputs, outputs, notes),
            _ => (self.run)(inputs, outputs, notes),
        }
    }
}

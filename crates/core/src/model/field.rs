//! How each type that a declaration may use is described, checked, and moved to and from slots.
//!
//! The checks are always inlined, so that each is compiled against its own constant limits. They do without iterator
//! adapters, which the compiler leaves as calls in a function so long.

use super::{Kind, Spec, Variable};
use crate::{Figure, Impossible, Notes};

pub(super) const VOLUME_FLOW: &str = "m3/s";

/// A type that can stand in a declaration. The declaring macros implement it; it is not for other use.
pub trait Field: Sized {
    /// What the field's setter takes.
    type Given: Into<Self>;
    /// How many slots it fills.
    const WIDTH: usize = 1;

    /// Appends its description to `list`.
    fn declare(name: &'static str, meaning: &'static str, spec: Spec, list: &mut Vec<Variable>);
    /// Its value before any is given.
    fn initial(spec: &Spec) -> Self;
    /// Takes its value from the front of `slots`.
    fn read(name: &str, slots: &mut &[f64]) -> Result<Self, Impossible>;
    /// The same for a field of this declaration.
    #[inline(always)]
    fn read_as(name: &str, slots: &mut &[f64], _: &Spec) -> Result<Self, Impossible> {
        Self::read(name, slots)
    }
    /// The same, if whatever is seldom given has its default. That then comes as a constant, and not from the slots.
    #[doc(hidden)]
    #[inline(always)]
    fn read_usual(slots: &mut &[f64], spec: &Spec) -> Option<Self> {
        if !spec.is_seldom {
            return if let Ok(value) = Self::read_as("", slots, spec) { Some(value) } else { unusual() };
        }
        let (usual, mut defaults) = (Self::initial(spec), [f64::NAN; 2]);
        usual.write(&mut &mut defaults[..]);
        let is_usual = is_next(defaults[0], slots) && (Self::WIDTH == 1 || is_next(defaults[1], slots));
        if is_usual { Some(usual) } else { unusual() }
    }
    /// Puts its value at the front of `slots`, and moves past it.
    fn write(&self, slots: &mut &mut [f64]);
    /// Holds its value against the declared ranges.
    fn check(&self, name: &str, spec: &Spec, notes: &mut Notes) -> Result<(), Impossible>;
}

#[cold]
fn missing(name: &str) -> Impossible {
    Impossible::new(format!("{name} is missing"))
}

#[cold]
fn not_a_count(name: &str, value: f64) -> Impossible {
    Impossible::new(format!("{name} is {:.10}, which is not a count", Figure(value)))
}

#[cold]
fn unusual<T>() -> Option<T> {
    None
}

#[inline(always)]
fn take(slots: &mut &[f64]) -> f64 {
    slots.split_off_first().copied().unwrap_or(f64::NAN)
}

#[inline(always)]
fn is_next(value: f64, slots: &mut &[f64]) -> bool {
    if value.is_nan() { take(slots).is_nan() } else { take(slots) == value }
}

/// The index of the default among `choices`, or of the first choice if there is no default.
#[inline(always)]
pub fn pick(spec: &Spec, choices: &[(&str, &str)]) -> usize {
    match choices {
        [(first, _), ..] if *first == spec.default_choice => 0,
        _ => choices.iter().position(|(name, _)| *name == spec.default_choice).unwrap_or(0),
    }
}

impl Field for f64 {
    type Given = Self;

    fn declare(name: &'static str, meaning: &'static str, spec: Spec, list: &mut Vec<Variable>) {
        Variable::push(list, name, meaning, Kind::Number, spec);
    }

    #[inline(always)]
    fn initial(spec: &Spec) -> Self {
        spec.default
    }

    #[inline(always)]
    fn read(name: &str, slots: &mut &[f64]) -> Result<Self, Impossible> {
        let value = take(slots);
        if value.is_nan() { Err(missing(name)) } else { Ok(value) }
    }

    #[inline(always)]
    fn read_as(name: &str, slots: &mut &[f64], spec: &Spec) -> Result<Self, Impossible> {
        if spec.may_be_empty { Ok(take(slots)) } else { Self::read(name, slots) }
    }

    #[inline(always)]
    fn write(&self, slots: &mut &mut [f64]) {
        if let Some(slot) = slots.split_off_first_mut() {
            *slot = *self;
        }
    }

    #[inline(always)]
    fn check(&self, name: &str, spec: &Spec, notes: &mut Notes) -> Result<(), Impossible> {
        spec.check(name, *self, notes)
    }
}

impl Field for u32 {
    type Given = Self;

    fn declare(name: &'static str, meaning: &'static str, spec: Spec, list: &mut Vec<Variable>) {
        Variable::push(list, name, meaning, Kind::Count, spec);
    }

    #[inline(always)]
    fn initial(spec: &Spec) -> Self {
        spec.default as Self
    }

    #[inline(always)]
    fn read(name: &str, slots: &mut &[f64]) -> Result<Self, Impossible> {
        let value = f64::read(name, slots)?;
        if f64::from(value as Self) == value { Ok(value as Self) } else { Err(not_a_count(name, value)) }
    }

    #[inline(always)]
    fn write(&self, slots: &mut &mut [f64]) {
        f64::from(*self).write(slots);
    }

    #[inline(always)]
    fn check(&self, name: &str, spec: &Spec, notes: &mut Notes) -> Result<(), Impossible> {
        spec.check(name, f64::from(*self), notes)
    }
}

impl<T: Field> Field for Option<T> {
    type Given = T;
    const WIDTH: usize = T::WIDTH;

    fn declare(name: &'static str, meaning: &'static str, spec: Spec, list: &mut Vec<Variable>) {
        let first = list.len();
        T::declare(name, meaning, spec, list);
        list[first..].iter_mut().for_each(|variable| variable.optional = true);
    }

    #[inline(always)]
    fn initial(_: &Spec) -> Self {
        None
    }

    #[inline(always)]
    fn read(name: &str, slots: &mut &[f64]) -> Result<Self, Impossible> {
        let mut own = slots.split_off(..T::WIDTH).unwrap_or_default();
        for slot in own {
            if !slot.is_nan() {
                return T::read(name, &mut own).map(Some);
            }
        }
        Ok(None)
    }

    #[inline(always)]
    fn write(&self, slots: &mut &mut [f64]) {
        match self {
            Some(value) => value.write(slots),
            None => (0..T::WIDTH).for_each(|_| f64::NAN.write(slots)),
        }
    }

    #[inline(always)]
    fn check(&self, name: &str, spec: &Spec, notes: &mut Notes) -> Result<(), Impossible> {
        if let Some(value) = self { value.check(name, spec, notes) } else { Ok(()) }
    }
}

/// A flow as the rig's meter gives it. In a table, the unit tells which it is.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Flow {
    /// In kg/s.
    Mass(f64),
    /// In m³/s, at the stream's inlet.
    Volume(f64),
}

impl Flow {
    /// The flow in kg/s. The inlet density is asked for only if it is needed.
    #[inline(always)]
    pub fn mass(self, inlet_density: impl FnOnce() -> Result<f64, Impossible>) -> Result<f64, Impossible> {
        match self {
            Self::Mass(mass) => Ok(mass),
            Self::Volume(volume) => Ok(volume * inlet_density()?),
        }
    }
}

impl Field for Flow {
    type Given = Self;
    const WIDTH: usize = 2;

    fn declare(name: &'static str, meaning: &'static str, spec: Spec, list: &mut Vec<Variable>) {
        Variable::push(list, name, meaning, Kind::Flow, spec);
    }

    #[inline(always)]
    fn initial(spec: &Spec) -> Self {
        Self::Mass(spec.default)
    }

    #[inline(always)]
    fn read(name: &str, slots: &mut &[f64]) -> Result<Self, Impossible> {
        let (mass, volume) = (take(slots), take(slots));
        if mass.is_nan() && volume.is_nan() {
            return Err(missing(name));
        }
        Ok(if volume.is_nan() { Self::Mass(mass) } else { Self::Volume(volume) })
    }

    fn write(&self, slots: &mut &mut [f64]) {
        let values = match *self {
            Self::Mass(mass) => [mass, f64::NAN],
            Self::Volume(volume) => [f64::NAN, volume],
        };
        values.iter().for_each(|value| value.write(slots));
    }

    #[inline(always)]
    fn check(&self, name: &str, spec: &Spec, notes: &mut Notes) -> Result<(), Impossible> {
        match *self {
            Self::Mass(mass) => spec.check(name, mass, notes),
            Self::Volume(volume) => Spec { unit: VOLUME_FLOW, ..*spec }.check(name, volume, notes),
        }
    }
}

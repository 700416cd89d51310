//! The three declaring macros. A field's doc comment is also its line of help text, and `@hidden` before its name keeps
//! it out of the Rust interface.

/// Declares a model's results: a struct with public fields. See [`model`](crate::model).
#[macro_export]
macro_rules! outputs {
    ($(#[$meta:meta])* $visibility:vis struct $name:ident {
        $($(#[doc = $doc:literal])+ $(@$hidden:ident)? $field:ident: $kind:ty = $spec:expr,)+
    }) => {
        $(#[$meta])*
        #[derive(Clone, Copy, Debug, PartialEq)]
        #[non_exhaustive]
        $visibility struct $name {
            $($(#[doc = $doc])+ $(#[doc($hidden)])? pub $field: $kind,)+
        }

        impl $crate::model::Field for $name {
            type Given = Self;
            const WIDTH: usize = 0 $(+ <$kind as $crate::model::Field>::WIDTH)+;

            fn declare(_: &'static str, _: &'static str, _: $crate::model::Spec, list: &mut Vec<$crate::model::Variable>) {
                $(<$kind as $crate::model::Field>::declare(stringify!($field), concat!($($doc),+), $spec, list);)+
            }

            #[inline(always)]
            fn initial(_: &$crate::model::Spec) -> Self {
                Self { $($field: $crate::model::Field::initial(&const { $spec }),)+ }
            }

            #[inline(always)]
            fn read(_: &str, slots: &mut &[f64]) -> Result<Self, $crate::Impossible> {
                Ok(Self { $($field: $crate::model::Field::read_as(stringify!($field), slots, &const { $spec })?,)+ })
            }

            #[inline(always)]
            fn read_usual(slots: &mut &[f64], group: &$crate::model::Spec) -> Option<Self> {
                Some(Self { $($field: $crate::model::Field::read_usual(slots, &const { $spec }.within(group))?,)+ })
            }

            #[inline(always)]
            fn write(&self, slots: &mut &mut [f64]) {
                $($crate::model::Field::write(&self.$field, slots);)+
            }

            #[inline(always)]
            fn check(&self, _: &str, _: &$crate::model::Spec, notes: &mut $crate::Notes) -> Result<(), $crate::Impossible> {
                $($crate::model::Field::check(&self.$field, stringify!($field), &const { $spec }, notes)?;)+
                Ok(())
            }
        }
    };
}

/// Declares a model's inputs: a struct with public fields, a `Default`, and one setter a field.
///
/// Callers build it with the setters, so a model can gain an input without breaking them. In the default value a
/// required number is unset and fails the check; a required choice is its first variant.
#[macro_export]
macro_rules! inputs {
    ($(#[$meta:meta])* $visibility:vis struct $name:ident {
        $($(#[doc = $doc:literal])+ $(@$hidden:ident)? $field:ident: $kind:ty = $spec:expr,)+
    }) => {
        $crate::outputs! {
            $(#[$meta])* $visibility struct $name { $($(#[doc = $doc])+ $(@$hidden)? $field: $kind = $spec,)+ }
        }

        impl Default for $name {
            #[inline]
            fn default() -> Self {
                $crate::model::Field::initial(&$crate::model::group())
            }
        }

        impl $name {
            $(
                $(#[doc = $doc])+
                $(#[doc($hidden)])?
                #[must_use]
                $visibility fn $field(mut self, value: <$kind as $crate::model::Field>::Given) -> Self {
                    self.$field = value.into();
                    self
                }
            )+
        }
    };
}

/// Declares an enum whose variants have names on the command line and in tables.
#[macro_export]
macro_rules! choices {
    ($(#[$meta:meta])* $visibility:vis enum $name:ident {
        $($(#[doc = $doc:literal])+ $variant:ident = $text:literal,)+
    }) => {
        $(#[$meta])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[non_exhaustive]
        $visibility enum $name {
            $($(#[doc = $doc])+ $variant,)+
        }

        impl $name {
            const VARIANTS: &[Self] = &[$(Self::$variant),+];
            const CHOICES: &[(&str, &str)] = &[$(($text, concat!($($doc),+).trim_ascii())),+];
        }

        impl ::std::fmt::Display for $name {
            fn fmt(&self, out: &mut ::std::fmt::Formatter<'_>) -> ::std::fmt::Result {
                out.write_str(Self::CHOICES[*self as usize].0)
            }
        }

        impl $crate::model::Field for $name {
            type Given = Self;

            fn declare(name: &'static str, meaning: &'static str, spec: $crate::model::Spec, list: &mut Vec<$crate::model::Variable>) {
                $crate::model::Variable::push(list, name, meaning, $crate::model::Kind::Choice(Self::CHOICES), spec);
            }

            #[inline(always)]
            fn initial(spec: &$crate::model::Spec) -> Self {
                Self::VARIANTS[$crate::model::pick(spec, Self::CHOICES)]
            }

            #[inline(always)]
            fn read(name: &str, slots: &mut &[f64]) -> Result<Self, $crate::Impossible> {
                let index = <u32 as $crate::model::Field>::read(name, slots)?;
                let variant = Self::VARIANTS.get(index as usize).copied();
                variant.ok_or_else(|| $crate::Impossible::new(format!("{name} is not one of its choices")))
            }

            #[inline(always)]
            fn write(&self, slots: &mut &mut [f64]) {
                $crate::model::Field::write(&(*self as u32), slots);
            }

            #[inline(always)]
            fn check(&self, _: &str, _: &$crate::model::Spec, _: &mut $crate::Notes) -> Result<(), $crate::Impossible> {
                Ok(())
            }
        }
    };
}

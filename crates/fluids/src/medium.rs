//! The fluid of one stream, whatever its properties come from.

use hxlab_core::model::Flow;
use hxlab_core::{ATMOSPHERE, Figure, Impossible, Notes, require};

use crate::air::Air;
use crate::sheet::{DataSheet, PROPERTY_NAMES};
use crate::{Coolant, Fluid, Isobar, Properties};

/// Declares the inputs that give a stream a stated fluid or a table, under these names.
#[doc(hidden)]
#[macro_export]
macro_rules! stated {
    ($name:ident: $density:ident, $specific_heat:ident, $viscosity:ident, $conductivity:ident, $table:ident) => {
        ::hxlab_core::inputs! {
            /// The properties of a fluid that is not built in.
            pub struct $name {
                /// Its density, if it is a stated fluid
                $density: Option<f64> = ::hxlab_core::model::common::DENSITY,
                /// Its specific heat, if it is a stated fluid
                $specific_heat: Option<f64> = ::hxlab_core::model::common::SPECIFIC_HEAT,
                /// Its dynamic viscosity, if it is a stated fluid
                $viscosity: Option<f64> = ::hxlab_core::model::common::VISCOSITY,
                /// Its conductivity, if it is a stated fluid
                $conductivity: Option<f64> = ::hxlab_core::model::common::FLUID_CONDUCTIVITY,
                /// The number of its table
                @hidden $table: Option<u32> = ::hxlab_core::model::internal(),
            }
        }

        impl $name {
            /// The values alone.
            #[doc(hidden)]
            #[inline(always)]
            pub fn own(&self) -> $crate::OwnProperties {
                $crate::OwnProperties {
                    stated: [self.$density, self.$specific_heat, self.$viscosity, self.$conductivity],
                    table: self.$table,
                }
            }
        }
    };
}

stated!(StatedFluid: density, specific_heat, viscosity, conductivity, fluid_table);

/// What the user gives of a fluid that is not built in.
#[derive(Clone, Copy, Default)]
pub struct OwnProperties {
    /// Density, specific heat, viscosity and conductivity.
    pub stated: [Option<f64>; 4],
    /// The number of a [`DataSheet`].
    pub table: Option<u32>,
}

impl OwnProperties {
    /// The name of the first property that is stated, among those that are marked.
    #[inline(always)]
    pub fn first_stated(&self, among: [bool; 4]) -> Option<&'static str> {
        let [one, two, three, four] = self.stated;
        first_marked([one.is_some(), two.is_some(), three.is_some(), four.is_some()], among)
    }
}

/// The name of the first property that both lists mark.
#[inline(always)]
fn first_marked(one: [bool; 4], other: [bool; 4]) -> Option<&'static str> {
    for at in 0..4 {
        if one[at] && other[at] {
            return Some(PROPERTY_NAMES[at]);
        }
    }
    None
}

#[derive(Clone)]
enum Source {
    Liquid(Coolant),
    Air,
    Stated(Properties),
    Sheet(&'static DataSheet),
    /// Boxed, so that the other kinds are small enough to be moved about in every row.
    Real(Box<Isobar>),
}

/// A fluid at a stream's pressure. A property that the user has not given is NaN.
#[derive(Clone)]
pub struct Medium {
    source: Source,
    /// Which fluid.
    pub fluid: Fluid,
    /// The absolute pressure.
    pub pressure: f64,
    /// What the names of its inputs begin with.
    prefix: &'static str,
    /// A property that is stated although the fluid is another.
    unused: Option<&'static str>,
}

impl Medium {
    /// The share of glycol comes with the name of its input.
    #[inline(always)]
    pub fn new(
        fluid: Fluid,
        prefix: &'static str,
        mass_fraction: (&str, Option<f64>),
        pressure: f64,
        own: OwnProperties,
    ) -> Result<Self, Impossible> {
        let source =
            match fluid {
                Fluid::Water | Fluid::EthyleneGlycol | Fluid::PropyleneGlycol => {
                    Source::Liquid(Coolant::new(fluid, mass_fraction, pressure)?)
                }
                Fluid::Air => Source::Air,
                Fluid::Stated => {
                    let [density, specific_heat, viscosity, conductivity] =
                        own.stated.map(|value| value.unwrap_or(f64::NAN));
                    Source::Stated(Properties::new(density, specific_heat, viscosity, conductivity))
                }
                Fluid::Table => Source::Sheet(own.table.and_then(DataSheet::find).ok_or_else(|| {
                    Impossible::new("give the name of the table's file as the fluid, such as oil.csv")
                })?),
                _ => Source::Real(Isobar::new(fluid, pressure)?.into()),
            };
        let unused = own.first_stated([fluid != Fluid::Stated; 4]);
        Ok(Self { source, fluid, pressure, prefix, unused })
    }

    /// The fluid with all its phases, if it has tables of them.
    #[inline]
    pub fn isobar(&self) -> Option<&Isobar> {
        if let Source::Real(isobar) = &self.source { Some(isobar) } else { None }
    }

    /// Whether it is water or a glycol.
    #[inline]
    pub fn is_watery(&self) -> bool {
        matches!(self.source, Source::Liquid(_))
    }

    /// In °C; without end for a fluid whose freezing point is not known.
    pub fn freezing_point(&self) -> f64 {
        if let Source::Liquid(liquid) = &self.source { liquid.freezing_point() } else { f64::NEG_INFINITY }
    }

    /// Tells of inputs that look like slips, whatever the temperature.
    #[inline]
    pub fn note_inputs(&self, notes: &mut Notes) {
        let Self { fluid, prefix, .. } = *self;
        if let Some(name) = self.unused {
            notes.remark(format_args!("{prefix}{name} is not used, because the fluid is {fluid} and not `stated`"));
        }
        if fluid.is_a_refrigerant() && self.pressure == ATMOSPHERE {
            notes.warn(format_args!("{fluid} is at the default of one atmosphere. Give {prefix}pressure"));
        }
    }

    /// Holds a stream that is to keep its phase against these named temperatures.
    #[inline(always)]
    pub fn check<const N: usize>(&self, temperatures: [(&str, f64); N], notes: &mut Notes) -> Result<(), Impossible> {
        match &self.source {
            Source::Liquid(liquid) if self.unused.is_none() => liquid.check(temperatures, notes),
            _ => self.check_any(temperatures, notes),
        }
    }

    #[inline(never)]
    fn check_any<const N: usize>(&self, temperatures: [(&str, f64); N], notes: &mut Notes) -> Result<(), Impossible> {
        self.note_inputs(notes);
        match &self.source {
            Source::Liquid(liquid) => return liquid.check(temperatures, notes),
            Source::Real(isobar) => return keeps_its_phase(isobar, &temperatures, notes),
            Source::Sheet(sheet) => drop(temperatures.iter().any(|(name, value)| sheet.note(name, *value, notes))),
            Source::Air | Source::Stated(_) => {}
        }
        Ok(())
    }

    /// The properties at a temperature that [`check`](Self::check) allows.
    #[inline(always)]
    pub fn at(&self, temperature: f64) -> Result<Properties, Impossible> {
        if let Source::Liquid(liquid) = &self.source { liquid.at(temperature) } else { self.other_at(temperature) }
    }

    fn other_at(&self, temperature: f64) -> Result<Properties, Impossible> {
        match &self.source {
            Source::Liquid(liquid) => liquid.at(temperature),
            Source::Air => Ok(Air::dry(temperature, self.pressure)?.properties()),
            Source::Stated(properties) => Ok(*properties),
            Source::Sheet(sheet) => sheet.at(temperature),
            Source::Real(isobar) => {
                isobar.properties(isobar.enthalpy(temperature)?)?.ok_or_else(|| changes_phase(isobar))
            }
        }
    }

    /// The same, with all four known.
    #[inline(always)]
    pub fn whole_at(&self, temperature: f64) -> Result<Properties, Impossible> {
        let found = self.at(temperature)?;
        if (found.density + found.prandtl).is_nan() {
            self.needs(&found, [true; 4])?;
        }
        Ok(found)
    }

    /// Fails if the user has not given one of the wanted properties, which are in the order of [`PROPERTY_NAMES`].
    #[inline(always)]
    pub fn needs(&self, found: &Properties, wanted: [bool; 4]) -> Result<(), Impossible> {
        let Properties { density, specific_heat, viscosity, conductivity, .. } = *found;
        let lacking = [density.is_nan(), specific_heat.is_nan(), viscosity.is_nan(), conductivity.is_nan()];
        let Some(name) = first_marked(lacking, wanted) else { return Ok(()) };
        require!(self.fluid == Fluid::Table, "a stated fluid needs {}{name}", self.prefix);
        Err(Impossible::new(format!("the fluid's table needs a column {name}")))
    }

    /// A flow in kg/s, a volume being taken at the inlet.
    #[inline(always)]
    pub fn mass_flow(&self, flow: Flow, inlet: f64) -> Result<f64, Impossible> {
        flow.mass(|| {
            let found = self.at(inlet)?;
            self.needs(&found, [true, false, false, false]).map(|()| found.density)
        })
    }
}

#[cold]
fn changes_phase(isobar: &Isobar) -> Impossible {
    let saturation = isobar.dome().map_or(f64::NAN, |dome| dome.temperature(0.5));
    Impossible::new(format!(
        "{} boils or condenses at {} °C at this pressure, and this model is for one phase",
        isobar.fluid,
        Figure(saturation)
    ))
}

fn keeps_its_phase(isobar: &Isobar, temperatures: &[(&str, f64)], notes: &mut Notes) -> Result<(), Impossible> {
    let (low, high) =
        temperatures.iter().fold((f64::NAN, f64::NAN), |(low, high), own| (own.1.min(low), own.1.max(high)));
    if let Some([bubble, dew]) = isobar.dome().map(|dome| dome.temperatures) {
        if low <= dew && high >= bubble {
            return Err(changes_phase(isobar));
        }
        if (low - dew).max(bubble - high) < 0.5 {
            notes.warn(format_args!("{} comes within 0.5 K of saturation, too near to tell its phase", isobar.fluid));
        }
    }
    temperatures.iter().for_each(|(name, value)| isobar.note_critical(name, *value, notes));
    let by_enthalpy = isobar.enthalpy(high)? - isobar.enthalpy(low)?;
    let mean = isobar.properties(isobar.enthalpy(low.midpoint(high))?)?;
    if let Some(ratio) = mean
        .map(|mean| mean.specific_heat * (high - low) / by_enthalpy)
        .filter(|ratio| high - low > 0.1 && (ratio - 1.0).abs() > 0.02)
    {
        notes.warn(format_args!("the specific heat of {} changes so much along the stream that its duty is off by {:.2} %. Use exchanger-rate or exchanger-reduce", isobar.fluid, Figure(100.0 * (ratio - 1.0))));
    }
    Ok(())
}

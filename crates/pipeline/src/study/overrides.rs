//! A pipeline's named values, and what `--set` changes in them and in its models' inputs.

use std::sync::Mutex;

use hxlab_core::did_you_mean;
use hxlab_core::units::{Measure, Unit};
use indexmap::{IndexMap, IndexSet};

use crate::error::{Result, refuse};
use crate::study::given::Given;

pub(crate) struct Overrides {
    /// The pipeline's `[values]`, as changed.
    pub values: IndexMap<String, Given>,
    /// Everything else that was set, by `NAME` or `STEP.NAME`.
    pub inputs: IndexMap<String, Given>,
    /// The ambient pressure, as the step that is running is given it.
    pub ambient: Option<Given>,
    /// The names that steps have asked about.
    offered: IndexSet<String>,
    /// The values that a key has referred to.
    resolved: Mutex<IndexSet<String>>,
}

impl Overrides {
    pub(crate) fn new(values: &IndexMap<String, Given>, set: &[(String, String)]) -> Self {
        let mut overrides = Self {
            values: values.clone(),
            inputs: IndexMap::new(),
            ambient: None,
            offered: IndexSet::new(),
            resolved: Mutex::default(),
        };
        for (name, value) in set {
            let list = if values.contains_key(name) { &mut overrides.values } else { &mut overrides.inputs };
            list.insert(name.clone(), Given(value.trim().into()));
        }
        overrides
    }

    /// What was set for one input of one step.
    pub(crate) fn input(&mut self, step: &str, name: &str) -> Option<Given> {
        let keys = [format!("{step}.{name}"), name.into()];
        self.offered.extend(keys.clone());
        keys.iter().find_map(|key| self.inputs.get(key)).cloned()
    }

    /// The text of a value, or of the named value that `$name` refers to.
    pub(crate) fn resolve<'a>(&'a self, given: &'a Given) -> Result<&'a str> {
        let Some(name) = given.0.strip_prefix('$') else { return Ok(&given.0) };
        self.resolved.lock().iter_mut().for_each(|resolved| resolved.extend([name.into()]));
        match self.values.get(name) {
            Some(value) => Ok(&value.0),
            None if name.contains('.') => {
                refuse!("[values] has no `{name}`, and this key cannot take the result of a step")
            }
            None => refuse!("[values] has no `{name}`. {}", did_you_mean(name, self.values.keys().map(String::as_str))),
        }
    }

    /// The ambient pressure in the size of a gauge unit, and the absolute unit of that size, if one value gives it.
    pub(crate) fn ambient_in(&self, gauge: &Unit) -> Option<(f64, Unit)> {
        let (absolute, ambient): (_, Measure) =
            (gauge.absolute()?, self.resolve(self.ambient.as_ref()?).ok()?.parse().ok()?);
        let unit = if ambient.unit.is_bare() { Unit::new("Pa") } else { ambient.unit };
        Some((unit.conversion_to(&absolute).ok()?.apply(ambient.value), absolute))
    }

    pub(crate) fn is_resolved(&self, name: &str) -> bool {
        self.resolved.lock().is_ok_and(|resolved| resolved.contains(name))
    }

    pub(crate) fn check_all_used(&self) -> Result<()> {
        let Some(name) = self.inputs.keys().find(|name| !self.offered.contains(*name)) else { return Ok(()) };
        let alike = self.offered.iter().filter(|offered| offered.contains('.') == name.contains('.'));
        let known = self.values.keys().chain(alike).map(String::as_str);
        refuse!("--set {name}: the pipeline has no value or model input of that name. {}", did_you_mean(name, known))
    }
}

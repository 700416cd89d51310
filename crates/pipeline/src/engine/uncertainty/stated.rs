//! Turns the uncertainties that a study states into sources.

use std::sync::Arc;

use hxlab_core::units::{Measure, Unit};
use hxlab_stats::sources::{Freedom, Instances, Kind, Sizes, Source, Sources, Term};
use hxlab_table::Column;

use crate::engine::context::Context;
use crate::error::{At, Result, refuse};
use crate::study::given::Given;
use crate::study::uncertainty::Uncertainty;

/// One uncertainty as a step states it.
pub(crate) struct Statement {
    /// The name by which the `uncertainty` key describes it.
    pub name: String,
    /// The column or input that has the error.
    pub quantity: String,
    pub cause: String,
    /// Where the figure is written, if other steps can use it too. A figure in one place, for one quantity, is one error.
    pub place: Option<String>,
    /// None if a column gives it.
    pub figure: Option<Measure>,
    pub is_shared: bool,
}

impl Statement {
    /// One figure for all rows.
    pub(crate) fn of_figure(name: &str, cause: &str, figure: Measure, given: &Given) -> Self {
        let place = given.0.starts_with('$').then(|| given.0.clone());
        Self { cause: cause.into(), place, figure: Some(figure), is_shared: true, ..Self::of_column(name) }
    }

    /// A figure for each row.
    pub(crate) fn of_column(name: &str) -> Self {
        let cause = "u_ column".into();
        Self { name: name.into(), quantity: name.into(), cause, place: None, figure: None, is_shared: false }
    }
}

/// What a budget calls a source.
pub(crate) fn name_of(source: &Source) -> String {
    format!("{}, {}", source.quantity, source.cause)
}

/// A source that a step finds by itself, as against one that is stated.
pub(crate) fn scatter(quantity: &str, freedom: Freedom, context: &Context<'_>) -> Arc<Source> {
    let mut source = Source::new(&format!("{}\0{quantity}\0scatter", context.step));
    (source.quantity, source.cause, source.step) = (quantity.into(), "scatter".into(), context.step.clone());
    (source.kind, source.freedom) = (Kind::Scatter, freedom);
    source.into()
}

/// The scatter of quantities that a step finds together from each group of rows. `sizes` is by quantity, then by
/// independent error, then by group. `degrees` has the degrees of freedom of each group.
pub(crate) fn joint_scatter(sizes: Vec<Vec<Vec<f64>>>, degrees: Vec<[f64; 2]>, context: &Context<'_>) -> Vec<Sources> {
    let (groups, count) = (degrees.len(), sizes.len());
    let source = scatter(&context.step, Freedom { each: count as u32, degrees }, context);
    let term = |(axis, sizes): (usize, Vec<f64>)| {
        let instances = Instances::each((0..groups).map(|group| (group * count + axis) as u32).collect());
        Term { source: source.clone(), instances, sizes: Sizes::each(sizes) }
    };
    sizes.into_iter().map(|sizes| Sources::new(groups, sizes.into_iter().enumerate().map(term))).collect()
}

/// Whether each error is shared. Correlated errors must be alike in this.
fn sharing(statements: &[Statement], keys: &Uncertainty, context: &mut Context<'_>) -> Vec<bool> {
    let is_shared =
        |it: &Statement| (it.is_shared || keys.shared.contains(&it.name)) && !keys.random.contains(&it.name);
    let mut shared: Vec<bool> = statements.iter().map(is_shared).collect();
    loop {
        let members = |group: Vec<&str>| {
            (0..statements.len()).filter(|index| group.contains(&&*statements[*index].name)).collect()
        };
        let is_mixed = |group: &Vec<usize>| group.iter().any(|index| shared[*index] != shared[group[0]]);
        let Some(mixed) = keys.groups().map(|group| members(group.0)).find(is_mixed) else { return shared };
        for index in mixed {
            if !std::mem::replace(&mut shared[index], true) && context.is_read_later() {
                let name = &statements[index].name;
                context
                    .say(format!("the error of {name} is correlated with a shared one, so it is taken as shared too"));
            }
        }
    }
}

/// The source of each statement.
pub(crate) fn sources(
    statements: &[Statement],
    keys: &Uncertainty,
    context: &mut Context<'_>,
) -> Result<Vec<Arc<Source>>> {
    keys.check(&statements.iter().map(|it| it.name.as_str()).collect::<Vec<_>>()).at("uncertainty")?;
    let shared = sharing(statements, keys, context);
    let identity = |(it, is_shared): (&Statement, &bool)| {
        let place = it.place.as_ref().filter(|_| *is_shared).unwrap_or(&context.step);
        let (is_rectangular, degrees) = (keys.rectangular.contains(&it.name), keys.degrees_of_freedom.get(&it.name));
        format!("{place}\0{}\0{is_shared}\0{is_rectangular}\0{degrees:?}", it.quantity)
    };
    let identities: Vec<String> = statements.iter().zip(&shared).map(identity).collect();
    let members: Vec<usize> = (0..statements.len())
        .filter(|index| keys.groups().any(|group| group.0.contains(&&*statements[*index].name)))
        .collect();
    let names: Vec<&str> = members.iter().map(|index| statements[*index].name.as_str()).collect();
    let set = Arc::new(keys.correlations(&names).at("uncertainty")?);
    let set_identity = format!(
        "{:?}",
        (members.iter().map(|index| &identities[*index]).collect::<Vec<_>>(), keys.groups().collect::<Vec<_>>())
    );

    let mut sources = Vec::new();
    for (index, (it, identity)) in statements.iter().zip(&identities).enumerate() {
        let place = members.iter().position(|member| *member == index);
        let identity = place.map_or(identity.clone(), |_| format!("{identity}\0{set_identity}"));
        let mut source = Source::new(&identity);
        if let Some(place) = place {
            source = source.correlated(&set_identity, set.clone(), place);
        }
        (source.quantity, source.cause, source.step) = (it.quantity.clone(), it.cause.clone(), context.step.clone());
        (source.is_shared, source.is_rectangular) = (shared[index], keys.rectangular.contains(&it.name));
        source.kind = if it.figure.is_some() { Kind::Stated } else { Kind::Listed };
        source.figure = it.figure.as_ref().map(figure_of);
        source.freedom.degrees.extend(keys.degrees_of_freedom.get(&it.name).map(|degrees| [*degrees; 2]));
        sources.push(context.sources.entry(identity).or_insert(source.into()).clone());
    }
    Ok(sources)
}

/// A figure as a source keeps it.
pub(crate) fn figure_of(figure: &Measure) -> (f64, String) {
    (figure.value, figure.unit.to_string())
}

/// The error that one figure gives each value of a column. One in per cent is an error of gain.
pub(crate) fn sizes(column: &Column, figure: &Measure) -> Result<Sizes> {
    let (unit, given): (&Unit, _) = (column.unit(), &figure.unit);
    if figure.value < 0.0 {
        refuse!("an uncertainty cannot be negative");
    }
    Ok(match () {
        () if given.to_string() == "%" && unit.to_si().ok() != given.to_si().ok() => {
            column.sizes().times(figure.value / 100.0)
        }
        () if given.is_bare() => Sizes::same(figure.value),
        () if unit.is_bare() => Sizes::same(given.of_difference().to_si()?.apply(figure.value)),
        () => Sizes::same(given.conversion_to(&unit.of_difference())?.apply(figure.value)),
    })
}

/// A percentage of a temperature depends on its scale, so the user is told which is taken.
pub(crate) fn note_percentage(name: &str, reading: &Unit, figure: &Unit, context: &mut Context<'_>) {
    if reading.is_temperature() && figure.to_string() == "%" {
        context.say(format!(
            "u_{name} is taken as per cent of the reading in {reading}. A temperature's is better given in K"
        ));
    }
}

/// The column with one more error beside those that it has.
pub(crate) fn with_error(column: Column, term: Term) -> Column {
    let own = Sources::new(column.values().map_or(0, <[f64]>::len), [term]);
    let sources = column.sources().map_or_else(|| own.clone(), |carried| carried.plus(&own));
    column.with_sources(Some(sources))
}

/// Says which shared errors of this step look like those of an earlier one, since they count as independent of them.
pub(crate) fn note_twins(sources: &[Arc<Source>], context: &mut Context<'_>) {
    let place = |source: &Source| {
        let identity = context.sources.iter().find(|known| std::ptr::eq(&**known.1, source))?.0;
        identity.split('\0').next()
    };
    let is_twin = |own: &Source, other: &Source| {
        let is_alike = own.quantity == other.quantity && own.figure == other.figure && place(own) != place(other);
        is_alike
            && own.is_shared
            && other.is_shared
            && own.figure.is_some()
            && own.step == context.step
            && other.step != own.step
    };
    let twins = sources.iter().filter_map(|own| context.sources.values().find(|other| is_twin(own, other)));
    let (names, steps): (Vec<&str>, Vec<&str>) = twins.map(|twin| (&*twin.quantity, &*twin.step)).unzip();
    if let Some(step) = steps.first().filter(|_| context.is_read_later()) {
        context.say(format!(
            "step `{step}` states the uncertainty of {} too, so they count as other instruments. If they are the same, \
             let both steps take the figure from one entry of [values] or one parameter file",
            names.join(", ")
        ));
    }
}

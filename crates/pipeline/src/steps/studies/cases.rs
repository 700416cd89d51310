//! The cases of a sweep, each computed from its number alone, so that none is stored.

use std::ops::Range;

use hxlab_core::did_you_mean;
use hxlab_core::model::Model;
use hxlab_stats::sampling;
use hxlab_table::{Origin, Table};
use indexmap::IndexMap;
use serde::Deserialize;

use crate::engine::context::Context;
use crate::engine::stream::{Source, Stream};
use crate::error::{At, Result, refuse};
use crate::rows::constants::find_either;
use crate::steps::studies::factor::Factor;
use crate::study::given::{Given, List};

const MOST_CASES: u64 = 4_000_000_000;

/// A way to spread a sample.
#[derive(Clone, Copy, Deserialize, schemars::JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Design {
    /// One case in each equal slice of each range.
    LatinHypercube,
    /// A scrambled Sobol sequence, which is most even when the count is a power of two.
    Sobol,
}

/// The names that a grid or a sweep varies.
pub(crate) struct Varied(pub Vec<String>);

/// The keys that say which cases there are.
pub(crate) struct Plan<'a> {
    pub vary: &'a IndexMap<String, List<Given>>,
    pub together: &'a [List<String>],
    pub sample: Option<Design>,
    pub count: Option<u32>,
    pub seed: Option<u64>,
}

/// The factors named in `given`, with what `--set` changes in them.
pub(crate) fn factors(
    given: &IndexMap<String, List<Given>>,
    model: Option<&'static Model>,
    context: &mut Context<'_>,
) -> Result<Vec<Factor>> {
    if given.is_empty() {
        refuse!("nothing is varied. Give a range such as 0.2..1.4:7, or a list such as 2,4,8");
    }
    let factor = |(name, values): (&String, &List<Given>)| {
        // An uncertainty can be varied too. Its column is checked when the model is bound.
        let input =
            model.map(|model| find_either(model, name)).transpose().at(name)?.filter(|input| input.name() == name);
        let changed = context.overrides.input(&context.step, name).map(|given| [given]);
        Factor::parse(name, changed.as_ref().map_or(&values[..], |changed| changed), input, &context.overrides)
            .named(name)
    };
    given.iter().map(factor).collect()
}

struct Cases {
    /// The table that is crossed with the grid. Its rows change slowest.
    base: Table,
    /// Each factor, and the position in `levels` of the axis that it moves with.
    factors: Vec<(Factor, usize)>,
    /// The number of levels of each axis of a grid. The last changes fastest.
    levels: Vec<u64>,
    sample: Option<(Design, u64)>,
    /// The number of cases for each row of `base`.
    each: u64,
}

impl Plan<'_> {
    pub(crate) fn stream(
        &self,
        base: &Stream,
        model: Option<&'static Model>,
        context: &mut Context<'_>,
    ) -> Result<Stream> {
        let base = context.whole(base)?;
        let factors = factors(self.vary, model, context).at("vary")?;
        if let Some(factor) = factors.iter().find(|factor| base.position(&factor.name).is_some()) {
            refuse!(at "vary"; "{} is both varied and a column of the table of cases. Drop one of the two", factor.name);
        }
        let axes = self.axes(&factors).at("together")?;
        let mut levels = vec![0; axes.iter().max().map_or(0, |last| last + 1)];
        let each = match (self.sample, self.count) {
            (Some(_), Some(count @ 1..)) => u64::from(count),
            (Some(_), _) => refuse!(at "sample"; "a sample needs its count of cases"),
            (None, _) if self.count.is_some() || self.seed.is_some() => {
                refuse!("a count or a seed is for a sample. Choose latin-hypercube or sobol")
            }
            (None, _) => {
                for (factor, axis) in factors.iter().zip(&axes) {
                    let Some(count) = factor.levels() else {
                        refuse!(at "vary"; "the range of {} needs its number of points, as in 0.2..1.4:7", factor.name)
                    };
                    levels[*axis] = u64::from(count);
                }
                levels.iter().fold(1, |product: u64, count| product.saturating_mul(*count))
            }
        };
        if each.saturating_mul(base.rows().max(1) as u64) > MOST_CASES {
            refuse!(at "vary"; "the sweep has more than the limit of 4 billion cases. Use fewer points, or a sample");
        }
        context.hand_on(Varied(self.vary.keys().cloned().collect()));
        let sample = self.sample.map(|design| (design, self.seed.unwrap_or(0)));
        Stream::from_source(Cases { base, factors: factors.into_iter().zip(axes).collect(), levels, sample, each })
    }

    /// The axis of each factor. Those that vary together share the axis of the first.
    fn axes(&self, factors: &[Factor]) -> Result<Vec<usize>> {
        let mut leaders: Vec<usize> = (0..factors.len()).collect();
        for group in self.together {
            let position = |name: &String| match self.vary.get_index_of(name) {
                Some(position) => Ok(position),
                None => refuse!("`{name}` is not varied. {}", did_you_mean(name, self.vary.keys().map(String::as_str))),
            };
            let members: Vec<usize> = group.iter().map(position).collect::<Result<_>>()?;
            if members.len() < 2 {
                refuse!(
                    "name at least two inputs that vary together{}",
                    if self.together.len() > 1 { ", as in together = [[\"a\", \"b\"]]" } else { "" }
                );
            }
            if members.iter().any(|member| factors[*member].levels() != factors[members[0]].levels()) {
                refuse!("{} vary together, so they need the same number of values", group.join(" and "));
            }
            let joined: Vec<usize> = members.iter().map(|member| leaders[*member]).collect();
            let first = joined.iter().copied().min().unwrap_or(0);
            leaders.iter_mut().filter(|leader| joined.contains(leader)).for_each(|leader| *leader = first);
        }
        Ok(leaders.iter().map(|leader| (0..*leader).filter(|earlier| leaders[*earlier] == *earlier).count()).collect())
    }
}

impl Source for Cases {
    fn rows(&self) -> u64 {
        self.base.rows() as u64 * self.each
    }

    fn chunk(&self, cases: Range<u64>) -> Result<Table> {
        let (numbers, each) = (cases.start as u32..cases.end as u32, self.each as u32);
        let base = match self.base.columns() {
            [] => Table::blank(numbers.len()),
            _ => self.base.take(&numbers.clone().map(|case| case / each).collect::<Vec<_>>())?,
        };
        let varied = self.factors.iter().map(|(factor, axis)| match self.sample {
            Some((Design::Sobol, seed)) => {
                factor.at_shares(numbers.clone().map(|case| sampling::sobol(seed, *axis as u32, case % each)))
            }
            Some((Design::LatinHypercube, seed)) => factor.at_shares(
                numbers.clone().map(|case| sampling::latin_hypercube(seed, *axis as u32, case % each, each)),
            ),
            None => {
                let (stride, count) =
                    (self.levels[axis + 1..].iter().product::<u64>() as u32, self.levels[*axis] as u32);
                // Counting on is quicker than dividing.
                let (mut level, mut within) = (numbers.start / stride % count, numbers.start % stride);
                factor.at_levels(numbers.clone().map(move |_| {
                    if within == stride {
                        (level, within) = (if level + 1 == count { 0 } else { level + 1 }, 0);
                    }
                    within += 1;
                    level
                }))
            }
        });
        let table = base.with_columns(base.columns().iter().cloned().chain(varied).collect())?;
        Ok(table.with_origin(Origin::new("case", numbers.map(|case| case + 1))))
    }
}

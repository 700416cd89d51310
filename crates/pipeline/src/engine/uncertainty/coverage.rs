//! Expanded uncertainties (JCGM 100, clause 6 and annex G).

use hxlab_core::units::Unit;
use hxlab_stats::student_factor;
use hxlab_table::Column;

use crate::study::uncertainty::Coverage;

/// The effective degrees of freedom of each row of a column whose standard uncertainties are `standard`.
pub(crate) fn freedom(column: &Column, standard: &[f64]) -> Vec<f64> {
    match column.sources().filter(|sources| sources.terms().iter().any(|term| term.source.has_finite_freedom())) {
        Some(sources) => {
            standard.iter().enumerate().map(|(row, standard)| sources.row(row).freedom(*standard)).collect()
        }
        None => vec![f64::INFINITY; standard.len()],
    }
}

/// Degrees of freedom as a table shows them: empty if they are as good as infinite.
pub(crate) fn shown_freedom(freedom: f64) -> f64 {
    if freedom > 1e6 { f64::NAN } else { freedom }
}

/// The prefixes of the columns that a result gains.
pub(crate) fn prefixes(coverage: Option<Coverage>) -> &'static [&'static str] {
    match coverage {
        None => &[],
        Some(Coverage::Factor(_)) => &["expanded_u_"],
        Some(Coverage::Probability(_)) => &["expanded_u_", "coverage_factor_", "degrees_of_freedom_"],
    }
}

/// Those columns, for a result whose `u_` column is `standard`.
pub(crate) fn columns(result: &Column, standard: &Column, coverage: Option<Coverage>) -> Vec<Column> {
    let figures = standard.values().unwrap_or_default();
    let (factors, freedom) = match coverage {
        None => return Vec::new(),
        Some(Coverage::Factor(factor)) => (vec![factor; figures.len()], Vec::new()),
        Some(Coverage::Probability(probability)) => {
            let freedom = freedom(result, figures);
            let factor = |(freedom, figure): (&f64, &f64)| {
                if figure.is_nan() { f64::NAN } else { student_factor(probability, *freedom) }
            };
            (freedom.iter().zip(figures).map(factor).collect(), freedom.into_iter().map(shown_freedom).collect())
        }
    };
    let expanded = figures.iter().zip(&factors).map(|(figure, factor)| figure * factor).collect();
    let all = [(standard.unit().clone(), expanded), (Unit::default(), factors), (Unit::default(), freedom)];
    let column =
        |(prefix, (unit, values)): (&&str, _)| Column::of_numbers(&format!("{prefix}{}", result.name()), unit, values);
    prefixes(coverage).iter().zip(all).map(column).collect()
}

//! Fits a digon to the digitised outline of a cast.

use hxlab_core::model::Calculation;
use hxlab_core::units::Unit;
use hxlab_core::{Figure, Impossible, Notes, require};
use hxlab_geometry::{Cast, Duct};
use hxlab_stats::fit::{Parameter, least_squares};
use hxlab_table::{Column, Table};
use serde::Deserialize;

use crate::engine::context::Context;
use crate::engine::status::Statuses;
use crate::engine::step::Step;
use crate::engine::stream::Stream;
use crate::engine::tally::Topic;
use crate::error::{At, Result};
use crate::study::given::List;

/// Fits a digonal duct to points on the outline of a cast, in any position, rotation and order.
#[derive(Deserialize, schemars::JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct FitCast {
    /// The table of points.
    from: String,
    /// The column of one coordinate. By default `x`.
    x: Option<String>,
    /// The column of the other. By default `y`.
    y: Option<String>,
    /// The columns that tell several casts apart.
    #[serde(default)]
    by: List<String>,
}

const COLUMNS: [(&str, &str); 13] = [
    ("half_width", "m"),
    ("half_height", "m"),
    ("aspect_ratio", "-"),
    ("area", "m2"),
    ("perimeter", "m"),
    ("hydraulic_diameter", "m"),
    ("centre_x", "m"),
    ("centre_y", "m"),
    ("rotation", "deg"),
    ("rms_deviation", "m"),
    ("polygon_area", "m2"),
    ("polygon_perimeter", "m"),
    ("polygon_aspect_ratio", "-"),
];

type Point = (f64, f64);

impl Step for FitCast {
    fn run(&self, context: &mut Context<'_>) -> Result<Option<Stream>> {
        let table = context.whole(&context.source(&self.from)?)?;
        let metres = |key: &str, name: &Option<String>| {
            let column = table.column(name.as_deref().unwrap_or(key)).at(key)?;
            if column.unit().is_bare() {
                column.numbers().map(|_| column.clone())
            } else {
                column.converted(&Unit::new("m"))
            }
            .at(key)
        };
        let (x, y) = (metres("x", &self.x)?, metres("y", &self.y)?);
        if x.sources().or(y.sources()).is_some() {
            context.say("this step does not carry the uncertainty of the points, so its results have none");
        }
        context.guess_units(
            &[&x, &y]
                .into_iter()
                .filter(|column| column.unit().is_bare())
                .map(|column| (column.name(), Unit::new("m")))
                .collect::<Vec<_>>(),
        );
        let (x, y, keys) = (x.numbers()?, y.numbers()?, table.select(&self.by).at("by")?);
        let (groups, mut statuses, mut results) = (keys.groups()?, Statuses::default(), Vec::new());
        for rows in &groups {
            let points: Vec<Point> = rows
                .iter()
                .map(|row| (x[*row as usize], y[*row as usize]))
                .filter(|(x, y)| !(x + y).is_nan())
                .collect();
            let mut notes = Notes::new();
            if points.len() < rows.len() {
                notes.remark(format_args!("{} points lack a coordinate", rows.len() - points.len()));
            }
            let result = fit(points, &mut notes).inspect(|_| statuses.done(&notes));
            results.push(
                result.inspect_err(|reason| statuses.failed(&reason.to_string(), || None)).unwrap_or([f64::NAN; 13]),
            );
        }
        let (status_columns, counts) = statuses.finish();
        context.tally(Topic::Status).record(0, counts);
        let keys = keys.take(&groups.iter().map(|rows| rows[0]).collect::<Vec<_>>())?;
        let found = COLUMNS.iter().enumerate().map(|(index, (name, unit))| {
            Column::of_numbers(name, Unit::new(unit), results.iter().map(|result| result[index]).collect())
        });
        Ok(Some(Stream::of(
            Table::new(keys.columns().iter().cloned().chain(found).chain(status_columns).collect()).at("by")?,
        )))
    }
}

fn turned((x, y): Point, angle: f64) -> Point {
    (x * angle.cos() + y * angle.sin(), y * angle.cos() - x * angle.sin())
}

fn fit(points: Vec<Point>, notes: &mut Notes) -> std::result::Result<[f64; 13], Impossible> {
    require!(points.len() >= 8, "{} points are too few for an outline: at least 8 are needed", points.len());
    // The fit starts from the points' own centre and long axis, with lengths over their reach along that axis.
    let mean = |part: &dyn Fn(&Point) -> f64| points.iter().map(part).sum::<f64>() / points.len() as f64;
    let middle = (mean(&|point| point.0), mean(&|point| point.1));
    let centred = |point: &Point| (point.0 - middle.0, point.1 - middle.1);
    let axis = mean(&|point| 2.0 * centred(point).0 * centred(point).1)
        .atan2(mean(&|point| centred(point).0.powi(2) - centred(point).1.powi(2)))
        / 2.0;
    let aligned: Vec<Point> = points.iter().map(|point| turned(centred(point), axis)).collect();
    let reach = |part: fn(&Point) -> f64| {
        (aligned.iter().map(part).fold(f64::NAN, f64::max) - aligned.iter().map(part).fold(f64::NAN, f64::min)) / 2.0
    };
    let (scale, flatness) = (reach(|point| point.0), reach(|point| point.1) / reach(|point| point.0));
    require!(flatness > 1e-6, "the points lie on one line");
    let mut outline: Vec<Point> = aligned.iter().map(|(x, y)| (x / scale, y / scale)).collect();
    let bearing = |point: &Point| (point.1 / flatness).atan2(point.0);
    outline.sort_by(|a, b| bearing(a).total_cmp(&bearing(b)));

    let sides = || outline.iter().zip(outline.iter().cycle().skip(1));
    let polygon = Cast::default()
        .area(sides().map(|(a, b)| a.0 * b.1 - b.0 * a.1).sum::<f64>() / 2.0 * scale * scale)
        .perimeter(sides().map(|(a, b)| (b.0 - a.0).hypot(b.1 - a.1)).sum::<f64>() * scale);
    let longest = sides().map(|(a, b)| (b.0 - a.0).hypot(b.1 - a.1)).fold(0.0, f64::max);
    require!(longest < 1.2, "the points cover only part of the outline. Digitise both films from weld to weld");

    let ([x, y, angle, width, ratio], deviation) = nearest_digon(&outline, flatness.min(0.98))?;
    if deviation > 0.05 * width * ratio {
        notes.warn(format_args!(
            "the points lie {:.2} % of the half-height off the digon",
            Figure(100.0 * deviation / (width * ratio))
        ));
    }
    if scale > 1.0 {
        notes.warn(format_args!(
            "the cast is {:.3} m wide. If it is not, give the columns their unit",
            Figure(2.0 * scale)
        ));
    }
    let duct = Duct::default().half_width(width * scale).half_height(width * ratio * scale);
    let (section, centre) = (duct.evaluate(notes)?, turned((x * scale, y * scale), -axis));
    Ok([
        duct.half_width,
        duct.half_height,
        ratio,
        section.area,
        section.perimeter,
        section.hydraulic_diameter,
        middle.0 + centre.0,
        middle.1 + centre.1,
        if ratio == 1.0 { f64::NAN } else { ((axis + angle).to_degrees() + 90.0).rem_euclid(180.0) - 90.0 },
        deviation * scale,
        polygon.area,
        polygon.perimeter,
        polygon.evaluate(notes)?.aspect_ratio,
    ])
}

/// The centre, rotation, half-width and aspect ratio that minimise the points' distances, and the r.m.s. distance.
fn nearest_digon(points: &[Point], ratio: f64) -> std::result::Result<([f64; 5], f64), Impossible> {
    let distance = |point: Point, values: [f64; 5]| {
        let (along, across) = turned((point.0 - values[0], point.1 - values[1]), values[2]);
        Duct::default().half_width(values[3]).half_height(values[3] * values[4]).distance_from_digon(along, across)
    };
    let as_array = |values: &[f64]| -> [f64; 5] { std::array::from_fn(|index| values[index]) };
    // Adding one to each distance gives the fit a scale against which to judge rounding.
    let curve = |index: usize, values: &[f64], slopes: &mut [f64]| {
        let nudged = |parameter: usize, by: f64| {
            distance(
                points[index],
                std::array::from_fn(|other| values[other] + if other == parameter { by } else { 0.0 }),
            )
        };
        slopes
            .iter_mut()
            .enumerate()
            .for_each(|(parameter, slope)| *slope = (nudged(parameter, 1e-6) - nudged(parameter, -1e-6)) / 2e-6);
        1.0 + distance(points[index], as_array(values))
    };
    let free = [0.0, 0.0, 0.0, 1.0, ratio].map(|start| Parameter::default().start(start));
    // A circle has no rotation to find.
    let circle = [free[0], free[1], free[2].within(0.0, 0.0), free[3], free[4].within(1.0, 1.0)];
    let ones = vec![1.0; points.len()];
    let digon = least_squares(curve, &ones, None, &free).ok().filter(|fit| fit.estimates()[4] < 1.0 - 1e-9);
    let fit = digon.or_else(|| least_squares(curve, &ones, None, &circle).ok().filter(|_| ratio > 0.85));
    let values = as_array(fit.ok_or_else(|| Impossible::new("no digon fits these points"))?.estimates());
    Ok((
        values,
        (points.iter().map(|point| distance(*point, values).powi(2)).sum::<f64>() / points.len() as f64).sqrt(),
    ))
}

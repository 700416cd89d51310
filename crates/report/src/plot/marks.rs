//! Draws one series. Series differ in marker and dash as well as in colour, so that they can be told apart in grey.

use std::collections::HashSet;

use super::canvas::{Canvas, INK};
use super::scale::Scale;
use super::{Series, Style};

/// From Okabe and Ito's palette for the colour-blind.
const COLOURS: [&str; 7] = ["#0072b2", "#d55e00", "#009e73", "#000000", "#cc79a7", "#e69f00", "#56b4e9"];
const DASHES: [&str; 6] = ["none", "8 4", "2 3", "10 3 2 3", "14 4", "4 4"];
/// A circle, a square, a triangle, a diamond and a hanging triangle, each drawn from its centre.
const MARKERS: [&str; 5] = [
    "m-3.8 0a3.8 3.8 0 1 0 7.6 0a3.8 3.8 0 1 0-7.6 0z",
    "m-3.4-3.4h6.8v6.8h-6.8z",
    "m0-4.6l4.4 7.6h-8.8z",
    "m0-4.8l4.8 4.8l-4.8 4.8l-4.8-4.8z",
    "m0 4.6l4.4-7.6h-8.8z",
];
const RING: &str = "m-8 0a8 8 0 1 0 16 0a8 8 0 1 0-16 0z";
const DOT: &str = "m-1-1h2v2h-2z";

type Point = (f64, f64);

fn is_shown((x, y): &Point) -> bool {
    x.is_finite() && y.is_finite()
}

/// A path through the points. Of many in a row that share a place along x, the highest and the lowest stand for all.
fn through(points: &[Point]) -> String {
    let mut path = String::new();
    for run in points.split(|point| !is_shown(point)) {
        let mut verb = 'M';
        for column in run.chunk_by(|one, next| (one.0 * 2.0).round() == (next.0 * 2.0).round()) {
            let by_height = |one: &&Point, other: &&Point| one.1.total_cmp(&other.1);
            let extremes =
                [column.first(), column.iter().min_by(by_height), column.iter().max_by(by_height), column.last()];
            let kept: Vec<&Point> =
                if column.len() > 4 { extremes.into_iter().flatten().collect() } else { column.iter().collect() };
            kept.iter().for_each(|(x, y)| path += &format!("{}{x:.1} {y:.1}", std::mem::replace(&mut verb, 'L')));
        }
    }
    path
}

/// `marker` at each point, once for all that share a pixel.
fn stamped(points: &[Point], marker: &str) -> String {
    let mut taken = HashSet::new();
    let points = points.iter().filter(|point| is_shown(point) && taken.insert((point.0 as i32, point.1 as i32)));
    points.map(|(x, y)| format!("M{x:.1} {y:.1}{marker}")).collect()
}

fn error_bars(series: &Series, x: &Scale, y: &Scale) -> String {
    let mut path = String::new();
    for (row, (along, up)) in series
        .x
        .iter()
        .zip(&series.y)
        .enumerate()
        .filter(|(_, (along, up))| is_shown(&(x.place(**along), y.place(**up))))
    {
        // On a logarithmic axis a bar that reaches zero runs off the plot.
        let ends = |errors: &[f64], scale: &Scale, value: f64| {
            let error = errors.get(row).filter(|error| **error > 0.0 && error.is_finite())?;
            Some(
                [value - error, value + error]
                    .map(|end| Some(scale.place(end)).filter(|place| place.is_finite()).unwrap_or(scale.ends.0)),
            )
        };
        if let Some([from, to]) = ends(&series.y_errors, y, *up) {
            path += &format!("M{:.1} {from:.1}h6h-3V{to:.1}h-3h6", x.place(*along) - 3.0);
        }
        if let Some([from, to]) = ends(&series.x_errors, x, *along) {
            path += &format!("M{from:.1} {:.1}v6v-3H{to:.1}v-3v6", y.place(*up) - 3.0);
        }
    }
    path
}

pub(super) fn draw(canvas: &mut Canvas<'_>, series: &Series, x: &Scale, y: &Scale) {
    let placed = |values: &[f64]| {
        series.x.iter().zip(values).map(|(along, up)| (x.place(*along), y.place(*up))).collect::<Vec<Point>>()
    };
    let (points, look) = (placed(&series.y), series.look);
    let (colour, dash) = (COLOURS[look % COLOURS.len()], DASHES[look % DASHES.len()]);
    let mut path = |path: String, paint: String| {
        if !path.is_empty() {
            canvas.add(format!("<path d=\"{path}\" {paint}/>"));
        }
    };
    let stroke = |colour: &str, width: f64, dash: &str| {
        format!(
            "fill=\"none\" stroke=\"{colour}\" stroke-width=\"{width}\" stroke-dasharray=\"{dash}\" stroke-linejoin=\"round\""
        )
    };
    if matches!(series.style, Style::Line | Style::Joined) {
        path(through(&points), stroke(colour, 1.7, dash));
    }
    match series.style {
        Style::Points | Style::Joined if points.len() > 1000 => {
            path(stamped(&points, DOT), format!("fill=\"{colour}\""))
        }
        Style::Points | Style::Joined => {
            path(error_bars(series, x, y), stroke(colour, 1.0, "none"));
            let fill = if look % 2 == 1 { "#fff" } else { colour };
            path(
                stamped(&points, MARKERS[look % MARKERS.len()]),
                format!("fill=\"{fill}\" stroke=\"{colour}\" stroke-width=\"1.3\""),
            );
        }
        Style::Band => {
            let around: Vec<Point> =
                points.iter().chain(placed(&series.z).iter().rev()).copied().filter(is_shown).collect();
            path(through(&around), format!("fill=\"{colour}\" fill-opacity=\"0.15\""));
        }
        Style::Guide => path(through(&points), stroke("#555", 1.0, dash)),
        Style::Rings => path(stamped(&points, RING), stroke(INK, 0.9, "none")),
        Style::Stripes => {
            let stripes =
                series.x.iter().zip(&series.z).map(|(from, to)| (x.place(*from), x.place(*to))).filter(is_shown);
            let (bottom, top) = y.ends;
            path(
                stripes.map(|(from, to)| format!("M{from:.1} {bottom:.1}V{top:.1}H{to:.1}V{bottom:.1}z")).collect(),
                "fill=\"#000\" fill-opacity=\"0.11\"".into(),
            );
        }
        Style::Line | Style::Cells => {}
    }
}

/// A sample of the series, 28 wide, from this point of the legend.
pub(super) fn sample(canvas: &mut Canvas<'_>, series: &Series, (left, middle): Point) {
    let unit = |ends| Scale { ends, ..Scale::over([0.0, 1.0].into_iter(), false, 0.0) };
    let (x, y) = (unit((left, left + 28.0)), unit((middle + 6.0, middle - 6.0)));
    let mut part = |style, along: &[f64], up: f64, z: &[f64]| {
        draw(
            canvas,
            &Series { z: z.into(), ..Series::new(style, "", series.look, along.into(), vec![up; along.len()]) },
            &x,
            &y,
        );
    };
    match series.style {
        Style::Points | Style::Rings => part(series.style, &[0.5], 0.5, &[]),
        Style::Joined => {
            part(Style::Line, &[0.0, 1.0], 0.5, &[]);
            part(Style::Points, &[0.5], 0.5, &[]);
        }
        Style::Band => part(Style::Band, &[0.0, 1.0], 0.0, &[1.0, 1.0]),
        Style::Stripes => part(Style::Stripes, &[0.0], 0.0, &[1.0]),
        line => part(line, &[0.0, 1.0], 0.5, &[]),
    }
}

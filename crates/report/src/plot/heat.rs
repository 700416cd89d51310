//! Heat maps.

use hxlab_core::Rounding;

use super::canvas::{Canvas, INK, Type};
use super::scale::Scale;
use super::{Axis, Series};

/// Five colours of viridis, whose lightness rises steadily.
const STOPS: [[f64; 3]; 5] = [[68., 1., 84.], [59., 82., 139.], [33., 145., 140.], [94., 201., 98.], [253., 231., 37.]];

fn colour(share: f64) -> String {
    let at = share.clamp(0.0, 1.0) * 4.0;
    let index = (at as usize).min(3);
    let [red, green, blue] = [0, 1, 2]
        .map(|part| (STOPS[index][part] + (at - index as f64) * (STOPS[index + 1][part] - STOPS[index][part])) as u8);
    format!("#{red:02x}{green:02x}{blue:02x}")
}

/// The distinct values in order, and the edges of their cells, half-way between them.
pub(super) fn levels(values: &[f64], is_logarithmic: bool) -> (Vec<f64>, Vec<f64>) {
    let mut levels: Vec<f64> =
        values.iter().copied().filter(|value| value.is_finite() && (*value > 0.0 || !is_logarithmic)).collect();
    levels.sort_by(f64::total_cmp);
    levels.dedup();
    let scaled: Vec<f64> = levels.iter().map(|level| if is_logarithmic { level.ln() } else { *level }).collect();
    let edges = match scaled[..] {
        [] => Vec::new(),
        [only] => vec![only - 0.5, only + 0.5],
        [first, second, ..] => {
            let (last, before) = (scaled[scaled.len() - 1], scaled[scaled.len() - 2]);
            let inner = scaled.windows(2).map(|pair| pair[0].midpoint(pair[1]));
            [1.5 * first - 0.5 * second].into_iter().chain(inner).chain([1.5 * last - 0.5 * before]).collect()
        }
    };
    (levels, edges.into_iter().map(|edge| if is_logarithmic { edge.exp() } else { edge }).collect())
}

/// The cells, with their values where there is room, and the colour scale to the right of them.
pub(super) fn draw(canvas: &mut Canvas<'_>, series: &Series, [x, y]: [(&Scale, &Axis); 2], z: &Axis) {
    let mut shades = Scale::over(series.z.iter().copied(), z.is_logarithmic, 0.0);
    let (columns, rows) = (levels(&series.x, x.1.is_logarithmic), levels(&series.y, y.1.is_logarithmic));
    let sides = |(levels, edges): &(Vec<f64>, Vec<f64>), scale: &Scale, value: &f64| {
        let at = levels.binary_search_by(|level| level.total_cmp(value)).ok()?;
        Some((scale.place(edges[at]), scale.place(edges[at + 1])))
    };
    for ((along, up), value) in series.x.iter().zip(&series.y).zip(&series.z) {
        let share = Some(shades.place(*value)).filter(|share| share.is_finite());
        let (Some((left, right)), Some((bottom, top)), Some(share)) =
            (sides(&columns, x.0, along), sides(&rows, y.0, up), share)
        else {
            continue;
        };
        canvas.add(format!("<path d=\"M{left:.1} {top:.1}H{right:.1}V{bottom:.1}H{left:.1}z\" fill=\"{}\" shape-rendering=\"crispEdges\"/>", colour(share)));
        let mut text = String::new();
        if Rounding::Digits(3).write(*value, &mut text).is_ok()
            && canvas.width(&text, 11.0) + 6.0 < right - left
            && bottom - top > 16.0
        {
            let style = Type { colour: if share < 0.55 { "#fff" } else { INK }, ..Type::new(11.0, 0.5) };
            canvas.label(&text, (left.midpoint(right), top.midpoint(bottom) + 4.0), style);
        }
    }
    let (left, (bottom, top)) = (x.0.ends.1 + 14.0, y.0.ends);
    let height = (bottom - top) / 60.0;
    for index in 0..60 {
        let (at, fill) = (bottom - height * f64::from(index + 1), colour(f64::from(index) / 59.0));
        canvas.add(format!("<path d=\"M{left:.1} {at:.1}h14v{:.1}h-14z\" fill=\"{fill}\"/>", height + 0.5));
    }
    shades.ends = (bottom, top);
    for (value, label) in shades.ticks(6) {
        canvas.label(&label, (left + 19.0, shades.place(value) + 4.0), Type::new(12.0, 0.0));
    }
    let label = canvas.shortened(&z.label, 13.0, bottom - top);
    canvas.label(&label, (left + 88.0, bottom.midpoint(top)), Type { is_upright: true, ..Type::new(13.0, 0.5) });
}

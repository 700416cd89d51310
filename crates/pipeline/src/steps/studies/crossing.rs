//! Where a function on the interval from 0 to 1 takes a value. It may be undefined in places, turn, or jump.

use hxlab_core::roots;

const SCAN: usize = 24;
/// Tried when the first scan meets no defined point.
const FINE_SCAN: usize = 500;

#[derive(Debug, PartialEq)]
pub(crate) enum Crossing {
    /// The first place, and another if there is one.
    At(f64, Option<f64>),
    /// The function passes the value here without taking it.
    Jump(f64),
    /// It stays between this least and this greatest value.
    Beyond(f64, f64),
    Undefined,
}

type Point = (f64, f64);

/// `function` gives NaN where it is undefined.
pub(crate) fn find(mut function: impl FnMut(f64) -> f64, wanted: f64) -> Crossing {
    let mut scan = |count: usize| {
        (0..=count).map(|step| step as f64 / count as f64).map(|place| (place, function(place))).collect::<Vec<Point>>()
    };
    let is_defined = |points: &Vec<Point>| points.iter().any(|point| !point.1.is_nan());
    let Some(mut points) = Some(scan(SCAN)).filter(is_defined).or_else(|| Some(scan(FINE_SCAN)).filter(is_defined))
    else {
        return Crossing::Undefined;
    };
    if let Some(found @ Crossing::At(..)) = among(&points, &mut function, wanted) {
        return found;
    }

    // The value may yet be reached next to an undefined region, or at a peak between two points.
    let mut more = Vec::new();
    for pair in points.windows(2).filter(|pair| pair[0].1.is_nan() != pair[1].1.is_nan()) {
        let (mut inside, mut outside) = if pair[0].1.is_nan() { (pair[1], pair[0].0) } else { (pair[0], pair[1].0) };
        for _ in 0..48 {
            let middle = inside.0.midpoint(outside);
            match function(middle) {
                value if value.is_nan() => outside = middle,
                value => inside = (middle, value),
            }
        }
        more.push(inside);
    }
    for sign in [1.0, -1.0] {
        let defined = (0..points.len()).filter(|index| !points[*index].1.is_nan());
        let peak = defined.min_by(|a, b| (sign * points[*a].1).total_cmp(&(sign * points[*b].1))).unwrap_or(0);
        let (place, value) = roots::least(
            |place| sign * function(place),
            points[peak.saturating_sub(1)].0,
            points[(peak + 1).min(points.len() - 1)].0,
        );
        more.push((place, sign * value));
    }
    points.extend(more);
    points.sort_by(|a, b| a.0.total_cmp(&b.0));
    let extreme = |pick: fn(f64, f64) -> f64| points.iter().map(|point| point.1).fold(f64::NAN, pick);
    among(&points, &mut function, wanted).unwrap_or(Crossing::Beyond(extreme(f64::min), extreme(f64::max)))
}

fn among(points: &[Point], function: &mut impl FnMut(f64) -> f64, wanted: f64) -> Option<Crossing> {
    let (mut found, mut jump): (Vec<f64>, _) = (Vec::new(), None);
    for pair in points.windows(2) {
        let (low, high) = (pair[0].1 - wanted, pair[1].1 - wanted);
        let is_hit = |point: &&Point| (point.1 - wanted).abs() <= 1e-13 * wanted.abs();
        let place = match pair.iter().find(is_hit) {
            Some(point) => Some(point.0),
            None if low * high < 0.0 => roots::bracketed(|place| function(place) - wanted, pair[0].0, pair[1].0, 1e-16),
            None => None,
        };
        match place {
            Some(place) if (function(place) - wanted).abs() > 1e-7 * wanted.abs().max(low.abs().min(high.abs())) => {
                jump = jump.or(Some(place))
            }
            Some(place) if found.last().is_none_or(|last| place - last > 1e-6) => found.push(place),
            _ => {}
        }
        if found.len() == 2 {
            break;
        }
    }
    found.first().map(|first| Crossing::At(*first, found.get(1).copied())).or(jump.map(Crossing::Jump))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn is_near(found: f64, expected: f64) -> bool {
        (found - expected).abs() < 1e-9
    }

    #[test]
    fn finds_roots_that_a_plain_scan_would_miss() {
        assert!(matches!(find(|x| (x - 0.51).sqrt(), 0.001), Crossing::At(x, None) if is_near(x, 0.510_001)));
        let narrow = find(|x| (x - 0.52).powi(2), 1e-6);
        assert!(
            matches!(narrow, Crossing::At(x, Some(other)) if is_near(x, 0.519) && is_near(other, 0.521)),
            "{narrow:?}"
        );
        assert_eq!(find(|x| x, 1.0), Crossing::At(1.0, None));
    }

    #[test]
    fn says_why_there_is_no_root() {
        assert!(matches!(find(|x| if x < 0.3 { x } else { x + 1.0 }, 0.8), Crossing::Jump(x) if is_near(x, 0.3)));
        assert!(matches!(find(|x| (3.0 * x).sin(), 2.0), Crossing::Beyond(0.0, most) if is_near(most, 1.0)));
        assert_eq!(find(|_| f64::NAN, 0.0), Crossing::Undefined);
    }
}

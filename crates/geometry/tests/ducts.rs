//! Film ducts against their limits, the paper and polygons through their own outlines.
#![allow(clippy::unwrap_used)]

use std::f64::consts::{PI, SQRT_2};

use approx::assert_relative_eq;
use hxlab_core::Notes;
use hxlab_core::model::Calculation;
use hxlab_geometry::{Cast, Duct, DuctShape, OutlinePlace};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn run<C: Calculation>(case: C) -> C::Output {
    case.evaluate(&mut Notes::new()).unwrap()
}

fn duct(shape: DuctShape, aspect_ratio: f64) -> Duct {
    Duct::default().shape(shape).half_width(1.0).half_height(aspect_ratio)
}

#[test]
fn the_shapes_end_in_a_circle_a_square_and_a_parabolic_lens() {
    for (shape, ratio, area, perimeter) in [
        (DuctShape::Digonal, 1.0, PI, 2.0 * PI),
        (DuctShape::Hyperbolic, 1.0, 2.0, 4.0 * SQRT_2),
        (DuctShape::Digonal, 1e-9, 8e-9 / 3.0, 4.0),
        (DuctShape::Hyperbolic, 1e-9, 8e-9 / 3.0, 4.0),
    ] {
        let section = run(duct(shape, ratio));
        assert_relative_eq!(
            &[section.area, section.perimeter][..],
            &[area, perimeter][..],
            max_relative = 1e-13,
            epsilon = 0.0
        );
    }
}

#[test]
fn the_first_guess_is_as_good_as_the_paper_claims() {
    let errors = (1..=1000).map(|step| {
        run(Cast::default().area(f64::from(step) / 1000.0 * PI).perimeter(2.0 * PI)).first_guess_error.abs()
    });
    assert_relative_eq!(errors.fold(0.0, f64::max), 0.0103, epsilon = 1e-4);
}

#[test]
fn more_area_than_a_circle_holds_is_refused() {
    let refusal = Cast::default().area(3.2).perimeter(2.0 * PI).evaluate(&mut Notes::new()).unwrap_err();
    assert!(refusal.to_string().contains("circle of that perimeter holds (3.14159 m2)"));
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 32, rng_seed: RngSeed::Fixed(8), ..ProptestConfig::default() })]

    #[test]
    fn fitting_inverts_the_shape(decades in -7.0..-0.001f64) {
        let section = run(duct(DuctShape::Digonal, 10f64.powf(decades)));
        let fitted = run(Cast::default().area(section.area).perimeter(section.perimeter));
        assert_relative_eq!(&[fitted.half_width, fitted.half_height][..], &[1.0, section.aspect_ratio][..], max_relative = 1e-10, epsilon = 0.0);
    }

    #[test]
    fn a_fine_polygon_has_the_same_area_and_perimeter(ratio in 0.001..1.0, shape in prop_oneof![Just(DuctShape::Digonal), Just(DuctShape::Hyperbolic)]) {
        let points: Vec<_> = (0..=8000).map(|step| run(OutlinePlace::default().duct(duct(shape, ratio)).position(f64::from(step) / 8000.0))).collect();
        let area: f64 = points.windows(2).map(|side| (side[0].x * side[1].y - side[1].x * side[0].y) / 2.0).sum();
        let perimeter: f64 = points.windows(2).map(|side| (side[1].x - side[0].x).hypot(side[1].y - side[0].y)).sum();
        let section = run(duct(shape, ratio));
        assert_relative_eq!(&[area, perimeter][..], &[section.area, section.perimeter][..], max_relative = 2e-5);
    }
}

//! Economizers against the paper, independent calculations, conservation, and their own inverses.
#![allow(clippy::unwrap_used)]

use approx::assert_relative_eq;
use hxlab_core::model::{Calculation, Flow};
use hxlab_core::{ATMOSPHERE, Notes};
use hxlab_economizer::contact::{
    Consumers, ContactRating, ContactRun, ContactSizing, ContactStreams, Scheme, SchemeDuty, SigmaFactors, SigmaSurface,
};
use hxlab_economizer::film::{FilmPlant, FilmRating, FilmSection, FilmSizing};
use hxlab_economizer::panel::{Panel, PanelMethod, PanelPlant, PanelRating, PanelSizing, Zone};
use hxlab_economizer::tube_bank::{TubeBankPlant, TubeBankRating, TubeBankSizing, TubeRows};
use hxlab_economizer::{Economics, EconomizerRun, Exchange, Supply};
use hxlab_fluids::{Composition, Gas, water};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn run<C: Calculation>(case: C) -> C::Output {
    case.evaluate(&mut Notes::new()).unwrap()
}

#[track_caller]
fn refuses<C: Calculation>(case: C, words: &str) {
    let refusal = case.evaluate(&mut Notes::new()).err().unwrap().to_string();
    assert!(refusal.contains(words), "{refusal}");
}

fn supply(gas_in: f64, water_in: f64) -> Supply {
    Supply::default()
        .gas_in(gas_in)
        .water_in(water_in)
        .composition(Composition::default().x_n2(0.72).x_co2(0.09).x_o2(0.03).x_h2o(0.16))
}

fn panel(method: PanelMethod) -> Panel {
    let reinforced = Panel::default().wire_conductivity(0.4).band_area(40e-6).band_pitch(0.03);
    reinforced
        .method(method)
        .panel_width(2.0)
        .panel_thickness(0.05)
        .tube_pitch(0.1)
        .tube_inner_diameter(0.0095)
        .gap(0.024)
}

/// Forty gaps at 8 m/s.
fn sizing(method: PanelMethod, supply: Supply) -> PanelSizing {
    let plant =
        PanelPlant::default().panel(panel(method).parallel_tubes(4)).supply(supply).gas_flow(40.0 * 8.0 * 0.048);
    PanelSizing::default().plant(plant).gas_velocity(8.0).gas_out(80.0).water_out(65.0)
}

fn film(supply: Supply) -> FilmPlant {
    let ducts = FilmSection::default()
        .half_width(0.015)
        .half_height(0.006)
        .duct_length(2.0)
        .ducts_per_section(30)
        .section_pitch(0.02);
    FilmPlant::default()
        .section(ducts.film_thickness(2e-4).film_conductivity(0.35).temperature_limit(80.0))
        .supply(supply.water_pressure(ATMOSPHERE + 2e4))
        .gas_flow(0.5)
}

/// The gas of a supply, and the kg/s of dry gas in a normal flow of it.
fn dry_gas(supply: &Supply, normal_flow: f64) -> (Gas, f64) {
    let gas = supply.composition.gas(supply.gas_in, ATMOSPHERE, &mut Notes::new()).unwrap();
    (gas, normal_flow * gas.normal_density() / (1.0 + gas.moisture()))
}

/// Both balances, from nothing but the reported temperatures, flows and dew points.
#[track_caller]
fn balances(supply: &Supply, normal_flow: f64, [gas_out, water_out]: [f64; 2], found: &Exchange) {
    let (gas, dry_flow) = dry_gas(supply, normal_flow);
    let leaving = gas.saturated_moisture(found.outlet_dew_point.unwrap());
    assert_relative_eq!(dry_flow * gas.moisture(), dry_flow * leaving + found.condensate, max_relative = 1e-7);
    let drained = found.condensate * water::enthalpy(found.condensate_temperature.unwrap_or(0.0));
    let given =
        dry_flow * (gas.total_enthalpy(supply.gas_in, gas.moisture()) - gas.total_enthalpy(gas_out, leaving)) - drained;
    let specific_heat =
        water::liquid(supply.water_in.midpoint(water_out), supply.water_pressure).unwrap().specific_heat;
    assert_relative_eq!(
        &[given, found.duty][..],
        &[found.water_flow * specific_heat * (water_out - supply.water_in); 2][..],
        max_relative = 1e-7
    );
    assert!(found.outlet_dew_point.unwrap() <= gas_out + 1e-6);
}

#[test]
fn the_papers_warm_zone_is_reproduced() {
    let zone = Zone::default()
        .panel(panel(PanelMethod::Stanasila))
        .supply(Supply::default().gas_in(180.0).water_in(40.0))
        .gas_out(130.0)
        .water_out(65.0);
    let zone = zone
        .gas_velocity(8.0)
        .water_flow(Flow::Mass(0.257))
        .gas_kinematic_viscosity(25.4e-6)
        .gas_conductivity(0.0355)
        .gas_prandtl(0.68)
        .duty(27_102.0);
    let found = run(zone.panel(zone.panel.parallel_tubes(4)).position(0.2));
    let figures = [
        found.panel_conductivity,
        found.reynolds,
        found.nusselt,
        found.fin_parameter,
        found.duty_per_length,
        found.height,
    ];
    assert_relative_eq!(&figures[..], &[3.36, 23_702.0, 64.76, 23.88, 639.5, 2.12][..], max_relative = 6e-3);
    let grown = |x: f64| (found.fin_parameter * x).exp();
    assert_relative_eq!(
        found.slab_temperature,
        155.0 + (found.tube_temperature - 155.0) * (grown(0.02) + grown(0.08)) / (1.0 + grown(0.1)),
        max_relative = 1e-7
    );
    // At 15 °C the paper finds that four tubes are the most that keep Re above 7000.
    assert_eq!(run(zone.supply(zone.supply.water_in(15.0))).parallel_tubes, 4);
}

#[test]
fn the_height_converges_as_zones_are_added() {
    for method in [PanelMethod::Stanasila, PanelMethod::Standard] {
        let case = sizing(method, supply(180.0, 15.0));
        let [coarse, usual, fine, finest] =
            [5, 20, 80, 320].map(|zones| run(case.plant(case.plant.zones(zones))).height);
        let errors = [coarse, usual, fine].map(|height| (height / finest - 1.0).abs());
        assert!(errors[1] < errors[0] / 4.0 && errors[2] < errors[1] / 4.0 && errors[1] < 1e-3, "{errors:?}");
    }
}

#[test]
fn zones_that_are_too_coarse_for_the_condensation_are_told_of() {
    let mut supply = supply(280.0, 40.0);
    supply.composition = Composition::default().x_n2(0.72).x_co2(0.09).x_o2(0.01).x_h2o(0.18);
    let sized = |zones: u32| {
        let mut case = sizing(PanelMethod::Standard, supply).gas_out(45.0).water_out(72.0);
        case.plant = case.plant.zones(zones);
        let mut notes = Notes::new();
        (case.evaluate(&mut notes).unwrap().height, notes.text().contains("too coarse"))
    };
    let limit = sized(400).0;
    let results = [1, 2, 20, 21, 100, 3, 5, 10, 19].map(|zones| (sized(zones).0 / limit - 1.0, sized(zones).1));
    assert!(results.iter().all(|(error, is_told)| *is_told || error.abs() < 0.02), "{results:?}");
    assert!(results[2].1 && results[2].0.abs() < 0.3 && !results[4].1, "{results:?}");
}

#[test]
fn only_the_standard_method_condenses_and_both_warn() {
    for (method, is_wet, words) in
        [(PanelMethod::Stanasila, false, "ignores condensation"), (PanelMethod::Standard, true, "runs wet")]
    {
        let mut notes = Notes::new();
        let sized = sizing(method, supply(180.0, 15.0)).evaluate(&mut notes).unwrap();
        assert!(notes.text().contains(words) && (sized.unit.exchange.condensate > 0.0) == is_wet, "{}", notes.text());
    }
    assert_eq!(run(sizing(PanelMethod::Standard, supply(180.0, 58.0))).unit.exchange.condensate, 0.0);
}

#[test]
fn savings_follow_from_the_duty() {
    let case = sizing(PanelMethod::Stanasila, supply(180.0, 15.0));
    let economics = Economics::default()
        .firing_rate(40e6)
        .boiler_efficiency(0.8)
        .hours_per_year(5000.0)
        .fuel_price_per_kwh(0.04)
        .fixed_cost(1e5)
        .cost_per_m2(100.0);
    let sized = run(case.plant(case.plant.economics(economics)));
    let (savings, fuel) = (sized.unit.savings, sized.unit.exchange.duty / 0.8);
    let years = (1e5 + 100.0 * 40.0 * 2.0 * sized.height) / (fuel / 1e3 * 5000.0 * 0.04);
    assert_relative_eq!(savings.payback.unwrap(), years * 365.0 * 86_400.0, max_relative = 1e-12);
    // A normal cubic metre of CO₂ weighs 1.9635 kg as an ideal gas.
    assert_relative_eq!(
        savings.annual_co2_saved.unwrap(),
        15.36 * 0.09 * 1.9635 * fuel / 40e6 * 5000.0 * 3600.0,
        max_relative = 1e-5
    );
}

#[test]
fn a_bypass_holds_the_stack_temperature() {
    let sized = run(sizing(PanelMethod::Stanasila, supply(180.0, 15.0)).min_stack_temperature(105.0));
    assert_relative_eq!(sized.bypass_share, 0.25, max_relative = 0.01);
    assert_relative_eq!(sized.unit.stack_temperature, 105.0, max_relative = 1e-10);
}

#[test]
fn an_oversized_unit_cools_the_gas_to_the_water() {
    let mut notes = Notes::new();
    let rated = FilmRating::default()
        .plant(film(supply(70.0, 10.0)))
        .section_count(300)
        .water_flow(Flow::Mass(20.0))
        .evaluate(&mut notes)
        .unwrap();
    assert!((rated.gas_out - 10.0).abs() < 1e-3 && notes.text().contains("idle"), "{rated:?}");
}

#[test]
fn impossible_requests_name_their_limit() {
    let case = sizing(PanelMethod::Standard, supply(180.0, 15.0));
    refuses(case.water_out(185.0), "must be below gas_in, 180 °C");
    refuses(case.gas_out(10.0), "must be above water_in, 15 °C");
    refuses(sizing(PanelMethod::Standard, supply(50.0, 15.0)), "below the gas's dew point");
    refuses(ContactRun::default().streams(contact().water_out(75.0)).area(4.0), "must be below the gas's wet bulb");
    refuses(ContactRun::default().streams(contact().water_flow(Flow::Mass(0.3))).area(4.0), "no packing could do this");
    let unpressurised = film(supply(70.0, 10.0)).supply(supply(70.0, 10.0));
    refuses(FilmSizing::default().plant(unpressurised).gas_out(45.0).water_out(35.0), "would collapse");
    refuses(SigmaFactors::default().x1(0.0).x2(0.0).x3(0.0), "σ = -17.37");
}

/// Eight tubes give the flow of water that calls for nine, and nine that which calls for eight.
#[test]
fn a_panel_between_two_groupings_takes_the_smaller() {
    let panel = panel(PanelMethod::Standard).panel_conductivity(3.36).panel_width(1.0).tube_pitch(0.06).gap(0.016);
    let gas = Composition::default().fuel(hxlab_fluids::Fuel::NaturalGas).air_ratio(1.15);
    let plant = PanelPlant::default().panel(panel).supply(supply(180.0, 30.0).composition(gas)).gas_flow(0.64);
    let sized = run(PanelSizing::default().plant(plant).gas_velocity(5.0).gas_out(55.0).water_out(46.0)).unit;
    assert!(sized.parallel_tubes == 8 && sized.water_reynolds > 7000.0, "{sized:?}");
}

fn tube_bank(supply: Supply, is_finned: bool) -> TubeBankPlant {
    let tubes =
        TubeRows::default().tube_outer_diameter(0.025).tube_inner_diameter(0.021).tube_length(0.7).tubes_per_row(8);
    let tubes = tubes.transverse_pitch(0.056).longitudinal_pitch(0.05).tube_conductivity(16.0).circuits(4);
    let tubes = if is_finned { tubes.fin_height(0.01).fin_thickness(8e-4).fin_pitch(0.004) } else { tubes };
    TubeBankPlant::default().tubes(tubes).supply(supply).gas_flow(0.6)
}

#[test]
fn a_packing_that_floods_fails() {
    let ContactStreams { supply, water_flow, .. } = contact();
    let unit =
        ContactRating::default().supply(supply).gas_flow(0.04).water_flow(water_flow).sigma(0.03).packing_height(0.5);
    assert!(run(unit.section_area(0.1)).hydraulics.flooding_share < 0.5);
    refuses(unit.section_area(0.015), "the packing floods");
}

fn contact() -> ContactStreams {
    ContactStreams::default().supply(supply(300.0, 12.0)).gas_flow(0.04).water_flow(Flow::Mass(0.15)).water_out(48.0)
}

/// SciPy shooting on the four balance equations, with CoolProp's properties. Merkel's shortcut gives 1.885 units.
#[test]
fn the_contact_integral_agrees_with_an_independent_solution() {
    let found = run(ContactRun::default().streams(contact()).area(4.0)).recovery;
    assert_relative_eq!(
        &[found.transfer_units, found.condensate, found.duty][..],
        &[2.06206, 0.00381182, 23_159.3][..],
        max_relative = 2e-3
    );
    assert!(
        found.exergy_efficiency < found.thermal_efficiency
            && found.thermal_efficiency < found.utilisation
            && found.utilisation < 1.0,
        "{found:?}"
    );
}

#[test]
fn the_published_contact_equations_are_as_printed() {
    assert_relative_eq!(
        run(SchemeDuty::default().scheme(Scheme::B).mass_velocity(1.3).packing_height(0.5).delta(1.0)).duty,
        12_640.0,
        max_relative = 1e-12
    );
    let ones = SigmaFactors::default().x1(1.0).x2(1.0).x3(1.0).x11(1.0).x12(1.0);
    assert_relative_eq!(run(ones).sigma.unwrap() * 3600.0, 700.95 - 51.89 * 1.33 * 2.35, max_relative = 1e-12);
    assert_relative_eq!(
        run(ones.surface(SigmaSurface::CoilD)).sigma.unwrap() * 3600.0,
        94.0 + 0.73 * (173.44 + 0.29 * 3.75),
        max_relative = 1e-12
    );
    let advice = [0.0, 0.1, 0.15, 0.25, 0.3, 0.4]
        .map(|tap| run(Consumers::default().tap_duty(tap).process_duty(1.0)).recommendation.to_string());
    assert_eq!(advice, ["A", "none", "D", "C-or-D", "C", "none"]);
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 6, rng_seed: RngSeed::Fixed(12), ..ProptestConfig::default() })]

    #[test]
    fn panels_balance_and_rating_inverts_sizing(gas_in in 140.0..400.0, water_in in 5.0..40.0, approach in 10.0..70.0) {
        for method in [PanelMethod::Stanasila, PanelMethod::Standard] {
            let case = sizing(method, supply(gas_in, water_in)).gas_out(water_in + approach + if method == PanelMethod::Standard { 0.0 } else { 45.0 });
            let case = case.plant(case.plant.zones(8));
            let sized = run(case);
            balances(&case.plant.supply, case.plant.gas_flow, [case.gas_out, 65.0], &sized.unit.exchange);
            let rated = run(PanelRating::default().plant(case.plant).height(sized.height).panel_count(sized.panel_count).water_flow(Flow::Mass(sized.unit.exchange.water_flow)));
            assert_relative_eq!(&[rated.gas_out, rated.water_out][..], &[case.gas_out, 65.0][..], max_relative = 1e-6);
        }
    }

    #[test]
    fn film_balances_and_rating_inverts_sizing(gas_in in 58.0..120.0, water_in in 5.0..25.0, gas_out in 32.0..54.0, water_out in 30.0..50.0) {
        let case = FilmSizing::default().plant(film(supply(gas_in, water_in))).gas_out(gas_out).water_out(water_out);
        let sized = run(case);
        balances(&case.plant.supply, 0.5, [gas_out, water_out], &sized.unit.exchange);
        let rating = |length, count| {
            let plant = case.plant.section(case.plant.section.duct_length(length));
            run(FilmRating::default().plant(plant).section_count(count).water_flow(Flow::Mass(sized.unit.exchange.water_flow)))
        };
        let rated = rating(sized.required_length, sized.section_count);
        assert_relative_eq!(&[rated.gas_out, rated.water_out][..], &[gas_out, water_out][..], max_relative = 1e-6);
        prop_assert!(sized.required_length <= 2.0 && rating(2.0, sized.section_count - 1).unit.exchange.duty < sized.unit.exchange.duty);
        // The arcs of this duct have a radius of 21.75 mm.
        assert_relative_eq!(sized.unit.film_tension, 2e4 * 0.02175, max_relative = 1e-12);
    }

    #[test]
    fn tube_banks_balance_and_sizing_and_reducing_invert_rating(gas_in in 120.0..400.0, water_in in 10.0..70.0, flow in 2.0..5.0, rows in 6u32..30) {
        for is_finned in [false, true] {
            let plant = tube_bank(supply(gas_in, water_in).water_pressure(6e5), is_finned);
            let rated = run(TubeBankRating::default().plant(plant).rows(rows).water_flow(Flow::Mass(flow)));
            let found = rated.unit.exchange;
            balances(&plant.supply, 0.6, [rated.gas_out, rated.water_out], &found);
            let sized = run(TubeBankSizing::default().plant(plant).gas_out(rated.gas_out).water_out(rated.water_out));
            assert_relative_eq!(sized.required_rows, f64::from(rows), max_relative = 1e-6);
            prop_assert_eq!(sized.rows, rows);
            let test = EconomizerRun::default().supply(plant.supply).gas_flow(0.6).water_flow(Flow::Mass(flow)).gas_out(rated.gas_out).water_out(rated.water_out);
            let test = test.condensate_temperature(found.condensate_temperature.unwrap_or(30.0));
            let reduced = run(test.condensate(found.condensate).outlet_dew_point(found.outlet_dew_point.unwrap()));
            assert_relative_eq!(&[reduced.gas_duty, reduced.water_duty][..], &[found.duty; 2][..], max_relative = 1e-6);
            prop_assert!(reduced.water_imbalance.unwrap().abs() < 1e-6 && (run(test).condensate - found.condensate).abs() < 1e-7);
        }
    }

    #[test]
    fn contact_units_balance_and_sizing_inverts_reducing(gas_in in 100.0..500.0, water_out in 25.0..55.0, flow in 0.02..0.08) {
        let streams = contact().supply(supply(gas_in, 12.0)).water_out(water_out).water_flow(Flow::Mass(flow));
        let reduced = run(ContactRun::default().streams(streams).area(4.0));
        let (found, (gas, dry_flow)) = (reduced.recovery, dry_gas(&streams.supply, 0.04));
        let leaving = gas.saturated_moisture(found.outlet_dew_point.unwrap());
        assert_relative_eq!(dry_flow * gas.moisture(), dry_flow * leaving + found.condensate + found.mist, max_relative = 1e-7);
        let entering = dry_flow * gas.total_enthalpy(gas_in, gas.moisture()) + flow * water::enthalpy(12.0);
        let left = dry_flow * gas.total_enthalpy(found.gas_out, leaving) + found.mist * water::enthalpy(found.gas_out) + (flow + found.condensate) * water::enthalpy(water_out);
        assert_relative_eq!(entering, left, max_relative = 1e-7);
        let sized = run(ContactSizing::default().streams(streams).sigma(reduced.sigma).mass_velocity(0.8));
        assert_relative_eq!(sized.area, 4.0, max_relative = 1e-12);
        let unit = ContactRating::default().supply(streams.supply).gas_flow(0.04).water_flow(streams.water_flow).sigma(reduced.sigma);
        let rated = run(unit.section_area(sized.section_area).packing_height(sized.packing_height));
        assert_relative_eq!(&[rated.water_out, rated.recovery.duty][..], &[water_out, found.duty][..], max_relative = 1e-6);
    }
}

/// Two sections in turbulent flow do what takes eleven in laminar flow, and rating shows that they do.
#[test]
fn film_sizing_finds_the_fewest_sections() {
    let air = Composition::default().relative_humidity(0.73);
    let streams = Supply::default().composition(air).gas_in(60.0).water_in(15.2).water_pressure(1.2e5);
    let ducts = FilmSection::default().half_width(0.015).half_height(0.006).duct_length(2.0).ducts_per_section(30);
    let section = ducts.section_pitch(0.02).film_thickness(2e-4).film_conductivity(0.35).temperature_limit(80.0);
    let plant = FilmPlant::default().section(section).supply(streams).gas_flow(3000.0 / 3600.0);
    let sized = run(FilmSizing::default().plant(plant).gas_out(43.3).water_out(19.7));
    let rating = FilmRating::default().plant(plant).water_flow(Flow::Mass(sized.unit.exchange.water_flow));
    assert_eq!(sized.section_count, 2);
    assert!(run(rating.section_count(2)).gas_out < 43.3 && run(rating.section_count(6)).gas_out > 43.3);

    // In the first a single section does, and in the second only a part of one would.
    for (length, relative, [gas_in, gas_out], [water_in, water_out], count) in
        [(3.193, 0.6685, [62.18, 42.98], [15.76, 22.03], 1), (4.24, 0.2098, [54.74, 35.08], [16.98, 22.53], 2)]
    {
        let streams = streams.composition(air.relative_humidity(relative)).gas_in(gas_in).water_in(water_in);
        let plant = plant.supply(streams).section(section.duct_length(length));
        let sized = run(FilmSizing::default().plant(plant).gas_out(gas_out).water_out(water_out));
        let rating = FilmRating::default().plant(plant).water_flow(Flow::Mass(sized.unit.exchange.water_flow));
        assert_eq!(sized.section_count, count);
        assert!(run(rating.section_count(count)).gas_out < gas_out);
    }
}

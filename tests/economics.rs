//! A year's saving, and the ways to give a boiler's gas.

use crate::lab::Lab;

const LOADS: &str = "unit,hours [h],duty [kW],fan_power [kW],pump_power [W],condensate [kg/h]
a,1000,200,2,500,100
a,3000,100,1,500,50
b,4000,90,0,0,0
";
const FIGURES: &str = "boiler_efficiency=90% fuel_price_per_kwh=0.09 power_price_per_kwh=0.2 cost=97200";

/// Unit a gives 500 MWh, whose fuel costs 50 000, and takes 7 MWh of power. Ten years at 5 % are worth 7.721735 of one.
#[test]
fn a_profile_adds_up_to_one_year() {
    let lab = Lab::new();
    let more = "co2_factor=0.18kg/kWh years=10 discount_rate=5% --by unit";
    let year = lab.put("loads.csv", LOADS).table(&format!("economics loads.csv {FIGURES} {more}"));
    year.has("annual_heat", &[500.0, 360.0], 1e-12).has("annual_co2_saved", &[100.0, 72.0], 1e-12);
    year.has("annual_condensate", &[250.0, 0.0], 1e-12).has("annual_saving", &[48_600.0, 36_000.0], 1e-12);
    year.has("payback", &[2.0, 2.7], 1e-12);
    year.has("present_value", &[48_600.0, 36_000.0].map(|saving| 7.721_735 * saving - 97_200.0), 1e-6);
}

#[test]
fn a_year_with_a_load_missing_or_too_many_hours_fails() {
    let lab = Lab::new();
    let run = |loads: String| lab.put("loads.csv", loads).run(&format!("economics loads.csv {FIGURES}")).exits(1);
    run(LOADS.replace("3000,100", "3000,")).says("has no duty");
    run(LOADS.replace("4000", "6000")).says("more than a year has");
    lab.run("economics loads.csv boiler_efficiency=90").exits(2).says("write 90 %");
}

/// At 180 °C a normal cubic metre fills 453.15/273.15 actual ones.
#[test]
fn every_way_to_give_the_flow_gives_one_duty() {
    let lab = Lab::stocked();
    let boiler = lab.table(
        "calc boiler-efficiency fuel=fuel-oil dry_o2=3% flue_temperature=180 air_temperature=20 firing_rate=2MW",
    );
    let normal = boiler.numbers("normal_flue_flow")[0];
    let duty = |flow: String| {
        let unit = "--params data/made-up/boiler/tube-bank.toml rows=14 water_flow=3 water_in=30";
        lab.table(&format!("calc tube-bank-rate {unit} fuel=fuel-oil dry_o2=3% gas_in=180 {flow}"))
    };
    let fired = duty("firing_rate=2MW".into()).numbers("duty");
    duty(format!("actual_gas_flow={}", normal * 453.15 / 273.15)).has("duty", &fired, 1e-6);
    assert_eq!(
        duty(format!("gas_flow={normal}Nm3/s")).has("duty", &fired, 1e-6).text("notes")[0].matches("actual").count(),
        0
    );
    assert!(
        duty(format!("gas_flow={normal}m3/s")).has("duty", &fired, 1e-6).text("notes")[0].contains("actual_gas_flow")
    );
}

#[test]
fn the_co2_does_not_depend_on_the_heating_value_of_the_price() {
    let lab = Lab::new();
    lab.put(
        "loads.csv",
        "hours [h],duty [kW],efficiency [%],gross_efficiency [%],co2_factor [kg/kWh]\n1000,90,90,81,0.2\n",
    );
    for basis in ["efficiency", "gross_efficiency"] {
        lab.table(&format!("economics loads.csv boiler_efficiency={basis}")).has("annual_co2_saved", &[20.0], 1e-12);
    }
    lab.run("economics loads.csv boiler_efficiency=0.9 upkeep=3%").exits(2).says("sum of money");
}

#[test]
fn a_price_can_be_set_and_each_kind_of_warning_is_told_once() {
    let lab = Lab::new();
    let loads = "a,1,100,10,warning,it is wet at 30 °C\nb,1,100,10,warning,it is wet at 31 °C; it boils";
    lab.put("loads.csv", format!("load,hours [h],duty [kW],fan_power [kW],status,notes\n{loads}\n"));
    lab.pipeline("read.loads.file = 'loads.csv'\neconomics.result = { from = 'loads', boiler_efficiency = 1, fuel_price_per_kwh = 1 }");
    let year = lab.run("run study.toml --set power_price_per_kwh=2").exits(0).sheet();
    let notes = year.has("annual_saving", &[160.0], 1e-12).text("notes")[0];
    assert_eq!(notes, "at loads.csv, line 2, it is wet at 30 °C; at loads.csv, line 3, it boils");
}

const BOILER: &str = "fuel = 'natural-gas', dry_o2 = '3 %', firing_rate = '2 MW', gas_in = 180, sigma = '150 kg/m2h', section_area = 1.5";

/// The dried gas was worked out by hand, from the first unit's condensate.
#[test]
fn a_second_economizer_gets_the_gas_that_the_first_has_dried() {
    let lab = Lab::new();
    let second = lab.pipeline(&format!(
        "model.first = {{ model = 'contact-rate', set = {{ {BOILER}, water_in = 35, water_flow = 5, packing_height = 0.25 }} }}
         model.result = {{ from = 'first', model = 'contact-rate', map.gas_in = 'gas_out', set = {{ water_in = 15, water_flow = 3, packing_height = 0.6 }} }}"
    ));
    let by_hand = lab.table(
        "calc contact-rate x_n2=0.79745 x_co2=0.09329 x_o2=0.02755 x_h2o=0.08171 gas_flow=2183Nm3/h gas_in=61.62 \
         sigma=150kg/m2h section_area=1.5 water_in=15 water_flow=3 packing_height=0.6",
    );
    second.exits(0).sheet().has("duty", &by_hand.numbers("duty"), 2e-3).has(
        "condensate",
        &by_hand.numbers("condensate"),
        2e-3,
    );
}

/// The balances of enthalpy and moisture, solved as a boundary-value problem by SciPy with CoolProp's properties.
#[test]
fn little_water_in_a_tall_packing_moistens_the_gas() {
    let streams = "fuel=natural-gas dry_o2=5.2% firing_rate=1137kW gas_in=243 water_in=43 water_flow=0.6";
    let lab = Lab::new();
    let rated =
        lab.table(&format!("sweep contact-rate {streams} sigma=155kg/m2h section_area=2 packing_height=0.1,0.2,1"));
    rated.has("gas_out", &[93.9, 66.4, 59.7], 0.015).has("condensate", &[-0.01364, -0.02069, -0.02244], 0.01);
    let reduced =
        lab.table(&format!("calc contact-reduce {streams} area=18 water_out={}", rated.numbers("water_out")[0]));
    assert!(reduced.has("sigma", &[155.0], 1e-4).text("notes")[0].contains("all but meet"));
}

#[test]
fn slips_in_prices_and_flows_are_queried() {
    let lab = Lab::new();
    lab.put("k.csv", "hours [h],duty [kW]\n2000,100\n4000,40\n");
    let year = |more: &str| lab.run(&format!("economics k.csv boiler_efficiency=90% cost=80000 {more} --format csv"));
    assert!(year("fuel_price_per_kwh=6").stdout.contains("within weeks"));
    assert!(year("fuel_price_per_kwh=0.06 upkeep=0.03").stdout.contains("next to none"));
    year("co2_factor=56kg/kWh").exits(2).says("kg/GJ");
    year("fuel_price_per_kwh=0.06 upkeep=0.03*cost").exits(0).sheet().has("annual_saving", &[24_000.0 - 2400.0], 1e-12);
    let run = "sweep economizer-reduce fuel=natural-gas dry_o2=3% gas_in=180 firing_rate=2MW gas_out=140 water_in=30 water_out=40";
    let notes = lab.table(&format!("{run} water_flow=1,3.24"));
    assert_eq!(
        notes.text("notes").iter().map(|own| own.contains("could hardly lose")).collect::<Vec<_>>(),
        [false, true]
    );
}

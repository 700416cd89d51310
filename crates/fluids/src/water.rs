//! Liquid water and its saturation line, by IAPWS-IF97 with the IAPWS viscosity (2008) and conductivity (2011).

use hxlab_core::{Figure, Impossible, Notes, ZERO_CELSIUS, require};
use seuif97::{OCP, OD, ODV, OH, OTC};

use crate::{Properties, polynomial, water_table};

/// The top of IF97's liquid region, in °C.
const HOTTEST: f64 = 350.0;
const HIGHEST_PRESSURE: f64 = 100e6;
pub(crate) const TRIPLE_TEMPERATURE: f64 = 0.01;
const TRIPLE_PRESSURE: f64 = 611.657;
pub(crate) const CRITICAL_TEMPERATURE: f64 = 373.946;
const CRITICAL_PRESSURE: f64 = 22.064e6;

/// seuif97 reports errors as large negative numbers in place of the result.
fn checked(value: f64) -> Option<f64> {
    (value > -999.0).then_some(value)
}

/// n₁ to n₁₀ of the saturation line (IAPWS-IF97, table 34). Its two equations stand here because they are in innermost loops.
const LINE: [f64; 10] = [
    1167.0521452767,
    -724213.16703206,
    -17.073846940092,
    12020.82470247,
    -3232555.0322333,
    14.91510861353,
    -4823.2657361591,
    405113.40542057,
    -0.23855557567849,
    650.17534844798,
];

/// The root of a x² + b x + c that has this sign before the square root in its denominator.
#[inline]
fn root([a, b, c]: [f64; 3], sign: f64) -> f64 {
    2.0 * c / (-b + sign * (b * b - 4.0 * a * c).sqrt())
}

/// The vapour pressure in Pa over liquid water, from 0 °C to the critical point.
#[inline(always)]
pub fn saturation_pressure(temperature: f64) -> Option<f64> {
    let kelvin = (0.0..=CRITICAL_TEMPERATURE).contains(&temperature).then_some(temperature + ZERO_CELSIUS)?;
    let theta = kelvin + LINE[8] / (kelvin - LINE[9]);
    let terms = [[LINE[1], LINE[0], 1.0], [LINE[4], LINE[3], LINE[2]], [LINE[7], LINE[6], LINE[5]]];
    let at = |term: usize| polynomial(&terms[term], theta);
    Some(1e6 * root([at(0), at(1), at(2)], 1.0).powi(4))
}

/// The boiling point in °C, from the triple point to the critical point.
#[inline]
pub fn boiling_point(pressure: f64) -> Option<f64> {
    let beta = (TRIPLE_PRESSURE..=CRITICAL_PRESSURE).contains(&pressure).then(|| (pressure * 1e-6).sqrt().sqrt())?;
    let terms = [[LINE[5], LINE[2], 1.0], [LINE[6], LINE[3], LINE[0]], [LINE[7], LINE[4], LINE[1]]];
    let theta = root(terms.map(|own| polynomial(&own, beta)), -1.0);
    Some(root([1.0, -(LINE[9] + theta), LINE[8] + LINE[9] * theta], 1.0) - ZERO_CELSIUS)
}

/// The vapour pressure in Pa over water or, below the triple point, over ice. It is infinite past the critical point.
#[inline]
pub(crate) fn vapour_pressure(temperature: f64) -> f64 {
    if temperature < TRIPLE_TEMPERATURE {
        sublimation_pressure(temperature)
    } else {
        saturation_pressure(temperature).unwrap_or(f64::INFINITY)
    }
}

/// The vapour pressure in Pa over ice (IAPWS R14-08, equation 6), valid from 50 K to the triple point.
fn sublimation_pressure(temperature: f64) -> f64 {
    const TERMS: [(f64, f64); 3] =
        [(-21.214_400_6, 0.003_333_333_33), (27.320_381_9, 1.206_666_67), (-6.105_981_3, 1.703_333_33)];
    let reduced = (temperature + ZERO_CELSIUS) / (TRIPLE_TEMPERATURE + ZERO_CELSIUS);
    let sum: f64 = TERMS.iter().map(|(factor, power)| factor * reduced.powf(*power)).sum();
    TRIPLE_PRESSURE * (sum / reduced).exp()
}

/// The enthalpy in J/kg of liquid water on its saturation line, or of ice below 0 °C.
#[inline]
pub fn enthalpy(temperature: f64) -> f64 {
    if temperature < 0.0 {
        return -333_400.0 + 2100.0 * temperature;
    }
    // Fitted to IAPWS-95 from 0 to 270 °C, within 0.05 kJ/kg.
    temperature * polynomial(&[4204.426, -0.608318, 0.006056057, -1.736864e-05, 4.702477e-08], temperature)
}

/// The heat in J/kg that steam gives up in condensing at `pressure`.
///
/// It enters superheated to `inlet` if that is above the boiling point, and otherwise saturated with this dryness. The
/// condensate leaves at `outlet`, or saturated if that is no colder.
pub fn condensing_heat(pressure: f64, dryness: f64, inlet: f64, outlet: f64) -> Option<f64> {
    let (boiling, megapascals) = (boiling_point(pressure).filter(|boiling| *boiling <= HOTTEST)?, pressure / 1e6);
    let saturated = |dryness: f64| checked(seuif97::px(megapascals, dryness, OH));
    let entering = if inlet > boiling && inlet <= 800.0 {
        checked(seuif97::pt(megapascals, inlet, (OH, 2)))
    } else {
        saturated(dryness).filter(|_| inlet <= boiling)
    };
    let leaving = if outlet < boiling {
        checked(seuif97::pt(megapascals, outlet, (OH, 1))).filter(|_| outlet >= 0.0)
    } else {
        saturated(0.0)
    };
    Some((entering? - leaving?) * 1e3)
}

/// The properties of liquid water from 0 to 350 °C.
///
/// Water that would boil at `pressure` is taken at its saturation pressure, never as vapour. [`Coolant::check`](crate::Coolant::check) says so.
#[inline(always)]
pub fn liquid(temperature: f64, pressure: f64) -> Result<Properties, Impossible> {
    require!(temperature >= 0.0, "water at {} °C is frozen", Figure(temperature));
    require!(
        temperature <= HOTTEST,
        "water at {} °C is beyond the {HOTTEST} °C limit for a liquid",
        Figure(temperature)
    );
    require!(pressure <= HIGHEST_PRESSURE, "{} MPa is beyond the 100 MPa limit for water", Figure(pressure / 1e6));
    let pressure = boiling_pressure(temperature, pressure).unwrap_or(pressure);
    let values = water_table::look_up(temperature, pressure, exact).or_else(|| exact(temperature, pressure));
    let [density, specific_heat, viscosity, conductivity] = values
        .ok_or_else(|| Impossible::new(format!("IAPWS-IF97 has no liquid state at {} °C", Figure(temperature))))?;
    Ok(Properties::new(density, specific_heat, viscosity, conductivity))
}

/// Density, specific heat, viscosity and conductivity, straight from the formulation.
pub(crate) fn exact(temperature: f64, pressure: f64) -> Option<[f64; 4]> {
    // Naming region 1 keeps a state on the saturation line from being taken for steam.
    let property = |id| checked(seuif97::pt(pressure / 1e6, temperature, (id, 1)));
    Some([property(OD)?, property(OCP)? * 1e3, property(ODV)?, property(OTC)?])
}

/// The pressure that would keep water liquid, if `pressure` does not.
#[inline]
fn boiling_pressure(temperature: f64, pressure: f64) -> Option<f64> {
    if temperature < 99.0 && pressure >= 1e5 {
        None
    } else {
        saturation_pressure(temperature).filter(|needed| *needed > pressure)
    }
}

/// Warns if the temperature called `name` is above the boiling point, where [`liquid`] assumes a higher pressure.
#[inline(always)]
pub(crate) fn note_boiling(name: &str, temperature: f64, pressure: f64, notes: &mut Notes) {
    if let Some(needed) = boiling_pressure(temperature, pressure) {
        notes.warn(format_args!(
            "{name} is {} °C, where water boils at {} kPa, so it is taken as pressurised to at least {} kPa",
            Figure(temperature),
            Figure(pressure / 1e3),
            Figure(needed / 1e3)
        ));
    }
}

#[cfg(test)]
mod tests {
    use approx::assert_relative_eq;

    use super::*;

    /// The verification values of IAPWS-IF97 (tables 5, 35 and 36) and IAPWS R14-08 (table 3).
    #[test]
    fn matches_the_iapws_verification_values() {
        let water = liquid(26.85, 3e6).unwrap();
        assert_relative_eq!(1.0 / water.density, 0.100_215_168e-2, max_relative = 1e-8);
        assert_relative_eq!(water.specific_heat, 4_173.012_18, max_relative = 1e-8);
        assert_relative_eq!(saturation_pressure(226.85).unwrap(), 2.638_897_76e6, max_relative = 1e-8);
        assert_relative_eq!(boiling_point(1e5).unwrap() + ZERO_CELSIUS, 372.755_919, max_relative = 1e-8);
        assert_relative_eq!(sublimation_pressure(-43.15), 8.947_35, max_relative = 1e-6);
    }

    /// CoolProp 8.1 (IAPWS-95).
    #[test]
    fn transport_properties_agree_with_coolprop() {
        for (temperature, pressure, viscosity, conductivity) in [
            (20.0, 101_325.0, 1.001_6e-3, 0.598_012),
            (80.0, 101_325.0, 3.540_51e-4, 0.666_994),
            (140.0, 5e5, 1.966_78e-4, 0.682_616),
        ] {
            let water = liquid(temperature, pressure).unwrap();
            assert_relative_eq!(water.viscosity, viscosity, max_relative = 5e-4);
            assert_relative_eq!(water.conductivity, conductivity, max_relative = 5e-4);
        }
    }

    #[test]
    fn water_past_its_boiling_point_stays_liquid_and_says_so() {
        assert_relative_eq!(liquid(140.0, 101_325.0).unwrap().density, 926.13, max_relative = 1e-4);
        let mut notes = Notes::new();
        note_boiling("hot_in", 99.0, 101_325.0, &mut notes);
        assert!(!notes.has_warning());
        note_boiling("hot_in", 140.0, 101_325.0, &mut notes);
        assert!(notes.text().contains("pressurised to at least 361.5 kPa"), "{}", notes.text());
    }

    #[test]
    fn no_error_code_passes_for_a_property() {
        for step in 0..=3500 {
            let water = liquid(f64::from(step) / 10.0, 1.0).unwrap();
            assert!(water.density > 570.0 && water.prandtl > 0.7, "{step}: {water:?}");
        }
        assert!(liquid(-0.1, 1e5).is_err() && liquid(351.0, 1e5).is_err() && liquid(20.0, 2e8).is_err());
        assert_eq!((boiling_point(100.0), boiling_point(3e7), saturation_pressure(f64::NAN)), (None, None, None));
    }
}

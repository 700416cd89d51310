//! Files that other programs wrote, and columns whose names say what they mean.

use crate::lab::{Lab, Ran, project};

fn converted(sample: &str) -> Ran {
    Lab::new().run(&format!("convert '{}' -f csv", project().join("tests/samples").join(sample).display())).exits(0)
}

#[test]
fn parquet_has_dates_decimals_and_categories() {
    let expected = "when,day,clock,span [s],small,exact [mm],kind,on\n\
                    2025-03-04 09:15:00.5+00:00,2025-03-04,09:15:00,1.5,-3,1.25,a,true\n,,,,,,,\n";
    assert_eq!(converted("types.parquet").stdout, expected);
}

#[test]
fn older_and_open_workbooks_are_read() {
    for sample in ["runs.xls", "runs.ods"] {
        assert_eq!(converted(sample).stdout, "run,T [°C]\n1,20.125\n2,21.5\n");
    }
}

#[test]
fn a_formula_without_a_result_is_a_missing_reading() {
    converted("uncalculated.xlsx").says("2 formulas have no saved result").sheet().has(
        "T",
        &[20.0, 21.0, f64::NAN],
        0.0,
    );
}

#[test]
fn an_uncertainty_or_a_difference_in_degrees_is_never_shifted() {
    let lab = Lab::new();
    lab.put("a.csv", "T [°C],u_T [°C],ΔT [°C],dT_hot [K],LMTD [°C]\n20,0.1,5,5,5\n");
    lab.put("b.csv", "T [°F],u_T [°F],ΔT [°F],dT_hot [°F],LMTD [°F]\n68,0.18,9,9,9\n");
    let both = lab.table("convert a.csv b.csv --select 'T [°F],u_T [K],ΔT [K],dT_hot [°F],LMTD [K]'");
    both.has("T", &[68.0; 2], 1e-12).has("u_T", &[0.1; 2], 1e-12).has("ΔT", &[5.0; 2], 1e-12);
    both.has("dT_hot", &[9.0; 2], 1e-12).has("LMTD", &[5.0; 2], 1e-12);
}

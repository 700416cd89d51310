use super::Split;

#[test]
fn a_unit_is_found_however_it_is_set_off() {
    for (heading, name, unit) in [
        ("Δp/kPa", "Δp", "kPa"),
        ("Δp orifice/kPa", "Δp orifice", "kPa"),
        ("hot in/kPa", "hot in", "kPa"),
        ("T/℃", "T", "℃"),
        ("T/K", "T", "K"),
        ("t/s", "t", "s"),
        ("Time t/h", "Time t", "h"),
        ("Tube L/mm", "Tube L", "mm"),
        ("Q/W", "Q", "W"),
        ("m/kg/s", "m", "kg/s"),
        ("m/kg s-1", "m", "kg s-1"),
        ("α/(W/m2K)", "α", "W/m2K"),
        ("Oil kg/h", "Oil", "kg/h"),
        ("Air m kg/s", "Air m", "kg/s"),
        ("Steam t/h", "Steam", "t/h"),
        ("Flow 2 L/min", "Flow 2", "L/min"),
        ("h W/m2 °C", "h", "W/m2 °C"),
        ("T1 degF", "T1", "degF"),
        ("Water deg C", "Water", "deg C"),
        ("Outlet temp F", "Outlet temp", "F"),
        ("Humidity %", "Humidity", "%"),
        ("RH %", "RH", "%"),
        ("Steam psig", "Steam", "psig"),
        ("Time min", "Time", "min"),
        ("Time (min)", "Time", "min"),
        ("Bore (in)", "Bore", "in"),
        ("Voltage (V)", "Voltage", "V"),
        ("Temp (°F) LGR S/N: 1, #1", "Temp", "°F"),
        ("T [°C] mean", "T mean", "°C"),
        ("k (W/(m2 K)) measured", "k measured", "W/(m2 K)"),
    ] {
        let split = Split::of(heading);
        assert_eq!((&*split.name, &*split.unit.to_string()), (name, unit), "{heading}");
        assert!(split.former.is_some(), "{heading}");
    }
    assert!(["T (°C)", "T [K]", "T/°C", "p (psig)", "T"].iter().all(|heading| Split::of(heading).former.is_none()));
}

#[test]
fn letters_that_only_spell_a_unit_stay_in_the_name() {
    let names = "L/D|t/d|x/L|s/d|m/s|kg/h|T/C|j/f|Q/V|Q/m|p/pa|T/TR|Fins/inch|Fins/cm|EUR/kWh|T cal|P atm|T bar|T min|t min|T sec|Q rad|p hp|\
        Water cp|Wall W|Type K|Pump A|Pump (A)|T (V)|T (in)|m (h)|T in|flow m2|10 mm|depth 10 cm|eff_200 kg/h|duty at 2 m/s|\
        cost per kWh|in/out|Coil C|(a) and (b)|f(t) fitted|g(s) fitted|ln(m)/2";
    for name in names.split('|') {
        let split = Split::of(name);
        assert_eq!((&*split.name, &*split.unit.to_string()), (name, ""));
    }
}

//! Files whose units, channels or rows are not where a plain table has them. All are made up.

use rust_xlsxwriter::{Format, Workbook};

use super::*;

fn told(text: &str, options: &Options) -> (String, String) {
    open(text, options).unwrap_or_else(|error| panic!("{text:?}: {error}"))
}

#[test]
fn units_and_names_are_found_outside_the_headings() {
    for (text, expected) in [
        ("# Units: s; degC; kPa\nt;a;b\n1;2;3", "t [s],a [°C],b [kPa]\n1,2,3"),
        ("t,a,b\nUnit,°F,bar\n1,2,3", "t,a [°F],b [bar]\n1,2,3"),
        ("# units: degC kPa\nt a b\n1 2 3", "t,a [°C],b [kPa]\n1,2,3"),
        ("Units,mm,,\nrun,x,y,z\n1,2,3,4", "run,x,y,z\n1,2,3,4"),
        ("n,Value,Unit\n1,20,°C\n2,212,°F\n3,,", "n,Value [°C],Unit\n1,20,°C\n2,100,°C\n3,,°C"),
        ("T,T unit,p,p unit\n1.5,degF,2.5,psi", "T [°F],T unit,p [psi],p unit\n1.5,degF,2.5,psi"),
        ("Unit,load\nA,1.5\nB,2.5\nC,3.5", "Unit,load\nA,1.5\nB,2.5\nC,3.5"),
        ("Flow kg/h,Flow L/min\n1,2", "Flow kg/h [kg/h],Flow L/min [L/min]\n1,2"),
        ("hot in °C,hot out °C,p in kPa\n1,2,3", "hot in [°C],hot out [°C],p [kPa]\n1,2,3"),
        (
            "Hot,Hot,Cold,Cold\nin,out,in,out\n°C,°C,°F,°F\n1,2,3,4",
            "Hot in [°C],Hot out [°C],Cold in [°F],Cold out [°F]\n1,2,3,4",
        ),
        ("Flow (L),Flow (R),Time min,Time max\n1,2,3,4", "Flow (L),Flow (R),Time min,Time max\n1,2,3,4"),
        ("#units:,K\nt,a\n1,2\n#units:,K\n3,4", "t,a [K]\n1,2\n3,4"),
        ("Temp A,Temp B,Temp C\n1,2,3", "Temp A,Temp B,Temp C\n1,2,3"),
        ("Rig 2\n1,T (°C),p (Pa)\n2,20.5,3\n3,20.6,4", "1,T [°C],p [Pa]\n2,20.5,3\n3,20.6,4"),
        (
            "DAQ,R9\nCH,,,CH001,,CH002,\nTag,,,supply,,,\nUnit,,,°C,,kPa,\nDate,Time,sec,MIN,MAX,MIN,MAX\n2025/01/02,03:04:05,0,1,2,3,4",
            "Date,Time,sec,supply MIN [°C],supply MAX [°C],CH002 MIN [kPa],CH002 MAX [kPa]\n2025-01-02,03:04:05,0,1,2,3,4",
        ),
        ("Point_1:,AHU.SAT\n\nTime,Point_1\n08:00:00,No Data\n08:05:00,12.5", "Time,AHU.SAT\n08:00:00,\n08:05:00,12.5"),
    ] {
        assert_eq!(clean(text), expected, "{text:?}");
    }
}

#[test]
fn no_row_vanishes() {
    let toa5 = "TOA5,x\nTIMESTAMP,RECORD,a,b\n,,,\n,,Avg,Avg\n2025-01-02 03:04:05,7999,7999,7999\n2025-01-02 03:04:06,8000,1.5,9000.5";
    for (text, expected) in [
        (toa5.to_owned(), "TIMESTAMP,RECORD,a,b\n2025-01-02 03:04:05,7999,,7999\n2025-01-02 03:04:06,8000,1.5,9000.5"),
        ("file,a\n//host/x.csv,1\ny.csv,2".into(), "file,a\n\"//host/x.csv\",1\ny.csv,2"),
        ("label,a\n\"Total\",1\n\"# 2\",2\nx,3".into(), "label,a\n\"Total\",1\n\"# 2\",2\nx,3"),
        ("key 7 is on\n".repeat(5000) + "a;b\n1,5;2\n3;4", "a,b\n1.5,2\n3,4"),
        ("gain,2\n".repeat(1500) + "a,b,c\n1,2,3\n4,5,6", "a,b,c\n1,2,3\n4,5,6"),
    ] {
        assert_eq!(clean(&text), expected);
        assert_eq!(clean(expected), expected);
    }
    for preamble in ["note\n", "key 7 is on\n", "gain,2\n"] {
        let text = preamble.repeat(21_000) + "a,b,c\n1,2,3\n4,5,6";
        assert!(open(text, &Options::default()).is_err(), "{preamble}");
    }
}

#[test]
fn what_may_be_misread_is_announced() {
    for (text, words) in [
        ("a,b\n# 1,20.5\n2,30.5", "comments that have values (line 2"),
        ("a,b\n0.3,10\n0.2,\"4,5\"", "column `b` has another decimal mark"),
        ("t,a\n1,fault\n2,fault\n3,fault\n4,fault\n5,fault\n6,2.5", "missing = \"fault\""),
        ("n,Value,Unit\n1,20,°C\n2,3,kPa", "long = [\"CHANNEL\", \"Value\"]"),
        ("day,x\n25/03/18,1\n25/03/19,2", "year-first"),
        ("Oil kg/h\n1", "`Oil kg/h` is Oil in kg/h"),
    ] {
        let remarks = told(text, &Options::default()).1;
        assert!(remarks.contains(words), "{text:?}: {remarks}");
    }
}

#[test]
fn what_is_no_table_is_named() {
    let noise: Vec<u8> = (0..999_u32).map(|at| (at * at % 251) as u8).collect();
    for (bytes, words) in [
        (&b"\x1f\x8b\x08"[..], "a gzip archive"),
        (b"\x89HDF\r\n", "HDF5"),
        (b"MATLAB 7.3 MAT-file", "-v7"),
        (b"<?xml version='1.0'?>\n<a>1</a>", "an XML file"),
        (b"[\n {\"a\": 1}\n]", "a JSON file"),
        (&noise, "a binary file"),
        (b"1;2,3|4\t5;6\n7;8,9|1\t2;3", "no separator"),
    ] {
        let refusal = open(bytes, &Options::default()).expect_err(words).to_string();
        assert!(refusal.contains(words), "{refusal}");
    }
}

#[test]
fn segments_are_matched_by_name_and_unit() {
    let segment = |units: &str, time: &str, names: &str, rows: &str| {
        format!(
            "Channels\t2\nDate\t2025/03/14\nTime\t{time}\nY_Unit_Label\t{units}\nX0\t0\nDelta_X\t0,5\n***End_of_Header***\nX_Value\t{names}\n{rows}\n\t\n"
        )
    };
    let text = "LabVIEW Measurement\nDecimal_Separator\t,\nX_Columns\tNo\n***End_of_Header***\n".to_owned()
        + &segment("Deg C\tkPa", "09:00:00", "hot\tp", "\t60,125\t1,5\n\t61\t2")
        + &segment("Pa\tDeg F\tV", "09:01:00", "p\thot\tsignal", "\t1202\t212\t3")
        + &segment("V", "09:02:00", "hot", "\t4");
    let (csv, remarks) = told(&text, &Options::default());
    let expected =
        "time [s],hot_1 [°C],p [kPa],signal [V],hot_2 [V]\n0,60.125,1.5,,\n0.5,61,2,,\n60,100,1.202,3,\n120,,,,4";
    assert_eq!(csv, expected);
    assert!(
        remarks.contains("Delta_X, 0.5 s")
            && remarks.contains("other channels or units")
            && !remarks.contains("left out"),
        "{remarks}"
    );
}

#[test]
fn one_reading_a_row_is_spread() {
    let long = |text: &str| told(text, &Options { long: vec!["name".into(), "value".into()], ..Options::default() });
    for (text, expected) in [
        ("run,name,value,unit\n1,T,20,°C\n1,p,2,bar\n2,p,300,kPa\n2,T,212,°F", "run,T [°C],p [bar]\n1,20,2\n2,100,3"),
        (
            "name,value,t\na,1,23:59:00\na,2,00:01:00\nb,3,23:59:30\nb,4,00:01:00",
            "t,a,b\n23:59:00,1,\n23:59:30,,3\n00:01:00,2,4",
        ),
        (
            "time,name,value\n0,pump,on\n0,T,1.5\n1,pump,off\n1,T,unavailable\n1,T,2.5",
            "time,pump,T\n0,on,1.5\n1,off,\n1,,2.5",
        ),
    ] {
        assert_eq!(long(text).0, expected);
    }
    assert!(long("time,name,value,room\n0,a,1,x\n0,b,2,y").1.contains("left out: room"));
}

#[test]
fn a_workbooks_cells_mean_what_they_show() {
    let (mut book, per_cent, clock) =
        (Workbook::new(), Format::new().set_num_format("0.0%"), Format::new().set_num_format("hh:mm"));
    for (name, flow) in [("Run 1", "1.202"), ("Run 2", "2.404")] {
        let sheet = book.add_worksheet().set_name(name).unwrap();
        sheet.write_row(0, 0, ["t", "RH [%]", "share", "flow", "T", "x"]).unwrap();
        for (row, day) in [(1, 0.75), (2, 1.25)] {
            sheet
                .write_with_format(row, 0, day, &clock)
                .unwrap()
                .write(row, 4, "20,5")
                .unwrap()
                .write(row, 5, 1.234)
                .unwrap();
            sheet.write_row_with_format(row, 1, [0.07, 0.5], &per_cent).unwrap();
        }
        sheet.write(1, 3, 800).unwrap().write(2, 3, flow).unwrap();
    }
    book.add_worksheet().set_name("Notes").unwrap().write(0, 0, "made up").unwrap();
    let (csv, _) =
        open(book.save_to_buffer().unwrap(), &Options { sheet: Some("run *".into()), ..Options::default() }).unwrap();
    let rows = |sheet: u8, flow: u16| {
        format!("\nRun {sheet},18:00:00,7,0.5,800,20.5,1.234\nRun {sheet},30:00:00,7,0.5,{flow},20.5,1.234")
    };
    assert_eq!(csv, format!("sheet,t,RH [%],share,flow,T,x{}{}", rows(1, 1202), rows(2, 2404)));
}

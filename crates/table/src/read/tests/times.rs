//! Times in the forms that loggers give them.

use super::*;

fn seconds(text: &str, options: &Options) -> Result<Vec<f64>> {
    let table = Opened::bytes(text.into(), "t", options)?.chunk(0..9)?;
    table.seconds(table.time_column().unwrap().name())
}

#[test]
fn the_time_between_two_rows_is_right_in_every_form() {
    for (headings, first, second, expected) in [
        ("t", "2025-10-26 02:59:00 CEST", "2025-10-26 02:00:00 CET", 60.0),
        ("t", "2025-11-02 01:59:00 CDT", "2025-11-02 01:00:00 CST", 60.0),
        ("t", "2025-11-02 01:00:00 IST", "2025-11-02 01:00:07 IST", 7.0),
        ("t", "2025-01-02 10:00:00 GMT+1", "2025-01-02 09:00:01 UTC", 1.0),
        ("t", "2025-01-02T10:00:00-05:00 New_York", "2025-01-02T10:00:02-05:00[America/New_York]", 2.0),
        ("t", "3/18/2025 1:00:00\u{202f}PM", "3/18/2025\u{a0}13:00:05", 5.0),
        ("t", "Tue Mar 18 10:15:00 CET 2025", "Tue Mar 18 09:15:09 UTC 2025", 9.0),
        ("t", "20250318T235959.5", "20250319T000000", 0.5),
        ("t", "Tue 18 Mar 2025 10:15:00", "Wed 19 Mar 2025 10:15:00", 86_400.0),
        ("t", "10:15:00.000001", "10:15:00:000003", 2e-6),
        ("timestamp", "20250318101559", "20250318101600", 1.0),
        ("date,time", "20250228,10:00:00", "20250302,10:00:00", 172_800.0),
        ("day,clock", "2025-03-18 00:00:00,10:00:00", "2025-03-20 00:00:00,10:00:01", 172_801.0),
        ("t,Fractional Seconds", "10:30:01,.000", "10:30:01,.250", 0.25),
        ("t,us", "10:30:01,0", "10:30:02,125", 1.000_125),
        ("t,ms", "10:30:01,0", "10:30:03,2000", 2.0),
        ("time [µs]", "0", "1500", 0.0015),
    ] {
        let text = format!("{headings},x\n{first},1\n{second},1");
        assert_eq!(seconds(&text, &Options::default()), Ok(vec![0.0, expected]), "{text}");
    }
    assert!(seconds("t,x\n2025-03-30 00:59:00 GMT,1\n2025-03-30 02:00:00 IST,1", &Options::default()).is_err());
}

#[test]
fn any_other_format_can_be_given() {
    let read = |format: &str, cell: &str| {
        let options = Options { time_formats: vec![("t".into(), format.into())], ..Options::default() };
        open(format!("t;x\n{cell};1"), &options)
            .map(|(csv, _)| csv.replace("t,x\n", ""))
            .map_err(|error| error.to_string())
    };
    assert_eq!(read("%d|%m|%Y %H.%M", "04|03|2025 09.15").unwrap(), "2025-03-04 09:15:00,1");
    assert_eq!(read("%Y-%j %Hh%M", "2025-063 09h15").unwrap(), "2025-03-04 09:15:00,1");
    assert_eq!(read("%H%M%S", "091500").unwrap(), "09:15:00,1");
    assert_eq!(read("%s", "1741079700").unwrap(), "2025-03-04 09:15:00+00:00,1");
    assert!(read("%H%M%S", "9h15").unwrap_err().contains("line 2, column `t`: `9h15`"));
}

#[test]
fn a_time_without_a_zone_is_not_taken_as_utc_among_others() {
    let cells = ["2024-03-16T10:00:00+01:00", "2024-03-16T10:00:02"];
    for ([first, second], words) in [(cells, "has no zone"), ([cells[1], cells[0]], "has a zone")] {
        let read = |heading: &str| seconds(&format!("{heading},x\n{first},1\n{second},2"), &Options::default());
        let refusal = read("time").unwrap_err().to_string();
        assert!(refusal.contains("line 3") && refusal.contains(words), "{refusal}");
        assert_eq!(read("time (UTC+01:00)").unwrap()[1].abs(), 2.0);
    }
}

#[test]
fn a_cell_that_spoils_a_column_of_times_is_named() {
    for (last, dates, words) in [
        ("30.02.2024", None, "1 cell is without a valid time (line 4: `30.02.2024`)"),
        ("03.16.2024", None, "the day first (first in line 2: `14.03.2024`) and some the month (line 4: `03.16.2024`)"),
        ("03.16.2024", Some(DateOrder::DayFirst), "1 cell is in another order of day and month (line 4: `03.16.2024`)"),
    ] {
        let options = Options { dates, ..Options::default() };
        let remarks = open(format!("x,t\n1,14.03.2024\n2,15.03.2024\n3,{last}"), &options).unwrap().1;
        assert!(remarks.contains(words), "{remarks}");
    }
}

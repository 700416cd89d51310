mod dialects;
mod grid;
mod layouts;
mod times;

use super::*;

fn open(bytes: impl Into<Vec<u8>>, options: &Options) -> Result<(String, String)> {
    let opened = Opened::bytes(bytes.into(), "t", options)?;
    let table = opened.chunk(0..opened.rows())?;
    let csv = crate::write::Encoder::new(crate::write::Format::Csv).whole(&table);
    Ok((String::from_utf8(csv).unwrap().trim_end().into(), opened.account().remarks.join("\n")))
}

fn clean(text: &str) -> String {
    open(text, &Options::default()).unwrap_or_else(|error| panic!("{text:?}: {error}")).0
}

#[test]
fn untidy_files_give_the_clean_table() {
    for (untidy, expected) in [
        ("sep=;\na;b\n1;2,5", "a,b\n1,2.5"),
        ("a;b\n1.234,5;−2,5\n1 234,5;1.234.567", "a,b\n1234.5,-2.5\n1234.5,1234567"),
        ("a,b\n\"1,234.5\",2.5\n\"12,500\",3", "a,b\n1234.5,2.5\n12500,3"),
        ("t\n68,15\n68,2", "t\n68.15\n68.2"),
        ("a\tb\n°C\t°C\n68,357\t51,574", "a [°C],b [°C]\n68.357,51.574"),
        ("T, °C;Q, W;T (left);T,h\n1,5;2;3;4", "T [°C],Q [W],T (left),\"T,h\"\n1.5,2,3,4"),
        ("Rig 2\nOperator,A\nDate,2025-01-02\n\na,b,c\n1,2,3\n\n4,5,6\nMean,2.5,3\nEnd", "a,b,c\n1,2,3\n4,5,6"),
        ("# made by a script\n# a,b\n1,2\n# paused\n3,4", "a,b\n1,2\n3,4"),
        ("run,b\n#1,2\n#2,4", "run,b\n\"#1\",2\n\"#2\",4"),
        ("a,b\n1,2\na,b\n3,4\npump off\n5,6", "a,b\n1,2\n3,4\n5,6"),
        ("a,a,,\n1,2,3,\n", "a_1,a_2,column_3\n1,2,3"),
        ("run,hot,,cold,\n,in,out,in,out\n1,2,3,4,5", "run,hot in,hot out,cold in,cold out\n1,2,3,4,5"),
        ("a,b（m）\n-,-\n１.５,2", "a [-],b [m]\n1.5,2"),
        ("a,b [m]\n1.5 mm,2 m\n2 mm,3", "a [mm],b [m]\n1.5,2\n2,3"),
        ("run,T,Q\n1,<0.1,bad\n2,21,101\n3,22,102", "run,T,Q\n1,<0.1,bad\n2,21,101\n3,22,102"),
        ("day;m (h);time (h)\n14.03.25;1;2", "day,m (h),time [h]\n2025-03-14,1,2"),
        ("t,m,h\n1,2,3", "t,m,h\n1,2,3"),
        ("1.5,2\n3.5,4", "column_1,column_2\n1.5,2\n3.5,4"),
        ("depth,10,20\n1,2.5,3.5", "depth,10,20\n1,2.5,3.5"),
        ("name,kind\na,open\nb,none", "name,kind\na,open\nb,none"),
        ("id,x\n007,n/a\n010,9.9E+37\n011,#DIV/0!\n012,-\n013,1", "id,x\n007,\n010,\n011,\n012,\n013,1"),
        ("hot in [°C]  flow  b\n60.1         0.2   1\n61                 2", "hot in [°C],flow,b\n60.1,0.2,1\n61,,2"),
        ("a [m] b\n1 2\n3 4", "a [m],b\n1,2\n3,4"),
        ("| a | b |\n|---|---|\n| 1 | 2 |", "a,b\n1,2"),
        ("run,1,2\nT [°C],60,61\nm [kg/s],0.1,0.2", "run,T [°C],m [kg/s]\n1,60,0.1\n2,61,0.2"),
        ("a,note\n1,\"two\nlines\"\n2,'=x\n3,3\" pipe", "a,note\n1,\"two\nlines\"\n2,'=x\n3,\"3\"\" pipe\""),
        ("a;b\n1;2,5\n2;oops\n3;3,5", "a,b\n1,2.5\n2,oops\n3,3.5"),
        ("t,x\n03/14/25 12:00:01 AM,1\n03/04/25 01:00:00 PM,2", "t,x\n2025-03-14 00:00:01,1\n2025-03-04 13:00:00,2"),
        ("t,x\n14/03/2025 09:15:00:079,1\n14-Mar-2025 9:15,2", "t,x\n2025-03-14 09:15:00.079,1\n2025-03-14 09:15:00,2"),
        ("date,x\n45730.5,1", "date,x\n2025-03-14 12:00:00,1"),
        ("t,x\n03/04/2025,1", "t,x\n03/04/2025,1"),
    ] {
        assert_eq!(clean(untidy), expected, "{untidy:?}");
        assert_eq!(clean(expected), expected);
    }
}

/// Made up, with other separators, preambles and channel counts than any logger's sample.
#[test]
fn loggers_are_known_by_their_structure() {
    for (log, expected) in [
        (
            "LabVIEW Measurement,\nSeparator,Comma\nDecimal_Separator,.\nX_Columns,No\n***End_of_Header***,\n,\nSamples,2,\n\
             Y_Unit_Label,kPa,\nX0,1.0E+0,\nDelta_X,0.250,\n***End_of_Header***,,\nX_Value,drop,Comment\n,1.250\n,1.500",
            "time [s],drop [kPa],Comment\n1,1.25,\n1.25,1.5,",
        ),
        (
            "TOA5;x;CR6\nTIMESTAMP;RECORD;Flow\nTS;RN;L/min\n;;Smp\n2025-01-02 03:04:05;0;-7999\n2025-01-02 03:04:06;1;2,5",
            "TIMESTAMP,RECORD,Flow [L/min]\n2025-01-02 03:04:05,0,\n2025-01-02 03:04:06,1,2.5",
        ),
        (
            "Name:\tx\nChannel\tName\n201\twall\nScan  Control:\tStart Action:\tNow\tStop Action:\nScan\tTime\t201 <wall> (F)\tAlarm 201\n\
             1\t3/25/2025 09:15:00:500\t70.5\t0",
            "Scan,Time,wall [°F],Alarm 201\n1,2025-03-25 09:15:00.5,70.5,0",
        ),
        (
            "Vendor,GRAPHTEC Corporation\nCH1,\"wall\",M,TEMP\nData\nNumber,Date&Time,ms,CH1\nNO.,Time,ms,degC\n\
             1,2025/01/02 03:04:05,0,+ 21.5\n2,2025/01/02 03:04:06,0,+++++++",
            "number,time,ms [ms],wall [°C]\n1,2025-01-02 03:04:05,0,21.5\n2,2025-01-02 03:04:06,0,",
        ),
        (
            "Plot Title: x\n#,\"Date Time\",\"Temp, °F (LGR S/N: 1, LBL: duct)\"\n1,12/31/24 11:59:59 PM,70.125",
            "\"#\",Date Time,duct [°F]\n1,2024-12-31 23:59:59,70.125",
        ),
    ] {
        assert_eq!(clean(log), expected);
    }
}

#[test]
fn what_the_file_cannot_settle_is_refused() {
    for (text, words) in [
        ("a\tb\n12,500\t13,200", "decimal = \"comma\""),
        ("a;b\n950;1\n1.200;2", "`1.200` may be 1.200 or 1200"),
        ("a,b\n1,5,2,5\n3,5,4,5", "line 2: 4 cells under 2 headings"),
        ("a,b\n1,\"x\n2,3\n", "line 2: a quote opens here"),
        ("a,b,c,d\n1,\"x,2,3\n2,3,4,y\"\n", "line 2: a quote opens here"),
        ("a,b\n1,2\n3,4\nc,d\n5,6", "line 4: `c,d` looks like the headings of a second table"),
        ("a b c\n1 2 3\n1 2 3\n4 5", "line 4: 2 cells under 3 headings"),
        ("run;Re\n1;12.500\n2;9.800", "`12.500` may be"),
        ("run,T\n1,2\n2,3\n\nSecond\nrun,T,p\n3,4,5\n4,5,6\n5,6,7", "a table at line 1 and another"),
        ("#units:,°C\nt,a\n1,2\n#units:,°F\n3,4", "line 4: the units change"),
        ("a,b\n", "at least one row"),
        ("", "is empty"),
        ("PK\x03\x04 and no more", "cannot be read as a workbook"),
        ("PAR1 and no more", "Parquet"),
    ] {
        let refusal = open(text, &Options::default()).expect_err(text).to_string();
        assert!(refusal.contains(words), "{text:?}: {refusal}");
    }
    let wide = format!("{}\n{}", "a,".repeat(MOST_COLUMNS + 1), "1,".repeat(MOST_COLUMNS + 1));
    assert!(open(wide, &Options::default()).unwrap_err().to_string().contains("the limit is 16384"));
    assert!(open(vec![b'x'; 9 << 20], &Options::default()).unwrap_err().to_string().contains("limit of 4 MiB"));
}

#[test]
fn what_is_left_out_or_doubtful_is_announced() {
    for (text, words) in [
        ("a,b\n1,2\n2,BURNOUT\n3,NaN", "2 in `b` (first in line 3: `BURNOUT`)"),
        ("a,b\n1,2\n2,oops\n3,4", "line 3, holds `oops`"),
        ("a,b\n1,2\n2,-9999", "missing = \"-9999\""),
        ("a,b,c\n1,2,3\n1,2,3\n2,3", "1 line is cut short"),
        ("a,b\n1,2\nTotal,2", "line 3: `Total,2`"),
        ("t,x\n03/04/2025,1", "dates = \"day-first\""),
        ("a,b\n1.5,\"1,234\"", "thousands marks"),
    ] {
        let remarks = open(text, &Options::default()).unwrap().1;
        assert!(remarks.contains(words), "{text:?}: {remarks}");
    }
}

#[test]
fn every_guess_can_be_overruled() {
    let given = |text: &[u8], options: Options| open(text, &options).unwrap().0;
    let none = Options::default;
    assert_eq!(given(b"a\tb\n12,500\t1", Options { decimal: Some(Mark::Point), ..none() }), "a,b\n12500,1");
    assert_eq!(given(b"a,b\n1,5", Options { separator: Some(Separator::Semicolon), ..none() }), "\"a,b\"\n1.5");
    assert_eq!(given(b"\xe8as,b\n1,2", Options { encoding: Some("cp1250".into()), ..none() }), "čas,b\n1,2");
    assert_eq!(
        given(b"a,b\nrpm,V\n1,2", Options { heading_line: Some(1), unit_line: Some(2), ..none() }),
        "a [rpm],b [V]\n1,2"
    );
    assert_eq!(given(b"a,b\n0,0\n1,2\nSum,3\n9,9", Options { lines: Some(3..=4), ..none() }), "a,b\n1,2\n\"Sum\",3");
    assert_eq!(
        given(
            b"a,b\n1.10,-1\n2,x",
            Options { missing: vec!["-1".into(), "x".into()], text: vec!["a".into()], ..none() }
        ),
        "a,b\n1.10,\n2,"
    );
    assert_eq!(
        given(b"t,x\n03/04/2025,1", Options { dates: Some(DateOrder::MonthFirst), ..none() }),
        "t,x\n2025-03-04,1"
    );
    assert_eq!(
        given(b"t,x\n12:30,1", Options { short_times: Some(ShortTime::MinutesSeconds), ..none() }),
        "t,x\n00:12:30,1"
    );
    assert_eq!(given(b"a,1,2\nb,3,4", Options { runs_in: Some(Runs::Columns), ..none() }), "a,b\n1,3\n2,4");
}

#[test]
fn times_count_on_past_midnight() {
    let seconds = |text: &str| {
        let table = Opened::bytes(text.into(), "t", &Options::default())?.chunk(0..9)?;
        table.seconds(table.time_column().unwrap().name())
    };
    assert_eq!(seconds("t,x\n23:59:58,1\n00:00:01,1").unwrap(), [0.0, 3.0]);
    assert_eq!(seconds("t,x\n59:58.5,1\n00:01.0,1").unwrap(), [0.0, 2.5]);
    assert_eq!(seconds("d;t;x\n28.02.2024;10:00:00;1\n01.03.2024;10:00:00;1").unwrap(), [0.0, 172_800.0]);
    assert_eq!(seconds("t,x\n2025-03-30T01:59:00+01:00,1\n2025-03-30T03:00:00+02:00,1").unwrap(), [0.0, 60.0]);
    assert_eq!(seconds("t,x\n03/04/2025 10:00,1\n03/04/2025 10:01,1").unwrap(), [0.0, 60.0]);
    assert_eq!(seconds("time [min],x\n1,1\n2.5,1").unwrap(), [60.0, 150.0]);
    for unclear in ["t,x\n03/04/2025 10:00,1\n04/04/2025 10:00,1", "t,x\n12:30,1", "time,x\n45730.5,1"] {
        assert!(seconds(unclear).is_err(), "{unclear}");
    }
}

#[test]
fn a_late_cell_decides_for_the_whole_file() {
    let mut text = "a\tb\r\n".to_owned() + &"1,250\t\"x\r\ny\"\r\n".repeat(30_000);
    text += "0,5\tz";
    let opened = Opened::bytes(text.into(), "t", &Options::default()).unwrap();
    let table = opened.chunk(9_000..40_000).unwrap();
    assert_eq!(table.columns()[0].values().unwrap().iter().sum::<f64>(), 21_000.0 * 1.25 + 0.5);
    assert_eq!(table.place(21_000).unwrap(), "t, line 60002");
}

#[test]
fn a_workbook_is_read_like_a_text_file() {
    use rust_xlsxwriter::{ExcelDateTime, Format, Formula, Workbook};
    let mut book = Workbook::new();
    book.add_worksheet().set_name("Cover").unwrap().write(0, 0, "Made up").unwrap();
    let (sheet, plain) = (book.add_worksheet().set_name("Runs").unwrap(), Format::new());
    sheet.merge_range(0, 1, 0, 3, "A title", &plain).unwrap();
    sheet.merge_range(2, 1, 3, 1, "when", &plain).unwrap();
    sheet.merge_range(2, 2, 2, 3, "hot [°C]", &plain).unwrap();
    sheet.write_row(3, 2, ["in", "out"]).unwrap();
    let moment = ExcelDateTime::parse_from_str("2025-03-04 10:30:00").unwrap();
    for row in [4, 5] {
        sheet.write_with_format(row, 1, &moment, &Format::new().set_num_format("d/m/yy h:mm")).unwrap();
        sheet.write(row, 2, 1.234).unwrap().write(row, 3, Formula::new("=C5*2").set_result("2.468")).unwrap();
    }
    let bytes = book.save_to_buffer().unwrap();
    let row = "\n2025-03-04 10:30:00,1.234,2.468";
    assert_eq!(open(bytes.clone(), &Options::default()).unwrap().0, format!("when,hot in [°C],hot out [°C]{row}{row}"));
    let part = Options { sheet: Some("runs".into()), range: Some("C4:D5".into()), ..Options::default() };
    assert_eq!(open(bytes, &part).unwrap().0, "in,out\n1.234,2.468");
}

#[test]
fn numbers_beside_a_stray_word_keep_their_digits_and_their_size() {
    assert_eq!(
        clean("tag;y\n1,1;2,5\n1,10;3,5\n1,5e200;1\nvalve;4,5\n"),
        "tag,y\n1.1,2.5\n1.10,3.5\n1.5e200,1\nvalve,4.5"
    );
    let opened = Opened::bytes(b"flow,y\n1.251,0.5\nERR7,0.5\n1.234,0.5\n".into(), "t", &Options::default()).unwrap();
    let written = crate::write::Encoder::new(crate::write::Format::CsvSemicolon).whole(&opened.chunk(0..3).unwrap());
    assert_eq!(clean(&String::from_utf8(written).unwrap()), "flow,y\n1.251,0.5\nERR7,0.5\n1.234,0.5");
}

use super::{Table, TableError, TableOptions};
use crate::task::finish;
use crate::testing::seeded;
use proptest::prelude::*;

fn read(text: &str) -> Result<Table, TableError> {
    finish(super::read(text.as_bytes(), &TableOptions::default()))
}

fn plain(text: &str) -> String {
    read(text).unwrap_or_else(|error| panic!("{text:?}: {}", error.message)).to_csv().replace('"', "")
}

#[test]
fn a_table_as_people_save_it_reads_like_a_clean_one() {
    for text in [
        "year,catch\n1990,15.9\n1991,\n1992,1028.5",
        "\u{feff}sep=;\r\nyear;catch\r\n1990;15,9\r\n1991;#N/A\r\n1992;1.028,5\r\n",
        "Landings; north, 2020\n\nyear\tcatch\n1990\t15.9\n1991\tNA\n\t\n1992\t1 028.5\n\nSource: a survey\n",
        "2020\nyear, catch\n(yr),(t)\n1990, \"15.9\"\n1991,-\n1992, \"1,028.5\"\nTotal,1044.4\n",
        "# a comment\n  year   catch\n  1990    15.9\n  1991      NA\n  1992  1028.5\n",
        ",year,catch,\n,1990,$15.90,\n,1991\n,year,catch,\n,1992,1.0285E+03,\n",
        "port,year,catch\nA,1990,15.9\nA,1991,n/a\nB,1992,1'028.5",
        "year|catch\r1990/91|15.9\r1991/92|\r1992/93|1028.5\r",
    ] {
        assert_eq!(plain(text), "year,catch\n1990,15.9\n1991,NA\n1992,1028.5\n", "{text:?}");
    }
    assert_eq!(plain("a;b\n1,234;0,5\n(2);−3%"), "a,b\n1.234,0.5\n-2,-0.03\n");
    assert_eq!(plain("t x\n0 1,5\n1 2,75\n2 3,5"), "t,x\n0,1.5\n1,2.75\n2,3.5\n");
    assert_eq!(plain("t,x\nMean,5\n0:30,:\n01:45:00,...\n26:00,#NV\n27:00,4"), "t,x\n0.5,NA\n1.75,NA\n26,NA\n27,4\n");
    assert_eq!(plain(",0,1\n0,5,6\n1,7,8"), "column 1,0,1\n0,5,6\n1,7,8\n");
    assert_eq!(read("fish,1990,1991,1992\ncod,5,6,9\nling,1,2,4").unwrap().names, ["1990", "1991", "1992"]);
    assert_eq!(plain("1,2\n3,4"), "column 1,column 2\n1,2\n3,4\n");
    assert_eq!(plain("x\n1.5\n2"), "x\n1.5\n2\n");
}

#[test]
fn dates_become_years() {
    for dates in [
        ["2020-07-02", "2021-01-01"],
        ["02.07.2020", "1.1.2021"],
        ["2 Jul 2020", "1 January 2021"],
        ["2020/07/02 00:00", "2021-01-01T00:00:00Z"],
        ["\"July 2, 2020\"", "Jan 2021"],
    ] {
        assert_eq!(plain(&format!("t,x\n{},1\n{},2", dates[0], dates[1])), "t,x\n2020.5,1\n2021,2\n");
    }
    assert_eq!(plain("t;x\n01.2020;1,5\n01.2021;1.200"), "t,x\n2020,1.5\n2021,1200\n");
    assert_eq!(plain("t,x\n1.2020,1\n2.2021,2"), "t,x\n1.202,1\n2.2021,2\n");
    assert_eq!(read("t,x\n7/2/2020,1\n12/31/2020,2").unwrap().columns[0][0], 2020.5);
}

#[test]
fn what_reads_two_ways_is_asked() {
    for (text, values) in [
        ("t\tx\n1\t1,234", [1234.0, 1.234]),
        ("t;x\n1;1.234", [1.234, 1234.0]),
        ("t\tx\n1\t1.200\n2\t950", [1.2, 1200.0]),
        ("x,t\n1,02/07/2020", [2020.5, 2020.0 + 37.0 / 366.0]),
    ] {
        let answers = read(text).unwrap_err().answers;
        assert_eq!(
            answers
                .iter()
                .map(|answer| finish(super::read(text.as_bytes(), &answer.options)).unwrap().columns[1][0])
                .collect::<Vec<_>>(),
            values
        );
    }
}

#[test]
fn a_table_that_cannot_be_read_says_where() {
    let bad = [
        "",
        "only words\nhere",
        "t,x\n1,2\n\n\n2,1,028.5",
        "t,x\n1,abc\n2,3\n3,4",
        "t;x\n1;1.5\n2;2,5",
        "t,x\n1,2\n2,<0.5\n3,4",
        "t,x\n1/2/03,1",
        "t,x\n13/1/2020,1\n1/13/2020,2",
        "t,x\n1,\"2\n2,3\n3,4\n",
    ];
    insta::assert_snapshot!(bad.map(|text| format!("{text:?}\n    {}\n", read(text).unwrap_err().message)).concat());
    for (text, line) in [("t,x\n<1990,1\n1991,2\n1992,3", 2), ("t,x\n1991,2\n1992,3\n1993 (p),4", 4)] {
        assert!(read(text).unwrap_err().message.starts_with(&format!("On line {line},")), "{text}");
    }
    assert!(read(&"1,2\n".repeat(5_300_000)).unwrap_err().message.contains("20 MB"));
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn a_table_reads_back_from_its_own_text(rows in prop::collection::vec((-1e6..1e6f64, prop::option::of(prop::num::f64::NORMAL)), 1..20), name in "[a-zé][a-z,;\" ]{0,8}[)%]") {
        let table = Table { names: vec!["t".into(), name.split_whitespace().collect::<Vec<_>>().join(" ")], columns: vec![rows.iter().map(|row| (row.0 * 1e3).round() / 1e3).collect(), rows.iter().map(|row| row.1.unwrap_or(f64::NAN)).collect()], ..Table::default() };
        prop_assert_eq!(read(&table.to_csv()).unwrap().to_csv(), table.to_csv());
    }
}

#[test]
fn a_stray_byte_wide_digits_and_day_counts_are_read_as_meant() {
    let bytes = ["Größe,date\n１５．９,43835\n2,43878\n# caf".as_bytes(), b"\xe9\n"].concat();
    let table = crate::task::finish(super::read(&bytes, &TableOptions::default())).unwrap();
    assert_eq!(table.to_csv(), "\"Größe\",\"date\"\n15.9,43835\n2,43878\n");
    assert!(table.notes.concat().contains("count of days"));
}

fn answered(text: &str, options: &TableOptions) -> Table {
    finish(super::read(text.as_bytes(), options)).unwrap()
}

#[test]
fn a_mark_that_a_footnote_explains_is_taken_off() {
    for (marked, footnote) in [
        ("1991*,25.7", "* provisional"),
        ("1991**,25.7†", "Notes: ** provisional; † revised in 2020"),
        ("1991 *,25.7", "Source: the survey. * provisional"),
        ("1991 (p),25.7", "(p) provisional"),
        ("1991,25.7a", "a) provisional"),
        ("1991¹,25.7", "¹provisional"),
        ("*1991,25.7[1]", "*,provisional\n[1] revised"),
    ] {
        let text = format!("year,catch\n1990,15.9\n{marked}\n\n{footnote}\n");
        assert_eq!(plain(&text), "year,catch\n1990,15.9\n1991,25.7\n", "{text}");
        assert!(read(&text).unwrap().notes.concat().contains("The footnote says “provisional”"), "{text}");
    }
    for rest in ["1991*,2", "1991*,2\n† revised", "1991,2k\nk = thousands"] {
        assert!(read(&format!("t,x\n1989,1\n1990,1\n{rest}")).unwrap_err().message.starts_with("On line 4"), "{rest}");
    }
}

#[test]
fn row_names_from_r_shift_no_column() {
    for separator in [" ", ",", "\t", ";"] {
        for text in [
            "\"t\"|\"N\"\n\"1\"|0|7\n\"2\"|5|8\n\"3\"|10|NA",
            "\"t\"|\"N\"\n\"4\"|0|7\n\"9\"|5|8\n\"12\"|10|NA",
            "t|N\n1|0|7\n2|5|8\n3|10|NA",
            "t|N\nnorth|0|7\nsouth|5|8\neast|10|NA",
        ] {
            let table = read(&text.replace('|', separator)).unwrap();
            assert_eq!(table.column("t").unwrap(), [0.0, 5.0, 10.0], "{text}");
            assert_eq!(table.column("N").unwrap()[..2], [7.0, 8.0], "{text}");
        }
    }
    for text in [
        "t,x\n1,1,200\n2,1,350\n3,2,100",
        "t,x\n1990,15,9\n1991,25,7",
        "\"t\",\"x\"\n\"5\",\"1\",\"2\"\n\"7\",\"3\",\"4\"",
    ] {
        assert!(read(text).unwrap_err().message.contains("has 3 cells"), "{text}");
    }
}

#[test]
fn unquoted_row_names_that_could_be_data_are_asked_about() {
    assert!(read("t N\n3 0 7\n9 5 8").unwrap_err().message.contains("R's row names, give it a heading"));
}

#[test]
fn serials_are_offered_as_dates() {
    // These are 15 March 1990 and 1991, each 73 days into its year.
    for text in ["year,x\n32947,20000\n33312,30000", "sampled,x\n32947,1\n33312,2"] {
        let table = read(text).unwrap();
        assert_eq!(table.columns[0], [32947.0, 33312.0]);
        let dated = answered(text, &table.offers[0].options);
        assert_eq!(dated.columns, [vec![1990.2, 1991.2], table.columns[1].clone()]);
    }
    assert_eq!(read("biomass,year\n32947,1990\n33312,1991").unwrap().offers, []);
}

#[test]
fn limits_and_errors_are_offered_as_gaps() {
    let text = "t,x,y\n1,<0.5,4\n2,3,#DIV/0!\n#NAME?,4,5\n4,5,6\n5,6,7";
    let error = read(text).unwrap_err();
    let table = answered(text, &error.answers[0].options);
    assert_eq!(table.to_csv().replace('"', ""), "t,x,y\n1,NA,4\n2,3,NA\nNA,4,5\n4,5,6\n5,6,7\n");
    assert!(table.notes.concat().contains("3 cells were read as gaps"));
    assert!(crate::scenario::Error::from(error).message.ends_with("gaps: [\"#DIV/0!\", \"#NAME?\", \"<0.5\"]."));

    for at_an_end in ["t,x\n#REF!,1\n2,3\n3,4", "t,x\n1,1\n2,3\n#REF!,4"] {
        assert_eq!(answered(at_an_end, &read(at_an_end).unwrap_err().answers[0].options).rows(), 3);
    }

    let mostly = "t,x\n1,<0.5\n2,<0.5\n3,0.7";
    assert_eq!(answered(mostly, &read(mostly).unwrap().offers[0].options).columns[1][2], 0.7);
    assert_eq!(read("t,x\n1,2\n2,1o\n3,4").unwrap_err().answers, []);
}

#[test]
fn columns_between_spaces_never_shift() {
    for (text, header) in [
        ("# t N P\n1 5 7\n2 6 8", "t,N,P"),
        ("#t N P\n1 5 7\n2 6 8", "t,N,P"),
        ("Year  Total catch  CPUE\n1  5  7\n2  6  8", "Year,Total catch,CPUE"),
        ("Year Catch (wet t) CPUE\n1 5 7\n2 6 8", "Year,Catch (wet t),CPUE"),
        ("\"t\" \"N\"\n\"1\" 5 7\n\"2\" 6 8", "row,t,N"),
        ("| t | N | P |\n| --- | ---: | --- |\n| 1 | 5 | 7 |\n| 2 | 6 | 8 |", "t,N,P"),
    ] {
        assert_eq!(plain(text), format!("{header}\n1,5,7\n2,6,8\n"));
    }
    for text in
        ["Year Catch CPUE\n1990 500 1.2\n1991     1.1\n1992 700 1.0", "Year Total catch\n1 2\n3 4", "1 2 3\n4 6\n7 8 9"]
    {
        assert!(read(text).unwrap_err().message.contains("With spaces between"), "{text}");
    }
}

use crate::exchange::table::{self, Table, TableError, TableOptions};
use crate::task::finish;
use Cell::{Clock, Duration, Fault, Number, Stamp, Words};
use std::io::{Cursor, Write};

/// A clock, a duration and a stamp are in days.
#[derive(Clone, Copy)]
enum Cell {
    Words(&'static str),
    Number(f64),
    Clock(f64),
    Duration(f64),
    Stamp(f64),
    Fault(&'static str),
}

type Sheet = (&'static str, Vec<Vec<Cell>>);

/// Excel's built-in formats for a number, a clock, a duration and a stamp.
const FORMATS: [u16; 4] = [0, 20, 46, 22];

impl Cell {
    /// Its index in [`FORMATS`], and its value.
    fn formatted(self) -> (u16, f64) {
        match self {
            Number(value) => (0, value),
            Clock(days) => (1, days),
            Duration(days) => (2, days),
            Stamp(days) => (3, days),
            Words(_) | Fault(_) => unreachable!(),
        }
    }
}

fn zipped(parts: Vec<(String, String)>) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, text) in parts {
        archive.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(text.as_bytes()).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

fn rows_as_xml(rows: &[Vec<Cell>], tag: &str, cell: fn(Cell) -> String) -> String {
    let row = |row: &Vec<Cell>| format!("<{tag}>{}</{tag}>", row.iter().copied().map(cell).collect::<String>());
    rows.iter().map(row).collect::<Vec<_>>().concat()
}

fn xlsx(sheets: &[Sheet]) -> Vec<u8> {
    const KINDS: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    let cell = |cell: Cell| match cell {
        Words(words) => format!("<c t='inlineStr'><is><t>{words}</t></is></c>"),
        Fault(name) => format!("<c t='e'><v>{name}</v></c>"),
        _ => format!("<c s='{}'><v>{}</v></c>", cell.formatted().0, cell.formatted().1),
    };
    let mut parts = Vec::new();
    let (mut names, mut links) = (String::new(), String::new());
    for (id, (name, rows)) in sheets.iter().enumerate() {
        names += &format!("<sheet name='{name}' r:id='r{id}'/>");
        links += &format!("<Relationship Id='r{id}' Type='{KINDS}/worksheet' Target='worksheets/{id}.xml'/>");
        let rows = rows_as_xml(rows, "row", cell);
        parts
            .push((format!("xl/worksheets/{id}.xml"), format!("<worksheet><sheetData>{rows}</sheetData></worksheet>")));
    }
    let styles = FORMATS.map(|id| format!("<xf numFmtId='{id}'/>")).concat();
    let root = format!("<Relationship Id='r' Type='{KINDS}/officeDocument' Target='xl/workbook.xml'/>");
    parts.extend([
        ("_rels/.rels".into(), format!("<Relationships>{root}</Relationships>")),
        ("xl/workbook.xml".into(), format!("<workbook xmlns:r='{KINDS}'><sheets>{names}</sheets></workbook>")),
        ("xl/_rels/workbook.xml.rels".into(), format!("<Relationships>{links}</Relationships>")),
        ("xl/styles.xml".into(), format!("<styleSheet><cellXfs>{styles}</cellXfs></styleSheet>")),
    ]);
    zipped(parts)
}

fn ods(sheets: &[Sheet]) -> Vec<u8> {
    let cell = |cell: Cell| {
        let value = match cell {
            Words(words) | Fault(words) => format!("office:string-value='{words}'"),
            Clock(days) | Duration(days) => {
                let (sign, seconds) = (if days < 0.0 { "-" } else { "" }, days.abs() * 86_400.0);
                format!("office:time-value='{sign}PT{}H00M{}S'", (seconds / 3600.0).floor(), seconds % 3600.0)
            }
            Number(value) | Stamp(value) => format!("office:value='{value}'"),
        };
        format!("<table:table-cell {value}/>")
    };
    let table = |(name, rows): &Sheet| {
        format!("<table:table table:name='{name}'>{}</table:table>", rows_as_xml(rows, "table:table-row", cell))
    };
    zipped(vec![
        ("mimetype".into(), "application/vnd.oasis.opendocument.spreadsheet".into()),
        ("META-INF/manifest.xml".into(), "<manifest/>".into()),
        ("content.xml".into(), format!("<body>{}</body>", sheets.iter().map(table).collect::<String>())),
    ])
}

/// The records are those of Excel 97, each a kind, a length and its fields.
fn xls(sheets: &[Sheet]) -> Vec<u8> {
    const BEGIN: u16 = 0x809;
    const END: u16 = 0xa;
    const STYLE: u16 = 0xe0;
    const SHEET: u16 = 0x85;
    const LABEL: u16 = 0x204;
    const NUMBER: u16 = 0x203;
    let words = |words: &[u16]| words.iter().flat_map(|word| word.to_le_bytes()).collect::<Vec<u8>>();
    let record = |kind: u16, fields: &[&[u8]]| [words(&[kind, fields.concat().len() as u16]), fields.concat()].concat();
    let begin = |part: u16| record(BEGIN, &[&words(&[0x600, part]), &[0; 12]]);

    let mut bodies = Vec::new();
    for (_, rows) in sheets {
        let mut body = begin(0x10);
        for (row, cells) in (0..).zip(rows) {
            for (column, &cell) in (0..).zip(cells) {
                body.extend(match cell {
                    Words(text) | Fault(text) => {
                        record(LABEL, &[&words(&[row, column, 0, text.len() as u16]), &[0], text.as_bytes()])
                    }
                    _ => {
                        record(NUMBER, &[&words(&[row, column, cell.formatted().0]), &cell.formatted().1.to_le_bytes()])
                    }
                });
            }
        }
        bodies.push([body, record(END, &[])].concat());
    }
    let head = |mut offset: usize| {
        let mut head = begin(5);
        head.extend(FORMATS.iter().flat_map(|&id| record(STYLE, &[&words(&[0, id]), &[0; 16]])));
        for ((name, _), body) in sheets.iter().zip(&bodies) {
            head.extend(record(
                SHEET,
                &[&(offset as u32).to_le_bytes(), &[0, 0, name.len() as u8, 0], name.as_bytes()],
            ));
            offset += body.len();
        }
        [head, record(END, &[])].concat()
    };
    compound_file("Workbook", &[head(head(0).len()), bodies.concat()].concat())
}

fn compound_file(stream: &str, contents: &[u8]) -> Vec<u8> {
    let mut file = cfb::CompoundFile::create(Cursor::new(Vec::new())).unwrap();
    file.create_stream(stream).unwrap().write_all(contents).unwrap();
    file.flush().unwrap();
    file.into_inner().into_inner()
}

fn read(bytes: &[u8], options: &TableOptions) -> Result<Table, TableError> {
    finish(table::read(bytes, options))
}

/// A sheet with these cells as `t`, and a count as `x`.
fn series(name: &'static str, cells: impl IntoIterator<Item = Cell>) -> Sheet {
    let rows = cells.into_iter().zip(1..).map(|(cell, count)| vec![cell, Number(f64::from(count))]);
    (name, [vec![Words("t"), Words("x")]].into_iter().chain(rows).collect())
}

fn assert_times(book: &[u8], expected: &[f64], tolerance: f64) {
    let times = read(book, &TableOptions::default()).unwrap().columns.remove(0);
    assert_eq!(times.len(), expected.len());
    assert!(times.iter().zip(expected).all(|(a, b)| (a - b).abs() < tolerance), "{times:?}");
}

#[test]
fn the_first_sheet_with_a_table_is_read_unless_another_is_chosen() {
    let sheets = [
        ("Notes", vec![vec![Words("A survey")], vec![Words("Collected in 2021")]]),
        ("About", vec![vec![Words("Year"), Number(2021.0)], vec![Words("Boats"), Number(12.0)]]),
        series("North", [Number(1.5), Number(2.5)]),
        series("South", [Number(7.0), Number(8.0)]),
    ];
    for write in [xlsx, xls, ods] {
        let book = write(&sheets);
        let table = read(&book, &TableOptions::default()).unwrap();
        assert_eq!(table.columns, [[1.5, 2.5], [1.0, 2.0]]);
        assert_eq!((table.sheets.join(" ").as_str(), table.sheet), ("About North South", 1));
        assert_eq!(read(&book, &TableOptions::for_sheet("South")).unwrap().columns[0], [7.0, 8.0]);
        assert!(read(&book, &TableOptions::for_sheet("Suoth")).unwrap_err().message.contains("Did you mean South?"));

        let message = read(&write(&sheets[..1]), &TableOptions::default()).unwrap_err().message;
        assert_eq!(message, "No sheet of this workbook has a table of numbers. It has “Notes”.");
    }
}

#[test]
fn durations_and_clocks_are_hours() {
    let seconds = [0.2, 0.4, 0.6, -5400.0, 129_600.0];
    let hours = [24.0, 23.0, 0.5, 25.0, -0.5];
    for write in [xlsx, xls, ods] {
        assert_times(
            &write(&[series("A", seconds.map(|s| Duration(s / 86_400.0)))]),
            &seconds.map(|s| s / 3600.0),
            1e-12,
        );
        assert_times(&write(&[series("A", hours.map(|h| Clock(h / 24.0)))]), &hours, 1e-12);
    }
}

#[test]
fn stamps_keep_their_seconds_and_their_century() {
    // Day 43831 is 1 January 2020, and day -18260 is 1 January 1850.
    let days: Vec<f64> = (0..=24).map(|hour| f64::from(hour) / 24.0).chain([0.25 / 86_400.0]).collect();
    let years: Vec<f64> = days.iter().map(|day| 2020.0 + day / 366.0).collect();
    for write in [xlsx, xls] {
        assert_times(&write(&[series("A", days.iter().map(|day| Stamp(43_831.0 + day)))]), &years, 1e-11);
        assert_times(&write(&[series("A", [-18_260.0, 1.0, 367.0].map(Stamp))]), &[1850.0, 1900.0, 1901.0], 1e-11);
    }
}

#[test]
fn an_error_cell_is_named_and_can_become_a_gap() {
    let cells = [Number(1.0), Fault("#SPILL!"), Fault("#CALC!"), Fault("#NEW!"), Number(5.0), Number(6.0), Number(7.0)];
    let book = xlsx(&[series("A", cells), series("B", [Number(1.0), Number(2.0)])]);
    let TableError { message, answers } = read(&book, &TableOptions::default()).unwrap_err();
    assert!(message.starts_with("In the sheet “A”: On line 3, “#SPILL!”"), "{message}");
    assert_eq!(read(&book, &answers[0].options).unwrap().columns[0].iter().filter(|t| t.is_nan()).count(), 3);
    assert_eq!(read(&book, &answers[1].options).unwrap().rows(), 2);
}

#[test]
fn a_locked_or_cut_workbook_is_refused() {
    let refusal = |bytes: &[u8]| read(bytes, &TableOptions::default()).unwrap_err().message;
    assert!(refusal(&compound_file("EncryptedPackage", b"locked")).contains("has a password"));
    for write in [xlsx, xls, ods] {
        let book = write(&[series("A", [Number(1.0), Number(2.0)])]);
        assert!(refusal(&book[..book.len() / 3]).contains("not an .xlsx, .xls or .ods workbook"));
    }
}

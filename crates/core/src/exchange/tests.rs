use super::csv::{self, Column};
use super::{encoding, model_file};
use crate::testing::linked;

#[test]
fn text_reads_the_same_in_every_encoding_that_notepad_saves() {
    let plain = "x' = -µ x # décès – 5 €\nx(0) = 1\n";
    let saved = plain.replace('\n', "\r\n");
    let wide = |bom: &str, bytes: fn(u16) -> [u8; 2]| {
        (bom.to_owned() + &saved).encode_utf16().flat_map(bytes).collect::<Vec<u8>>()
    };
    let ansi = saved
        .chars()
        .map(|c| {
            if c == '€' {
                0x80
            } else if c == '–' {
                0x96
            } else {
                c as u8
            }
        })
        .collect();
    let files = [
        saved.clone().into_bytes(),
        format!("\u{feff}{saved}").into_bytes(),
        wide("\u{feff}", u16::to_le_bytes),
        wide("\u{feff}", u16::to_be_bytes),
        wide("", u16::to_le_bytes),
        ansi,
    ];
    files.iter().for_each(|bytes| assert_eq!(encoding::decode(bytes).unwrap().text, plain));
    assert!(
        encoding::decode(b"PK\x03\x04\x14\0\0\0word/document.xml")
            .unwrap_err()
            .message
            .contains("not a plain text file")
    );
}

#[test]
fn a_saved_file_opens_with_its_settings() {
    let study = linked("model=schaefer&preset=nile-perch&p.E=7&pin1.v=1&title=Cod%0A%23&view=harvest");
    let opened = model_file::read(model_file::write(&study).as_bytes()).unwrap().study().unwrap();
    assert_eq!(
        (&opened.setup, &opened.scenario.title, opened.scenario.view),
        (&study.setup, &study.scenario.title, study.scenario.view)
    );
    assert_eq!(opened.comparison().others[0].setup, study.comparison().others[0].setup);
    let released = model_file::read(b"x' = -k x\nx(0) = 1\nk = 2\n# creel settings: v=1&p.k=3\n").unwrap();
    assert_eq!(released.study().unwrap().setup.parameters, [3.0]);
}

#[test]
fn no_cell_starts_a_formula() {
    let columns =
        ["=1+1", "\t@SUM(A1)", "a;-2", "say \"t\", twice"].map(|heading| Column::numbers(heading, [-1.5, f64::NAN]));
    assert_eq!(
        csv::write(&columns),
        "\u{feff}'=1+1,' @SUM(A1),\"a;'-2\",\"say \"\"t\"\", twice\"\r\n-1.5,-1.5,-1.5,-1.5\r\n,,,\r\n"
    );
}

#[test]
fn a_file_goes_to_the_reader_for_its_kind() {
    use super::FileKind;
    let (model, table) = (b"# Fish\nx' = -x\npopulation x", b"sep=;\nyear;catch\n1990;1");
    let kinds = [
        FileKind::of("a.txt", model),
        FileKind::of("a.txt", table),
        FileKind::of("A.ODE.txt", model),
        FileKind::of("", table),
        FileKind::of("", b"https://example.org/#model=quota\n"),
    ];
    assert_eq!(kinds, [FileKind::Model, FileKind::Table, FileKind::Ode, FileKind::Table, FileKind::Link]);
}

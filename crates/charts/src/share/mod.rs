//! An address as it is handed on: in course notes, and as a QR code.

use creel_core::text::escaped;
use qrcodegen::{QrCode, QrCodeEcc};

/// Some mail programs and course systems cut a longer address.
pub const LONG_LINK: usize = 2000;
const HEIGHT: u32 = 420;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SnippetFormat {
    Html,
    Quarto,
    Markdown,
    Jupyter,
}

impl SnippetFormat {
    pub const ALL: [(SnippetFormat, &str); 4] = [
        (SnippetFormat::Html, "HTML (Canvas, Moodle)"),
        (SnippetFormat::Quarto, "Quarto"),
        (SnippetFormat::Markdown, "Markdown"),
        (SnippetFormat::Jupyter, "Jupyter"),
    ];
}

pub fn snippet(host: SnippetFormat, address: &str, title: &str) -> String {
    let encoded = |c: char| {
        if c.is_ascii() && (!c.is_ascii_graphic() || "\"'<>()\\`{}".contains(c)) {
            format!("%{:02X}", c as u32)
        } else {
            c.to_string()
        }
    };
    let address: String = address.chars().map(encoded).collect();
    // Markdown, and the templates of Quarto and Jekyll, give more characters a meaning than HTML does.
    let inert = |c: char| if "`*_[]{}$\\|~".contains(c) { format!("&#{};", c as u32) } else { c.to_string() };
    let title: String = escaped(&title.split_whitespace().collect::<Vec<_>>().join(" ")).chars().map(inert).collect();
    let frame = format!(
        r#"<iframe src="{}" title="{title}" width="100%" height="{HEIGHT}" style="border: 0" loading="lazy"></iframe>"#,
        escaped(&address)
    );
    match host {
        SnippetFormat::Html => frame,
        SnippetFormat::Quarto => format!("```{{=html}}\n{frame}\n```"),
        SnippetFormat::Markdown => format!("{frame}\n\n[Open the model]({})", address.replace("&embed=1", "")),
        SnippetFormat::Jupyter => {
            format!("from IPython.display import IFrame\nIFrame(\"{address}\", width=\"100%\", height={HEIGHT})")
        }
    }
}

/// An SVG picture, unless the address is too long for any QR code.
pub fn qr_code(address: &str) -> Option<String> {
    const MARGIN: i32 = 4;
    let code = QrCode::encode_text(address, QrCodeEcc::Low).ok()?;
    let dark =
        (0..code.size().pow(2)).map(|k| (k % code.size(), k / code.size())).filter(|&(x, y)| code.get_module(x, y));
    let (path, side) = (
        dark.map(|(x, y)| format!("M{} {}h1v1h-1z", x + MARGIN, y + MARGIN)).collect::<String>(),
        code.size() + 2 * MARGIN,
    );
    Some(format!(
        r##"<svg viewBox="0 0 {side} {side}" shape-rendering="crispEdges" aria-hidden="true"><path fill="#fff" d="M0 0h{side}v{side}H0z"/><path d="{path}"/></svg>"##
    ))
}

//! The text to paste into course notes to embed a scenario. The address and the title are users' text, so both are
//! escaped for every language that the snippet may pass through.

use creel_core::text::escaped;

/// The frame's height in pixels, which holds the compact page's plot and sliders.
const HEIGHT: u32 = 420;
/// These would end an attribute, a Python string or a Markdown link, or start a template.
const SPECIAL_IN_ADDRESS: &str = "\"'<>()\\`{}";
/// Markdown, and the templates of Quarto and Jekyll, give these a meaning that HTML does not.
const SPECIAL_IN_TITLE: &str = "`*_[]{}$\\|~";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SnippetFormat {
    Html,
    Quarto,
    Markdown,
    Jupyter,
}

impl SnippetFormat {
    /// Each with its name in the page's menu.
    pub const ALL: [(SnippetFormat, &str); 4] = [
        (SnippetFormat::Html, "HTML (Canvas, Moodle)"),
        (SnippetFormat::Quarto, "Quarto"),
        (SnippetFormat::Markdown, "Markdown"),
        (SnippetFormat::Jupyter, "Jupyter"),
    ];
}

pub fn snippet(format: SnippetFormat, address: &str, title: &str) -> String {
    let address = escaped_address(address);
    let frame = format!(
        r#"<iframe src="{}" title="{}" width="100%" height="{HEIGHT}" style="border: 0" loading="lazy"></iframe>"#,
        escaped(&address),
        escaped_title(title)
    );

    match format {
        SnippetFormat::Html => frame,
        SnippetFormat::Quarto => format!("```{{=html}}\n{frame}\n```"),
        SnippetFormat::Markdown => format!("{frame}\n\n[Open the model]({})", address.replace("&embed=1", "")),
        SnippetFormat::Jupyter => {
            format!("from IPython.display import IFrame\nIFrame(\"{address}\", width=\"100%\", height={HEIGHT})")
        }
    }
}

fn escaped_address(address: &str) -> String {
    let encoded = |c: char| {
        let is_special = c.is_ascii() && (!c.is_ascii_graphic() || SPECIAL_IN_ADDRESS.contains(c));
        if is_special { format!("%{:02X}", c as u32) } else { c.to_string() }
    };
    address.chars().map(encoded).collect()
}

fn escaped_title(title: &str) -> String {
    let one_line = title.split_whitespace().collect::<Vec<_>>().join(" ");
    let encoded = |c: char| if SPECIAL_IN_TITLE.contains(c) { format!("&#{};", c as u32) } else { c.to_string() };
    escaped(&one_line).chars().map(encoded).collect()
}

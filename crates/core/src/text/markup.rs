//! Keeps a user's text from being read as markup.

/// Text made safe for HTML and XML, in an element or an attribute. What XML cannot hold becomes a space.
pub fn escaped(text: &str) -> String {
    let text = text.replace(|c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}'), " ");
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

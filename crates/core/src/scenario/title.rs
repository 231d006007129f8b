//! What a scenario is called, on the page and in the names of the files that are saved from it.

use super::study::Study;

/// A first comment of more characters than this is a description, and not a title.
const LONGEST_TITLE: usize = 120;
/// A file's name takes only so many characters of the title, to stay readable in a list.
const TITLE_IN_FILE_NAME: usize = 40;

/// Model text's first line, if that is a short comment.
pub fn typed_title(source: &str) -> &str {
    let first_line = source.trim_start_matches('\u{feff}').trim_start().lines().next().unwrap_or_default();
    let comment = first_line.strip_prefix('#').unwrap_or_default().trim().trim_end_matches('.');
    if (1..=LONGEST_TITLE).contains(&comment.chars().count()) { comment } else { "A typed model" }
}

impl Study {
    pub fn title(&self) -> String {
        match (&self.scenario.title, self.builtin) {
            (Some(title), _) => title.clone(),
            (None, Some(builtin)) => builtin.title.to_owned(),
            (None, None) => typed_title(&self.compiled.source).to_owned(),
        }
    }

    /// The title and a few more words, as the name of a file.
    pub fn file_name(&self, words: &str, extension: &str) -> String {
        let title: String = self.title().chars().take(TITLE_IN_FILE_NAME).collect();
        let text = format!("{title} {words}").to_lowercase();
        let parts: Vec<&str> = text.split(|c: char| !c.is_alphanumeric()).filter(|part| !part.is_empty()).collect();
        let stem = if parts.is_empty() { "model".to_owned() } else { parts.join("-") };
        format!("{stem}.{extension}")
    }
}

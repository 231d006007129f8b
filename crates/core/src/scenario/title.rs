//! What a scenario is called.

use super::Study;

/// Model text's first line, if that is a short comment.
pub fn typed_title(source: &str) -> &str {
    let comment =
        source.trim_start_matches('\u{feff}').trim_start().lines().next().and_then(|line| line.strip_prefix('#'));
    comment
        .map(|line| line.trim().trim_end_matches('.'))
        .filter(|line| (1..=120).contains(&line.chars().count()))
        .unwrap_or("A typed model")
}

impl Study {
    pub fn title(&self) -> String {
        self.scenario
            .title
            .as_deref()
            .or(self.builtin.map(|builtin| builtin.title))
            .unwrap_or(typed_title(&self.compiled.source))
            .to_owned()
    }

    /// The title and a few more words, as the name of a file.
    pub fn file_name(&self, words: &str, extension: &str) -> String {
        let all = format!("{} {words}", self.title().chars().take(40).collect::<String>()).to_lowercase();
        let parts: Vec<&str> = all.split(|c: char| !c.is_alphanumeric()).filter(|part| !part.is_empty()).collect();
        format!("{}.{extension}", if parts.is_empty() { "model".to_owned() } else { parts.join("-") })
    }
}

//! The built-in models and the papers they come from. All of it is data: see `catalog.toml` and `build.rs`.

#[cfg(test)]
mod tests;

include!(concat!(env!("OUT_DIR"), "/library.rs"));

#[derive(Debug, PartialEq)]
pub struct Builtin {
    pub id: &'static str,
    pub title: &'static str,
    /// One sentence for the gallery.
    pub summary: &'static str,
    pub introduction: &'static str,
    /// The id of its paper.
    pub paper: &'static str,
    /// The parameters whose sliders come first.
    pub featured: &'static [&'static str],
    /// The first has the values of the model text.
    pub presets: &'static [Preset],
    pub source: &'static str,
}

#[derive(Debug, PartialEq)]
pub struct Preset {
    pub id: &'static str,
    pub title: &'static str,
    pub note: &'static str,
    /// What it changes, as the keys of a link.
    pub set: &'static str,
}

#[derive(Debug, PartialEq)]
pub struct Paper {
    pub id: &'static str,
    /// Authors and year.
    pub short: &'static str,
    pub citation: &'static str,
}

impl Builtin {
    const EMPTY: Builtin = Builtin {
        id: "",
        title: "",
        summary: "",
        introduction: "",
        paper: "",
        featured: &[],
        presets: &[],
        source: "",
    };

    pub fn find(id: &str) -> Option<&'static Builtin> {
        MODELS.iter().find(|model| model.id == id)
    }

    pub fn paper(&self) -> Option<&'static Paper> {
        PAPERS.iter().find(|paper| paper.id == self.paper)
    }
}

impl Preset {
    const EMPTY: Preset = Preset { id: "", title: "", note: "", set: "" };
}

impl Paper {
    const EMPTY: Paper = Paper { id: "", short: "", citation: "" };
}

/// The model that the page opens on.
pub const OPENING_MODEL: &str = "modified-effort";

//! The built-in models and the papers they come from. All of it is data: see `catalog.toml` and the crate's `build.rs`.
//!
//! A [`Builtin`] holds only what the first picture needs. Its paper and its summary are in lists of their own, and
//! stay out of the page's first download so long as nothing in that calls [`Builtin::paper`] or [`Builtin::summary`].
//! So does [`MODELS`], so long as it uses [`known`] instead: the page fetches the model that a link names.

#[cfg(test)]
mod tests;

use serde::{Deserialize, Deserializer, Serialize};
use std::cell::RefCell;

include!(concat!(env!("OUT_DIR"), "/library.rs"));

thread_local! {
    static ADDED: RefCell<Vec<&'static Builtin>> = const { RefCell::new(Vec::new()) };
}

/// The models that can be opened. That is all of them, except on a page whose later modules have not loaded yet.
pub fn known() -> Vec<&'static Builtin> {
    if cfg!(feature = "staged") {
        ADDED.with_borrow(|added| if added.is_empty() { vec![&OPENING] } else { added.clone() })
    } else {
        MODELS.iter().collect()
    }
}

/// Makes a model [`known`], in place of any with its id.
pub fn add(model: &'static Builtin) {
    let mut models = known();
    models.retain(|known| known.id != model.id);
    models.push(model);
    ADDED.set(models);
}

/// A model that has been fetched is kept for as long as the page is open.
fn kept<'de, D: Deserializer<'de>, T: Deserialize<'de>>(deserializer: D) -> Result<&'static [T], D::Error> {
    Ok(Vec::deserialize(deserializer)?.leak())
}

/// A built-in model. `id` is the name of its files, `source` its `.creel` file, and the rest are keys of its `.toml`.
#[derive(Debug, PartialEq, Serialize, Deserialize)]
pub struct Builtin {
    pub id: &'static str,
    pub title: &'static str,
    pub introduction: &'static str,
    /// The id of its paper, for a model whose claims are checked.
    pub paper: &'static str,
    /// The authors and year of that paper, or of whatever else it comes from.
    pub after: &'static str,
    /// The paper in full.
    pub citation: &'static str,
    #[serde(deserialize_with = "kept")]
    pub questions: &'static [Question],
    /// A sample table, and the keys of a link that match its columns.
    pub data: &'static str,
    pub matching: &'static str,
    /// The view that the gallery opens it in, if that is not the first.
    pub view: &'static str,
    /// The parameters whose sliders come first.
    #[serde(deserialize_with = "kept")]
    pub featured: &'static [&'static str],
    /// The first has the values of the model text.
    #[serde(deserialize_with = "kept")]
    pub presets: &'static [Preset],
    pub source: &'static str,
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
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
    /// What it asks, in two sentences.
    pub question: &'static str,
    pub figures: &'static [Figure],
    pub sections: &'static [Section],
}

/// Something to try.
#[derive(Debug, PartialEq, Serialize, Deserialize)]
pub struct Question {
    pub ask: &'static str,
    /// The keys of its link, other than the model.
    pub set: &'static str,
}

#[derive(Debug, PartialEq)]
pub struct Figure {
    pub title: &'static str,
    pub link: &'static str,
}

#[derive(Debug, PartialEq)]
pub struct Section {
    pub title: &'static str,
    pub note: &'static str,
    pub claims: &'static [Claim],
}

/// What a paper says, and how to compute it again. `docs/papers.md` lists the measures.
#[derive(Debug, PartialEq)]
pub struct Claim {
    pub says: &'static str,
    /// Words, or numbers with `; ` between. It is empty where the paper prints nothing.
    pub printed: &'static str,
    /// Instead of `printed`: the paper's own formulas for `of`.
    pub formulas: &'static [&'static str],
    /// The share by which a printed number may be off, if that is more than its last digit.
    pub within: f64,
    pub link: &'static str,
    /// A second link, for a claim that two results are the same or different.
    pub against: &'static str,
    pub measure: &'static str,
    pub at: &'static str,
    pub of: &'static [&'static str],
    /// Why the two differ.
    pub reason: &'static str,
}

impl Builtin {
    const EMPTY: Builtin = Builtin {
        id: "",
        title: "",
        introduction: "",
        paper: "",
        after: "",
        citation: "",
        questions: &[],
        data: "",
        matching: "",
        view: "",
        featured: &[],
        presets: &[],
        source: "",
    };

    pub fn find(id: &str) -> Option<&'static Builtin> {
        known().into_iter().find(|model| model.id == id)
    }

    /// One sentence for the gallery.
    pub fn summary(&self) -> &'static str {
        SUMMARIES.iter().find(|(id, _)| *id == self.id).map_or("", |(_, summary)| summary)
    }

    pub fn has_paper(&self) -> bool {
        !self.paper.is_empty()
    }

    pub fn paper(&self) -> Option<&'static Paper> {
        PAPERS.iter().find(|paper| paper.id == self.paper)
    }
}

impl Preset {
    const EMPTY: Preset = Preset { id: "", title: "", note: "", set: "" };
}

impl Paper {
    const EMPTY: Paper = Paper { id: "", short: "", citation: "", question: "", figures: &[], sections: &[] };
}

impl Question {
    const EMPTY: Question = Question { ask: "", set: "" };
}

impl Figure {
    const EMPTY: Figure = Figure { title: "", link: "" };
}

impl Section {
    const EMPTY: Section = Section { title: "", note: "", claims: &[] };
}

impl Claim {
    const EMPTY: Claim = Claim {
        says: "",
        printed: "",
        formulas: &[],
        within: 0.0,
        link: "",
        against: "",
        measure: "value",
        at: "",
        of: &[],
        reason: "",
    };
}

/// The text that a new model starts from.
pub const BLANK: &str = "# My model\ndx/dt = r x (1 - x/K)   # stock\npopulation x\nx(0) = 10\nr = 0.5 [0, 2]          # growth rate\nK = 100                 # carrying capacity\ntime 0 to 30\n";

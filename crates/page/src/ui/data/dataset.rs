//! The scenario's table, and its columns as the model reads them.

use crate::ui::state::derived::{Derived, Shared};
use crate::ui::state::results::Results;
use crate::ui::state::store::Store;
use creel_charts::figures::fit::Observed;
use creel_core::analysis::fit::Data;
use creel_core::exchange::table::{self, Table, TableOptions};
use creel_core::scenario::ColumnMapping;
use creel_core::task::finish;
use leptos::prelude::*;

/// An error is a message for the reader, and `None` means that no table is named.
#[derive(Clone, Copy)]
pub struct Dataset {
    pub results: Results,
    pub table: Derived<Option<Result<Shared<Table>, String>>>,
    pub matching: Derived<ColumnMapping>,
    pub data: Derived<Option<Result<Shared<Data>, String>>>,
}

impl Dataset {
    pub fn new(results: Results) -> Dataset {
        let (opened, matching) = (Store::get().opened, results.part(|study| study.column_mapping()));
        let named = results.part(|study| (study.scenario.file.clone(), study.table_text().map(str::to_owned)));
        let table = Derived::new(move || {
            let (file, text) = named.get();
            let kept = opened.get().filter(|(name, table)| file.as_ref() == Some(name) && table.for_a_link() == text);
            let read = |text: String| {
                finish(table::read(text.as_bytes(), &TableOptions::default()))
                    .map(Shared::new)
                    .map_err(|error| error.message)
            };
            let missing = |name| Err(format!("The table “{name}” is too large to travel in a link. Open it again."));
            kept.map(|(_, table)| Ok(table)).or_else(|| text.map(read)).or_else(|| file.map(missing))
        });
        // What is free has no bearing on the data.
        let columns = Derived::new(move || ColumnMapping { free: Vec::new(), ..matching.get() });
        let data = Derived::new(move || {
            let table = table.get()?.ok()?;
            Some(
                results
                    .study
                    .peek()
                    .data(&columns.get(), |name| table.column(name))
                    .map(Shared::new)
                    .map_err(|error| error.message),
            )
        });
        Dataset { results, table, matching, data }
    }

    pub fn usable(self) -> Option<Shared<Data>> {
        self.data.get()?.ok()
    }

    /// The points for the Simulate view, if its run is the one that they are compared with.
    pub fn observed(self) -> Derived<Option<Shared<Observed>>> {
        let start = self.results.part(|study| study.setup.time[0]);
        Derived::new(move || {
            self.usable()
                .filter(|data| data.inputs.is_empty() && data.t[0] == start.get())
                .map(|data| Shared::new(Observed::new(&data)))
        })
    }
}

//! The scenario's table, and its columns as the model reads them. Data fits to these, and Simulate draws them.

use crate::ui::state::derived::{Derived, Shared};
use crate::ui::state::results::Results;
use crate::ui::state::store::Store;
use creel_charts::figures::observations::Observed;
use creel_core::analysis::fit::Data;
use creel_core::exchange::table::{self, Table, TableOptions};
use creel_core::scenario::ColumnMapping;
use creel_core::task::finish;
use leptos::prelude::*;

/// `None` if there is nothing to read, and otherwise what was read or a message for the reader.
type Reading<T> = Option<Result<Shared<T>, String>>;

#[derive(Clone, Copy)]
pub struct Dataset {
    pub results: Results,
    pub table: Derived<Reading<Table>>,
    /// What each column stands for, and what the fit may change.
    pub mapping: Derived<ColumnMapping>,
    /// The table's times, measurements and inputs, by that mapping.
    pub data: Derived<Reading<Data>>,
}

impl Dataset {
    pub fn new(results: Results) -> Dataset {
        let table = scenario_table(results);
        let mapping = results.part(|study| study.column_mapping());

        // What is free has no bearing on the data.
        let columns = Derived::new(move || ColumnMapping { free: Vec::new(), ..mapping.get() });
        let data = Derived::new(move || {
            let table = table.get()?.ok()?;
            let data = results.study.peek().data(&columns.get(), |name| table.column(name));
            Some(data.map(Shared::new).map_err(|error| error.message))
        });
        Dataset { results, table, mapping, data }
    }

    /// The data, if there is a table and its columns fit the model.
    pub fn usable(self) -> Option<Shared<Data>> {
        self.data.get()?.ok()
    }

    /// A copy of the usable data, to send to the engine.
    pub fn for_a_job(self) -> Option<Data> {
        self.usable().map(|data| Data::clone(&data))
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

/// The table that the scenario names: the file that was opened in this tab, or else the text that the link carries.
fn scenario_table(results: Results) -> Derived<Reading<Table>> {
    let opened = Store::get().opened;
    let named = results.part(|study| (study.scenario.file.clone(), study.table_text().map(str::to_owned)));
    Derived::new(move || {
        let (file, text) = named.get();
        if let Some((source, table)) = opened.get()
            && file.as_deref() == Some(source.name.trim())
            && table.for_a_link() == text
        {
            return Some(Ok(table));
        }

        if let Some(text) = text {
            let table = finish(table::read(text.as_bytes(), &TableOptions::default()));
            return Some(table.map(Shared::new).map_err(|error| error.message));
        }
        file.map(|name| Err(format!("The table “{name}” is too large to travel in a link. Open it again.")))
    })
}

//! The jobs of the Data view.

use super::Job;
use crate::analysis::fit::overlay::Overlay;
use crate::analysis::fit::{Data, Fit};
use crate::api::Error;
use crate::exchange::table::{self, Doubt, Table, TableOptions};
use crate::scenario::{Setting, Study};
use serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize)]
pub struct Read(pub Vec<u8>, pub TableOptions);

impl Job for Read {
    const NAME: &'static str = "read";
    type Answer = Result<Table, Doubt>;
    async fn run(self, _: &Study) -> Result<Self::Answer, Error> {
        Ok(table::read(&self.0, &self.1).await)
    }
}

/// The model beside the data, at the scenario's own values.
#[derive(Serialize, Deserialize)]
pub struct Compare(pub Data);

impl Job for Compare {
    const NAME: &'static str = "compare";
    type Answer = Overlay;
    async fn run(self, study: &Study) -> Result<Overlay, Error> {
        let setup = study.setup_for(&self.0, std::iter::empty()).ok_or_else(|| Error::new("With the table's first row, a starting value is undefined."))?;
        Ok(Overlay::new(study.model(), &setup, &self.0).await)
    }
}

#[derive(Serialize, Deserialize)]
pub struct Estimate(pub Data, pub Vec<Setting>);

impl Job for Estimate {
    const NAME: &'static str = "estimate";
    type Answer = Fit;
    async fn run(self, study: &Study) -> Result<Fit, Error> {
        study.fit(&self.0, &self.1).await
    }
}

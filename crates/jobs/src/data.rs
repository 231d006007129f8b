//! The jobs that read, fit and write.

use super::Job;
use creel::api::{Error, Language, Scenario, export_code};
use creel_core::analysis::fit::overlay::{Overlay, status};
use creel_core::analysis::fit::projection::{Plan, Projection};
use creel_core::analysis::fit::{Data, Fit};
use creel_core::exchange::table::{self, Table, TableError, TableOptions};
use creel_core::language::Setup;
use creel_core::scenario::{Setting, Study};
use serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize)]
pub struct TableContents(pub Vec<u8>, pub TableOptions);

impl Job for TableContents {
    const NAME: &'static str = "TableContents";
    type Answer = Result<Table, TableError>;
    async fn run(self, _: &Study) -> Result<Self::Answer, Error> {
        Ok(table::read(&self.0, &self.1).await)
    }
}

/// The model beside the data, at the scenario's own values.
#[derive(Serialize, Deserialize)]
pub struct ModelOverData(pub Data);

impl Job for ModelOverData {
    const NAME: &'static str = "ModelOverData";
    type Answer = Overlay;
    async fn run(self, study: &Study) -> Result<Overlay, Error> {
        Ok(Overlay::new(study.model(), &over(study, &self.0)?, &self.0).await)
    }
}

fn over(study: &Study, data: &Data) -> Result<Setup, Error> {
    study
        .setup_for(data, std::iter::empty())
        .ok_or_else(|| Error::new("With the table's first row, a starting value is undefined."))
}

/// The stock's path relative to MSY.
#[derive(Serialize, Deserialize)]
pub struct StockStatus(pub Data);

impl Job for StockStatus {
    const NAME: &'static str = "StockStatus";
    type Answer = Vec<[f64; 3]>;
    async fn run(self, study: &Study) -> Result<Self::Answer, Error> {
        Ok(status(study.model(), &over(study, &self.0)?, &self.0).await)
    }
}

#[derive(Serialize, Deserialize)]
pub struct Estimates(pub Data, pub Vec<Setting>);

impl Job for Estimates {
    const NAME: &'static str = "Estimates";
    type Answer = Fit;
    async fn run(self, study: &Study) -> Result<Fit, Error> {
        study.fit(&self.0, &self.1).await
    }
}

/// The run over the data, and on past its last row.
#[derive(Serialize, Deserialize)]
pub struct Projected(pub Data, pub Plan);

impl Job for Projected {
    const NAME: &'static str = "Projected";
    type Answer = Projection;
    async fn run(self, study: &Study) -> Result<Projection, Error> {
        study.project(&self.0, &self.1).await
    }
}

/// The whole scenario as a script.
#[derive(Serialize, Deserialize)]
pub struct Script {
    pub link: String,
    pub language: String,
}

impl Job for Script {
    const NAME: &'static str = "Script";
    type Answer = String;
    async fn run(self, _: &Study) -> Result<String, Error> {
        export_code(&Scenario::from_link(&self.link)?, Language::named(&self.language)?)
    }
}

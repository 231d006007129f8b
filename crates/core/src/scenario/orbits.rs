//! Runs a study at many values of one parameter, for its orbit diagram.

use super::study::Study;
use crate::analysis::bifurcation::orbit_diagram::{Column, Sampler, Size, Visited};
use crate::language::Setup;

impl Study {
    /// For each value of a parameter or a conserved total, its setup if it has one, and the states that the run visits.
    pub async fn visited(&self, parameter: usize, values: &[f64], size: Size) -> Vec<Option<(Setup, Visited)>> {
        let setup = |&value: &f64| self.setup_with(self.settings_for(&[(parameter, value)]));
        let setups: Vec<Option<Setup>> = values.iter().map(setup).collect();

        let sampler = Sampler { model: self.model(), system: &|setup| self.compiled.system(setup), size };
        let mut visited = sampler.visited(&setups.iter().flatten().cloned().collect::<Vec<_>>()).await.into_iter();
        setups.into_iter().map(|setup| Some((setup?, visited.next()?))).collect()
    }

    /// The columns of the page's diagram at these values.
    pub async fn orbit_columns(&self, parameter: usize, values: &[f64]) -> Vec<Column> {
        let column = |(setup, visited)| Column::of(self.model(), &setup, visited);
        let runs = self.visited(parameter, values, Size::of(self.model())).await;
        runs.into_iter().map(|run| run.map(column).unwrap_or_default()).collect()
    }
}

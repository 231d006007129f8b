//! What the Manage view and `strategies` compute from a study, which is under no rule, and what stands in for the settings
//! that a scenario does not give.

use super::chance::too_much_work;
use super::error::Error;
use super::fields::Scenario;
use super::setting::Setting;
use super::study::Study;
use crate::analysis::economics::{Lack, efforts};
use crate::analysis::ensemble::part;
use crate::analysis::strategies::{
    self, Case, Fleet, Game, GameTerms, Ledger, Record, Rival, Strategies, Terms, Trial, Unmanaged, Usual, Yields,
};
use crate::language::{MAX_RULES, Model, Setup, Symbol};
use crate::report;
use crate::solve::{Options, solve, whole_steps};
use crate::text::to_figures;

/// The most years over which rules are compared.
const MOST_COMPARED_YEARS: f64 = 10_000.0;
/// A fifth of the unfished stock is a common limit for a fishery.
const USUAL_SHARE_OF_START: f64 = 0.2;
const DEFAULT_SURVEY_ERROR: f64 = 0.2;
/// A sweep takes this many equal steps along a slider.
const SWEEP_STEPS: u32 = 10;

impl Study {
    /// The stock of the chosen fleet.
    pub fn stock(&self) -> Symbol {
        efforts(self.model())
            .get(self.fleet())
            .map_or(Symbol::Variable(0), |&effort| strategies::stock_of(self.model(), effort))
    }

    /// The chosen fleet. Its effort goes to the end of its slider, unless the scenario has a `max` for it.
    pub fn managed_fleet(&self) -> Result<Fleet, Unmanaged> {
        let symbol = *efforts(self.model()).get(self.fleet()).ok_or(Unmanaged::NoHarvest)?;
        let Symbol::Parameter(effort) = symbol else { return Err(Unmanaged::NoParameter(symbol)) };
        let [_, slider_end] = Setting::Parameter(effort).range(self);
        let most = self.scenario.max.get(&self.model().name(symbol).spelling).copied();
        let most = most.unwrap_or(slider_end.max(self.setup.parameters[effort]));
        Ok(self.fleet_of(effort, if most > 0.0 { most } else { 1.0 }))
    }

    /// A job has only the effort and its limit, since its study has no settings.
    pub fn fleet_of(&self, effort: usize, most: f64) -> Fleet {
        Fleet { effort, stock: strategies::stock_of(self.model(), Symbol::Parameter(effort)), most }
    }

    /// Those of the page. With no level in the scenario, the risk is that of a fall to a fifth of the starting stock.
    pub fn terms(&self, runs: usize, keeps_values: bool) -> Terms {
        let symbol = self.stock();
        let stock = self.model().series().position(|series| series == symbol).unwrap_or(0);
        let mut levels = self.levels();
        if levels.is_empty() {
            let level = USUAL_SHARE_OF_START * strategies::stock_at_start(self.model(), &self.setup, symbol);
            levels.push((stock, if level.is_finite() { to_figures(level, 2) } else { 0.0 }));
        }
        Terms { runs, discount: self.discount(), levels, stock, keeps_values }
    }

    /// Every rule at the sliders' values.
    pub fn cases(&self) -> Vec<Case> {
        (0..self.model().rules.len()).map(|rule| Case { rule: Some(rule), set: None }).collect()
    }

    /// The rules' own parameters, each once.
    pub fn rule_sliders(&self) -> Vec<usize> {
        let model = self.model();
        (0..model.parameters.len())
            .filter(|index| model.rules.iter().any(|rule| rule.sliders.contains(index)))
            .collect()
    }

    /// The one of those that is swept.
    pub fn swept_rule_slider(&self) -> Option<usize> {
        let sliders = self.rule_sliders();
        let is_asked =
            |&&index: &&usize| self.scenario.along.as_ref() == Some(&self.model().parameters[index].name.spelling);
        sliders.iter().find(is_asked).or(sliders.first()).copied()
    }

    /// Every rule that reads a parameter, at values along its slider.
    pub fn sweep(&self, parameter: usize) -> Vec<Case> {
        let [low, high] = Setting::Parameter(parameter).range(self);
        let value = |step: u32| to_figures(low + (high - low) * f64::from(step) / f64::from(SWEEP_STEPS), 6);
        let rules = self.model().rules.iter().enumerate().filter(|(_, rule)| rule.sliders.contains(&parameter));
        let along = |(rule, _)| {
            (0..=SWEEP_STEPS).map(move |step| Case { rule: Some(rule), set: Some((parameter, value(step))) })
        };
        rules.flat_map(along).collect()
    }

    /// The same numbers for a model that has more variables, each of which starts at a parameter.
    fn extended_setup(&self, model: &Model, set: Option<(usize, f64)>, time: [f64; 2]) -> Result<Setup, Error> {
        let mut parameters = self.setup.parameters.clone();
        if let Some((parameter, value)) = set {
            parameters[parameter] = value;
        }
        let mut initial: Vec<Option<f64>> = self.setup.initial.iter().copied().map(Some).collect();
        initial.resize(model.variables.len(), None);
        let mut setup = Setup::new(model, parameters, &initial, time)?;
        setup.draws = self.setup.draws;
        Ok(setup)
    }

    fn refusal(&self, lack: Lack) -> Error {
        Error::new(report::economics::lack(self.model(), lack, "rent"))
    }

    fn ledger(&self, case: Case, time: [f64; 2], discount: f64) -> Result<Ledger, Error> {
        let compiled = case.rule.map_or(Ok(self.compiled.clone()), |rule| self.compiled.under_rule(rule))?;
        let model = &compiled.model;
        let setup = self.extended_setup(model, case.set, time)?;
        let model = if model.draws_with(&setup) { model.with_noise() } else { model };
        Ledger::new(model, &setup, discount).map_err(|lack| self.refusal(lack))
    }

    /// The catch that a rule takes at each of these sizes of the stock.
    pub fn response(&self, rule: usize, sizes: &[f64]) -> Option<Vec<[f64; 2]>> {
        let ruled = self.compiled.under_rule(rule).ok()?;
        let setup = self.extended_setup(&ruled.model, None, self.setup.time).ok()?;
        strategies::response(&ruled.model, &setup, self.stock(), sizes)
    }

    /// The outcomes of these cases, for each of these parts of the runs that is not empty.
    pub async fn strategies(&self, terms: &Terms, cases: &[Case], parts: &[usize]) -> Result<Vec<Strategies>, Error> {
        let [start, end] = self.setup.time;
        if self.model().harvests.is_empty() {
            return Err(self.refusal(Lack::NoHarvest));
        }
        if !(1.0..=MOST_COMPARED_YEARS).contains(&whole_steps(start, end)) {
            return Err(Error::new(
                "Rules are compared over a time span of from 1 to 10,000, since they decide once in each unit of time.",
            ));
        }

        let parts: Vec<usize> = parts.iter().copied().filter(|&index| !part(terms.runs, index).is_empty()).collect();
        let mut found = vec![Strategies { terms: terms.clone(), outcomes: Vec::new() }; parts.len()];
        for &case in cases {
            let ledger = self.ledger(case, self.setup.time, terms.discount)?;
            let symbols = self.model().series().collect();
            let mut trial = Trial::new(case, ledger, terms, symbols, cases.len()).await.map_err(too_much_work)?;
            for (strategies, &index) in found.iter_mut().zip(&parts) {
                strategies.outcomes.push(trial.part(index).await);
            }
        }
        Ok(found)
    }

    pub async fn yields(&self, fleet: Fleet) -> Result<Yields, Error> {
        Yields::of(self.model(), &self.setup, fleet).await.map_err(|lack| self.refusal(lack))
    }

    /// The scenario with one of the usual rules written into its model.
    pub fn with_usual_rule(&self, yields: &Yields, kind: Usual, is_surveyed: bool) -> Result<Scenario, Error> {
        let model = self.model();
        let fleet = self.managed_fleet().map_err(|why| Error::new(report::strategies::unmanaged(model, why)))?;
        if model.rules.len() == MAX_RULES {
            return Err(Error::new(format!(
                "A model can have at most {MAX_RULES} rules. Remove one in the Equations view."
            )));
        }
        let lines = strategies::lines(model, fleet, yields, kind, is_surveyed)
            .map_err(|why| Error::new(report::strategies::no_inverse(model, fleet, why)))?;
        let mut scenario = self.retyped(&format!("{}\n{lines}\n", self.compiled.source.trim_end()))?;
        // The text of a built-in model does not have its title.
        scenario.title = scenario.title.or(self.builtin.map(|builtin| builtin.title.to_owned()));
        Ok(scenario)
    }

    /// There are none unless the scenario has a game, and an effort to set.
    pub fn game_terms(&self) -> Option<GameTerms> {
        let (years, fleet) = (self.scenario.game?, self.managed_fleet().ok()?);
        Some(GameTerms {
            years,
            decisions: self.scenario.decisions.iter().map(|effort| effort.min(fleet.most)).collect(),
            survey: self.scenario.survey.unwrap_or(DEFAULT_SURVEY_ERROR),
            discount: self.discount(),
            effort: fleet.effort,
            most: fleet.most,
        })
    }

    pub async fn game(&self, terms: GameTerms) -> Result<Game, Error> {
        let fleet = self.fleet_of(terms.effort, terms.most);
        let start = self.setup.time[0];
        let time = [start, start + terms.years as f64];
        let record = async |ledger: Ledger| -> Record {
            ledger.record(&mut solve(&ledger.system, &ledger.setup, Options::default()).await, fleet.stock)
        };
        let following = |efforts: &[f64]| -> Result<Ledger, Error> {
            let model = strategies::following(self.model(), fleet, start, efforts)?;
            Ledger::new(&model, &self.extended_setup(&model, None, time)?, terms.discount)
                .map_err(|lack| self.refusal(lack))
        };

        // The years to come have no fishing, and are cut off.
        let played = terms.decisions.len();
        let mut efforts = terms.decisions.clone();
        efforts.resize(terms.years, 0.0);
        let mut own = record(following(&efforts)?).await;
        if let Some(stop) = own.stop.take().filter(|_| own.catch.len() < played) {
            return Err(Error::new(report::strategies::stopped(self, "your decisions", stop)));
        }
        own.t.truncate(played + 1);
        own.stock.truncate(played + 1);
        own.catch.truncate(played);
        own.rent.truncate(played);

        let mut rivals = Vec::new();
        if played == terms.years {
            for (rule, case) in self.cases().into_iter().enumerate() {
                rivals.push((Rival::Rule(rule), record(self.ledger(case, time, terms.discount)?).await));
            }
            let effort = self.yields(fleet).await?.open_access;
            rivals.push((Rival::OpenAccess(effort), record(following(&vec![effort; terms.years])?).await));
        }
        Ok(Game { surveys: strategies::surveys(&own, &self.setup, terms.survey), own, rivals, terms })
    }
}

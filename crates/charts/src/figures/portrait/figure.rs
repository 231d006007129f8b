//! Puts a phase portrait together: the picture of its kind, and a legend of what that picture shows.

use super::camera::Camera;
use super::kind::Kind;
use super::one_variable::{cobweb, delay_plot, phase_line};
use super::scene::{CYCLE, EVENT_JUMP, Portrait};
use super::vector_field::{SEPARATRIX, VectorField};
use crate::figures::conventions::{compared_stroke, cycle_stroke, stability_shape};
use crate::{Axis, Chart, Dash, Figure, Ink, LegendEntry, Mark, Range, Stroke};
use creel_core::analysis::stability::Stability;
use creel_core::exchange::csv::Column;

/// Only so many equilibria are given separatrices, each of which takes thousands of steps.
const MOST_SADDLES: usize = 12;
const NULLCLINE_WIDTH: f64 = 2.0;

pub fn stability_legend() -> Vec<LegendEntry> {
    vec![
        LegendEntry::marker(stability_shape(Stability::Stable), "stable"),
        LegendEntry::marker(stability_shape(Stability::Unstable), "unstable"),
        LegendEntry::marker(stability_shape(Stability::Marginal), "undecided"),
    ]
}

impl Portrait<'_> {
    /// `turn` is the camera's azimuth and elevation, for three variables.
    pub fn figure(&self, ranges: &[Range], turn: [f64; 2]) -> Figure {
        let axis = |index: usize| Axis::new(ranges[index], self.noun(index).title());
        let planar_marks = || self.marks(&|coordinates| [coordinates[0], coordinates[1]]);

        let figure = match self.kind {
            Kind::PhaseLine => phase_line(self, axis(0)),
            Kind::Cobweb => cobweb(self, axis(0)),
            Kind::DelayPlot => delay_plot(self, axis(0)),
            Kind::Projection => Figure::new(axis(0), axis(1), planar_marks()),
            Kind::PhasePlane => {
                let mut marks = self.vector_field([ranges[0], ranges[1]]);
                marks.extend(planar_marks());
                Figure::new(axis(0), axis(1), marks)
            }
            Kind::PhaseSpace => self.phase_space(&Camera::new([ranges[0], ranges[1], ranges[2]], turn)),
        };
        Figure { legend: self.legend(&figure.charts[0]), ..figure }
    }

    /// The arrows, separatrices and nullclines.
    fn vector_field(&self, ranges: [Range; 2]) -> Vec<Mark> {
        let Ok(dynamics) = self.solved.study.dynamics() else { return Vec::new() };
        let mut field = VectorField { dynamics, swapped: self.axes[0] > self.axes[1], ranges };

        let mut marks = vec![field.arrows()];
        for equilibrium in self.equilibria.iter().take(MOST_SADDLES) {
            marks.extend(field.separatrices(equilibrium));
        }
        for (axis, points) in field.nullclines().into_iter().enumerate() {
            marks.push(Mark::line(points, self.nullcline_stroke(axis)));
        }
        marks
    }

    fn nullcline_stroke(&self, axis: usize) -> Stroke {
        let dash = if axis == 0 { Dash::Dashed } else { Dash::Dotted };
        Stroke { ink: Ink::Series(self.axes[axis]), width: NULLCLINE_WIDTH, dash }
    }

    /// Its marks are places on the page, so its table is the run itself.
    fn phase_space(&self, camera: &Camera) -> Figure {
        let samples = &self.solved.samples;
        let mut table = vec![Column::numbers(Axis::TIME_TITLE, samples.t.clone())];
        for (axis, &variable) in self.axes.iter().enumerate() {
            table.push(Column::numbers(self.noun(axis).title(), samples.series[variable].clone()));
        }

        let symbols = [0, 1, 2].map(|axis| self.noun(axis).symbol);
        Figure { table, ..camera.figure(&symbols, self.marks(&|coordinates| camera.project(coordinates))) }
    }

    fn legend(&self, chart: &Chart) -> Vec<LegendEntry> {
        let mut legend = stability_legend();
        for axis in 0..self.axes.len().min(2) {
            legend.push(LegendEntry::line(self.nullcline_stroke(axis), &format!("{}′ = 0", self.noun(axis).symbol)));
        }
        legend.push(LegendEntry::line(SEPARATRIX, "separatrix"));
        legend.push(LegendEntry::line(EVENT_JUMP, "jump"));
        legend.push(LegendEntry::line(CYCLE, "limit cycle"));
        legend.push(LegendEntry::line(cycle_stroke(Stability::Unstable), "unstable cycle"));
        for (index, other) in self.compared.runs.iter().enumerate() {
            legend.push(LegendEntry::line(compared_stroke(index), &other.label));
        }

        legend.retain(|entry| chart.shows(entry.symbol));
        legend
    }
}

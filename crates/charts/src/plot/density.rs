//! A mark of far more points than could be drawn one by one, as an orbit diagram has. It is turned into a [`Raster`] at
//! the surface's own resolution, in which a pixel is darker the more points fall on it.

use super::area::PlotArea;
use super::pen::{Pen, Raster};
use super::theme::Ink;
use std::sync::{Arc, Mutex};

/// The height of a point, in CSS pixels at the usual size of type.
const POINT_HEIGHT: f64 = 1.0;
/// The opacity of a column whose points spread evenly over the whole chart. Any narrower band is darker.
const EVEN_OPACITY: f64 = 0.4;

/// Columns of points, all equally wide. Clones share them.
#[derive(Clone, Debug)]
pub struct Density {
    shared: Arc<Shared>,
    /// Drawing goes through a pointer that only [`Density::new`] sets, which keeps its code out of the first download.
    draw: fn(&Shared, &mut dyn Pen, &PlotArea, f64),
}

#[derive(Debug)]
struct Shared {
    columns: Vec<Column>,
    width: f64,
    ink: Ink,
    /// The last picture with what it was made for, since during a drag only the marks over it move.
    last: Mutex<Option<(PlotArea, f64, Raster)>>,
}

/// Points at one place on the horizontal axis.
#[derive(Debug)]
pub struct Column {
    pub at: f64,
    pub heights: Vec<f64>,
}

impl PartialEq for Density {
    fn eq(&self, other: &Density) -> bool {
        Arc::ptr_eq(&self.shared, &other.shared)
    }
}

impl Density {
    /// `width` is that of a column, in the data's units.
    pub fn new(columns: Vec<Column>, width: f64, ink: Ink) -> Density {
        Density { shared: Arc::new(Shared { columns, width, ink, last: Mutex::default() }), draw: Shared::draw }
    }

    pub fn columns(&self) -> &[Column] {
        &self.shared.columns
    }

    /// `scale` is the painter's.
    pub(super) fn draw(&self, pen: &mut dyn Pen, area: &PlotArea, scale: f64) {
        (self.draw)(&self.shared, pen, area, scale);
    }
}

impl Shared {
    fn draw(&self, pen: &mut dyn Pen, area: &PlotArea, scale: f64) {
        let Ok(mut last) = self.last.lock() else { return };
        let resolution = pen.resolution();
        last.take_if(|(old_area, old_resolution, _)| (*old_area, *old_resolution) != (*area, resolution));
        let (.., raster) = last.get_or_insert_with(|| (*area, resolution, self.raster(area, resolution, scale)));
        pen.shade(raster, area, self.ink);
    }

    fn raster(&self, area: &PlotArea, resolution: f64, scale: f64) -> Raster {
        let [width, height] = [area.width(), area.height()].map(|side| (side * resolution).round().max(1.0));
        let mut raster = Raster { width: width as usize, opacities: vec![0; width as usize * height as usize] };
        let point_height = POINT_HEIGHT * scale * resolution;

        // The opacity down one column.
        let mut profile = vec![0.0; height as usize];
        for Column { at, heights } in &self.columns {
            let weight = (EVEN_OPACITY * height / (point_height * heights.len() as f64)).min(1.0);
            for &value in heights {
                let top = (1.0 - area.y.fraction(value)) * height - point_height / 2.0;
                for (row, share) in overlaps(top, top + point_height, height) {
                    profile[row] += weight * share;
                }
            }

            let [left, right] = [-0.5, 0.5].map(|side| area.x.fraction(at + side * self.width) * width);
            let across: Vec<(usize, f64)> = overlaps(left, right, width).collect();
            for (row, opacity) in raster.opacities.chunks_mut(raster.width).zip(&mut profile) {
                if *opacity > 0.0 {
                    let level = f64::from(u8::MAX) * std::mem::take(opacity).min(1.0);
                    for &(pixel, share) in &across {
                        row[pixel] = row[pixel].saturating_add((level * share + 0.5) as u8);
                    }
                }
            }
        }
        raster
    }
}

/// The pixels, of `count` in a line, that a stretch touches, each with the share of it that is covered.
fn overlaps(from: f64, to: f64, count: f64) -> impl Iterator<Item = (usize, f64)> {
    let share = move |pixel: usize| to.min(pixel as f64 + 1.0) - from.max(pixel as f64);
    (from as usize..to.min(count).ceil() as usize).map(move |pixel| (pixel, share(pixel)))
}

//! The search of Nelder and Mead (1965) for a summit. It needs no slopes, so it copes with ridges and cliffs.

use crate::task;

/// Climbs from `start` by first steps along `edges` until the corners are within `width` of each other, or `most`
/// heights have been taken. Gives the highest place and its height.
pub async fn nelder_mead(
    start: &[f64],
    edges: &[Vec<f64>],
    (width, most): (f64, usize),
    height: &mut dyn FnMut(&[f64]) -> f64,
) -> (Vec<f64>, f64) {
    let (n, taken) = (start.len(), std::cell::Cell::new(0));
    let mut corner = |place: Vec<f64>| {
        taken.set(taken.get() + 1);
        let height = height(&place).max(f64::NEG_INFINITY);
        (place, height)
    };
    let along = |from: &[f64], to: &[f64], share: f64| from.iter().zip(to).map(|(a, b)| a + share * (b - a)).collect();
    let mut corners = vec![corner(start.to_vec())];
    corners.extend(edges.iter().map(|edge| corner(start.iter().zip(edge).map(|(a, b)| a + b).collect())));
    loop {
        corners.sort_by(|a, b| b.1.total_cmp(&a.1));
        let is_tight = corners.iter().all(|(place, _)| (0..n).all(|j| (place[j] - corners[0].0[j]).abs() <= width));
        if is_tight || taken.get() >= most {
            return corners.swap_remove(0);
        }
        let centre: Vec<f64> = (0..n).map(|j| corners[..n].iter().map(|c| c.0[j]).sum::<f64>() / n as f64).collect();
        let (worst, lowest) = corners[n].clone();
        let mirrored = corner(along(&centre, &worst, -1.0));
        if mirrored.1 > corners[0].1 {
            let further = corner(along(&centre, &worst, -2.0));
            corners[n] = if further.1 > mirrored.1 { further } else { mirrored };
        } else if mirrored.1 > corners[n - 1].1 {
            corners[n] = mirrored;
        } else {
            let nearer = corner(along(&centre, &worst, if mirrored.1 > lowest { -0.5 } else { 0.5 }));
            if nearer.1 > lowest.max(mirrored.1) {
                corners[n] = nearer;
            } else {
                (1..=n).for_each(|k| corners[k] = corner(along(&corners[0].0, &corners[k].0, 0.5)));
            }
        }
        task::pause().await;
    }
}

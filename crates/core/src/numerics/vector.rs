//! Euclidean geometry on slices of numbers.

pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

pub fn norm(a: &[f64]) -> f64 {
    dot(a, a).sqrt()
}

pub fn distance(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| (a - b) * (a - b)).sum::<f64>().sqrt()
}

/// The point this share of the way from `a` to `b`. A share outside 0 to 1 goes on along the same line.
pub fn interpolate(a: &[f64], b: &[f64], share: f64) -> Vec<f64> {
    a.iter().zip(b).map(|(a, b)| a + share * (b - a)).collect()
}

/// The vector that is 1 along one axis and 0 along the others.
pub fn unit_vector(size: usize, axis: usize) -> Vec<f64> {
    (0..size).map(|i| f64::from(i == axis)).collect()
}

//! The keys that a link can have. Any others in an address are someone else's, and are ignored.

/// The version of the format, which is the value of `v`.
pub const VERSION: u32 = 1;
const KEYS: &[&str] = &[
    "v",
    "model",
    "src",
    "preset",
    "time",
    "seed",
    "runs",
    "rule",
    "game",
    "decisions",
    "survey",
    "view",
    "log",
    "hide",
    "show",
    "axes",
    "embed",
    "sliders",
    "turn",
    "equilibrium",
    "cycle",
    "delay",
    "discount",
    "fleet",
    "map",
    "path",
    "along",
    "range",
    "exponent",
    "against",
    "plot",
    "family",
    "basins",
    "file",
    "data",
    "when",
    "free",
    "lognormal",
    "project",
    "vary",
    "title",
    "note",
    "present",
];
/// These are followed by one of the model's names. `p.` is for a parameter, `i.` for an initial value, and `s.` for
/// further starts.
const PREFIXES: [&str; 10] = ["observe.", "inputs.", "future.", "p.", "i.", "s.", "min.", "max.", "floor.", "below."];

pub fn is_creel_key(key: &str) -> bool {
    KEYS.contains(&key) || PREFIXES.iter().any(|prefix| key.starts_with(prefix)) || split_pin_key(key).is_some()
}

/// The number and the inner key of `pin2.p.E`.
pub fn split_pin_key(key: &str) -> Option<(usize, &str)> {
    let (number, inner) = key.strip_prefix("pin")?.split_once('.')?;
    Some((number.parse().ok()?, inner))
}

/// Whether a pinned run can have this key.
pub fn is_allowed_in_pin(key: &str) -> bool {
    ["v", "model", "src", "preset", "rule"].contains(&key) || key.starts_with("p.") || key.starts_with("i.")
}

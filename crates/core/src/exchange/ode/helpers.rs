//! The functions that an imported model is given, where Creel has none that does what XPPAUT does.

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Helper {
    Atan2,
    /// XPPAUT takes C's remainder, and adds the divisor if that is negative. With a positive divisor, so does `mod`.
    Mod,
    /// XPPAUT divides by a tiny number in place of zero, so that 0/0 is 0.
    Nonzero,
}

impl Helper {
    pub const ALL: [Helper; 3] = [Helper::Atan2, Helper::Mod, Helper::Nonzero];

    pub fn name(self) -> &'static str {
        match self {
            Helper::Atan2 => "atan2",
            Helper::Mod => "xppmod",
            Helper::Nonzero => "nonzero",
        }
    }

    /// Its line of model text.
    pub fn definition(self) -> String {
        let rest = match self {
            Helper::Atan2 => "(y, x) = if(x == 0, sign(y)*pi/2, atan(y/x) + if(x > 0, 0, if(y >= 0, pi, -pi)))",
            Helper::Mod => "(a, b) = if(a >= 0, mod(a, abs(b)), if(mod(-a, abs(b)) > 0, b - mod(-a, abs(b)), 0))",
            Helper::Nonzero => "(d) = if(d == 0, 2.23e-15, d)",
        };
        format!("{}{rest}", self.name())
    }
}

//! The elementary functions of a run, with the same last bit on every platform.
//!
//! IEEE 754 leaves that bit open, and a run with noise has to be the same wherever its link is opened. In WebAssembly
//! the standard library's functions are those of the `libm` crate. Natively they are the system's, so there the crate
//! is called instead.

#[cfg(not(target_arch = "wasm32"))]
pub use libm::{acos, asin, atan, cos, cosh, exp, log as ln, log10, pow, sin, sinh, tan, tanh};

#[cfg(target_arch = "wasm32")]
pub use standard::*;

#[cfg(target_arch = "wasm32")]
mod standard {
    macro_rules! methods {
        ($($name:ident)*) => {$(
            #[inline(always)]
            pub fn $name(x: f64) -> f64 {
                x.$name()
            }
        )*};
    }
    methods!(acos asin atan cos cosh exp ln log10 sin sinh tan tanh);

    #[inline(always)]
    pub fn pow(base: f64, exponent: f64) -> f64 {
        base.powf(exponent)
    }
}

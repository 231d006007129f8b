//! The WebAssembly module of the page. Its exports are in `web/`, and `public/app/boot.js` calls them.

use creel as _;

fn main() {
    #[cfg(not(target_arch = "wasm32"))]
    eprintln!("Creel is a web page. Run scripts/serve to open it.");
}

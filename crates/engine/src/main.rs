//! The WebAssembly module that computes: the calls of the JavaScript API, and the page's jobs. It is built for speed,
//! and loads after the first picture. `public/app/workers.js` runs it in workers, and on the page for what is quick.

mod arguments;
mod calls;

fn main() {
    creel_runtime::prepare();
}

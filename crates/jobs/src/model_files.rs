//! Each built-in model as a file of its own, so that the page's first download need not hold them all. The engine writes
//! the files when the site is built, and the page reads those that a link names.

use creel_core::library::Builtin;

pub fn write(model: &Builtin) -> Vec<u8> {
    postcard::to_allocvec(model).unwrap_or_default()
}

/// `None` for bytes that are no such file, such as a host's page for a missing one.
pub fn read(file: Vec<u8>) -> Option<&'static Builtin> {
    let (model, rest) = postcard::take_from_bytes(file.leak()).ok()?;
    rest.is_empty().then(|| &*Box::leak(Box::new(model)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use creel_core::library::MODELS;

    #[test]
    fn every_model_comes_back_from_its_file_and_none_from_part_of_it() {
        for model in MODELS {
            let file = write(model);
            assert_eq!(read(file[..file.len() - 1].to_vec()), None);
            assert_eq!(read(file), Some(model));
        }
        assert_eq!(read(b"<!doctype html><title>Not found</title>".to_vec()), None);
    }
}

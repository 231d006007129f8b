//! How large a model may be. A model can arrive in anyone's link, so each limit keeps compiling quick and the stack
//! small, while lying far beyond what is typed by hand.

/// The longest model text, in bytes.
pub const MAX_TEXT: usize = 64 * 1024;
/// The analyses work with dense matrices, whose cost grows as the cube of this.
pub const MAX_VARIABLES: usize = 100;
/// The deepest brackets and powers on a line. The parser recurses once for each level.
pub const MAX_NESTING: usize = 200;
/// The most operations in a model once its functions and delayed formulas are written out, which can double its size
/// with every line.
pub const MAX_OPERATIONS: usize = 200_000;
/// A step costs about as much for each source as for each variable.
pub const MAX_SOURCES: usize = MAX_VARIABLES;

//! GBOML grammar for tree-sitter.
//!
//! ```
//! let mut parser = tree_sitter::Parser::new();
//! parser.set_language(&tree_sitter_gboml::LANGUAGE.into()).unwrap();
//! let tree = parser.parse("#NODE n #VARIABLES internal: x;", None).unwrap();
//! assert_eq!(tree.root_node().child(0).unwrap().kind(), "node");
//! ```

use tree_sitter_language::LanguageFn;

extern "C" {
    fn tree_sitter_gboml() -> *const ();
}

pub const LANGUAGE: LanguageFn = unsafe { LanguageFn::from_raw(tree_sitter_gboml) };
pub const NODE_TYPES: &str = include_str!("../../src/node-types.json");
pub const HIGHLIGHTS_QUERY: &str = include_str!("../../queries/highlights.scm");
pub const LOCALS_QUERY: &str = include_str!("../../queries/locals.scm");

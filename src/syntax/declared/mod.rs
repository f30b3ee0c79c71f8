//! Reads texts in the grammar that a rule file declares.
//!
//! `words`, `form` and `productions` read the declarations. `sort_analysis` works out how the sorts
//! relate and which forms are one constructor, and `precedence` and `brackets` say how forms nest.
//! From those come the `heads` of terms, a `lexicon` of tokens, and a `table` of productions.
//!
//! To read a text, the `lexer` splits it, and the `parser` fills an Earley `chart` with every
//! parse. `readings` makes terms of the parses, and `expansion` removes the sugar. `mixfix` holds
//! the whole grammar and is the way in. An answer is read with a `glossary` of the names that it
//! defines.

mod ambiguity;
mod brackets;
mod chart;
mod collections;
mod environments;
mod expansion;
mod extension;
mod form;
mod glossary;
mod heads;
mod holes;
mod indices;
mod keys;
mod laws;
mod layout;
mod lexer;
mod lexicon;
mod lists;
mod mathematics;
mod mixfix;
mod pairs;
mod parser;
mod precedence;
mod preferences;
mod productions;
mod queries;
mod readings;
mod sets;
mod signature;
mod sort_analysis;
mod table;
mod template;
mod unexpected;
mod words;

pub use collections::{ListKind, SetOperator, SetRelation};
pub use form::{DeclaredForm, FormClass};
pub use glossary::{Glossary, GlossaryEntry, NoGlossary};
pub use heads::{HeadMeaning, ListHeads};
pub use indices::{mentions_family, written_index};
pub use layout::IndentationCheck;
pub use lexicon::{Spelling, TextKind};
pub use mixfix::{Declarations, Mixfix};
pub use productions::{DeclaredAlternative, SortLine};

pub use table::Nonterminal;
pub use words::{ELLIPSES, Passage, continues_word, plain_metavariable, stem};

type Result<T> = std::result::Result<T, crate::model::Diagnostic>;

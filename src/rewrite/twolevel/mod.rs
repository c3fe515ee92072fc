//! Two-level rules (Koskenniemi's): constraints on strings of pairs, which all hold at once.
//!
//! Each pair is one label of an acceptor, so rules can be intersected although they insert and
//! delete. The intersection of a real grammar has millions of states, of which a lexicon needs few,
//! so it is built only along the strings that are offered to it (Karttunen, 1994).
//!
//! | file | job |
//! |---|---|
//! | `numbering` | numbers for the states of a product |
//! | `table` | a deterministic acceptor of pairs, as a table over the pairs that it tells apart |
//! | `constraints` | from rules to one such acceptor each |
//! | `lazy` | their intersection, a state at a time |
//! | `translation` | how a lexicon's labels meet their symbols |
//! | `intersect` | that composed with a lexicon, and the rules to blame if nothing is left |
//! | `lookahead` | which guesses of the rules the rest of a word can bear out |
//! | `staged` | the same a few rules at a time, where all at once would guess too much |
//! | `named` | rules over named symbols, as twolc and HFST's files have them |
//! | `block` | rules over classes of symbols, as `@twolevel` has them |

mod block;
mod constraints;
mod intersect;
mod lazy;
mod lookahead;
mod named;
mod numbering;
mod staged;
mod table;
mod translation;

pub(crate) use block::{Block, BlockRule, CompiledBlock, Conflict};
pub(crate) use constraints::{Center, Constraints, Operator, PairRule, Pairs, places};
pub(crate) use lazy::Intersection;
pub use named::TwoLevelRules;
pub(crate) use named::{EDGE, Joint};
pub(crate) use table::{Language, Refinement};

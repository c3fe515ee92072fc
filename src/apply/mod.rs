//! Running machines over text.
//!
//! ```
//! use rwfst::apply::Rewriter;
//! use rwfst::format::{self, Input};
//!
//! // Turns each `a` (97) into `b` at a cost of 1, or into `c` at a cost of 2.
//! let text = Input::new("example", "0 0 97 98 1\n0 0 97 99 2\n0\n");
//! let rewriter = Rewriter::new(format::parse(text, &Default::default())?);
//! assert_eq!(rewriter.apply("aa")?, "bb");
//! assert_eq!(rewriter.worker().nbest("a", 5)?, [("b".into(), 1.0), ("c".into(), 2.0)]);
//! assert_eq!(rewriter.apply("ax").unwrap_err().offset(), Some(1));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # How it works
//!
//! Composing a string with a machine gives a graph with a column of states after each symbol. The
//! same columns come up again and again, so they are cached as the states of two automata:
//!
//! | file | job |
//! |---|---|
//! | `forward` | left to right, finds the states that each prefix reaches |
//! | `backward` | right to left, keeps those of them that can finish: the *live* ones |
//! | `bimachine` | runs both; where one state is live, a symbol costs one look-up in each |
//! | `viterbi` | chooses the cheapest path where several are live |
//! | `product` | makes several machines of a cascade look like one |
//! | `lattice` | where that would be too wide, carries all outputs from one machine to the next |
//! | `best_first` | where those are too many, searches the remaining machines cheapest first |
//! | `lengths` | tells that search what the lengths of the remaining strings must cost |
//! | `unbuilt` | runs a rule that has no machine yet, and builds one when that pays |
//! | `nbest` | lists a lattice's strings, cheapest first |
//! | `openfst` | chooses the path that OpenFst would, where that is asked for |
//! | `special`, `explore` | follows flag diacritics, and intersects two-level rules, along a lattice |
//! | `lookup` | walks the few paths that an analyser has for a word, without any of these |
//! | `passes` | takes a string through the machines of a `cascade`, by whichever of these suits |
//! | `search` | gives a worker its answers: the best output, a list or a trace |
//!
//! The pass to the right comes first so that a cache miss never costs more than plain composition
//! would, and nothing has to be indexed when a machine is loaded.

mod backward;
mod best_first;
mod bimachine;
mod cascade;
mod clusters;
mod explain;
mod explore;
mod failure;
mod forward;
mod graph;
mod labels;
mod lattice;
mod lengths;
mod lines;
mod lookup;
mod machine;
mod nbest;
mod openfst;
mod options;
mod owned;
mod passes;
mod product;
mod rewriter;
mod search;
mod special;
mod spellings;
mod stage;
mod stop;
mod unbuilt;
mod viterbi;
mod worker;

pub use failure::{Failure, FailureKind, Remedy};
pub use lines::{Answerer, LineOptions, Listing, NormalForm, Note};
pub use options::{Options, Ties};
pub use owned::OwnedWorker;
pub use rewriter::Rewriter;
pub use search::Change;
pub(crate) use stage::Part;
pub use stage::Stage;
pub(crate) use unbuilt::Unbuilt;
pub use worker::Worker;

//! The paper: Mohri and Sproat, "An Efficient Compiler for Weighted Rewrite Rules" (1996).
//!
//! [`cdrewrite`] gives the transducer of a rule τ / λ _ ρ, and [`stages`] the transducers that the
//! paper composes it of. Rules that are written as text go through [`grammar`](crate::grammar).
//!
//! ```
//! use rwfst::fst::{Fst, Label};
//! use rwfst::ops::{self, Budget};
//! use rwfst::rewrite::{self, EOS};
//!
//! let (budget, [a, d, t]) = (Budget::default(), [b'a', b'd', b't'].map(Label::from));
//! let letters: [Fst; 3] = [a, d, t].map(|letter| Fst::string(&[letter]));
//! let sigma_star = ops::closure(&ops::union(&letters), 0, None, &budget)?;
//!
//! // d -> t at the end of the string.
//! let tau = ops::cross(&letters[1], &letters[2], &budget)?;
//! let (lambda, rho) = (Fst::string(&[]), Fst::string(&[EOS]));
//! let rule = rewrite::cdrewrite(&tau, &lambda, &rho, &sigma_star, &Default::default(), &budget)?;
//!
//! let outputs = ops::compose(&Fst::string(&[d, a, d]), &rule, &budget)?;
//! assert_eq!(ops::paths(&outputs)?.next().unwrap().output, [d, a, t]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # Why there are several constructions
//!
//! All work over the classes of symbols that the rule tells apart, and tests hold them equal where
//! more than one applies.
//!
//! | file | what it builds | when it runs |
//! |---|---|---|
//! | `product/` | r ∘ f ∘ replace ∘ l1 ∘ l2 as one machine, without markers, never what λ rules out, and with failure transitions | first, in every direction, for it is the fastest |
//! | `five.rs` | the paper's five transducers | when they are asked for; and when the product grows, since a right context can be exponential forwards and small backwards |
//! | `padded.rs` | the paper's transducers as Thrax and Pynini vary them | for rules that only this variant gives a meaning, such as those that read an edge; `aligned.rs` spares most rules over UTF-8 from it |
//!
//! `on_demand.rs` builds no transducer. It expands the rule only along given strings, which is how a
//! rule runs before it has been built, or when it is too large ever to be.
//!
//! Beside them, `kaplan_kay.rs` is the baseline of the paper's experiments and runs only on request,
//! and `twolevel/` compiles [two-level rules](TwoLevelRules).

mod aligned;
mod cascade;
mod cdrewrite;
mod compile;
mod error;
mod five;
mod history;
mod kaplan_kay;
mod marker;
mod obligations;
mod occurrence;
mod on_demand;
mod overlap;
mod padded;
mod phase;
mod product;
mod regular;
mod replace;
mod rule;
mod stages;
pub(crate) mod twolevel;

pub(crate) use cascade::{Overflow, compose, compose_cascade, compose_neighbours};
pub use cdrewrite::{BOS, EOS, Mode, Options, Transducers, cdrewrite, stages};
pub use error::{Error, Result, Role};
pub(crate) use on_demand::OnDemand;
pub(crate) use regular::{Expression, Machine, Paths, one_of};
pub use rule::Direction;
pub(crate) use rule::{Change, Context, END, HIGHEST_SYMBOL, Modes, Rule, START};
pub use twolevel::TwoLevelRules;

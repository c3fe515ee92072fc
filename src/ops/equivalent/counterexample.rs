//! The proof that two machines differ.

use std::sync::Arc as Shared;

use crate::fst::{Label, Spelling, SymbolTable, Weight};

/// A pair of strings that two machines weigh differently, in the labels of the first machine.
#[derive(Clone, Debug)]
pub struct Counterexample<W> {
    /// The string read.
    pub input: Vec<Label>,
    /// The string written.
    pub output: Vec<Label>,
    /// What each machine gives the pair: [`Weight::ZERO`] if it has no such path.
    pub weights: [W; 2],
    /// The cheapest output for `input` of the machine that lacks the pair, if it has any.
    pub(super) instead: Option<Vec<Label>>,
    /// Input and output tables with the symbols of both machines.
    pub(super) symbols: [Option<Shared<SymbolTable>>; 2],
    pub(super) of_acceptors: bool,
}

impl<W: Weight> Counterexample<W> {
    /// The difference as a sentence, in which the machines have these `names`.
    pub fn describe(&self, names: [&str; 2]) -> String {
        let [isymbols, osymbols] = self.symbols.each_ref().map(Option::as_ref);
        let input = Spelling::quote(&self.input, isymbols);
        let does = match self.of_acceptors {
            true => format!("accepts {input}"),
            false => format!("maps {input} to {}", Spelling::quote(&self.output, osymbols)),
        };
        let Some(lacking) = self.weights.iter().position(|&weight| weight == W::ZERO) else {
            let [first, second] = self.weights.map(|weight| weight.cost() as f32);
            return format!(
                "{} {does} with weight {first}, but {} with weight {second}",
                names[0], names[1]
            );
        };
        let instead = match &self.instead {
            Some(output) => {
                format!("does not; its best output is {}", Spelling::quote(output, osymbols))
            }
            None if self.of_acceptors => "does not".into(),
            None => "has no output for it".into(),
        };
        format!("{} {does}, but {} {instead}", names[1 - lacking], names[lacking])
    }
}

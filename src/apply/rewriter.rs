//! A cascade of machines, loaded once and shared between threads.

use std::ops::Range;
use std::sync::{Arc as Shared, Mutex, OnceLock, PoisonError};

use super::labels::{Census, Names, Renaming};
use super::machine::Machine;
use super::product::Product;
use super::worker::Memory;
use super::{Failure, Worker};
use crate::fst::{AnyFst, Fst, Label, Spelling, SymbolTable, TokenType, Tropical, with_fst};
use crate::ops::{self, Budget};

/// How a [`Rewriter`] reads its machines.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// What labels stand for. By default a symbol table decides; without one they are bytes,
    /// unless they can only be code points.
    pub token_type: Option<TokenType>,
    /// Runs the cascade backwards, from outputs to inputs.
    pub inverse: bool,
    /// Whether labels pass between machines by their names, where both have names. On by default.
    pub match_by_name: bool,
    /// About how many bytes of tables each [`Worker`] may keep; 64 MiB by default.
    /// It changes the speed, and never an answer.
    pub cache_size: usize,
    /// Limits the outputs that are held at once for one string, between machines and in lists.
    pub budget: Budget,
}

impl Default for Options {
    fn default() -> Self {
        let (cache_size, budget) = (64 << 20, Budget::default());
        Options { token_type: None, inverse: false, match_by_name: true, cache_size, budget }
    }
}

/// A machine in a cascade, with the name that failures and traces give it.
#[derive(Clone, Debug)]
pub struct Stage {
    name: String,
    /// More than one only for a rule that is kept as its five transducers.
    parts: Vec<AnyFst>,
    generated: Option<Shared<SymbolTable>>,
    /// Whether the labels may be code points although no table says so.
    is_foreign: bool,
}

impl Stage {
    /// The stage that applies `fst`.
    pub fn new(name: impl Into<String>, fst: impl Into<AnyFst>) -> Self {
        Stage { name: name.into(), parts: vec![fst.into()], generated: None, is_foreign: true }
    }

    /// A stage that this crate compiled, as one or more machines to be applied in turn.
    pub(crate) fn compiled(name: String, parts: Vec<AnyFst>) -> Self {
        assert!(!parts.is_empty());
        Stage { name, parts, generated: None, is_foreign: false }
    }

    /// Names the labels that Thrax generated, which text then spells `[name]`. The table comes
    /// from [`Archive::generated_labels`](crate::format::Archive::generated_labels).
    #[must_use]
    pub fn with_generated_labels(self, table: Shared<SymbolTable>) -> Self {
        Stage { generated: Some(table), ..self }
    }

    fn invert(&mut self) {
        let parts = self.parts.drain(..).rev();
        self.parts = parts.map(|part| with_fst!(part, fst => ops::invert(fst).into())).collect();
    }

    /// The names on the input side and on the output side.
    fn names(&self) -> [Names<'_>; 2] {
        let input = with_fst!(&self.parts[0], fst => fst.input_symbols());
        let output = with_fst!(&self.parts[self.parts.len() - 1], fst => fst.output_symbols());
        [input, output].map(|table| Names { table, generated: self.generated.as_ref() })
    }

    /// What the labels on the two sides show themselves to be, where nothing else says.
    fn evident_token_types(&self) -> [Option<TokenType>; 2] {
        let is_open = self.names().map(|names| names.table.is_none());
        let evident = match is_open {
            [false, false] => [None, None],
            _ if self.is_foreign => Census::of(&self.parts[0]).map(Census::token_type),
            _ => [Some(TokenType::Byte); 2],
        };
        [0, 1].map(|side| evident[side].filter(|_| is_open[side]))
    }
}

/// A [`Stage`] whose machines have joined those of the others.
#[derive(Debug)]
pub(super) struct Section {
    pub(super) name: String,
    pub(super) machines: Range<usize>,
    pub(super) output: Spelling,
}

/// Applies a machine, or a cascade of them, to strings.
///
/// A cascade gives what the composition of its machines would, without building it. Costs add up
/// in `f64`, and log weights are read as tropical: the cheapest path wins.
#[derive(Debug)]
pub struct Rewriter {
    pub(super) machines: Vec<Machine>,
    /// The runs of machines that a string can go through in one pass: each alone, and then groups.
    pub(super) passes: Vec<Range<usize>>,
    /// For each machine, the pass of the group that it heads.
    pub(super) groups: Vec<Option<usize>>,
    pub(super) stages: Vec<Section>,
    pub(super) input: Spelling,
    /// Whether neither the caller nor a table said what the input labels are.
    pub(super) is_guessed: bool,
    /// Whether the output labels were taken for bytes without good evidence.
    pub(super) doubts_bytes: bool,
    pub(super) budget: Budget,
    pub(super) cache_size: usize,
    latin1: OnceLock<[bool; 256]>,
    /// What workers have learnt, kept for the next ones.
    idle: Mutex<Vec<Memory>>,
}

impl Rewriter {
    /// The rewriter for one machine, with the default options.
    pub fn new(fst: impl Into<AnyFst>) -> Self {
        Rewriter::cascade([Stage::new("the machine", fst)], &Options::default())
    }

    /// The rewriter that applies `stages` in turn. Without any, it accepts nothing.
    pub fn cascade(stages: impl IntoIterator<Item = Stage>, options: &Options) -> Self {
        Rewriter::build(stages.into_iter().collect(), options)
    }

    fn build(mut stages: Vec<Stage>, options: &Options) -> Self {
        if stages.is_empty() {
            stages.push(Stage::new("the empty cascade", Fst::<Tropical>::empty()));
        }
        if options.inverse {
            stages.reverse();
            stages.iter_mut().for_each(Stage::invert);
        }
        let evident: Vec<_> = match options.token_type {
            Some(given) => vec![[Some(given); 2]; stages.len()],
            None => stages.iter().map(Stage::evident_token_types).collect(),
        };
        // A side that shows nothing itself is most likely what the others are.
        let usual = evident.iter().flatten().find_map(|&token_type| token_type);
        let spelling = |stage: usize, side: usize| {
            let Names { table, generated } = stages[stage].names()[side];
            let token_type = evident[stage][side].or(usual.filter(|_| table.is_none()));
            Spelling::new(table, token_type).with_generated(generated)
        };
        let (input, last) = (spelling(0, 0), stages.len() - 1);
        let is_open = |stage: usize, side: usize| {
            let stage = &stages[stage];
            options.token_type.is_none() && stage.is_foreign && stage.names()[side].table.is_none()
        };
        let (is_guessed, doubts_bytes) =
            (is_open(0, 0), is_open(last, 1) && evident[last][1].is_none());
        let renaming = |stage: usize| match stage.checked_sub(1) {
            Some(before) if options.match_by_name => {
                Renaming::new(stages[before].names()[1], stages[stage].names()[0])
            }
            _ => Renaming::default(),
        };
        let joints: Vec<_> =
            (0..=last).map(|stage| (renaming(stage), spelling(stage, 1))).collect();

        let (mut machines, mut sections) = (Vec::new(), Vec::new());
        for (Stage { name, parts, .. }, (mut renaming, output)) in stages.into_iter().zip(joints) {
            let first = machines.len();
            machines.extend(
                parts.into_iter().map(|fst| Machine::new(fst, std::mem::take(&mut renaming))),
            );
            sections.push(Section { name, machines: first..machines.len(), output });
        }
        let (passes, groups) = plan_passes(&machines);
        Rewriter {
            machines,
            passes,
            groups,
            stages: sections,
            input,
            is_guessed,
            doubts_bytes,
            budget: options.budget.clone(),
            cache_size: options.cache_size,
            latin1: OnceLock::new(),
            idle: Mutex::default(),
        }
    }

    /// The cheapest output for `text`. For many strings in a row, a [`Worker`] is faster.
    pub fn apply(&self, text: &str) -> Result<String, Failure> {
        self.worker().apply(text).map(String::from)
    }

    /// A worker for one thread. Its tables go back to the rewriter when it is dropped.
    pub fn worker(&self) -> Worker<'_> {
        let memory = self.idle.lock().unwrap_or_else(PoisonError::into_inner).pop();
        Worker::new(self, memory)
    }

    pub(super) fn put_back(&self, memory: Memory) {
        self.idle.lock().unwrap_or_else(PoisonError::into_inner).push(memory);
    }

    pub(super) fn stage_of(&self, machine: usize) -> usize {
        self.stages.partition_point(|stage| stage.machines.end <= machine)
    }

    /// Whether `label` is above ASCII, below 256, and on some arc's input side.
    pub(super) fn has_latin1(&self, label: Label) -> bool {
        let read = self.latin1.get_or_init(|| self.machines[0].bytes_read());
        label >= 0x80 && read.get(label as usize) == Some(&true)
    }
}

fn plan_passes(machines: &[Machine]) -> (Vec<Range<usize>>, Vec<Option<usize>>) {
    let mut passes: Vec<_> = (0..machines.len()).map(|machine| machine..machine + 1).collect();
    let (mut groups, mut first) = (vec![None; machines.len()], 0);
    while first < machines.len() {
        let end = first + Product::longest(&machines[first..]).0.len();
        if end > first + 1 {
            groups[first] = Some(passes.len());
            passes.push(first..end);
        }
        first = end;
    }
    (passes, groups)
}

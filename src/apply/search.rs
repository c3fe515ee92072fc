//! What can be asked about a string: its best output, a list of outputs, and a trace.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::cascade::Cascade;
use super::failure::Failure;
use super::labels::{Controls, Renaming, is_unprintable};
use super::lattice::Lattice;
use super::lookup::Lookup;
use super::machine::Machine;
use super::nbest::Ranking;
use super::options::Ties;
use super::passes::{Outputs, Passes, Wanted};
use super::stop::{Halt, Stop};
use crate::fst::{Fst, Label, Tropical};

/// A stage that changed the string, as [`Worker::trace`](super::Worker::trace) reports it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Change<'a> {
    /// The name of the stage.
    pub stage: &'a str,
    /// The string after it. A label that has no text is written as `[number]`.
    pub output: String,
}

/// Outputs with their costs.
type List = Vec<(Vec<u8>, f64)>;

/// All that a worker keeps. It must be given the same cascade every time.
#[derive(Debug, Default)]
pub(super) struct Search {
    passes: Passes,
    lookup: Lookup,
    text: Vec<u8>,
}

impl Search {
    pub(super) fn new(cascade: &Cascade) -> Self {
        Search { passes: Passes::new(cascade), ..Search::default() }
    }

    pub(super) fn apply(&mut self, cascade: &Cascade, text: &str) -> Result<&str, Failure> {
        let mut output = std::mem::take(&mut self.text);
        output.clear();
        let result = self.append(cascade, text, &mut output);
        self.text = output;
        let result = result.and_then(|()| str::from_utf8(&self.text).or(Err(Halt::NotUtf8)));
        result.map_err(|halt| self.explain(cascade, halt, text, 0..text.len()))
    }

    pub(super) fn list_strings(
        &mut self,
        cascade: &Cascade,
        text: &str,
        n: Option<usize>,
    ) -> Result<Vec<(String, f64)>, Failure> {
        let decode = |(output, cost)| Ok((String::from_utf8(output).or(Err(Halt::NotUtf8))?, cost));
        let mut list = List::new();
        let found =
            self.for_each(cascade, text, n, |output, cost| list.push((output.into(), cost)));
        let list = found.and_then(|()| list.into_iter().map(decode).collect());
        list.map_err(|halt| self.explain(cascade, halt, text, 0..text.len()))
    }

    pub(super) fn trace<'a>(
        &mut self,
        cascade: &'a Cascade,
        text: &str,
    ) -> Result<Vec<Change<'a>>, Failure> {
        self.derive(cascade, text).map_err(|halt| self.explain(cascade, halt, text, 0..text.len()))
    }

    /// Puts into words the last `halt`, which the bytes `span` of `line` met.
    pub(super) fn explain(
        &self,
        cascade: &Cascade,
        halt: Halt,
        line: &str,
        span: Range<usize>,
    ) -> Failure {
        cascade.explain(halt, line, span, &self.passes.labels)
    }

    /// Appends the cheapest output for `text` to `output`. After an error, a part may be there.
    #[inline]
    pub(super) fn append(
        &mut self,
        cascade: &Cascade,
        text: &str,
        output: &mut Vec<u8>,
    ) -> Result<(), Halt> {
        if let Some(best) = self.lookup.best(cascade, text) {
            return spell(cascade, best?.0, output);
        }
        self.passes.choose(cascade, text)?;
        spell(cascade, self.passes.cheapest.output(), output)
    }

    /// Chooses whether [`append_lines`](Self::append_lines) may be called. While it may, no other
    /// text may have a line break.
    pub(super) fn join_lines(&mut self, cascade: &Cascade, joins_lines: bool) {
        self.passes.join_lines(cascade, joins_lines);
    }

    /// Appends what [`append`](Self::append) would for each of `lines`, with line breaks between.
    /// Short lines take half the time so, since each loop ends once for all of them.
    ///
    /// If some line needs more care, this appends nothing. The error is then a byte of the first such
    /// line, or `None` if that is not known.
    pub(super) fn append_lines(
        &mut self,
        cascade: &Cascade,
        lines: &[u8],
        output: &mut Vec<u8>,
    ) -> Result<(), Option<usize>> {
        match self.passes.choose_for_lines(cascade, lines) {
            Ok(()) => {}
            Err(Stop::Rejected { at }) => return Err(Some(at)),
            Err(_) => return Err(None),
        }
        let (start, breaks) =
            (output.len(), |text: &[u8]| memchr::memchr_iter(b'\n', text).count());
        let is_plain = spell(cascade, self.passes.cheapest.output(), output).is_ok()
            && breaks(&output[start..]) == breaks(lines)
            && (cascade.controls == Controls::Meant
                || !output[start..].iter().any(|&byte| is_unprintable(byte)));
        if !is_plain {
            output.truncate(start);
            return Err(None);
        }
        Ok(())
    }

    /// Calls `visit` with each of the `n` cheapest outputs, or of all, and its cost. After an
    /// error, it has not been called.
    #[inline]
    pub(super) fn for_each(
        &mut self,
        cascade: &Cascade,
        text: &str,
        n: Option<usize>,
        mut visit: impl FnMut(&[u8], f64),
    ) -> Result<(), Halt> {
        let is_lookup = n.is_none() && cascade.ties == Ties::Shortest
            || cascade.machines[0].special().is_some();
        if is_lookup && let Some(rows) = self.lookup.all(cascade, text) {
            rows?.take(n.unwrap_or(usize::MAX)).for_each(|(output, cost)| visit(output, cost));
            return Ok(());
        }
        self.list(cascade, text, n)?.iter().for_each(|(output, cost)| visit(output, *cost));
        Ok(())
    }

    /// The `n` cheapest outputs, or all.
    pub(super) fn list(
        &mut self,
        cascade: &Cascade,
        text: &str,
        n: Option<usize>,
    ) -> Result<List, Halt> {
        if n == Some(1) {
            let cost = self.passes.choose(cascade, text)?;
            return Ok(vec![(spelled(cascade, self.passes.cheapest.output())?, cost)]);
        }
        // Different labels can spell the same text, as `t` and `s` do with `ts`. It then takes more
        // than `n` strings to make the list.
        let mut strings = n;
        loop {
            if let Some(list) = self.list_among(cascade, text, n, strings)? {
                return Ok(list);
            }
            strings = strings.map(|count| count.saturating_mul(2));
        }
    }

    /// The same, unless that takes more than so many of the cheapest `strings` of labels.
    fn list_among(
        &mut self,
        cascade: &Cascade,
        text: &str,
        n: Option<usize>,
        strings: Option<usize>,
    ) -> Result<Option<List>, Halt> {
        let wanted = strings.map_or(Wanted::All, Wanted::Cheapest);
        let (outputs, base) = self.passes.run(cascade, text, wanted, None)?;
        let lattice = match outputs {
            _ if n == Some(0) => return Ok(Some(Vec::new())),
            Outputs::One => {
                return Ok(Some(vec![(spelled(cascade, self.passes.cheapest.output())?, base)]));
            }
            Outputs::Many(lattice) => lattice,
        };
        let halt = |stop| Halt::Stopped { machine: cascade.machines.len() - 1, stop };
        let mut ranking = Ranking::new(&lattice, &cascade.budget).map_err(halt)?;
        if n.is_none() && lattice.is_infinite() {
            return Err(halt(Stop::Infinite));
        }
        let (mut list, mut seen) = (Vec::new(), FxHashSet::default());
        if cascade.ties == Ties::OpenFst {
            list = self.list(cascade, text, Some(1))?;
            seen.insert(list[0].0.clone());
        }
        let (chosen, mut taken) = (list.len(), 0);
        while Some(list.len()) != n {
            if Some(taken) == strings {
                return Ok(None);
            }
            let Some((labels, cost)) = ranking.next().map_err(halt)? else { break };
            if cascade.budget.is_cancelled() {
                return Err(halt(Stop::Cancelled));
            }
            let output = spelled(cascade, labels)?;
            if seen.insert(output.clone()) {
                list.push((output, base + cost));
            }
            taken += 1;
        }
        // Only rounding can have upset the order.
        list[chosen..].sort_by(|a, b| a.1.total_cmp(&b.1));
        Ok(Some(list))
    }

    /// Works back from the cheapest output: before each machine comes the string that gives the
    /// one after it most cheaply.
    pub(super) fn derive<'a>(
        &mut self,
        cascade: &'a Cascade,
        text: &str,
    ) -> Result<Vec<Change<'a>>, Halt> {
        let mut history = Vec::new();
        self.passes.run(cascade, text, Wanted::Winner, Some(&mut history))?;
        if cascade.ties == Ties::OpenFst {
            self.passes.choose(cascade, text)?;
        }
        let (mut changes, mut after) = (Vec::new(), self.passes.cheapest.output().to_vec());
        for (index, stage) in cascade.stages.iter().enumerate().rev() {
            let output = stage.output.show(&after);
            for machine in stage.machines.clone().rev() {
                let offered = history.pop().expect("each machine was offered something");
                after = source(cascade, machine, offered, &after)
                    .map_err(|stop| Halt::Stopped { machine, stop })?;
            }
            let spelling =
                index.checked_sub(1).map_or(&cascade.input, |i| &cascade.stages[i].output);
            if spelling.show(&after) != output {
                changes.push(Change { stage: &stage.name, output });
            }
        }
        changes.reverse();
        Ok(changes)
    }
}

/// The string of `offered` from which machine `index` makes `output` at the lowest total cost.
fn source(
    cascade: &Cascade,
    index: usize,
    offered: Lattice,
    output: &[Label],
) -> Result<Vec<Label>, Stop> {
    if offered.is_one_path() {
        return Ok(offered.example());
    }
    let output = Machine::new(Fst::<Tropical>::string(output).into(), Renaming::default());
    let paths =
        [&cascade.machines[index], &output].into_iter().try_fold(offered, |paths, machine| {
            paths
                .compose(machine, &cascade.budget)
                .map(|paths| paths.expect("a path wrote the output"))
        })?;
    Ok(paths.inputs().cheapest()?.0)
}

fn spelled(cascade: &Cascade, labels: &[Label]) -> Result<Vec<u8>, Halt> {
    let mut output = Vec::new();
    spell(cascade, labels, &mut output).map(|()| output)
}

#[inline]
fn spell(cascade: &Cascade, labels: &[Label], output: &mut Vec<u8>) -> Result<(), Halt> {
    let (stages, start) = (&cascade.stages, output.len());
    stages[stages.len() - 1].output.spell(labels, output).map_err(Halt::Unspellable)?;
    if cascade.doubts_bytes && str::from_utf8(&output[start..]).is_err() {
        return Err(Halt::NotUtf8);
    }
    Ok(())
}

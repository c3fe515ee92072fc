//! All the outputs of a string at once, which is what passes between the machines of a cascade.

use rustc_hash::FxHashMap;

use super::backward::{Backward, Live};
use super::bimachine::{Bimachine, Sink};
use super::graph::{Adjacency, Graph, Link, Trimmer};
use super::machine::Machine;
use super::product::Product;
use super::stop::Stop;
use super::viterbi::Viterbi;
use crate::fst::{Arc, Builder, EPSILON, Fst, Label, StateId, Tropical64};
use crate::ops::Budget;
use crate::support::Interner;

/// The one final node. No link leaves it.
pub(super) const END: u32 = 0;

/// A trim weighted acceptor with at least one path. Links lead to lower nodes, except on cycles.
#[derive(Clone, Debug)]
pub(super) struct Lattice {
    graph: Graph,
    pub(super) nodes: u32,
    pub(super) start: u32,
}

impl Lattice {
    /// Keeps those of `links` that lead to the end. All must be reachable from `start`.
    pub(super) fn new(links: Vec<Link>, nodes: u32, start: u32) -> Option<Self> {
        let entering = Adjacency::new(&links, nodes, |link| link.to);
        let (mut trimmer, mut graph) = (Trimmer::default(), Graph { links, cycles: Vec::new() });
        graph.links.clear();
        trimmer.trim(nodes, &[END], |node| entering.of(node), &mut graph);
        Some(Lattice {
            graph,
            nodes: trimmer.reached().len() as u32,
            start: trimmer.number(start)?,
        })
    }

    pub(super) fn string(labels: &[Label]) -> Self {
        let link = |(&label, to): (&Label, u32)| Link::new(to + 1, to, label, 0.0);
        let links: Vec<_> = labels.iter().rev().zip(END..).map(link).collect();
        let start = links.len() as u32;
        Lattice { graph: Graph { links, cycles: Vec::new() }, nodes: start + 1, start }
    }

    /// The outputs of `machine` for `input`.
    pub(super) fn of_outputs(
        bimachine: &mut Bimachine,
        machine: Product<'_>,
        input: &[Label],
        budget: &Budget,
    ) -> Result<Self, Stop> {
        let mut all = AllPaths::new(budget);
        bimachine.run(machine, input, &mut all)?;
        Ok(Lattice::new(all.links, all.first + 1, all.first).expect("the machine found a path"))
    }

    pub(super) fn leaving(&self) -> Adjacency {
        Adjacency::new(&self.graph.links, self.nodes, |link| link.from)
    }

    pub(super) fn is_one_path(&self) -> bool {
        self.graph.links.len() + 1 == self.nodes as usize
    }

    /// Whether there are infinitely many strings.
    pub(super) fn is_infinite(&self) -> bool {
        let writes = |links: &[Link]| links.iter().any(|link| link.label != EPSILON);
        self.graph.cycles.iter().any(|cycle| writes(&self.graph.links[cycle.clone()]))
    }

    /// The cheapest way to finish from every node.
    pub(super) fn search(&self) -> Result<Viterbi, Stop> {
        let mut viterbi = Viterbi::default();
        viterbi.reset();
        viterbi.search(self.nodes, &self.graph.links, self.graph.cycles.iter().cloned())?;
        Ok(viterbi)
    }

    /// The cheapest string and its cost.
    pub(super) fn cheapest(&self) -> Result<(Vec<Label>, f64), Stop> {
        let viterbi = self.search()?;
        Ok((viterbi.output(self.start).collect(), viterbi.cost(self.start)))
    }

    /// The cheapest string or, if a negative cycle leaves none the cheapest, a short one.
    pub(super) fn example(mut self) -> Vec<Label> {
        let cheapest = self.cheapest().or_else(|_| {
            self.graph.links.iter_mut().for_each(|link| link.cost = 1.0);
            self.cheapest()
        });
        cheapest.expect("no cost is negative").0
    }

    /// The strings that the paths read, in place of those that they write.
    pub(super) fn inputs(mut self) -> Self {
        self.graph.links.iter_mut().for_each(|link| link.label = link.origin);
        self
    }

    /// The outputs that the arcs of `machine` give for all these strings, if any. Only the pairs of a
    /// node and a state that the strings reach are built.
    pub(super) fn compose_with_arcs(
        &self,
        machine: &Machine,
        budget: &Budget,
    ) -> Result<Option<Self>, Stop> {
        /// The flag says that the machine has taken an epsilon. Those of the lattice must come
        /// first, or each order of the two kinds would be a path of its own.
        type Pair = (u32, StateId, bool);

        let Some(start) = machine.start() else { return Ok(None) };
        let leaving = self.leaving();
        // The first pair only keeps the end's number free.
        let mut pairs: Vec<Pair> = vec![(END, start, false), (self.start, start, false)];
        let mut numbers = FxHashMap::from_iter([(pairs[1], 1)]);
        let (mut links, mut from) = (Vec::new(), 1);
        while let Some(&(node, state, has_moved)) = pairs.get(from as usize) {
            let mut add = |pair: Pair, origin, label, cost| {
                let to = *numbers.entry(pair).or_insert_with(|| {
                    pairs.push(pair);
                    pairs.len() as u32 - 1
                });
                links.push(Link { from, to, origin, label, cost });
            };
            let (mut reads, mut has_epsilon) = (node == END, false);
            for link in leaving.of(node) {
                if link.label != EPSILON {
                    reads = true;
                    machine.arcs(state, link.label, |output, cost, next| {
                        add((link.to, next, false), link.origin, output, link.cost + cost);
                    });
                } else if !has_moved {
                    has_epsilon = true;
                    add((link.to, state, false), link.origin, EPSILON, link.cost);
                }
            }
            if reads {
                machine.arcs(state, EPSILON, |output, cost, next| {
                    add((node, next, has_moved || has_epsilon), EPSILON, output, cost);
                });
            }
            if node == END
                && let Some(cost) = machine.final_cost(state)
            {
                links.push(Link::new(from, END, EPSILON, cost));
            }
            budget.check(pairs.len(), links.len())?;
            from += 1;
        }
        drop((pairs, numbers));
        Ok(Lattice::new(links, from, 1))
    }

    /// The transducer from what its links read to their labels, as `rename` gives them. A link whose
    /// label has no new name is left out.
    pub(super) fn transducer(&self, rename: impl Fn(Label) -> Option<Label>) -> Fst<Tropical64> {
        let mut fst = Builder::with_capacity(self.nodes as usize, self.graph.links.len());
        fst.ensure_states(self.nodes as usize);
        fst.set_start(self.start);
        fst.set_final(END, Tropical64(0.0));
        for link in &self.graph.links {
            if let Some(label) = rename(link.label) {
                fst.add_arc(
                    link.from,
                    Arc::new(link.origin, label, Tropical64(link.cost), link.to),
                );
            }
        }
        fst.build()
    }

    /// The outputs of `fst`, if it has any. All its states must be reachable.
    pub(super) fn of_paths(fst: &Fst<Tropical64>) -> Option<Self> {
        let mut links = Vec::with_capacity(fst.num_arcs() + 1);
        for (state, from) in fst.states().zip(END + 1..) {
            links.extend(fst.arcs(state).iter().map(|arc| Link {
                origin: arc.ilabel,
                ..Link::new(from, arc.nextstate + 1, arc.olabel, arc.weight.0)
            }));
            if fst.is_final(state) {
                links.push(Link::new(from, END, EPSILON, fst.final_weight(state).0));
            }
        }
        Lattice::new(links, fst.num_states() as u32 + 1, fst.start()? + 1)
    }

    /// The same strings at the same costs, with nodes that have the same links merged. Otherwise
    /// a node would remember a state of every machine so far, and their number could double with
    /// each. What the links read is forgotten.
    pub(super) fn merged(self) -> Self {
        let mut on_cycle = vec![false; self.nodes as usize];
        for link in self.graph.cycles.iter().flat_map(|cycle| &self.graph.links[cycle.clone()]) {
            on_cycle[link.from as usize] = true;
        }
        let leaving = self.leaving();
        let mut stand_in: Vec<u32> = (0..self.nodes).collect();
        let (mut futures, mut owners) = (Interner::default(), Vec::new());
        let (mut links, mut future) = (self.graph.links, Vec::new());
        links.clear();
        for node in 1..self.nodes {
            future.clear();
            let ways_on = leaving.of(node).iter();
            future.extend(ways_on.map(|l| (l.label, stand_in[l.to as usize], l.cost.to_bits())));
            let cost = f64::from_bits;
            future
                .sort_by(|a, b| (a.0, a.1).cmp(&(b.0, b.1)).then(cost(a.2).total_cmp(&cost(b.2))));
            future.dedup_by_key(|&mut (label, to, _)| (label, to));
            stand_in[node as usize] = match future[..] {
                _ if on_cycle[node as usize] => node,
                [(EPSILON, to, 0)] => to,
                _ => {
                    let number = futures.intern(&future) as usize;
                    if number == owners.len() {
                        owners.push(node);
                    }
                    owners[number]
                }
            };
            if stand_in[node as usize] == node {
                links.extend(
                    future.iter().map(|&(label, to, c)| Link::new(node, to, label, cost(c))),
                );
            }
        }
        Lattice::new(links, self.nodes, stand_in[self.start as usize]).expect("no path was lost")
    }
}

/// Joins the steps of a pass into a lattice.
pub(super) struct AllPaths<'a> {
    pub(super) links: Vec<Link>,
    /// The number of the first node that is live now.
    pub(super) first: u32,
    budget: &'a Budget,
}

impl<'a> AllPaths<'a> {
    pub(super) fn new(budget: &'a Budget) -> Self {
        AllPaths { links: Vec::new(), first: END, budget }
    }
}

impl Sink for AllPaths<'_> {
    fn step(&mut self, backward: &Backward, number: u32, _: Live) -> Result<Live, Stop> {
        let ((step, links, _), first) = (backward.step(number), self.first);
        self.links.extend(links.iter().map(|l| Link {
            from: first + l.from,
            to: first + l.to,
            ..*l
        }));
        self.first += step.nodes - step.sources;
        self.budget.check(self.first as usize, self.links.len())?;
        Ok(step.live)
    }
}

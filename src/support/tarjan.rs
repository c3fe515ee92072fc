//! Tarjan's search for strongly connected components, on any graph and without recursion.

const UNSEEN: u32 = 0;

/// A search costs time only for the nodes that it reaches, and the next one reuses its memory.
#[derive(Debug, Default)]
pub(crate) struct Tarjan {
    /// The lowest place on `stack` that a node reaches. Finished components count down from
    /// `u32::MAX`, above every place.
    low: Vec<u32>,
    /// The nodes without a component so far. Places count from 1.
    stack: Vec<u32>,
    visits: Vec<Visit>,
    finished: Vec<u32>,
    /// Where in `finished` each component ends.
    ends: Vec<u32>,
}

/// A node whose edges are being followed.
#[derive(Debug)]
struct Visit {
    node: u32,
    place: u32,
    followed: u32,
}

impl Tarjan {
    /// Finds the components that `roots` reach, among so many `nodes`. An edge without a `target`
    /// is not followed.
    pub(crate) fn search<'a, E: 'a>(
        &mut self,
        nodes: usize,
        roots: impl IntoIterator<Item = u32>,
        edges: impl Fn(u32) -> &'a [E],
        target: impl Fn(&E) -> Option<u32>,
    ) {
        let Tarjan { low, stack, visits, finished, ends } = self;
        finished.drain(..).for_each(|node| low[node as usize] = UNSEEN);
        ends.clear();
        low.resize(low.len().max(nodes), UNSEEN);
        for root in roots {
            let mut entering = (low[root as usize] == UNSEEN).then_some(root);
            loop {
                if let Some(node) = entering.take() {
                    stack.push(node);
                    low[node as usize] = stack.len() as u32;
                    visits.push(Visit { node, place: stack.len() as u32, followed: 0 });
                }
                let Some(Visit { node, place, followed }) = visits.last_mut() else { break };
                let node = *node as usize;
                for edge in &edges(node as u32)[*followed as usize..] {
                    if let Some(next) = target(edge) {
                        if low[next as usize] == UNSEEN {
                            // The edge is read again on the way back.
                            entering = Some(next);
                            break;
                        }
                        low[node] = low[node].min(low[next as usize]);
                    }
                    *followed += 1;
                }
                if entering.is_some() {
                    continue;
                }
                if low[node] == *place {
                    for member in stack.drain(*place as usize - 1..).rev() {
                        low[member as usize] = u32::MAX - ends.len() as u32;
                        finished.push(member);
                    }
                    ends.push(finished.len() as u32);
                }
                visits.pop();
            }
        }
    }

    /// Puts `others`, which were not reached, into the component of `node`, which was.
    pub(crate) fn add_to_component(&mut self, node: u32, others: &[u32]) {
        let low = self.low[node as usize];
        let ends = &mut self.ends[(u32::MAX - low) as usize..];
        let end = ends[0] as usize;
        self.finished.splice(end..end, others.iter().copied());
        ends.iter_mut().for_each(|end| *end += others.len() as u32);
        others.iter().for_each(|&other| self.low[other as usize] = low);
    }

    /// The nodes reached. Each component comes after all those that it leads to.
    pub(crate) fn reached(&self) -> &[u32] {
        &self.finished
    }

    /// The members of each component, in the same order.
    pub(crate) fn components(&self) -> impl DoubleEndedIterator<Item = &[u32]> {
        let bound = |count: usize| count.checked_sub(1).map_or(0, |last| self.ends[last] as usize);
        (0..self.ends.len()).map(move |index| &self.finished[bound(index)..bound(index + 1)])
    }

    /// The place in that order of the component of `node`, if it was reached.
    #[inline]
    pub(crate) fn component(&self, node: u32) -> Option<u32> {
        Some(self.low[node as usize]).filter(|&low| low != UNSEEN).map(|low| u32::MAX - low)
    }

    /// After a search that reached all nodes, and with the order turned round: the component of
    /// each node, the nodes, and the bounds of the components among them.
    pub(crate) fn into_topological_order(self) -> [Vec<u32>; 3] {
        let Tarjan { low: mut of, finished: mut order, ends: mut bounds, .. } = self;
        let (components, nodes) = (bounds.len() as u32, order.len() as u32);
        of.iter_mut().for_each(|low| *low = components - 1 - (u32::MAX - *low));
        order.reverse();
        bounds.reverse();
        bounds.push(0);
        bounds.iter_mut().for_each(|end| *end = nodes - *end);
        [of, order, bounds]
    }
}

//! Running the nodes of a plan on several threads.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};
use std::sync::{Condvar, Mutex, PoisonError};

use super::plan::{Node, NodeId};
use crate::threads::{lock, together};

/// The error of a node, and how much it stops.
pub(super) enum Halt<E> {
    /// Only the nodes that need this one.
    Users(E),
    /// All later nodes, which might each take as long to fail.
    All(E),
}

/// Runs `work` on each node that `checks` and `wanted` need, and returns the results of `wanted`.
///
/// The earliest node that is ready runs first, and a result is dropped with its last use, so memory
/// stays near that of going through the grammar line by line. The errors come in the order of their
/// nodes, and are the same whatever the number of `threads`.
pub(super) fn run<T: Clone + Send, E: Send>(
    nodes: &[Node],
    checks: &[NodeId],
    wanted: &[NodeId],
    threads: usize,
    work: &(dyn Fn(NodeId, Vec<T>) -> Result<T, Halt<E>> + Sync),
) -> Result<Vec<T>, Vec<E>> {
    let shared = (Mutex::new(Queue::new(nodes, checks, wanted)), Condvar::new());
    let (queue, changed) = &shared;
    let worker = || {
        let mut state = lock(queue);
        loop {
            if let Some((node, operands)) = state.take(nodes) {
                drop(state);
                let running = Running(&shared);
                let result = work(node, operands);
                state = lock(queue);
                state.finish(node, result);
                std::mem::forget(running);
                if state.ready.len() > 1 || state.running == 0 && state.ready.is_empty() {
                    changed.notify_all();
                }
            } else if state.running == 0 {
                return changed.notify_all();
            } else {
                state = changed.wait(state).unwrap_or_else(PoisonError::into_inner);
            }
        }
    };
    together(threads, &worker);
    let mut state = lock(queue);
    let (mut errors, last) = (std::mem::take(&mut state.errors), state.last);
    if errors.is_empty() {
        return Ok(wanted.iter().map(|&node| state.claim(node)).collect());
    }
    errors.retain(|&node, _| node <= last);
    Err(errors.into_values().collect())
}

/// Is dropped only if a node panics, and then keeps the other threads from waiting for it.
struct Running<'a, T, E>(&'a (Mutex<Queue<T, E>>, Condvar));

impl<T, E> Drop for Running<'_, T, E> {
    fn drop(&mut self) {
        let (queue, changed) = self.0;
        lock(queue).running -= 1;
        changed.notify_all();
    }
}

struct Queue<T, E> {
    results: Vec<Option<T>>,
    /// For each node, how often its result will yet be claimed.
    claims: Vec<usize>,
    /// For each node, the nodes that use it, once for each use.
    users: Vec<Vec<NodeId>>,
    /// For each node, the number of its operands that are not done.
    missing: Vec<usize>,
    ready: BinaryHeap<Reverse<NodeId>>,
    running: usize,
    errors: BTreeMap<NodeId, E>,
    /// No later node is started.
    last: NodeId,
}

impl<T: Clone, E> Queue<T, E> {
    fn new(nodes: &[Node], checks: &[NodeId], wanted: &[NodeId]) -> Self {
        let mut queue = Queue {
            results: vec![None; nodes.len()],
            claims: vec![0; nodes.len()],
            users: vec![Vec::new(); nodes.len()],
            missing: nodes.iter().map(|node| node.operands.len()).collect(),
            ready: BinaryHeap::new(),
            running: 0,
            errors: BTreeMap::new(),
            last: NodeId::MAX,
        };
        let mut is_needed = vec![false; nodes.len()];
        checks.iter().for_each(|&node| is_needed[node] = true);
        wanted.iter().for_each(|&node| queue.claims[node] += 1);
        for (id, node) in nodes.iter().enumerate().rev() {
            if is_needed[id] || queue.claims[id] > 0 {
                if node.operands.is_empty() {
                    queue.ready.push(Reverse(id));
                }
                for &operand in &node.operands {
                    queue.claims[operand] += 1;
                    queue.users[operand].push(id);
                }
            }
        }
        queue
    }

    /// The next node to run, with its operands.
    fn take(&mut self, nodes: &[Node]) -> Option<(NodeId, Vec<T>)> {
        let Reverse(node) = self.ready.pop()?;
        if node > self.last {
            self.ready.clear();
            return None;
        }
        self.running += 1;
        Some((node, nodes[node].operands.iter().map(|&operand| self.claim(operand)).collect()))
    }

    fn claim(&mut self, node: NodeId) -> T {
        self.claims[node] -= 1;
        let result = &mut self.results[node];
        let result = if self.claims[node] == 0 { result.take() } else { result.clone() };
        result.expect("a node is done before it is claimed")
    }

    fn finish(&mut self, node: NodeId, result: Result<T, Halt<E>>) {
        self.running -= 1;
        match result {
            Ok(result) => {
                self.results[node] = Some(result).filter(|_| self.claims[node] > 0);
                for &user in &self.users[node] {
                    self.missing[user] -= 1;
                    if self.missing[user] == 0 {
                        self.ready.push(Reverse(user));
                    }
                }
            }
            Err(Halt::Users(error)) => _ = self.errors.insert(node, error),
            Err(Halt::All(error)) => {
                self.errors.insert(node, error);
                self.last = self.last.min(node);
            }
        }
    }
}

//! The library inside another's process: forks, cancelling, small stacks and panics.

use std::ops::ControlFlow;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::Arc as Shared;
use std::sync::atomic::{AtomicUsize, Ordering};

use rwfst::apply::Rewriter;
use rwfst::fst::{AnyFst, Arc, Fst, Log, MutableFst, SymbolTable, Tropical, Weight};
use rwfst::grammar::{Rules, RulesOptions};
use rwfst::ops::{self, Budget, Error};
use rwfst::threads;

/// Compiles enough rules to keep four threads busy, and rewrites a word with them.
fn compile_and_apply() -> String {
    let steps = (b'a'..=b'y').map(|c| format!("{} -> {} / _ x\n", c as char, (c + 1) as char));
    let grammar = String::from_iter(steps.take(20));
    let fst = threads::at_most(4, || {
        Rules::parse("steps", &grammar, &Default::default()).unwrap().compile::<Tropical>()
    });
    Rewriter::new(fst.unwrap()).apply("axa").unwrap()
}

#[cfg(unix)]
#[test]
fn a_child_compiles_after_its_parent_has() {
    assert_eq!(compile_and_apply(), "uxa");
    // SAFETY: the child touches nothing that another test's thread may hold, but for the allocator,
    // which the C library makes ready for a fork; and it leaves by `_exit`.
    let status = unsafe {
        let child = libc::fork();
        assert!(child >= 0);
        if child == 0 {
            // A hang then ends in a signal.
            libc::alarm(60);
            libc::_exit(if compile_and_apply() == "uxa" { 42 } else { 1 });
        }
        let mut status = 0;
        assert_eq!(libc::waitpid(child, &mut status, 0), child);
        status
    };
    assert!(libc::WIFEXITED(status) && libc::WEXITSTATUS(status) == 42, "status {status:#x}");
}

/// "The fortieth symbol from the end is 1", whose deterministic machine has 2⁴⁰ states.
fn blow_up() -> Fst {
    let mut machine = MutableFst::new();
    let start = machine.add_state();
    machine.set_start(start);
    let mut state = machine.add_state();
    for (label, next) in [(1, start), (2, start), (1, state)] {
        machine.add_arc(start, Arc::unweighted(label, label, next));
    }
    for _ in 1..40 {
        let next = machine.add_state();
        machine.add_arc(state, Arc::unweighted(1, 1, next));
        machine.add_arc(state, Arc::unweighted(2, 2, next));
        state = next;
    }
    machine.set_final(state, Tropical::ONE);
    machine.into()
}

#[test]
fn another_thread_watches_and_cancels_a_blow_up() {
    let budget = Budget::default();
    let outcome = std::thread::scope(|scope| {
        let work = scope.spawn(|| ops::determinize(&blow_up(), &budget));
        while budget.progress() < 5000 && !work.is_finished() {
            std::thread::yield_now();
        }
        budget.cancel();
        work.join().unwrap()
    });
    assert!(matches!(outcome, Err(Error::Cancelled)), "{:?}", outcome.map(|fst| fst.num_states()));
}

/// A budget that is cancelled at its tenth report, and the count of the reports.
fn impatient() -> (Budget, Shared<AtomicUsize>) {
    let reports = Shared::new(AtomicUsize::new(0));
    let counted = reports.clone();
    let observer = move |_| match counted.fetch_add(1, Ordering::Relaxed) {
        ..9 => ControlFlow::Continue(()),
        _ => ControlFlow::Break(()),
    };
    (Budget::default().with_observer(observer), reports)
}

#[test]
fn an_observer_stops_an_operation_at_once() {
    let operations: [fn(&Fst, &Budget) -> ops::Result<Fst>; 3] = [
        ops::determinize,
        |fst, budget| ops::optimize(fst.clone(), budget),
        |fst, budget| ops::difference(&ops::closure(fst, 0, None, budget)?, fst, budget),
    ];
    for operation in operations {
        let (budget, reports) = impatient();
        assert!(matches!(operation(&blow_up(), &budget), Err(Error::Cancelled)));
        assert!(reports.load(Ordering::Relaxed) <= 11);
    }
}

#[test]
fn an_observer_stops_a_grammar_that_blows_up() {
    let mut options = RulesOptions::default();
    (options.budget, _) = impatient();
    let outcome = Rules::parse("wide", "a -> b / _ .{30} e", &options)
        .and_then(|rules| rules.compile::<Tropical>());
    let message = outcome.map(|fst| fst.num_states()).unwrap_err().to_string();
    assert!(message.contains("cancelled") && !message.contains("large"), "{message}");
}

#[test]
fn machines_may_cross_threads_and_caught_panics() {
    fn crosses<T: Send + Sync + UnwindSafe + RefUnwindSafe>(value: T) -> T {
        let caught = std::panic::catch_unwind(|| {
            let _held = &value;
            std::panic::resume_unwind(Box::new(()))
        });
        assert!(caught.is_err());
        value
    }
    let fst = crosses(Fst::<Log>::string(&[1, 2]));
    assert_eq!(crosses(MutableFst::from(fst.clone())).num_arcs(), 2);
    assert!(crosses(AnyFst::from(fst)).into_typed::<Log>().is_some());
    assert!(crosses(SymbolTable::new("empty")).is_empty());
    assert!(!crosses(Budget::default()).is_cancelled());
}

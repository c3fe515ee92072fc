//! `rwfst::rewrite`: rules from machines.

use rwfst::fst::{Fst, Label, Log64};
use rwfst::ops::{self, Budget};
use rwfst::rewrite::{self, BOS, Direction, EOS, Error, Mode, Options, Role};

use crate::harness::all_words;
use crate::walker::walk;

fn any(strings: &[&[Label]]) -> Fst<Log64> {
    ops::union(&Vec::from_iter(strings.iter().map(|string| Fst::string(string))))
}

fn star(strings: &[&[Label]]) -> Fst<Log64> {
    ops::closure(&any(strings), 0, None, &Budget::default()).unwrap()
}

#[test]
fn the_stages_compose_to_the_rule() {
    let budget = Budget::default();
    let tau = ops::cross(&any(&[&[1], &[1, 1], &[1]]), &any(&[&[2], &[]]), &budget).unwrap();
    let (lambda, rho) = (any(&[&[BOS], &[2]]), any(&[&[1], &[EOS]]));
    for sigma_star in [star(&[&[1], &[2]]), star(&[&[1], &[2], &[3, 4]])] {
        for direction in [Direction::LeftToRight, Direction::RightToLeft, Direction::Simultaneous] {
            for mode in [Mode::Obligatory, Mode::Optional] {
                let mut options = Options::default();
                (options.direction, options.mode) = (direction, mode);
                let rule = rewrite::cdrewrite(&tau, &lambda, &rho, &sigma_star, &options, &budget);
                let stages = rewrite::stages(&tau, &lambda, &rho, &sigma_star, &options, &budget);
                let machines = stages.unwrap().machines.into_iter().map(|(_, fst)| fst);
                let composed = machines.reduce(|a, b| ops::compose(&a, &b, &budget).unwrap());
                let (rule, composed) = (rule.unwrap(), composed.unwrap());
                for word in all_words(2, 4) {
                    let word = Vec::from_iter(word.iter().map(|&symbol| Label::from(symbol) + 1));
                    let [wanted, got] = [&rule, &composed].map(|fst| walk(fst, &word, 9));
                    assert!(!wanted.is_empty() && wanted.keys().eq(got.keys()), "{options:?}");
                    for (a, b) in wanted.values().zip(got.values()) {
                        assert!((a.total - b.total).abs() < 1e-9, "{options:?} {word:?}");
                    }
                }
            }
        }
    }
}

#[test]
fn the_stages_have_the_papers_names() {
    let (budget, nothing) = (Budget::default(), Fst::string(&[]));
    let tau = ops::cross(&any(&[&[1]]), &any(&[&[2]]), &budget).unwrap();
    let sigma_star = star(&[&[1], &[2]]);
    let stages =
        rewrite::stages(&tau, &nothing, &nothing, &sigma_star, &Options::default(), &budget);
    let stages = stages.unwrap();
    let names = Vec::from_iter(stages.machines.iter().map(|(name, _)| name.as_str()));
    assert_eq!(names, ["r", "f", "replace", "l1", "l2"]);
    let (right, name) = &stages.markers[0];
    assert_eq!(name, ">");
    assert!(walk(&stages.machines[0].1, &[1], 9).keys().eq([&[*right, 1, *right]]));
}

#[test]
fn machines_that_make_no_rule_are_named() {
    let (budget, nothing, sigma_star) = (Budget::default(), Fst::string(&[]), star(&[&[1]]));
    let tau = ops::cross(&any(&[&[1]]), &nothing, &budget).unwrap();
    let fails = |lambda: &Fst<Log64>, rho: &Fst<Log64>, options: &Options| {
        rewrite::cdrewrite(&tau, lambda, rho, &sigma_star, options, &budget).unwrap_err()
    };
    let mut options = Options::default();
    let error = fails(&tau, &nothing, &options);
    assert!(matches!(error, Error::NotAcceptor { role: Role::LeftContext, .. }));
    let twice = ops::rmepsilon(any(&[&[], &[]]), &budget).unwrap();
    let error = fails(&nothing, &twice, &options);
    assert_eq!(error.to_string(), "the right context must not have weights");
    assert!(matches!(fails(&any(&[&[u32::MAX]]), &nothing, &options), Error::LabelTooHigh { .. }));
    options.eos = 0;
    assert!(matches!(fails(&nothing, &nothing, &options), Error::BadEdges));
}

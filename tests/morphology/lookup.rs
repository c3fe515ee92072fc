//! The depth-first search for all outputs, against the general one.

use fastrand::Rng;
use rwfst::apply::Rewriter;
use rwfst::format::{self, Input};

use crate::common::Shape;
use crate::{rounds, strings};

/// A list of the `n` cheapest never takes the short way in a machine without flags.
#[test]
fn all_outputs_are_those_of_a_long_list() {
    let (mut listed, mut refused) = (0, 0);
    for seed in rounds(300) {
        let text = Shape { arcs: 4, ..Shape::default() }.text(&mut Rng::with_seed(seed));
        let rewriter =
            Rewriter::new(format::parse(Input::new("a", &*text), &Default::default()).unwrap());
        let mut worker = rewriter.worker();
        for input in strings(&["\u{1}", "\u{2}", "\u{3}"], 3) {
            match (worker.all(&input), worker.nbest(&input, 300)) {
                (Ok(all), Ok(list)) => {
                    assert_eq!(all[..all.len().min(300)], list, "{input:?}\n{text}");
                    listed += usize::from(list.len() > 1);
                }
                (Err(all), Err(list)) => {
                    assert_eq!(all.to_string(), list.to_string(), "{text}");
                    refused += 1;
                }
                (Err(all), Ok(list)) => {
                    assert!(all.to_string().contains("infinite") && list.len() == 300)
                }
                (Ok(_), Err(list)) => panic!("{list}\n{text}"),
            }
        }
    }
    assert!(listed > 300 && refused > 300, "{listed} {refused}");
}

#[test]
fn a_word_with_very_many_paths_takes_the_general_way() {
    // There are 2⁶⁰ paths, and one output.
    let text = "0 1 97 97\n0 2 97 97\n1 0 0 0\n2 0 0 0\n0\n";
    let rewriter =
        Rewriter::new(format::parse(Input::new("a", text), &Default::default()).unwrap());
    assert_eq!(rewriter.worker().all(&"a".repeat(60)).unwrap(), [("a".repeat(60), 0.0)]);
}

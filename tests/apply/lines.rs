//! Many lines at once get the answers that each would alone.

use fastrand::Rng;
use rwfst::apply::{Answerer, LineOptions, Note, Rewriter};
use rwfst::format::{self, Input};

use crate::machines::*;

#[test]
fn a_block_of_lines_is_answered_as_its_lines_are() {
    let [mut answered, mut failed] = [0; 2];
    for seed in 0..150 {
        let mut rng = Rng::with_seed(seed);
        let kind = Kind { epsilon_cycles: seed % 2 == 0, negative: seed % 4 < 2 };
        let cascade = random_cascade(&mut rng, kind);
        let rewriter =
            rewriter(&cascade, |o| o.cache_size = [64 << 20, 3000][seed as usize % 5 / 4]);
        let count = if seed % 25 == 0 { 900 } else { 20 };
        let lines = Vec::from_iter((0..count).map(|_| random_text(&mut rng, 6)));
        let (mut wanted, mut failures) = (String::new(), Vec::new());
        for (line, number) in lines.iter().zip(1..) {
            match rewriter.apply(line) {
                Ok(output) => wanted += &output,
                Err(failure) => failures.push((number, failure.to_string())),
            }
            wanted.push('\n');
        }
        let mut output = Vec::new();
        let notes = Answerer::new(rewriter.worker(), LineOptions::default()).answer(
            (lines.join("\n") + "\n").as_bytes(),
            1,
            &mut output,
        );
        let failure = |note| match note {
            Note::Failed(number, failure) => (number, failure.to_string()),
            other => panic!("{other:?}"),
        };
        assert_eq!(String::from_utf8(output).unwrap(), wanted, "seed {seed}");
        assert_eq!(Vec::from_iter(notes.into_iter().map(failure)), failures, "seed {seed}");
        failed += failures.len();
        answered += lines.len() - failures.len();
    }
    assert!(answered > 1000 && failed > 1000, "{answered} answered, {failed} failed");
}

#[test]
fn a_line_break_is_a_label_again_once_an_answerer_is_done() {
    // Copies `a`, and turns a line break into `b` and `b` into a line break.
    let text = Input::new("swap", "0 0 97 97\n0 0 10 98\n0 0 98 10\n0\n");
    let rewriter = Rewriter::new(format::parse(text, &Default::default()).unwrap());
    for _ in 0..2 {
        assert_eq!(rewriter.apply("a\na").unwrap(), "aba");
        let (mut answerer, mut output) =
            (Answerer::new(rewriter.worker(), LineOptions::default()), Vec::new());
        answerer.answer(b"a\na\n", 1, &mut output);
        answerer.answer(b"a\naba\na", 3, &mut output);
        assert_eq!(output, b"a\na\na\na\\na\na\n");
    }
}

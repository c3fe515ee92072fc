// Builds a pronunciation lexicon word by word, and looks a sentence up in it.

use rwfst::apply::Rewriter;
use rwfst::fst::{Fst, Label, MutableFst};
use rwfst::ops::{Budget, cross, optimize};

const ENTRIES: [(&str, &str); 4] =
    [("the", "ðə"), ("cat", "kæt"), ("cats", "kæts"), ("sat", "sæt")];

/// The acceptor of the bytes of `text`.
fn bytes(text: &str) -> Fst {
    Fst::string(&Vec::from_iter(text.bytes().map(Label::from)))
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let budget = Budget::default();

    // Each union costs as much as its word, however large the lexicon has grown.
    let mut lexicon = MutableFst::new();
    for (word, phones) in ENTRIES {
        lexicon.union(&cross(&bytes(word), &bytes(phones), &budget)?);
    }
    lexicon.union(&bytes(" "));
    lexicon.closure_star();

    let rewriter = Rewriter::new(optimize(lexicon.into(), &budget)?);
    let phones = rewriter.apply("the cats sat")?;
    assert_eq!(phones, "ðə kæts sæt");
    println!("{phones}");
    Ok(())
}

// Compiles a rewrite rule from machines, without a grammar: final devoicing, as in German.

use rwfst::apply::Rewriter;
use rwfst::fst::{Fst, Label};
use rwfst::ops::{Budget, closure, cross, union};
use rwfst::rewrite::{EOS, Options, cdrewrite, stages};

fn byte(byte: u8) -> Fst {
    Fst::string(&[Label::from(byte)])
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let (options, budget) = (Options::default(), Budget::default());

    // τ is the change, λ and ρ are the left and the right context, and Σ* is all that may be read.
    let mut changes = Vec::new();
    for (voiced, voiceless) in [(b'b', b'p'), (b'd', b't'), (b'g', b'k')] {
        changes.push(cross(&byte(voiced), &byte(voiceless), &budget)?);
    }
    let tau = union(&changes);
    let lambda = Fst::string(&[]);
    let rho = union([&byte(b' '), &Fst::string(&[EOS])]);
    let symbols = Vec::from_iter((b'a'..=b'z').chain([b' ']).map(byte));
    let sigma_star = closure(&union(&symbols), 0, None, &budget)?;

    let rule = cdrewrite(&tau, &lambda, &rho, &sigma_star, &options, &budget)?;
    let spoken = Rewriter::new(rule).apply("tag tage bad")?;
    assert_eq!(spoken, "tak tage bat");
    println!("{spoken}");

    // The transducers that the paper composes the rule of.
    for (name, fst) in stages(&tau, &lambda, &rho, &sigma_star, &options, &budget)?.machines {
        println!("{name}: {} states", fst.num_states());
    }
    Ok(())
}

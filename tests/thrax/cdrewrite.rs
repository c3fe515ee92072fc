//! `CDRewrite` against Pynini's `cdrewrite`, which runs the same code as today's Thrax.

use std::fmt::Write;

use fastrand::Rng;
use rwfst::fst::Log;
use rwfst::ops;

use crate::common::{Sandbox, python};
use crate::{machine, outputs};

/// An expression in Thrax's spelling and in Pynini's.
type Both = [String; 2];

fn string(text: &str) -> Both {
    [format!("\"{text}\""), format!("accep(\"{text}\")")]
}

fn join(templates: [&str; 2], parts: &[Both]) -> Both {
    [0, 1].map(|language| {
        let fill = |text: String, part: &Both| text.replacen('_', &part[language], 1);
        parts.iter().fold(templates[language].into(), fill)
    })
}

/// An acceptor over `atoms`, which is finite unless it `may_loop`.
fn acceptor(rng: &mut Rng, atoms: &[&str], depth: u8, may_loop: bool) -> Both {
    let choice = if depth == 0 { 7 } else { rng.u8(..8) };
    let mut part = || acceptor(rng, atoms, depth - 1, may_loop);
    match choice {
        0 | 1 => join(["(_ _)", "(_ + _)"], &[part(), part()]),
        2 | 3 => join(["(_ | _)"; 2], &[part(), part()]),
        4 if may_loop => join(["(_*)", "closure(_)"], &[part()]),
        _ => string(atoms[rng.usize(..atoms.len())]),
    }
}

/// `expression` at a cost that may be tiny, huge, negative or no binary fraction.
fn weighted(rng: &mut Rng, expression: Both) -> Both {
    let costs = ["0", "0", "1", "2", "0.0001", "-0.0001", "0.3", "-1.7", "20000.1"];
    let cost = costs[rng.usize(..costs.len())];
    join(["(_ <_>)", "(_ + accep('', weight=_))"], &[expression, [cost.into(), cost.into()]])
}

fn rule(rng: &mut Rng) -> Both {
    let change = |rng: &mut Rng| {
        let phi = acceptor(rng, &["a", "b", "c", "a", "ab", ""], 2, true);
        let psi = acceptor(rng, &["a", "b", "c", "", "cb"], 1, false);
        weighted(rng, join(["(_ : _)", "cross(_, _)"], &[phi, psi]))
    };
    let tau = match rng.u8(..4) {
        0 => join(["(_ | _)"; 2], &[change(rng), change(rng)]),
        1 => join(["(_ _)", "(_ + _)"], &[change(rng), string("b")]),
        _ => change(rng),
    };
    let lambda = acceptor(rng, &["a", "b", "", "", "[BOS]"], 1, true);
    let rho = acceptor(rng, &["a", "c", "", "", "[EOS]"], 1, true);
    // The last Σ* is no closure of single labels, and lacks a string that rules may write.
    let third = string(["c", "c", "c", "cb"][rng.usize(..4)]);
    let sigma_star = join([r#"("a" | "b" | _)*"#, "closure(union('a', 'b', _))"], &[third]);
    let direction = ["ltr", "rtl", "sim"][rng.usize(..3)];
    let mode = ["obl", "obl", "opt"][rng.usize(..3)];
    let rest = [0, 1].map(|_| format!("'{direction}', '{mode}'"));
    join(
        ["CDRewrite[_, _, _, _, _]", "cdrewrite(_, _, _, _, _)"],
        &[tau, lambda, rho, sigma_star, rest],
    )
}

#[test]
fn random_rules_agree_with_pynini() {
    const RULES: u64 = 400;
    let rules = Vec::from_iter((0..RULES).map(|seed| rule(&mut Rng::with_seed(seed))));
    let mut grammar = String::new();
    let mut script = String::from("from pynini import *\nrules = [\n");
    for (number, [thrax, pynini]) in rules.iter().enumerate() {
        writeln!(grammar, "export R{number} = {thrax};").unwrap();
        writeln!(script, "({thrax:?}, {pynini}),").unwrap();
    }
    script += r#"]
import itertools
def cheapest(fst):
    costs = {}
    for _, output, weight in fst.project("output").rmepsilon().paths().items():
        costs[output] = min(float(weight), costs.get(output, 1e9))
    return costs
far, changing = Far("g.far"), 0
words = ["".join(w) for n in range(4) for w in itertools.product("abc", repeat=n)] + ["abab", "acba"]
for number, (source, theirs) in enumerate(rules):
    ours, changes = far[f"R{number}"], False
    for word in words:
        wanted, got = cheapest(word @ theirs), cheapest(word @ ours)
        close = lambda a, b: abs(a - b) <= 0.002 + 1e-5 * abs(a)  # Pynini rounds to 1/1024.
        same = wanted.keys() == got.keys() and all(close(wanted[o], got[o]) for o in got)
        assert same, f"{source} on {word!r}: wanted {wanted}, got {got}"
        changes |= any(output != word for output in wanted)
    changing += changes
print(changing)
"#;
    let sandbox = Sandbox::new();
    sandbox.write("g.grm", grammar).write("compare.py", script).ok("rwcompile g.grm g.far");
    let changing: u64 = sandbox.ok(&format!("'{}' compare.py", python())).trim().parse().unwrap();
    assert!(changing > RULES / 2);
}

/// Pynini's `cdrewrite` sums an endless loop in log weights. So the script takes only the outputs
/// from it, and the weight of each match from τ, and adds up the derivations itself.
#[test]
fn log_weights_add_up_the_paths_that_pynini_finds_in_tau() {
    const RULES: u64 = 120;
    let mut grammar = String::new();
    let mut script = String::from(include_str!("log_sums.py"));
    for number in 0..RULES {
        let rng = &mut Rng::with_seed(number);
        let mut change = || {
            let phi = acceptor(rng, &["a", "b", "a", "ab"], 2, false);
            let psi = acceptor(rng, &["a", "b", "c", "", "cb"], 1, false);
            weighted(rng, join(["(_ : _)", "cross(_, _)"], &[phi, psi]))
        };
        let tau = join(["(_ | _)"; 2], &[change(), change()]);
        let lambda = acceptor(rng, &["a", "b", "", "[BOS]"], 1, false);
        let rho = acceptor(rng, &["a", "c", "", "[EOS]"], 1, false);
        // The first has two paths for `a`, and the second calls for Thrax's own construction.
        let last = ["a", "dd"][rng.usize(..2)];
        let direction = ["ltr", "rtl", "sim"][rng.usize(..3)];
        let mode = ["obl", "obl", "opt"][rng.usize(..3)];
        let rest = format!("'{direction}', '{mode}'");
        let [thrax, pynini] = join(["_, _, _"; 2], &[tau, lambda, rho]);
        let sigma_star = format!(r#"("a" | "b" | "c" | "{last}")*"#);
        writeln!(grammar, "export R{number} = CDRewrite[{thrax}, {sigma_star}, {rest}];").unwrap();
        writeln!(script, "compare('R{number}', {pynini}, {rest})").unwrap();
    }
    let sandbox = Sandbox::new();
    sandbox.write("g.grm", grammar).write("compare.py", script + "print(summed)");
    sandbox.ok("rwcompile --arc_type=log64 g.grm g.far");
    let summed: u64 = sandbox.ok(&format!("'{}' compare.py", python())).trim().parse().unwrap();
    assert!(summed > 100, "only {summed} outputs had several derivations");
}

#[test]
fn a_match_weighs_what_tau_does_in_log_weights() {
    let grammar = r#"export X = "a" @
        CDRewrite[("a" : ("b" | "d")) @ (("b" | "d") : "c"), "", "", ("a" | "c" | "a")*];"#;
    let fst = crate::try_compile::<Log>(grammar).unwrap().remove("X").unwrap();
    let total = ops::shortest_distance(&fst, true).unwrap()[fst.start().unwrap() as usize];
    assert!((total.0 + 2f32.ln()).abs() < 1e-6, "{total:?}");
}

#[test]
fn matches_respect_the_strings_of_sigma_star() {
    let rule = machine(r#"CDRewrite["" : "-", "", "", ("a" | "é")*]"#);
    assert_eq!(outputs(&rule, "aé"), "nothing", "a dash is not in Σ*");
    let rule = machine(r#"CDRewrite["" : "-", "", "", ("a" | "é" | "-")*]"#);
    assert_eq!(outputs(&rule, "aé"), "-a-<c3><a9>-");
}

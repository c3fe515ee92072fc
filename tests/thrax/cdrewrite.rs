//! `CDRewrite` against Pynini's `cdrewrite`, which runs the same code as today's Thrax.

use std::fmt::Write;

use fastrand::Rng;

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

fn rule(rng: &mut Rng) -> Both {
    let change = |rng: &mut Rng| {
        let phi = acceptor(rng, &["a", "b", "c", "a", "ab", ""], 2, true);
        let psi = acceptor(rng, &["a", "b", "c", "", "cb"], 1, false);
        let cost = rng.u8(..3).to_string();
        let cost = [cost.clone(), cost];
        join(["((_ : _) <_>)", "(cross(_, _) + accep('', weight=_))"], &[phi, psi, cost])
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
    for _, output, weight in fst.project("output").optimize().paths().items():
        costs[output] = min(float(weight), costs.get(output, 1e9))
    return costs
far, changing = Far("g.far"), 0
words = ["".join(w) for n in range(4) for w in itertools.product("abc", repeat=n)] + ["abab", "acba"]
for number, (source, theirs) in enumerate(rules):
    ours, changes = far[f"R{number}"], False
    for word in words:
        wanted, got = cheapest(word @ theirs), cheapest(word @ ours)
        assert wanted == got, f"{source} on {word!r}: wanted {wanted}, got {got}"
        changes |= any(output != word for output in wanted)
    changing += changes
print(changing)
"#;
    let sandbox = Sandbox::new();
    sandbox.write("g.grm", grammar).write("compare.py", script).ok("rwcompile g.grm g.far");
    let changing: u64 = sandbox.ok(&format!("'{}' compare.py", python())).trim().parse().unwrap();
    assert!(changing > RULES / 2);
}

#[test]
fn matches_respect_the_strings_of_sigma_star() {
    let rule = machine(r#"CDRewrite["" : "-", "", "", ("a" | "é")*]"#);
    assert_eq!(outputs(&rule, "aé"), "nothing", "a dash is not in Σ*");
    let rule = machine(r#"CDRewrite["" : "-", "", "", ("a" | "é" | "-")*]"#);
    assert_eq!(outputs(&rule, "aé"), "-a-<c3><a9>-");
}

//! `CDRewrite` against Pynini's `cdrewrite`, which runs the same code as today's Thrax.

use std::fmt::Write;

use fastrand::Rng;
use rwfst::fst::{Log, Tropical};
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

/// The strings that the parts of random rules are made of.
struct Atoms {
    phi: &'static [&'static str],
    psi: &'static [&'static str],
    lambda: &'static [&'static str],
    rho: &'static [&'static str],
    /// Σ has `a`, `b` and one of these.
    third: &'static [&'static str],
}

/// With `cb`, Σ* is no closure of single labels, and lacks a string that rules may write.
const LETTERS: Atoms = Atoms {
    phi: &["a", "b", "c", "a", "ab", ""],
    psi: &["a", "b", "c", "", "cb"],
    lambda: &["a", "b", "", "", "[BOS]"],
    rho: &["a", "c", "", "", "[EOS]"],
    third: &["c", "c", "c", "cb"],
};

/// `cD` is a character of two labels, as in UTF-8. Some atoms split it, and some are not in Σ*.
/// Those are capitals, since Pynini takes the labels just above Σ's for its markers.
const CHARACTERS: Atoms = Atoms {
    phi: &["a", "b", "cD", "cD", "acD", "a", "b", "cD", "", "", "c", "D", "cc", "E"],
    psi: &["a", "b", "cD", "", "cDb", "a", "", "cD", "c", "D", "ca", "E"],
    lambda: &["a", "cD", "", "", "", "[BOS]", "[BOS]", "b", "cD", "D", "E"],
    rho: &["a", "cD", "", "", "", "[EOS]", "[EOS]", "b", "cD", "c", "E"],
    third: &["cD", "cD", "cD", "c"],
};

/// `b` is a character, and also begins the character `bD`.
const PREFIXES: Atoms = Atoms {
    phi: &["a", "bD", "ba", "a", "bD", "b", "", "D"],
    psi: &["a", "bD", "ba", "", "a", "b", "D"],
    lambda: &["a", "bD", "", "", "[BOS]", "[BOS]", "b", "D"],
    rho: &["a", "bD", "", "", "[EOS]", "[EOS]", "b", "D"],
    third: &["bD"],
};

fn rule(rng: &mut Rng, atoms: &Atoms) -> Both {
    let change = |rng: &mut Rng| {
        let depth = rng.u8(..4).min(2);
        let phi = acceptor(rng, atoms.phi, depth, true);
        let psi = acceptor(rng, atoms.psi, 1, false);
        weighted(rng, join(["(_ : _)", "cross(_, _)"], &[phi, psi]))
    };
    let tau = match rng.u8(..4) {
        0 => join(["(_ | _)"; 2], &[change(rng), change(rng)]),
        1 => join(["(_ _)", "(_ + _)"], &[change(rng), string("b")]),
        _ => change(rng),
    };
    let (lambda, rho) = (acceptor(rng, atoms.lambda, 1, true), acceptor(rng, atoms.rho, 1, true));
    let third = string(atoms.third[rng.usize(..atoms.third.len())]);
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
    assert!(agree_with_pynini(&LETTERS, r#""abc""#) > 0.5);
}

#[test]
fn rules_over_characters_of_several_labels_agree_with_pynini() {
    assert!(agree_with_pynini(&CHARACTERS, r#"["a", "b", "cD", "c", "D", "E"]"#) > 0.25);
}

#[test]
fn rules_over_characters_that_begin_others_agree_with_pynini() {
    assert!(agree_with_pynini(&PREFIXES, r#"["a", "b", "bD", "D"]"#) > 0.25);
}

/// Compares random rules on the short strings of `pieces`. Returns the share that change any.
fn agree_with_pynini(atoms: &Atoms, pieces: &str) -> f64 {
    let count = 400 * std::env::var("RWFST_SOAK").map_or(1, |factor| factor.parse().unwrap());
    let rules = Vec::from_iter((0..count).map(|seed| rule(&mut Rng::with_seed(seed), atoms)));
    let mut grammar = String::new();
    let mut script = format!("from pynini import *\npieces = {pieces}\nrules = [\n");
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
words = ["".join(w) for n in range(4) for w in itertools.product(pieces, repeat=n)] + ["abab", "acba"]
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
    changing as f64 / count as f64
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
        // The first has two paths for `a`, the second calls for Thrax's own construction, and the
        // third is a character as in UTF-8.
        let last = ["a", "dd", "de"][rng.usize(..3)];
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

/// Thrax's construction needs many times more states on the way to each of these.
#[test]
fn a_rule_over_utf8_needs_few_more_states_than_it_has() {
    let rng = &mut Rng::with_seed(0);
    let mut word = || String::from_iter((0..8).map(|_| ['a', 'b', 'c', 'é', 'ð'][rng.usize(..5)]));
    let rows = Vec::from_iter((0..300).map(|_| format!(r#"("{}" : "{}")"#, word(), word())));
    // The last row has letters that Σ lacks.
    let table = rows.join(" | ") + r#" | ("ü" : "x")"#;
    let repeated = r#"("a" | "b"){1,2} (" " ("aa" | "ab" | "bé")){0,100} : "a""#;
    for (tau, contexts) in [(repeated, r#"" ", " ""#), (&table, r#""[BOS]" | " ", " " | "[EOS]""#)]
    {
        let sigma_star = r#"("a" | "b" | "c" | " " | "é" | "ð")*"#;
        let grammar = format!("export X = CDRewrite[{tau}, {contexts}, {sigma_star}];");
        let states = crate::try_compile::<Tropical>(&grammar).unwrap()["X"].num_states();
        crate::compile_within::<Tropical>(&grammar, 3 * states).unwrap();
    }
}

/// Each of these has a meaning only by Thrax's construction, whose f alone would outgrow the budget.
#[test]
fn an_unusual_rule_with_a_table_needs_states_in_proportion() {
    let rng = &mut Rng::with_seed(0);
    let mut word = || String::from_iter((0..10).map(|_| rng.char('a'..='c')));
    let table = Vec::from_iter((0..40).map(|_| format!(r#"("{}" : "a")"#, word()))).join(" | ");
    for (tau, lambda, token) in [
        (format!("({table})?"), r#"" ""#, "a"),
        (table.clone(), r#"" " | "\t""#, "a"),
        (table.clone(), r#"" ""#, "<a>"),
    ] {
        let sigma_star = format!(r#"("a" | "b" | "c" | " " | "{token}")*"#);
        let grammar = format!(r#"export X = CDRewrite[{tau}, {lambda}, " ", {sigma_star}];"#);
        crate::compile_within::<Tropical>(&grammar, 10 * 40 * 10).unwrap();
    }
}

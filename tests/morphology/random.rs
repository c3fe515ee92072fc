//! Seeded lexicons and two-level grammars.

use std::fmt::Write;

use fastrand::Rng;

fn pick<'a>(rng: &mut Rng, choices: &[&'a str]) -> &'a str {
    choices[rng.usize(..choices.len())]
}

fn several(
    rng: &mut Rng,
    counts: std::ops::Range<usize>,
    separator: &str,
    mut part: impl FnMut(&mut Rng) -> String,
) -> String {
    Vec::from_iter((0..rng.usize(counts)).map(|_| part(rng))).join(separator)
}

fn regex(rng: &mut Rng, depth: u32, has_pairs: bool) -> String {
    let part = |rng: &mut Rng| regex(rng, depth - 1, has_pairs);
    match if depth == 0 { 0 } else { rng.u8(..10) } {
        0 if has_pairs && rng.bool() => pick(rng, &["a:b", "0:é", "\"+N\":0", "{ab}:c"]).into(),
        0 | 1 => pick(rng, &["a", "b", "c", "ab", "%+N", "{ab}", "%0", "0", "V"]).into(),
        2 | 3 => format!("[{} {}]", part(rng), part(rng)),
        4 | 5 => format!("[{} | {}]", part(rng), part(rng)),
        6 => format!("({})", part(rng)),
        7 => format!("[{}]{}", part(rng), pick(rng, &["*", "+", "^2", "^{1,2}", ".r", ".i", ".l"])),
        8 => format!("[{} - {}]", regex(rng, depth - 1, false), regex(rng, depth - 1, false)),
        _ => format!("[{}]:[{}]", regex(rng, 0, false), regex(rng, 0, false)),
    }
}

/// A lexicon with loops, empty entries, and symbols of which one begins another.
pub fn lexicon(rng: &mut Rng) -> String {
    let mut text =
        String::from("Multichar_Symbols +N +Nom ab %{A%} @U.F.x@\nDefinitions\nV = a | é ;\n");
    let names = ["Root", "A", "B/1", "Ç"];
    let symbols =
        ["a", "b", "c", "é", "0", "%0", "+N", "+Nom", "om", "%{A%}", "% ", "%:", "%!", "@U.F.x@"];
    for name in names {
        writeln!(text, "LEXICON {name} ! a comment").unwrap();
        for index in 0..rng.u8(1..6) {
            let side = |rng: &mut Rng| several(rng, 1..4, "", |rng| pick(rng, &symbols).into());
            let form = match rng.u8(..8) {
                0 => String::new(),
                1 => format!("<{}>", regex(rng, 2, true)),
                2 | 3 => side(rng),
                4 => format!("{}:", side(rng)),
                _ => format!("{}:{}", side(rng), side(rng)),
            };
            let next = if index == 0 { "#" } else { pick(rng, &names) };
            writeln!(text, "{form} {next} {} ;", pick(rng, &["", "", "\"a gloss\""])).unwrap();
        }
    }
    text
}

/// A lexicon without loops over `a` and `b`, with weights if asked, whose flags test two features.
pub fn flagged_lexicon(rng: &mut Rng, operators: &[&str], has_weights: bool) -> String {
    let mut flags = Vec::new();
    for feature in ["F", "G"] {
        for operator in operators {
            let values: &[&str] = match *operator {
                "C" => &[""],
                "R" | "D" => &["", ".x", ".y"],
                _ => &[".x", ".y"],
            };
            flags.extend(values.iter().map(|value| format!("@{operator}.{feature}{value}@")));
        }
    }
    let mut text = format!("Multichar_Symbols {} +T\n", flags.join(" "));
    for (name, next) in [("Root", "A"), ("A", "B"), ("B", "C"), ("C", "#")] {
        writeln!(text, "LEXICON {name}").unwrap();
        for _ in 0..rng.u8(2..5) {
            let flag = several(rng, 0..2, "", |rng| flags[rng.usize(..flags.len())].clone());
            let (upper, lower) = (pick(rng, &["a", "b", "0"]), pick(rng, &["a", "b", "+T", "0"]));
            let weight = if has_weights { f32::from(rng.u8(..8)) / 4.0 } else { 0.0 };
            let gloss = if has_weights { format!("\"weight: {weight}\"") } else { String::new() };
            writeln!(text, "{flag}{upper}:{flag}{lower} {next} {gloss} ;").unwrap();
        }
    }
    text
}

fn context(rng: &mut Rng, depth: u32, variable: &str) -> String {
    let leaves = [
        "a", "b", "c", "a:", ":b", "a:b", "c:0", ":0", "S", "S:", ":T", "S:T", "?", "D", ".#.",
        "#", "0:e", variable,
    ];
    let part = |rng: &mut Rng| context(rng, depth - 1, variable);
    match if depth == 0 { 0 } else { rng.u8(..14) } {
        0..=3 => pick(rng, &leaves).into(),
        4..=6 => format!("{} {}", part(rng), part(rng)),
        7 | 8 => format!("[ {} | {} ]", part(rng), part(rng)),
        9 => format!("( {} )", part(rng)),
        10 => format!("[ {} ]{}", part(rng), pick(rng, &["*", "+", "^2"])),
        11 => format!("[ {} {} {} ]", part(rng), pick(rng, &["-", "&"]), part(rng)),
        12 => format!("[ {} ]/[ {} ]", part(rng), pick(rng, &leaves)),
        _ => format!("{}[ {} ]", pick(rng, &["\\", "~", "$"]), part(rng)),
    }
}

/// Rules over `a`, `b`, `c` and `#`, of which several are about the same pairs.
pub fn grammar(rng: &mut Rng) -> String {
    let mut text = String::from(
        "Alphabet a b c a:b b:c c:0 # ;\nSets S = a c ; T = b c ;\nDefinitions D = b | c: a ;\nRules\n\
         \"insertion\" 0:e => b _ c: ;\n",
    );
    for number in 0..rng.u8(1..4) {
        let has_variables = rng.u8(..3) == 0;
        let variable = if has_variables { "Y" } else { "b" };
        let contexts = |rng: &mut Rng, most| {
            let side = |rng: &mut Rng| {
                if rng.u8(..3) == 0 { String::new() } else { context(rng, 2, variable) }
            };
            several(rng, 1..most, "\n", |rng| format!("{} _ {} ;", side(rng), side(rng)))
        };
        let center = if has_variables {
            "X:b"
        } else {
            pick(rng, &["a:b", "a:b", "c:0", "b:c", "0:e", "a", "S:b", "a:b | c:0"])
        };
        let operator = pick(rng, &["=>", "=>", "<=", "<=>", "<=>", "/<="]);
        writeln!(text, "\"rule {number}\" {center} {operator} {}", contexts(rng, 3)).unwrap();
        if rng.u8(..4) == 0 {
            writeln!(text, "except {}", contexts(rng, 2)).unwrap();
        }
        if has_variables {
            writeln!(
                text,
                "where X in S Y in (b a) {} ;",
                pick(rng, &["matched", "mixed", "freely", ""])
            )
            .unwrap();
        }
    }
    text
}

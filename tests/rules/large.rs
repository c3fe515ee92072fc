//! Rules that are large: run unbuilt, built with failure transitions, or at least not larger than
//! their results. Random rules are made so by one more context, which no short string has.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Mutex;

use fastrand::Rng;
use rwfst::apply::{Options, Rewriter, Stage};
use rwfst::fst::{Fst, Log64, Tropical, Weight};
use rwfst::grammar::{Progress, Rules, RulesOptions};
use rwfst::ops::Budget;

use crate::agreement::{Tally, judge};
use crate::common::{Sandbox, assert_mentions};
use crate::harness::{KINDS, options, parse, seeds};
use crate::oracle::alphabet::Kind;
use crate::oracle::expr::Expr;
use crate::oracle::interpreter::{Grammar, Step};
use crate::oracle::random::{Generator, Scope};

/// Gives the first rule of each pass one more context.
fn add_context(grammar: &mut Grammar, left: &Expr, right: &Expr) {
    for step in &mut grammar.steps {
        let Step::Pass(_, rules) = step else { continue };
        if rules[0].contexts.is_empty() {
            rules[0].contexts.push((Expr::Text(vec![]), Expr::Text(vec![])));
        }
        rules[0].contexts.push((left.clone(), right.clone()));
    }
}

/// The texts that `grammar` makes of `input`, with their costs.
fn texts(grammar: &Grammar, input: &[u8]) -> Option<BTreeMap<String, f64>> {
    let mut texts = BTreeMap::new();
    for (word, score) in grammar.apply(input)?.outputs {
        let cost = texts.entry(grammar.alphabet.text(&word)).or_insert(score.best);
        *cost = cost.min(score.best);
    }
    Some(texts)
}

fn unbuilt_rules_agree(scope: Scope, seeds: Range<u64>) {
    let far = Expr::Repeat(Box::new(Expr::Any), 16, Some(16));
    let far = Expr::Concat(Box::new(Expr::Text(vec![0])), Box::new(far));
    let (sandbox, cases) = (Sandbox::new(), seeds.clone().count());
    let (mut has_unbuilt, mut telling, mut ties) = (false, 0, 0);
    for seed in seeds {
        let mut generator = Generator::new(seed, KINDS[seed as usize % KINDS.len()], scope);
        let mut grammar = generator.grammar();
        add_context(&mut grammar, &far, &Expr::Text(vec![]));
        let (source, alphabet) = (grammar.source(seed), &grammar.alphabet);
        let mut options = options(alphabet);
        options.budget = Budget::new(150);
        let rules = parse(&sandbox, &source, alphabet, &options);
        has_unbuilt = has_unbuilt || rules.compile::<Tropical>().is_err();
        let stages = rules.runnable().unwrap_or_else(|error| panic!("{error}\n{source}")).stages;
        let [forward, inverse] = [false, true].map(|inverse| {
            let mut options = Options::default();
            options.inverse = inverse;
            if inverse {
                // Infinitely many inputs would meet every state of the rule.
                options.budget = Budget::new(2000);
            }
            Rewriter::cascade(stages.clone(), &options)
        });
        for input in generator.inputs(16).iter().map(|input| alphabet.resplit(input)) {
            let (Some(wanted), text) = (texts(&grammar, &input), alphabet.text(&input)) else {
                continue;
            };
            let got = forward.worker().all(&text).unwrap_or_default();
            let is_close = |a: f64, b: f64| (a - b).abs() < 1e-3 + 1e-6 * a.abs();
            let is_wanted = |(text, cost): &(String, f64)| {
                wanted.get(text).is_some_and(|&wanted| is_close(wanted, *cost))
            };
            assert!(
                got.len() == wanted.len() && got.iter().all(is_wanted),
                "{text:?}: wanted {wanted:?}, got {got:?}\n{source}"
            );
            let Some((best, cost)) = got.first() else { continue };
            telling += usize::from(*best != text);
            assert_eq!(&forward.apply(&text).unwrap(), best, "{text:?}\n{source}");
            forward.worker().trace(&text).unwrap();

            // Where sums are exact and labels are bytes, the winner of a tie is known.
            let is_exact = got.iter().all(|(_, cost)| (cost * 4.0).fract() == 0.0);
            if is_exact && matches!(alphabet.kind, Kind::Open | Kind::Bytes) {
                let tied =
                    Vec::from_iter(got.iter().filter(|row| row.1 == *cost).map(|row| &row.0));
                assert_eq!(tied.iter().min_by_key(|text| (text.len(), **text)), Some(&best));
                ties += usize::from(tied.len() > 1);
            }
            // A `.` in a target stands for too many inputs where the alphabet is open.
            if alphabet.kind == Kind::Bytes && input.len() < 4 {
                let Ok(sources) = inverse.worker().nbest(best, 30) else { continue };
                let is_listed = sources.iter().any(|row| row.0 == text && is_close(row.1, *cost));
                let is_cut_off = sources.len() == 30 && sources[29].1 <= cost + 1e-2;
                assert!(is_listed || is_cut_off, "{best:?} from {text:?}: {sources:?}\n{source}");
            }
        }
    }
    assert!(has_unbuilt, "the context no longer makes a rule too large to build");
    let is_enough = if scope.ties { ties >= cases } else { telling > cases && ties >= cases / 40 };
    assert!(is_enough, "{telling} changes and {ties} ties");
}

#[test]
fn a_tie_in_an_unbuilt_rule_goes_to_the_shortest_text_and_then_the_first() {
    unbuilt_rules_agree(Scope::TIES, seeds(26_000_000, 60));
}

#[test]
fn unbuilt_rules_agree_with_the_interpreter() {
    unbuilt_rules_agree(Scope::EVERYTHING, seeds(20_000_000, 160));
}

#[test]
fn unbuilt_rules_with_probabilities_and_indices_agree() {
    unbuilt_rules_agree(Scope::TEXTBOOK, seeds(21_000_000, 80));
}

#[test]
fn cascades_of_unbuilt_rules_agree() {
    unbuilt_rules_agree(Scope { steps: 2, ..Scope::POOLS }, seeds(22_000_000, 40));
}

/// Rules that also have a context of so many `foreign` characters, each a class of its own.
fn wide_rules_agree<W: Weight>(scope: Scope, foreign: u32, seeds: Range<u64>) {
    let (sandbox, mut tally) = (Sandbox::new(), Tally::default());
    let characters = (0..foreign).map(|n| char::from_u32(0x6500 + 3 * n).unwrap());
    let foreign = &*String::from_iter(characters.filter(|c| !"日旧本旦".contains(*c))).leak();
    for seed in seeds {
        let mut generator = Generator::new(seed, Kind::Open, scope);
        let grammar = generator.grammar();
        let mut wide = grammar.clone();
        wide.alphabet.symbols = [wide.alphabet.symbols, &[foreign]].concat().leak();
        let last = Expr::Text(vec![wide.alphabet.all().end - 1]);
        add_context(&mut wide, &last, &Expr::Text(vec![]));
        let source = wide.source(seed);
        let fst = parse(&sandbox, &source, &wide.alphabet, &options(&wide.alphabet)).compile::<W>();
        let fst = fst.unwrap_or_else(|error| panic!("{error}\n{source}"));
        judge(&grammar, &source, &fst, &generator.inputs(20), &mut tally);
    }
    tally.assert_enough();
}

#[test]
fn failure_transitions_keep_each_derivation_one_path() {
    wide_rules_agree::<Log64>(Scope::EVERYTHING, 24, seeds(23_000_000, 100));
    wide_rules_agree::<Log64>(Scope::TEXTBOOK, 24, seeds(24_000_000, 50));
}

#[test]
fn failure_transitions_become_bytes() {
    wide_rules_agree::<Log64>(Scope::POOLS, 340, seeds(25_000_000, 30));
}

type Table = BTreeMap<Vec<char>, String>;

/// About so many `rows`, whose keys have each of `lengths` in turn.
fn table(rng: &mut Rng, letters: &[char], rows: usize, lengths: Range<usize>) -> Table {
    let mut word = |length: usize| {
        // Skewed, so that some letters begin many keys.
        let letter = |_| letters[rng.usize(..letters.len()).min(rng.usize(..letters.len()))];
        Vec::from_iter((0..length).map(letter))
    };
    let row = |n: usize| (word(lengths.start + n % lengths.len()), String::from_iter(word(2)));
    (0..rows).map(row).collect()
}

fn longest_match(table: &Table, mut rest: &[char], is_from_right: bool) -> String {
    let mut pieces = Vec::new();
    while !rest.is_empty() {
        let cut = |length: usize| match is_from_right {
            true => (&rest[rest.len() - length..], &rest[..rest.len() - length]),
            false => rest.split_at(length),
        };
        let length = (1..=rest.len()).rfind(|&n| table.contains_key(cut(n).0)).unwrap_or(1);
        let (key, after) = cut(length);
        pieces.push(table.get(key).cloned().unwrap_or_else(|| String::from_iter(key)));
        rest = after;
    }
    if is_from_right {
        pieces.reverse();
    }
    pieces.concat()
}

/// Builds `table` within `max_states`, and runs it both so and unbuilt.
fn check_table(table: &Table, mode: &str, after: &str, max_states: usize) -> Fst {
    let (sandbox, mut rng) = (Sandbox::new(), Rng::with_seed(1));
    let row =
        |(key, value): (&Vec<char>, &String)| format!("{}\t{value}\n", String::from_iter(key));
    sandbox.write("t.tsv", String::from_iter(table.iter().map(row)));
    sandbox.write("g.rules", format!("{mode} @longest @table \"t.tsv\"\n{after}"));
    let mut options = RulesOptions::default();
    options.budget = Budget::new(max_states);
    let rules = Rules::load(&sandbox.path("g.rules"), &options).unwrap();
    let fst: Fst = rules.compile().unwrap();
    let rewriters = [vec![Stage::new("built", fst.clone())], rules.runnable().unwrap().stages]
        .map(|stages| Rewriter::cascade(stages, &Options::default()));
    let keys = Vec::from_iter(table.keys());
    for _ in 0..100 {
        let mut line = Vec::new();
        for _ in 0..4 {
            let key = keys[rng.usize(..keys.len())];
            line.extend(&key[rng.usize(..2)..]);
            line.extend(['!', 'ß', '\u{4dff}', '😁'].get(rng.usize(..20)));
        }
        let mut wanted = longest_match(table, &line, mode == "@rtl");
        if !after.is_empty() {
            wanted = wanted.replace('!', "?");
        }
        for rewriter in &rewriters {
            let got = rewriter.worker().all(&String::from_iter(&line)).unwrap();
            assert_eq!(got, [(wanted.clone(), 0.0)], "{mode} {line:?}");
        }
    }
    fst
}

#[test]
fn a_table_over_thousands_of_characters_has_no_arc_for_each_in_each_state() {
    let ranges = [0x61..0x7b, 0x430..0x450, 0x4e00..0x5e00, 0x1_f600..0x1_f640];
    let mut letters = Vec::from_iter(ranges.into_iter().flatten().filter_map(char::from_u32));
    let mut rng = Rng::with_seed(0);
    rng.shuffle(&mut letters);
    let mut rows = table(&mut rng, &letters, 3000, 1..2);
    rows.extend(table(&mut rng, &letters[..300], 1500, 2..5));
    for (mode, after) in [("", ""), ("@rtl", ""), ("", "\"!\" -> \"?\"")] {
        // Some 2,000 states, each with 4,000 classes, would be beyond this.
        let fst = check_table(&rows, mode, after, 60_000);
        assert!(fst.num_arcs() < 1_500_000, "{mode} {after}: {} arcs", fst.num_arcs());
    }
}

#[test]
fn a_table_from_the_right_takes_a_few_states_for_each_letter() {
    let letters = Vec::from_iter('a'..='p');
    let rows = table(&mut Rng::with_seed(0), &letters, 600, 3..8);
    let size: usize = rows.keys().map(Vec::len).sum();
    for mode in ["", "@rtl"] {
        check_table(&rows, mode, "", 20 * size);
    }
}

#[test]
fn a_list_as_right_context_takes_two_states_for_each_of_its_own() {
    let (sandbox, letters) = (Sandbox::new(), Vec::from_iter('a'..='z'));
    let words = table(&mut Rng::with_seed(0), &letters, 6000, 6..9);
    let words = Vec::from_iter(words.keys().map(String::from_iter));
    sandbox.write("w", words.join("\n")).write("g.rules", r#"" " -> "_" / _ @list "w" ($ | " ")"#);
    sandbox.ok("rwcompile --max_states=100000 g.rules g.fst");
    let (first, last) = (&words[0], &words[words.len() - 1]);
    assert_eq!(
        sandbox.ok(&format!("echo x {first} {first}x {last} | rwapply g.fst")),
        format!("x_{first} {first}x_{last}\n")
    );
}

/// Forwards, a state would have to hold the promises of all places that a word could have begun at.
#[test]
fn an_insertion_before_a_list_takes_a_few_states_for_each_letter() {
    let (sandbox, letters) = (Sandbox::new(), Vec::from_iter('a'..='h'));
    let words = table(&mut Rng::with_seed(0), &letters, 1500, 3..9);
    let words = Vec::from_iter(words.keys().map(String::from_iter));
    sandbox.write("w", words.join("\n")).write("g.rules", r#""" -> "_" / _ @list "w""#);
    sandbox.ok("rwcompile --max_states=50000 g.rules g.fst");
    let line = words[..40].concat();
    let mark = |(at, letter)| match words.iter().any(|word| line[at..].starts_with(word)) {
        true => format!("_{letter}"),
        false => format!("{letter}"),
    };
    let wanted = String::from_iter(line.char_indices().map(mark)) + "\n";
    for machine in ["g.fst", "g.rules"] {
        assert_eq!(sandbox.ok(&format!("echo {line} | rwapply {machine}")), wanted);
    }
}

fn runnable(text: &str, max_states: usize) -> Rewriter {
    let stages = Rules::parse("g", text, &Default::default()).unwrap().runnable().unwrap().stages;
    let mut options = Options::default();
    options.budget = Budget::new(max_states);
    Rewriter::cascade(stages, &options)
}

#[test]
fn an_unbuilt_rule_takes_a_few_states_for_each_symbol() {
    let mut rng = Rng::with_seed(0);
    let line = Vec::from_iter((0..5000).map(|_| if rng.u8(..3) == 0 { 'e' } else { 'a' }));
    let rewrite = |(at, &c)| if c == 'a' && line.get(at + 31) == Some(&'e') { 'b' } else { c };
    let wanted = String::from_iter(line.iter().enumerate().map(rewrite));
    let text = String::from_iter(&line);
    assert_eq!(runnable("a -> b / _ .{30} e", 15_000).apply(&text).unwrap(), wanted);

    let text = format!("{}e{}", "a".repeat(999), "a".repeat(4001));
    let wanted = format!("{}ebbbba", "a".repeat(999));
    assert_eq!(runnable("a{1000} -> b", 15_000).apply(&text).unwrap(), wanted);
}

#[test]
fn a_rule_is_built_for_a_long_text_and_gives_the_same_answers() {
    let rule = "@optional <p=0.5> a -> b <0.1> c <0.2> | d <0.3> | ∅ <-0.3> / e [ae]{12} _";
    let (rewriter, mut rng) =
        (runnable(&format!("@alphabet [a-e]\n{rule}"), 100_000), Rng::with_seed(0));
    let lines = [0; 20].map(|_| String::from_iter((0..30).map(|_| ['a', 'e'][rng.usize(..2)])));
    let answers = || lines.each_ref().map(|line| rewriter.worker().nbest(line, 8).unwrap());
    let before = answers();
    // Unbuilt, this would take a state for each symbol.
    let long = "c".repeat(400_000);
    assert!(rewriter.apply(&long).unwrap() == long);
    assert_eq!(answers(), before);
}

#[test]
fn only_an_exponential_result_is_called_so() {
    let refusal = |rule: &str| {
        Sandbox::new().write("g.rules", rule).fails(1, "rwcompile --max_states=3000 g.rules g.fst")
    };
    for rule in ["a -> b / _ .{30} e", "a -> b / e .{200} _"] {
        assert_mentions(&refusal(rule), &["g.rules:1", "exponentially", "rwapply"]);
    }
    let message = refusal("a{100} -> b");
    assert!(message.contains("rwapply") && !message.contains("exponential"), "{message}");
}

#[test]
fn progress_names_each_rule_and_counts() {
    let lines = Mutex::new(Vec::new());
    let report = |progress: &Progress<'_>| lines.lock().unwrap().push(progress.to_string());
    let rules = Rules::parse("g", "a -> b\nc -> d", &Default::default()).unwrap();
    rwfst::threads::at_most(1, || {
        let cascade = rules.cascade_with_progress::<Tropical>(&report).unwrap();
        cascade.check().unwrap();
    });
    let wanted = [
        "compiling rule 1 of 2: g:1: a -> b",
        "compiling rule 2 of 2: g:2: c -> d",
        "checking rule 1 of 2: g:1: a -> b",
        "checking rule 2 of 2: g:2: c -> d",
        "composition 1 of 1, at g:2: c -> d",
    ];
    assert_eq!(*lines.lock().unwrap(), wanted);
}

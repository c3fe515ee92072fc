//! Two-level rules against brute force, and what the compiler says about them.

use fastrand::Rng;
use rwfst::fst::Tropical;

use crate::common::{Sandbox, assert_mentions};
use crate::harness::{KINDS, options, parse, seeds};
use crate::messages::{error, warnings};
use crate::oracle::Word;
use crate::oracle::alphabet::Alphabet;
use crate::oracle::twolevel::Block;
use crate::walker::Walker;

#[test]
fn random_blocks_agree_with_brute_force() {
    let sandbox = Sandbox::new();
    let seeds = seeds(1_000_000, 400);
    let (cases, mut changed) = (seeds.clone().count(), 0);
    for seed in seeds {
        let rng = &mut Rng::with_seed(seed);
        let alphabet = Alphabet::random(rng, KINDS[seed as usize % KINDS.len()]);
        let block = Block::random(rng, alphabet.clone());
        let source = block.source(seed);
        let fst =
            parse(&sandbox, &source, &alphabet, &options(&alphabet)).compile::<Tropical>().unwrap();
        let walker = Walker::new(&fst, &alphabet);
        for length in [0, 1, 1, 2, 2, 2, 3, 3, 3, 3, 4, 4] {
            let input: Word = (0..length).map(|_| rng.u8(..5)).collect();
            let got: Vec<Word> = walker.outputs(&input, length + 2).into_keys().collect();
            let wanted: Vec<Word> = block.apply(&input, length + 2).into_iter().collect();
            assert_eq!(got, wanted, "input {input:?} of {alphabet:?}\n{source}");
            changed += usize::from(wanted.iter().any(|output| *output != input));
        }
    }
    assert!(changed > 2 * cases);
}

#[test]
fn sets_names_and_wildcards() {
    for (definitions, rules, test) in [
        ("", "a:[bc] <=> d _", r#""daa" -> "dba" | "dca""#),
        ("", "[^ab]:∅ <=> a _", r#""a日cb" -> "acb""#),
        ("", "a:b <=> . _", r#""aaa" -> "abb""#),
        ("", "a:b <=> c:. _\nc:d <= _", r#""ca" -> "db""#),
        ("", "a:b <=> ^ cd* _", r#""cdda" -> "cddb""#),
        ("", "(a:b | c:d) <=> _ $", r#""ac" -> "ad""#),
        ("$V = [ae]", "$V:∅ <=> _ $V:", r#""baeab" -> "bab""#),
        ("$Start = ^ | \" \"", "a:b <=> $Start _", r#""aa a" -> "ba b""#),
        ("$Loss = h : ∅", "$Loss <= _\na:A <=> _ $Loss", r#""aah" -> "aA""#),
        ("", "", r#""abc" -> "abc""#),
    ] {
        assert_eq!(
            warnings(&format!("{definitions}\n@twolevel {{\n{rules}\n}}\n@test {test}\n"), ""),
            ""
        );
    }
}

#[test]
fn a_conflict_names_both_rules_and_a_string() {
    for (first, second, string) in [
        ("a:b <= c _", "a:d <= _ e", "\"cae\""),
        ("a:b <=> c _", "[ae]:∅ <=> c _ $", "\"ca\""),
        ("a:b <= c _", "a:b /<= _ e", "\"cae\""),
        ("a:b <= _ e $", "a:b => c _", "\"ae\""),
        ("∅:b <=> c _ d", "∅:e <=> c _ d", "\"cd\""),
    ] {
        let message = warnings(&format!("@twolevel {{\n{first}\nx:y <=> _ z\n{second}\n}}\n"), "");
        assert_mentions(&message, &["g.rules:2", first, "g.rules:4", second, string]);
        assert_eq!(message.matches("conflict").count(), 1, "{message}");
    }
    assert_mentions(&warnings("@twolevel { ∅:e <=> a _ }", ""), &["itself", "\"a\""]);
}

#[test]
fn rules_that_leave_a_way_out_do_not_conflict() {
    for rules in [
        "a:b <= c _\na:d <= e _",
        "a:b <= c _\na:b <= _ e",
        "a:[bd] <= c _\na:d <= _ e",
        // The c need not become a d.
        "a:b <= _ c:d\na:e <= _ :d",
        // A ban on the only pair is meant as a filter.
        "a /<= c _\nb:d <= _",
    ] {
        assert_eq!(warnings(&format!("@twolevel {{\n{rules}\n}}\n"), ""), "", "{rules}");
    }
}

#[test]
fn mistakes_in_a_block() {
    for (rule, place, part) in [
        ("ab:c => _", "2:1", "one symbol"),
        ("ab => _", "2:1", "one pair"),
        ("^ => _", "2:1", "one pair"),
        ("∅:∅ => _", "2:1", "neither"),
        ("a:b => c:d<1> _", "2:8", "cost"),
        ("a:[^b] => _", "2:1", "at most"),
        ("a : b => _", "2:3", "`<=>`"),
        ("a:b -> c _", "2:5", "`<=>`"),
        ("a:b => # _", "2:8", "`^`"),
    ] {
        assert_mentions(&error(&format!("@twolevel {{\n{rule}\n}}\n"), place), &[part]);
    }
}

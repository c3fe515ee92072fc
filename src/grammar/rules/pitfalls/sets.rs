//! Brackets that hold something else than they seem to.

use unicode_normalization::char::is_combining_mark;

use crate::format::nearest;
use crate::grammar::rules::problem::Finding;
use crate::grammar::rules::scope::Scope;
use crate::grammar::rules::syntax::{Expr, ExprKind, FeatureValue, Member, Span, Text, VARIABLES};
use crate::grammar::rules::warning::Kind;

pub(super) fn check(scope: &Scope, expr: &Expr, findings: &mut Vec<Finding>) {
    let ExprKind::Set(set) = &expr.kind else { return };
    if let Some(finding) = lost_sign(scope, set, expr.span) {
        return findings.push(finding);
    }
    set.walk(&mut |member| match member {
        Member::AnyOf(members) | Member::NoneOf(_, members) => {
            findings.extend(split_segment(scope, members));
        }
        Member::Features(values) => findings.extend(empty_class(scope, values, expr.span)),
        _ => {}
    });
}

/// `[voice]`, `[−voice]`, `[α voice]` or `[αvoise]`.
fn lost_sign(scope: &Scope, set: &Member, span: Span) -> Option<Finding> {
    scope.features.names().next().filter(|_| matches!(set, Member::AnyOf(_)))?;
    let inside = scope.source(span).trim_matches(['[', ']', ' ']);
    let unsigned = inside.trim_start_matches(['−', '–', '‐', '‑', '＋', '±']);
    let name = unsigned.split([' ', ',']).next()?;
    let after_variable =
        unsigned.strip_prefix(VARIABLES).and_then(|rest| rest.split_whitespace().next());
    let hint = if let Some(feature) =
        after_variable.filter(|rest| scope.features.names().any(|name| name == *rest))
    {
        let (sign, variable) =
            (if unsigned == inside { "" } else { "-" }, unsigned.chars().next()?);
        format!(
            "a variable has no space after it, and only an ASCII sign: `[{sign}{variable}{feature}]`"
        )
    } else if let Some(rest) =
        name.strip_prefix(VARIABLES).filter(|rest| rest.is_ascii() && rest.len() > 1)
    {
        match nearest(rest, scope.features.names()) {
            Some(feature) => format!("there is no feature `{rest}`; did you mean `{feature}`?"),
            None => format!("for a variable, declare the feature: `@feature {rest} = …`"),
        }
    } else {
        scope.features.names().find(|&feature| feature == name && name.chars().count() > 1)?;
        format!("the feature is `[+{name}]` or `[-{name}]`, with an ASCII sign")
    };
    Some(span.finding(Kind::FeatureSign, "this is a set of letters", hint))
}

/// `[-syllabic]`, when only vowels have features.
fn empty_class(scope: &Scope, values: &[FeatureValue], span: Span) -> Option<Finding> {
    let fixed = Vec::from_iter(values.iter().filter(|value| value.variable.is_none()).cloned());
    let is_empty =
        |values: &[FeatureValue]| scope.features.having(values).is_ok_and(|set| set.is_empty());
    if fixed.is_empty() || !is_empty(&fixed) {
        return None;
    }
    let hint = match fixed
        .iter()
        .find(|value| !value.is_plus && is_empty(std::slice::from_ref(value)))
    {
        Some(FeatureValue { name: Text { value: name, .. }, .. }) => format!(
            "a symbol is `-{name}` only if another `@feature` lists it; declare one for the others, \
             such as `@feature consonantal = p t k`, or write `[^+{name}]` for any other symbol"
        ),
        None => "a symbol has values only if some `@feature` lists it".into(),
    };
    Some(span.finding(Kind::EmptyClass, "no symbol has these features", hint))
}

/// `[tʰ]`, `[ɛ̃ ɔ̃]` or `[tʃ dʒ]`, in which each character is a member.
fn split_segment(scope: &Scope, members: &[Member]) -> Option<Finding> {
    // An escaped or quoted character stands alone on purpose.
    let bare = members.iter().filter_map(|member| match member {
        Member::Symbol(text) if text.span.end - text.span.start == text.value.len() => {
            Some(text.span)
        }
        _ => None,
    });
    let bare = Vec::from_iter(bare);
    let words = bare.chunk_by(|a, b| a.touches(*b)).map(|word| word[0].to(word[word.len() - 1]));
    let words = Vec::from_iter(words.map(|span| (span, scope.source(span))));
    let alphabet = &scope.grammar.alphabet;
    let is_symbol = |word: &str| word.chars().nth(1).is_some() && alphabet.symbol(word).is_some();
    // In `[ch sh]`, nobody would list the h twice.
    let has_repeat = || {
        let mut letters = Vec::from_iter(words.iter().flat_map(|(_, word)| word.chars()));
        letters.sort_unstable();
        letters.windows(2).any(|pair| pair[0] == pair[1])
    };
    let are_digraphs = words.iter().all(|(_, word)| word.chars().count() <= 2)
        && (words.len() > 1 && has_repeat() || words.iter().any(|(_, word)| is_affricate(word)));
    let is_split = |word: &str| {
        is_symbol(word) || has_diacritic(word) || are_digraphs && word.chars().count() == 2
    };
    let &(span, word) = words.iter().find(|(_, word)| is_split(word))?;

    let segments = words.iter().flat_map(|&(_, word)| {
        if is_symbol(word) || are_digraphs { vec![word] } else { segments(word) }
    });
    let segments = Vec::from_iter(segments);
    let is_declared = |segment: &&str| alphabet.symbol(segment).is_some();
    let hint = if segments.iter().all(is_declared) {
        let quoted = |segment: &&str| {
            if is_symbol(segment) { format!("\"{segment}\"") } else { segment.to_string() }
        };
        format!(
            "a longer symbol needs quotes in a set: `[{}]`",
            Vec::from_iter(segments.iter().map(quoted)).join(" ")
        )
    } else if let [only] = segments[..] {
        format!("brackets make a set, so write the segment without them: `{only}`")
    } else {
        format!("a choice of segments is `({})`", segments.join(" | "))
    };
    let count = word.chars().count();
    Some(span.finding(
        Kind::SplitSegment,
        format!("in a set, `{word}` is {count} separate members"),
        hint,
    ))
}

/// A stop and a fricative that IPA writes together for one sound.
fn is_affricate(word: &str) -> bool {
    matches!(word, "tʃ" | "dʒ" | "tɕ" | "dʑ" | "ʈʂ" | "ɖʐ" | "tʂ" | "dʐ" | "tɬ" | "dɮ")
}

/// A mark or a small raised letter that belongs to the letter before it, in any script.
fn is_diacritic(c: char) -> bool {
    let is_stress = matches!(c, 'ˈ' | 'ˌ');
    matches!(c, '\u{2b0}'..='\u{2e4}' | '\u{300}'..='\u{36f}' | '\u{1ab0}'..='\u{1aff}')
        && !is_stress
        || matches!(c, '\u{1d2c}'..='\u{1d6a}' | '\u{1d9b}'..='\u{1dff}' | 'ⁿ')
}

/// Whether `word` seems made of letters with their diacritics. `[aeiouː]` rather lists the length
/// mark beside the vowels.
fn has_diacritic(word: &str) -> bool {
    let segments = segments(word);
    let marked =
        segments.iter().filter(|s| !s.starts_with(is_diacritic) && s.chars().nth(1).is_some());
    let marked = Vec::from_iter(marked);
    marked.len() > 1 || marked.iter().any(|s| segments.len() == 1 || s.contains(is_combining_mark))
}

/// `word` cut before each letter that no tie bar joins to the last.
fn segments(word: &str) -> Vec<&str> {
    let (mut segments, mut start) = (Vec::new(), 0);
    for (at, c) in word.char_indices().skip(1) {
        if !is_diacritic(c) && !word[..at].ends_with(['\u{361}', '\u{35c}']) {
            segments.push(&word[start..at]);
            start = at;
        }
    }
    segments.push(&word[start..]);
    segments
}

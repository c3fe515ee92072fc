//! Drawings, as Graphviz reads them.

use crate::common::{Sandbox, assert_mentions};

#[test]
fn without_parallel_arcs_or_names_it_is_the_drawing_of_fstdraw() {
    Sandbox::new().write("a.txt", "0 1 1 1 0.123456789\n1 2 0 0\n2 0 3 3 1e9\n2 0.5\n").ok(
        "fstcompile a.txt a.fst
        for flags in '' '--acceptor --title=T --vertical' '--show_weight_one --precision=2 --fontsize=9' \
            '--float_format=e' '--float_format=f' '--width=3 --height=2.5 --nodesep=1 --ranksep=2'; do
            # fstdraw writes even the size of the page in the notation of the weights.
            page=(); [[ $flags != *float* ]] || page=(-I '^size' -I '^....sep')
            diff \"${page[@]}\" <(fstdraw --portrait $flags a.fst) <(rwdraw $flags a.fst) >&2
        done
        cmp <(fstdraw a.fst) <(rwdraw --portrait=false a.fst)",
    );
}

#[test]
fn parallel_arcs_are_classes_and_the_rest_of_the_alphabet_is_a_sign() {
    let sandbox = Sandbox::new();
    let mut text =
        String::from("0\t1\tN\tm\t0.5\n1\t0\tb\tb\n1\t0\tp\tp\n0\t0\tb\t@0@\n0\t0\tp\t@0@\n0\n");
    let open = format!("{text}0\t0\t@_IDENTITY_SYMBOL_@\t@_IDENTITY_SYMBOL_@\n0\t0\tm\té\n");
    let dot = sandbox.write("open.att", open).ok("rwcompile open.att | rwdraw");
    assert_mentions(
        &dot,
        &["@ = any symbol but N, b, m, p, é", "N:m/0.5", "\"b, p\"", "{b, p}:ε", "m:é"],
    );
    assert_eq!(dot.matches("->").count(), 3, "{dot}");

    text.extend("uvwxyz".chars().map(|letter| format!("0\t0\t{letter}\t{letter}\n")));
    let dot = sandbox.write("closed.att", text).ok("rwcompile closed.att | rwdraw");
    assert_mentions(&dot, &["\"@ = u–z\"", "\"{b, p}:ε\\n@\""]);
}

#[test]
fn symbols_stay_text() {
    let sandbox = Sandbox::new();
    let long = "long".repeat(5000);
    sandbox.write("a.att", format!("0 1 \"];x[ \\N\n1 2 &lt; @\n2 3 {long} a\n3\n"));
    let svg = sandbox.ok("rwdraw --title='\"\\' a.att | dot -Tsvg");
    assert_mentions(&svg, &[">&quot;];x[:\\N<", ">&amp;lt;:&#39;@&#39;<", ">&quot;\\<", &long]);
}

#[test]
fn d2_has_a_block_for_each_state_and_keeps_symbols_as_text() {
    let drawing = Sandbox::new().write("a", "0 1 ${x} \" 0.5\n1 2\n").ok("rwdraw --format=d2 a");
    let wanted = r#"direction: right
*: {
  shape: circle
}
0: {
  label: "0"
  style.bold: true
}
0 -> 1: "\${x}:\"/0.5"
1: {
  label: "1/2"
  style.double-border: true
}
"#;
    assert_eq!(drawing, wanted);
}

#[test]
fn a_marker_is_never_hidden_among_the_other_symbols() {
    let script =
        "rwcompile --stages=stages -e '@alphabet [a-z]' -e 'a -> b' g; rwdraw stages/*l1.fst";
    assert_mentions(&Sandbox::new().ok(script), &["\"@ = a–z\"", "<2, @"]);
}

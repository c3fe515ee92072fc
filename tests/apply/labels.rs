//! From text to labels and back, and from one machine's labels to the next one's.

use crate::common::{Sandbox, assert_mentions};

/// Compiles `arcs` with OpenFst. Labels are numbered in the order of `symbols`, from `first`.
fn compile(sandbox: &Sandbox, name: &str, arcs: &str, symbols: &str, first: u32) {
    let rows = symbols.split(' ').zip(first..).map(|(symbol, label)| format!("{symbol} {label}\n"));
    sandbox
        .write("t.syms", "<eps> 0\n".to_owned() + &rows.collect::<String>())
        .write("t.att", arcs);
    sandbox.ok(&format!(
        "fstcompile --isymbols=t.syms --osymbols=t.syms --keep_isymbols --keep_osymbols t.att {name}"
    ));
}

#[test]
fn a_table_splits_text_by_longest_match_or_at_spaces() {
    let sandbox = Sandbox::new();
    let arcs = "0 0 t t\n0 0 s s\n0 0 ts +Aff\n0 0 <space> <space>\n0\n";
    compile(&sandbox, "m.fst", arcs, "t s ts +Aff <space>", 1);
    assert_eq!(sandbox.ok("echo 'tts t s' | rwapply m.fst"), "t+Aff t s\n");
    assert_eq!(sandbox.ok("echo ' t  s ts' | rwapply --token_type=symbol m.fst"), "t s +Aff\n");
    assert_mentions(
        &sandbox.fails(1, "echo tsq | rwapply m.fst"),
        &["\"q\" at offset 2", "symbol table"],
    );
    assert_mentions(&sandbox.fails(1, "echo ts+Aff | rwapply m.fst"), &["\"+Aff\" at offset 2"]);
    let message = sandbox.fails(1, "echo 'ts  +Aff' | rwapply --token_type=symbol m.fst");
    assert_mentions(&message, &["\"+Aff\" at offset 4"]);
}

#[test]
fn outputs_that_are_spelt_alike_are_listed_once() {
    let sandbox = Sandbox::new();
    compile(&sandbox, "m.fst", "0 1 c t\n1 2 <eps> s\n0 2 c ts 1\n0 2 c c 2\n2\n", "c t s ts", 1);
    assert_eq!(sandbox.ok("echo c | rwapply --nbest=2 m.fst"), "c\tts\t0\nc\tc\t2\n");
}

#[test]
fn tables_that_differ_are_matched_by_name() {
    let sandbox = Sandbox::new();
    compile(&sandbox, "m.fst", "0 0 a b\n0 0 b only\n0\n", "a b only", 1);
    compile(&sandbox, "n.fst", "0 0 b B\n0 0 a A\n0 0 B B\n0\n", "b a B A", 1);
    assert_eq!(sandbox.ok("echo a | rwapply m.fst n.fst"), "B\n");
    assert_eq!(sandbox.ok("echo A | rwapply --inverse n.fst"), "a\n");
    assert_eq!(sandbox.ok("echo a | rwapply --fst_compat_symbols=false m.fst n.fst"), "A\n");
    assert_mentions(&sandbox.fails(1, "echo b | rwapply m.fst n.fst"), &["n.fst", "\"only\""]);
}

#[test]
fn code_points_are_recognised_or_the_flag_is_suggested() {
    let sandbox = Sandbox::new();
    sandbox
        .write("wide.att", "0 0 233 643\n0\n")
        .write("latin.att", "0 0 97 233\n0 0 241 110\n0\n");
    assert_eq!(sandbox.ok("echo é | rwapply wide.att"), "ʃ\n");
    assert_eq!(sandbox.ok("echo añ | rwapply latin.att"), "én\n");
    assert_eq!(sandbox.run("echo a | rwapply --token_type=byte latin.att").stdout, b"\xe9\n");

    // These could as well be the bytes of `ÿ`.
    sandbox.write("doubtful.att", "0 0 191 191\n0 0 195 195\n0 0 97 195\n0\n");
    assert_eq!(sandbox.ok("echo ÿ | rwapply doubtful.att"), "ÿ\n");
    for line in ["¿", "a"] {
        let message = sandbox.fails(1, &format!("echo {line} | rwapply doubtful.att"));
        assert_mentions(&message, &["--token_type=utf8"]);
    }
    assert_eq!(sandbox.ok("echo ¿a | rwapply --token_type=utf8 doubtful.att"), "¿Ã\n");
    let message = sandbox.fails(1, "echo é | rwapply --token_type=byte wide.att");
    assert_mentions(&message, &["offset 0"]);
}

#[test]
fn labels_without_text_can_be_numbers() {
    let sandbox = Sandbox::new();
    sandbox.write("m.att", "0 0 97 2000000\n0\n");
    assert_mentions(
        &sandbox.fails(1, "echo a | rwapply m.att"),
        &["2000000", "--token_type=symbol"],
    );
    assert_eq!(sandbox.ok("echo 97 97 | rwapply --token_type=symbol m.att"), "2000000 2000000\n");
}

#[test]
fn thrax_tables_select_bytes_or_code_points() {
    let sandbox = Sandbox::new();
    for (name, arcs) in
        [("**Byte symbols", "0 1 195 0\n1 2 169 101\n2\n"), ("**UTF8 symbols", "0 1 233 101\n1\n")]
    {
        sandbox
            .write(name, "<epsilon> 0\ne 101\n0xa9 169\n0xc3 195\n0xe9 233\n")
            .write("m.att", arcs);
        let script = format!(
            "fstcompile m.att | fstsymbols --isymbols='{name}' --osymbols='{name}' - m.fst
             echo é | rwapply m.fst"
        );
        assert_eq!(sandbox.ok(&script), "e\n");
    }
}

/// An archive as Thrax writes it, with one `RULE` and generated labels numbered from `first`.
fn archive(sandbox: &Sandbox, name: &str, rule: &str, generated: &str, first: u32) {
    compile(sandbox, "*StringFstSymbolTable", "", generated, first);
    sandbox.write("t.att", rule);
    sandbox.ok(&format!("fstcompile t.att RULE; farcreate '*StringFstSymbolTable' RULE {name}"));
}

#[test]
fn generated_labels_are_spelt_in_brackets_and_matched_by_name() {
    let sandbox = Sandbox::new();
    // Today's numbering, and that of Thrax 1.2.9 with the names in another order.
    let rule = "0 0 110 983040\n0 0 118 983041\n0 0 122 983042\n0 0 91 91\n0 0 93 93\n0\n";
    archive(&sandbox, "a.far", rule, "noun verb other", 0xF_0000);
    archive(&sandbox, "b.far", "0 0 1048577 78\n0 0 1048576 1048576\n0\n", "verb noun", 0x10_0000);
    assert_eq!(sandbox.ok("echo 'nv[n][' | rwapply a.far:RULE"), "[noun][verb][[noun]][\n");
    assert_eq!(sandbox.ok("echo '[noun][verb]' | rwapply b.far"), "N[verb]\n");
    assert_eq!(sandbox.ok("echo nv | rwapply a.far:RULE b.far:RULE"), "N[verb]\n");
    assert_eq!(sandbox.ok("echo 'N[verb]' | rwapply --inverse a.far:RULE b.far:RULE"), "nv\n");
    let message = sandbox.fails(1, "echo nz | rwapply a.far:RULE b.far:RULE");
    assert_mentions(&message, &["b.far:RULE", "\"[other]\" at offset 6 of \"[noun][other]\""]);
}

#[test]
fn longer_symbols_among_code_points_are_spelt_by_their_table() {
    let script =
        "rwcompile -e '@alphabet a ch' -e 'a -> ch' m; echo ach | rwapply --token_type=utf8 m";
    assert_eq!(Sandbox::new().ok(script), "chch\n");
}

#[test]
fn a_model_with_clusters_keeps_the_meaning_of_each_side() {
    let sandbox = Sandbox::new();
    sandbox.write("t.syms", "<eps> 0\n| 1\n_ 2\na 3\nb|c 4\n").write("t.att", "0 1 a 1078\n1\n");
    sandbox.ok("fstcompile --isymbols=t.syms --keep_isymbols t.att m.fst");
    assert_eq!(sandbox.ok("echo a | rwapply --clusters m.fst"), "ж\n");
    let message = sandbox.fails(1, "echo abc | rwapply --clusters m.fst");
    assert_mentions(&message, &["\"b|c\" at offset 1 of \"ab|c\""]);
}

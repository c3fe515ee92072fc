//! Where the versions of Thrax differ, and where an archive must not.

use crate::common::{Sandbox, assert_mentions};

/// The labels of the paths of `expression`, and the warnings.
fn compiled(sandbox: &Sandbox, flags: &str, expression: &str) -> (String, String) {
    let outcome = sandbox.write("g.grm", format!("export A = {expression};")).run(&format!(
        "rwcompile {flags} g.grm g.far; rwprint --paths --numeric g.far:A | cut -f2 | paste -sd'|'"
    ));
    assert_eq!(outcome.status, 0, "{}", outcome.stderr);
    (outcome.text().trim_end().into(), outcome.stderr)
}

#[test]
fn strings_are_read_as_by_thrax_today_or_as_by_1_2() {
    let sandbox = Sandbox::new();
    sandbox.write("f", "[a]\\n\\#\n");
    for (expression, today, old, warning) in [
        (r#""\'""#, "92 39", "39", "--thrax_version=1.2"),
        (r#""\q\\\"""#, "92 113 92 34", "113 92 34", "starts no escape"),
        (r#""a[]b""#, "97 983040 98", "97 98", "without a name"),
        (r#""[-1]""#, "-1", "-1", ""),
        (r#""[é]".utf8"#, "983040", "233", ""),
        ("StringFile['f']", "97 10 35", "91 97 93 92 110 35", ""),
    ] {
        let (labels, warnings) = compiled(&sandbox, "", expression);
        assert_eq!((&*labels, warnings.is_empty()), (today, warning.is_empty()), "{warnings}");
        assert_mentions(&warnings, &[warning]);
        assert_eq!(compiled(&sandbox, "--thrax_version=1.2", expression), (old.into(), "".into()));
    }
}

#[test]
fn a_row_of_four_columns_is_skipped_only_as_by_1_2() {
    let sandbox = Sandbox::new();
    sandbox.write("f", "a\tb\t1\tnote\nc\n");
    let (labels, warning) = compiled(&sandbox, "--thrax_version=1.2", "StringFile['f']");
    assert_eq!(labels, "99");
    assert_mentions(&warning, &["f:1:7", "skipped"]);
    assert_mentions(&sandbox.fails(1, "rwcompile g.grm g.far"), &["f:1:7", "--thrax_version=1.2"]);
}

#[test]
fn the_number_of_an_old_generated_label_is_warned_of() {
    let sandbox = Sandbox::new();
    // An archive as Thrax 1.2.9 writes it for `A = "[E1]" : "t"`.
    sandbox.write("names", "E1 1048576\n").ok("
        printf '0 1 1048576 116\\n1\\n' | fstcompile >A
        fstcompile --isymbols=names --keep_isymbols /dev/null '*StringFstSymbolTable'
        farcreate '*StringFstSymbolTable' A lib.far");
    let (_, warning) = compiled(&sandbox, "", r#""[1048576]" @ LoadFstFromFar['lib.far', 'A']"#);
    assert_mentions(&warning, &["g.grm:1:13", r#"write "[E1]""#]);
    let by_name = compiled(&sandbox, "", r#""[E1]" @ LoadFstFromFar['lib.far', 'A']"#);
    assert_eq!(by_name, ("116".into(), "".into()));
    assert_mentions(&compiled(&sandbox, "", r#""[1114108]""#).1, &["[BOS]"]);
    assert_eq!(compiled(&sandbox, "", r#""[1048576]""#).1, "");
}

#[test]
fn how_an_imports_archive_was_built_changes_nothing() {
    let sandbox = Sandbox::new();
    sandbox
        .write("lib.grm", r#"hidden = "h"; export A = hidden "[x]";"#)
        .write("old.grm", r#"export A = "\'";"#)
        .write(
            "g.grm",
            "import 'lib.grm' as l; import 'old.grm' as o; export B = l.A; export C = o.A;",
        )
        .write("h.grm", "import 'lib.grm' as l; export B = l.hidden;")
        .ok("touch -d yesterday *.grm; rwcompile g.grm wanted.far");
    for flags in ["", "--always_export", "--save_symbols", "--thrax_version=1.2"] {
        sandbox.ok(&format!(
            "rwcompile {flags} lib.grm lib.far; rwcompile {flags} old.grm old.far
             rwcompile g.grm g.far; cmp g.far wanted.far"
        ));
        assert_mentions(&sandbox.fails(1, "rwcompile h.grm h.far"), &["does not export"]);
    }
}

#[test]
fn files_that_are_not_utf8_keep_their_bytes_with_a_warning() {
    let sandbox = Sandbox::new();
    sandbox.write("f", b"a\n\xE9\n").write("t", b"<eps> 0\na 1\n\xE9 2\n");
    let (labels, warning) = compiled(&sandbox, "", "StringFile['f']");
    assert_eq!(labels, "97|233");
    assert_mentions(&warning, &["f:2:1", "not UTF-8"]);
    assert_eq!(
        compiled(&sandbox, "", "StringFile['f', SymbolTable['t']]"),
        ("1|2".into(), "".into())
    );
    sandbox.write("g.grm", b"export A = \"\xE9\";");
    assert_mentions(&sandbox.run("rwcompile g.grm g.far").stderr, &["g.grm:1:13", "not UTF-8"]);
}

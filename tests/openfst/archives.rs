//! The commands of `rwfar` for strings, and for changing and comparing archives.

use crate::common::{Sandbox, assert_mentions};
use crate::harness::*;

fn texts() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("table", "<eps> 0\nle 1\nchat 2\nété 3\n<unk> 4\n");
    sandbox.write("one", "le chat\n\n  été\t<eps> le \n".repeat(4)).write("two", "chat\nle\n");
    sandbox.write("numbers", "3 1\n0 2\n").write("odd", "le chien\n").write("void", "");
    sandbox
}

#[test]
fn strings_are_compiled_and_printed_as_by_openfst() {
    let sandbox = texts();
    let cases = [
        ("--symbols=table one two void", "--symbols=table"),
        ("--symbols=table --keep_symbols one two", "--print_key --print_weight"),
        ("--symbols=table --keep_symbols --initial_symbols=false two", "--initial_symbols=false"),
        ("--symbols=table --unknown_symbol=<unk> --arc_type=log64 odd", "--symbols=table"),
        ("--symbols=table --entry_type=file --fst_type=compact one two", "--print_key"),
        (
            "--token_type=byte --generate_keys=3 --key_prefix=k two one",
            "--token_type=byte --print_key",
        ),
        (
            "--token_type=utf8 --key_suffix=.s one",
            "--token_type=utf8 --begin_key=one-03.s --end_key=one-06",
        ),
        ("--token_type=byte --entry_type=file --far_type=stlist two", "--token_type=byte"),
        ("numbers", ""),
    ];
    for (compile, print) in cases {
        assert_eq!(ours(&sandbox, &format!("farcompilestrings {compile} ours.far")).stderr, "");
        theirs(&sandbox, &format!("farcompilestrings {compile} theirs.far"));
        for line in
            ["farinfo --list_fsts".into(), "farinfo".into(), format!("farprintstrings {print}")]
        {
            let [a, b] =
                ["ours", "theirs"].map(|far| same_output(&sandbox, &format!("{line} {far}.far")));
            assert!(a == b && !a.is_empty(), "{compile}; {line}");
        }
        sandbox.ok("farequal ours.far theirs.far");
    }
}

#[test]
fn strings_and_chosen_machines_go_to_files_of_the_same_names() {
    let sandbox = texts();
    sandbox.ok("farcompilestrings --symbols=table --keep_symbols one a.far; mkdir ours theirs");
    for line in [
        "farprintstrings --entry_type=file --filename_suffix=.txt",
        "farprintstrings --entry_type=file --token_type=byte --generate_filenames=3",
        "farextract --range_delimiter=: --keys=one-02,one-04:one-05 --generate_filenames=2",
    ] {
        ours(&sandbox, &format!("{line} --filename_prefix=ours/ a.far"));
        theirs(&sandbox, &format!("{line} --filename_prefix=theirs/ a.far"));
        assert_eq!(sandbox.ok("ls ours"), sandbox.ok("ls theirs"));
        sandbox.ok("diff -r -x '0[0-9]' ours theirs");
    }
    assert_eq!(sandbox.ok("ls ours | wc -l").trim(), "27");
}

#[test]
fn archives_are_converted_encoded_and_compared() {
    each_case(ACYCLIC, 6, "", |sandbox, _| {
        sandbox.ok("fstconnect a p; fstconnect b q; farcreate p q a.far
            rwfar convert --fst_type=const --far_type=stlist a.far b.far; farequal a.far b.far
            farinfo b.far | grep -c 'stlist$\\|const$' | grep -qx 2
            rwfar encode --encode_labels b.far codex | rwfar encode --decode - codex c.far
            rwfar encode --encode_labels a.far codex encoded.far
            farextract --filename_suffix=.encoded encoded.far
            fstencode --decode q.encoded codex | rwequivalent - q
            fsttopsort p p; farcreate p q sorted.far; farcreate p short.far");
        for tool in ["farequal", "farisomorphic --delta=0.01"] {
            for rest in [
                "a.far b.far",
                "a.far sorted.far",
                "a.far short.far",
                "--end_key=p short.far sorted.far",
            ] {
                let line = format!("{tool} {rest}");
                let [ours, theirs] = [ours, theirs].map(|run| run(sandbox, &line));
                // OpenFst gives up on arcs that look alike, and on ranges that end with an archive.
                if theirs.status != 1 && !rest.starts_with("--end_key") {
                    assert_eq!(ours.status, theirs.status, "{line}");
                } else if tool != "farequal" {
                    assert_eq!(ours.status, 0, "{line}");
                }
            }
        }
    });
}

#[test]
fn bad_strings_are_named_and_nothing_is_written() {
    let sandbox = texts();
    let fails = |status, line: &str, parts: &[&str]| {
        assert_mentions(&sandbox.fails(status, line), parts);
        assert!(!sandbox.exists("out.far"));
    };
    fails(
        1,
        "rwfar compilestrings --symbols=table two odd out.far",
        &["odd:1", "`chien`", "--unknown_symbol"],
    );
    fails(1, "rwfar compilestrings two out.far", &["two:1", "`chat`", "--symbols"]);
    fails(
        1,
        "rwfar compilestrings --token_type=byte --generate_keys=1 one out.far",
        &["--generate_keys=2"],
    );
    fails(2, "rwfar compilestrings - out.far <numbers", &["--generate_keys"]);
    sandbox.ok("printf '0 1 1 1\n0 1 2 2\n1\n' | rwcompile - fork; rwfar create fork a.far");
    fails(1, "rwfar printstrings a.far", &["`fork`", "paths part at state 0"]);
    fails(1, "rwfar equal a.far", &["IN2"]);
    fails(2, "cp fork last; rwfar create fork last", &["last is a machine"]);
    assert_eq!(sandbox.read("last"), sandbox.read("fork"));
    sandbox.ok("rwfar compilestrings numbers b.far");
    sandbox.ok("echo '<eps> 0' >empty.syms");
    fails(1, "rwfar printstrings --symbols=empty.syms b.far", &["no symbol", "'empty.syms'"]);
    assert_eq!(sandbox.run("rwfar equal a.far b.far").text(), "only a.far has the entry `fork`\n");
}

#[cfg(unix)]
#[test]
fn a_key_that_is_not_utf8_keeps_its_bytes() {
    let sandbox = Sandbox::new();
    sandbox.ok(
        r"echo 0 | rwcompile - $'caf\xe9'; cp caf* z; rwfar create z caf* a.far; farcreate caf* z b.far
        farequal a.far b.far; rm caf*; rwfar extract b.far; test -e $'caf\xe9'",
    );
    assert_eq!(sandbox.run("rwfar list b.far").stdout, b"caf\xe9\nz\n");
}

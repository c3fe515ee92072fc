//! FAR archives, against OpenFst's far tools.

use crate::common::{Sandbox, assert_mentions};

/// A folder with the machines `a-1`, `b` (aligned const) and `c`.
fn machines() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox
        .ok("printf '0 1 1 2 0.5\n1\n' | fstcompile - a-1; printf '0 0 3 3\n0\n' | fstcompile - c
                printf '0 1 4 5\n1 2 6 7\n2 1\n' | fstcompile --fst_type=const --fst_align - b");
    sandbox
}

#[test]
fn archives_pass_both_ways() {
    machines().ok(
        "for type in sttable stlist; do for align in false true; do
            farcreate --far_type=$type --fst_align=$align a-1 b c theirs.far
            rwfar create --far_type=$type --fst_align=$align c a-1 b ours.far
            for flags in '' --list_fsts '--list_fsts --end_key=b'; do
                farinfo $flags theirs.far >want
                farinfo $flags ours.far | cmp - want; rwfar info $flags theirs.far | cmp - want
            done
            farextract --filename_prefix=x ours.far; cat theirs.far | rwfar extract --filename_prefix=y
            for key in a-1 b c; do
                fstprint $key >want; rwprint theirs.far:$key | cmp - want
                fstprint x$key | cmp - want; fstprint y$key | cmp - want; rm x$key y$key
            done
        done; done
        rwfar create --far_type=fst c one.far; fstequal c one.far
        rwfar create c | farinfo | grep stlist; rwfar create c | rwprint | cmp - <(fstprint c)",
    );
}

#[test]
fn keys_are_made_and_chosen() {
    let sandbox = machines();
    sandbox.write("files", "c\r\nb\r\n");
    let made =
        "rwfar create --file_list_input --generate_keys=3 --key_prefix=k --key_suffix=.f files -";
    assert_eq!(sandbox.ok(&format!("{made} | rwfar list")), "k001.f\nk002.f\n");
    sandbox.ok("rwfar create a-1 b c all.far; mkdir out");
    let extracted = |keys| {
        sandbox.ok(&format!(
            "rm -f out/*; rwfar extract {keys} --filename_prefix=out/ all.far; ls out"
        ))
    };
    assert_eq!(
        sandbox.ok("rwfar info --list_fsts --begin_key=c all.far | cut -c1-3"),
        "key\nc  \n"
    );
    assert_eq!(extracted("--keys=a-1,c"), "a-1\nc\n");
    assert_eq!(extracted("--keys=b-z"), "b\nc\n");
    assert_eq!(extracted("--keys=c --generate_filenames=2 --filename_suffix=.fst"), "00.fst\n");
    assert_mentions(&sandbox.fails(1, "rwfar extract --keys=d all.far"), &["`d`"]);
    assert_eq!(sandbox.ok("rwfar create all.far:b - | rwfar list"), "b\n");
}

#[test]
fn an_archive_without_a_good_name_lists_its_keys() {
    let sandbox = machines();
    sandbox.ok("farcreate a-1 b c all.far");
    assert_mentions(
        &sandbox.fails(1, "rwprint all.far"),
        &["archive", "all.far:a-1", "\n  b\n  c"],
    );
    assert_mentions(
        &sandbox.fails(1, "rwinvert all.far:a1"),
        &["no key `a1`", "did you mean `a-1`"],
    );
    assert_mentions(&sandbox.fails(1, "head -c -3 all.far | rwfar list"), &["cut off"]);
    let mixed = "rwconvert --arc_type=log c log; rwfar create b log mixed.far";
    assert_mentions(&sandbox.fails(1, mixed), &["log arcs", "standard"]);
    assert!(!sandbox.exists("mixed.far"));
}

#[test]
fn no_key_leads_out_of_the_folder() {
    let sandbox = machines();
    let absolute = sandbox.path("").display().to_string();
    for prefix in ["../up-", "sub/../../up-", &format!("{absolute}up-")] {
        sandbox.ok(&format!("farcreate --key_prefix={prefix} c bad.far; mkdir -p inside/sub"));
        let error = sandbox.fails(1, "cd inside; rwfar extract ../bad.far");
        assert_mentions(&error, &["not a plain file name", "--generate_filenames"]);
        assert!(!sandbox.exists("up-c"));
    }
    sandbox.fails(1, "farcreate c c.far; cd inside; ln -s ../up-c c; rwfar extract ../c.far");
    assert!(!sandbox.exists("up-c"));
}

#[test]
fn chosen_keys_get_the_file_names_that_farextract_gives_them() {
    let sandbox = Sandbox::new();
    sandbox.ok("for key in a b c; do rwcompile --string=$key $key; done; farcreate a b c all.far");
    for flags in ["--keys=b,c", "--keys=b-c"] {
        for tool in ["farextract", "rwfar extract"] {
            let script = format!(
                "rm -rf out; mkdir out; cd out; {tool} {flags} --generate_filenames=2 ../all.far; ls"
            );
            assert_eq!(sandbox.ok(&script), "00\n01\n", "{tool} {flags}");
        }
    }
}

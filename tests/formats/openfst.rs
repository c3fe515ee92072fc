//! The same input through our tools and OpenFst's.

use fastrand::Rng;

use crate::common::{Sandbox, Shape, assert_mentions};

#[test]
fn every_type_is_read_and_written() {
    let (sandbox, mut rng) = (Sandbox::new(), Rng::with_seed(1));
    let shape = Shape::default();
    let acceptor = Shape { acceptor: true, ..shape };
    let machines = [
        ("vector", shape.text(&mut rng)),
        ("const", shape.text(&mut rng)),
        ("compact_acceptor", acceptor.text(&mut rng)),
        ("compact_unweighted", Shape { weighted: false, ..shape }.text(&mut rng)),
        ("compact_unweighted_acceptor", Shape { weighted: false, ..acceptor }.text(&mut rng)),
        ("compact_string", "0 1 7 7\n1 2 8 8\n2\n".into()),
        ("compact_weighted_string", "0 1 7 7 0.5\n1 2 8 8\n2 1.5\n".into()),
    ];
    for (fst_type, text) in machines {
        sandbox.write("a.txt", text);
        for arc_type in ["standard", "log", "log64"] {
            // OpenFst has no compact types for log64 arcs.
            if arc_type == "log64" && fst_type.starts_with("compact") {
                continue;
            }
            for align in [false, true] {
                let flags =
                    format!("--fst_type={fst_type} --arc_type={arc_type} --fst_align={align}");
                sandbox.ok(&format!(
                    "fstcompile {flags} a.txt theirs.fst; rwcompile {flags} a.txt ours.fst
                     fstinfo ours.fst | grep -c ' {fst_type}$'; fstprint theirs.fst want.txt
                     fstprint ours.fst | cmp - want.txt; cat theirs.fst | rwprint | cmp - want.txt"
                ));
            }
        }
    }
}

const SYMBOLS: &str = "<eps> 0\na 1\nb 2\n#0 3\n";

/// Writes `a.txt` and compiles it with OpenFst into `a.fst`.
fn random_machine(sandbox: &Sandbox, seed: u64) {
    let mut rng = Rng::with_seed(seed);
    let shape = Shape {
        acceptor: seed.is_multiple_of(2),
        acyclic: seed.is_multiple_of(3),
        ..Shape::default()
    };
    let mut lines: Vec<_> = shape.text(&mut rng).lines().map(|line| format!("{line}\n")).collect();
    if seed % 4 < 2 {
        rng.shuffle(&mut lines);
    }
    sandbox.write("a.txt", lines.concat()).write("syms", SYMBOLS);
    sandbox.ok("fstcompile --keep_state_numbering a.txt a.fst");
}

#[test]
fn printing_equals_fstprint_under_each_flag() {
    let sandbox = Sandbox::new();
    sandbox.write("states", (0..6).map(|n| format!("q{n} {n}\n")).collect::<String>());
    sandbox.write("short", "<eps> 0\nx 1\n");
    for seed in 0..8 {
        random_machine(&sandbox, seed);
        sandbox.ok("fstsymbols --isymbols=syms --osymbols=syms a.fst named.fst
            for flags in '' --acceptor --show_weight_one --numeric --fst_field_separator=',;\t ' \
                '--isymbols=short --missing_symbol=?' '--osymbols=syms --ssymbols=states'; do
                for file in a.fst named.fst; do
                    cmp <(fstprint $flags $file) <(rwprint $flags $file)
                done
            done
            fstprint --save_isymbols=theirs named.fst >/dev/null
            rwprint --save_isymbols=ours named.fst >/dev/null; cmp ours theirs");
    }
}

#[test]
fn compiled_text_is_fstequal() {
    let sandbox = Sandbox::new();
    for seed in 0..12 {
        random_machine(&sandbox, seed);
        let same = |flags: &str, text: &str| {
            sandbox.ok(&format!(
                "fstcompile {flags} {text} theirs.fst; rwcompile {flags} {text} ours.fst
                 fstequal --delta=0 ours.fst theirs.fst; fstinfo ours.fst
                 cmp <(fstprint ours.fst) <(fstprint theirs.fst)
                 cmp <(fstinfo --info_type=short ours.fst) <(fstinfo --info_type=short theirs.fst)"
            ));
        };
        sandbox.ok("fstprint --acceptor --isymbols=syms --osymbols=syms a.fst named.txt");
        let acceptor = seed % 2 == 0;
        same(["", "--keep_state_numbering", "--arc_type=log"][seed as usize % 3], "a.txt");
        let keep = ["", "--keep_isymbols", "--keep_isymbols --keep_osymbols"][seed as usize % 3];
        let columns = sandbox.ok("fstinfo a.fst | grep ^acceptor").ends_with("y\n");
        assert!(columns || !acceptor);
        same(&format!("--acceptor={columns} --isymbols=syms --osymbols=syms {keep}"), "named.txt");
    }
}

/// Large enough to be read and printed in pieces by several threads.
#[test]
fn a_large_machine_with_any_weights_survives_both_ways() {
    let (sandbox, mut rng) = (Sandbox::new(), Rng::with_seed(2));
    let mut text = String::new();
    for _ in 0..60_000 {
        let weight = match rng.u8(..5) {
            0 => format!("{:e}", f32::from_bits(rng.u32(..0x7F80_0000))),
            1 => format!("{}", -rng.f64() * 100.0),
            2 => format!("{}", rng.u32(..) >> rng.u8(..32)),
            3 => ["Infinity", "inf", "+1", ".5", "0x1p-1", "1e39", "1e-50", "-0"][rng.usize(..8)]
                .into(),
            _ => String::new(),
        };
        let mut label = || rng.u32(..1 << 31) >> rng.u8(..32);
        let (input, output) = (label(), label());
        text +=
            &format!("{} {}\t{input} {output} {weight}\n", rng.u32(..9000), rng.u32(..9000) * 77);
    }
    sandbox.write("a.txt", text).ok("for arcs in standard log64; do
            fstcompile --arc_type=$arcs a.txt theirs.fst; fstprint theirs.fst want.txt
            for threads in 1 3; do
                rwcompile --threads=$threads --arc_type=$arcs a.txt $threads.fst
                rwprint --threads=$threads $threads.fst | cmp - want.txt
            done
            cmp 1.fst 3.fst; fstprint 1.fst | cmp - want.txt
            rwconvert --fst_type=const theirs.fst const.fst; fstprint const.fst | cmp - want.txt
        done");
}

#[test]
fn the_small_tools_equal_their_namesakes() {
    let sandbox = Sandbox::new();
    for seed in 0..6 {
        random_machine(&sandbox, seed);
        sandbox.ok("fstsymbols --isymbols=syms a.fst a.fst
            for tool in invert arcsort 'arcsort --sort_type=olabel' project \
                'project --project_type=output' 'convert --fst_type=const'; do
                fst$tool a.fst theirs.fst; rw$tool a.fst ours.fst
                cmp <(fstprint theirs.fst) <(fstprint ours.fst); fstinfo ours.fst
            done
            cmp <(rwproject --project_output a.fst) <(rwproject --project_type=output a.fst)");
    }
}

#[test]
fn rwinfo_begins_with_the_lines_of_fstinfo() {
    let sandbox = Sandbox::new();
    let compare = |flags: &str| {
        let [ours, theirs] =
            ["rw", "fst"].map(|tool| sandbox.ok(&format!("{tool}info {flags} a.fst")));
        assert_eq!(
            ours[..theirs.len().min(ours.len())],
            theirs,
            "{}",
            sandbox.ok("fstprint a.fst")
        );
    };
    for seed in 0..24 {
        random_machine(&sandbox, seed);
        compare("");
        compare(
            ["--arc_filter=epsilon", "--arc_filter=iepsilon", "--test_properties=false"]
                [seed as usize % 3],
        );
    }
    for text in ["", "0 1 5 5\n1 2 6 6\n2\n"] {
        sandbox.write("a.txt", text).ok("fstcompile --fst_type=const a.txt a.fst");
        compare("");
        compare("--info_type=short");
    }
}

#[test]
fn rwinfo_tells_what_is_read_and_whether_it_is_functional() {
    let sandbox = Sandbox::new();
    let value = |text: &str, name: &str| {
        let line = sandbox.write("a.txt", text).ok(&format!("rwinfo a.txt | grep '^{name}  '"));
        line[50..].trim_end().to_owned()
    };
    assert_eq!(value("0 1 1 2\n0 1 1 3\n1\n", "functional"), "n");
    assert_eq!(value("0 1 1 2\n0 2 1 0\n2 1 0 2\n1\n", "functional"), "y");
    assert_eq!(value("0 0 1 9\n0 0 2 9\n0 0 3 9\n0 0 7 0\n0 0 0 8\n", "input labels"), "1-3 7");
    assert_eq!(value("0 1 cat chat\n0 1 dog chien\n1\n", "input labels"), "cat dog");
}

/// A `const` file with counters of `width` bytes, for 0 -7:8/0.5-> 1, where 1 is final.
fn narrow_const(name: &str, width: usize) -> Vec<u8> {
    let string = |text: &str| [&(text.len() as u32).to_le_bytes(), text.as_bytes()].concat();
    let mut file =
        [0x7EB2_FDD6_u32.to_le_bytes().to_vec(), string(name), string("standard")].concat();
    file.extend([2u64, 1, 0, 2, 1].map(u64::to_le_bytes).concat());
    for (weight, counters) in [(f32::INFINITY, [0u64, 1, 0, 0]), (0.0, [1, 0, 0, 0])] {
        file.extend(weight.to_le_bytes());
        file.extend(vec![0xAA; width.saturating_sub(4)]);
        file.extend(counters.iter().flat_map(|counter| counter.to_le_bytes()[..width].to_vec()));
    }
    file.extend([7, 8, 0.5f32.to_bits(), 1].map(u32::to_le_bytes).concat());
    file
}

#[test]
fn the_types_of_openfst_extensions_are_read() {
    let sandbox = Sandbox::new();
    let wanted = "0\t1\t7\t8\t0.5\n1\n";
    for (name, width) in [("const8", 1), ("const16", 2), ("const", 4), ("const64", 8)] {
        assert_eq!(sandbox.write("a.fst", narrow_const(name, width)).ok("rwprint a.fst"), wanted);
    }
    let mut lookahead = narrow_const("olabel_lookahead", 4)[..76].to_vec();
    lookahead.extend(0x1A9F_D15A_u32.to_le_bytes());
    lookahead.extend(narrow_const("const", 4));
    lookahead.extend([1, 0, 1, 0, 0, 9, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0]);
    let outcome = sandbox.write("a.fst", lookahead).run("rwprint a.fst");
    assert_eq!(outcome.text(), wanted);
    assert_mentions(&outcome.stderr, &["warning", "output labels were renumbered"]);

    sandbox.write("a.txt", wanted).ok("fstcompile a.txt a.fst");
    let mut uncounted = sandbox.read("a.fst");
    uncounted[50..58].fill(0xFF);
    assert_eq!(sandbox.write("a.fst", uncounted).ok("rwprint a.fst"), wanted);

    let error = sandbox.write("a.fst", narrow_const("ngram", 4)).fails(1, "rwprint a.fst");
    assert_mentions(&error, &["`ngram`", "obsolete version 2"]);
}

#[test]
fn symbols_that_are_not_utf8_pass_unchanged() {
    Sandbox::new()
        .write("syms", b"<eps> 0\n\xB1 1\n\xB2 2\n")
        .write("a.txt", b"0 1 \xB1 \xB2\n1\n")
        .ok(
            "fstcompile --isymbols=syms --osymbols=syms --keep_isymbols --keep_osymbols a.txt a.fst
         fstprint a.fst want; rwprint a.fst | cmp - want; rwconvert a.fst | fstprint | cmp - want",
        );
}

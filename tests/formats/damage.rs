//! Damaged files: each is refused, or gives a machine that is safe to work on.

use rwfst::format::{self, Input, ReadOptions};
use rwfst::fst::AnyFst;
use rwfst::ops::Budget;

use crate::common::{Sandbox, assert_mentions};

const TEXT: &str = "0 1 1 1 0.5\n0 2 2 2\n1 2 0 0 1\n2 0 3 3\n2 1.5\n";

/// Small binary files of every kind that is read.
fn samples() -> Vec<Vec<u8>> {
    let sandbox = Sandbox::new();
    let foreign = "0\t1\t@P.F.x@\t@P.F.x@\n1\t1\t@_IDENTITY_SYMBOL_@\t@_IDENTITY_SYMBOL_@\t1\n\
                   1\t2\t+Pl\t@0@\n1\t2\t@_UNKNOWN_SYMBOL_@\té\n2\t3\t@R.F.x@\t@R.F.x@\n3\n";
    sandbox
        .write("plain", TEXT)
        .write("foreign", foreign)
        .write("syms", "<eps> 0\na 1\nb 2\nc 3\n");
    sandbox.ok(
        "fstcompile plain | fstsymbols --isymbols=syms - vector; hfst-txt2fst foreign -o hfst
         fstcompile --arc_type=log64 --fst_type=const plain const
         fstconvert --fst_type=const --fst_align vector aligned
         fstconvert --fst_type=compact_acceptor vector compact
         printf '0 1 1 1\n1\n' | fstcompile --fst_type=compact_string - string
         farcreate compact sttable; farcreate --far_type=stlist aligned stlist",
    );
    let names = "vector const aligned compact string sttable stlist hfst";
    names.split(' ').map(|name| sandbox.read(name)).collect()
}

fn read(bytes: &[u8]) -> format::Result<AnyFst> {
    let mut options = ReadOptions::default();
    options.budget = Budget::new(10_000);
    format::parse(Input::new("sample", bytes), &options)
}

#[test]
fn no_binary_file_is_read_if_it_is_cut_off() {
    for sample in samples() {
        read(&sample).unwrap();
        for length in 0..sample.len() {
            assert!(
                read(&sample[..length]).is_err(),
                "{length} bytes of {:?}",
                sample.escape_ascii().to_string()
            );
        }
    }
}

#[test]
fn false_counts_reserve_no_memory() {
    let sandbox = Sandbox::new();
    sandbox.write("a.txt", TEXT).ok("fstcompile a.txt a.fst");
    // The counts of states, and of the arcs of the first.
    for at in [50, 70] {
        let mut bytes = sandbox.read("a.fst");
        bytes[at..at + 8].copy_from_slice(&(1u64 << 30).to_le_bytes());
        let error = sandbox.write("bad.fst", bytes).fails(1, "ulimit -v 2000000; rwinvert bad.fst");
        assert_mentions(&error, &["cut off"]);
    }
    sandbox.write("far.txt", "0 2000000000 1 1\n2000000000\n");
    assert_eq!(sandbox.ok("ulimit -v 2000000; rwprint far.txt"), "0\t1\t1\t1\n1\n");
    let error = sandbox.fails(1, "ulimit -v 2000000; rwcompile --keep_state_numbering far.txt");
    assert_mentions(&error, &["far.txt:1:3", "--max_states"]);
}

#[test]
fn false_properties_are_neither_believed_nor_passed_on() {
    let sandbox = Sandbox::new();
    sandbox.write("a.txt", "0 1 9 2\n0 1 1 5\n1\n").ok("fstcompile a.txt a.fst");
    let mut bytes = sandbox.read("a.fst");
    let acceptor_and_sorted: u64 = 3 | 1 << 16 | 1 << 28;
    bytes[34..42].copy_from_slice(&acceptor_and_sorted.to_le_bytes());
    sandbox.write("bad.fst", bytes);
    let sorted = sandbox.ok("rwarcsort bad.fst | rwprint --acceptor");
    assert_eq!(sorted, "0\t1\t1\t5\n0\t1\t9\t2\n1\n");
    assert_mentions(&sandbox.fails(1, "rwinfo bad.fst"), &["`acceptor` is false"]);
    sandbox.ok("rwconvert bad.fst | fstinfo");
}

#[test]
fn a_weight_that_is_no_cost_can_be_shown_but_not_used() {
    let sandbox = Sandbox::new();
    for weight in ["nan", "-inf"] {
        sandbox.write("a.txt", format!("0 1 1 1 {weight}\n1\n"));
        sandbox.ok("fstcompile a.txt a.fst; cmp <(fstprint a.fst) <(rwprint a.fst)");
        assert_mentions(&sandbox.fails(1, "rwinvert a.fst"), &["NaN or minus infinity"]);
        assert_mentions(&sandbox.fails(1, "rwcompile a.txt"), &["a.txt:1:9", "not a cost"]);
    }
}

//! Damaged files: each is refused, or gives a machine that is safe to work on.

use fastrand::Rng;
use rwfst::format::{self, Archive, Input, Output, PrintOptions, ReadOptions};
use rwfst::fst::{AnyFst, Tropical};
use rwfst::ops::{self, Budget};

use crate::common::{Sandbox, assert_mentions};

const TEXT: &str = "0 1 1 1 0.5\n0 2 2 2\n1 2 0 0 1\n2 0 3 3\n2 1.5\n";

/// Small files of every kind that is read.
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
         farcreate compact sttable; farcreate --far_type=stlist aligned stlist
         iconv -t utf-16 foreign >wide",
    );
    let names = "vector const aligned compact string sttable stlist hfst plain foreign wide";
    names.split(' ').map(|name| sandbox.read(name)).collect()
}

fn read(bytes: &[u8]) -> format::Result<AnyFst> {
    let mut options = ReadOptions::default();
    options.budget = Budget::new(10_000);
    format::parse(Input::new("sample", bytes), &options)
}

#[test]
fn no_binary_file_is_read_if_it_is_cut_off() {
    for sample in &samples()[..8] {
        read(sample).unwrap();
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
fn mutations_are_refused_or_harmless() {
    let (sandbox, mut rng, mut accepted) = (Sandbox::new(), Rng::with_seed(9), 0);
    let extremes = [0, 1, u64::MAX, 1 << 31, (1 << 31) - 1, 1 << 40, i64::MAX as u64, 0x7FC0_0000];
    for sample in samples() {
        for _ in 0..1500 {
            let mut bytes = sample.clone();
            for _ in 0..rng.usize(1..4) {
                let at = rng.usize(..bytes.len());
                match rng.u8(..4) {
                    0 => bytes[at] ^= 1 << rng.u8(..8),
                    1 => bytes[at] = sample[rng.usize(..sample.len())],
                    2 => _ = bytes.remove(at),
                    _ => {
                        let extreme = extremes[rng.usize(..extremes.len())].to_le_bytes();
                        let width = [4, 8][rng.usize(..2)];
                        bytes[at..].iter_mut().zip(&extreme[..width]).for_each(|(b, e)| *b = *e);
                    }
                }
            }
            if let Ok(archive) = Archive::parse(Input::new("sample", &*bytes)) {
                archive.keys().for_each(|key| drop(archive.get(key)));
            }
            let fst = match read(&bytes) {
                Ok(fst) => fst.convert::<Tropical>(),
                Err(format::Error::Operation(_)) => continue,
                Err(error) => {
                    assert!(error.to_string().contains("sample"), "{error}");
                    continue;
                }
            };
            accepted += 1;
            let arcs = fst.states().flat_map(|state| fst.arcs(state));
            assert!(arcs.clone().all(|arc| fst.states().contains(&arc.nextstate)));
            assert!(arcs.clone().all(|arc| !arc.weight.0.is_nan()));
            if accepted % 8 == 0 {
                let output = Output::create(&sandbox.path("out")).unwrap();
                _ = format::print(&fst, output, &PrintOptions::default());
                _ = ops::compose(&fst, &fst, &Budget::new(1000));
            }
        }
    }
    assert!(accepted > 1000, "only {accepted} mutations reached the operations");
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

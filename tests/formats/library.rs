//! Reading and writing as a part of another program.

use std::io::{self, Write};

use rwfst::format::{self, Archive, ArchiveWriter, FarType, FstType, GeneratedLabels, Input};
use rwfst::format::{PrintOptions, ReadOptions, Source, StringMode, WriteOptions};
use rwfst::fst::{AnyFst, Fst, SymbolTable};

use crate::common::{Sandbox, python};

#[test]
fn machines_and_archives_go_through_memory() {
    let (one, two): (Fst, Fst) = (Fst::string(&[1, 2]), Fst::string(&[3]));
    let mut text = Vec::new();
    format::print_to(&two, &mut text, &PrintOptions::default()).unwrap();
    assert_eq!(text, b"0\t1\t3\t3\n1\n");

    // By its bytes, this key comes last.
    let raw = SymbolTable::symbol_from_bytes(b"\xE9");
    let mut archive = ArchiveWriter::to_writer(Vec::new(), FarType::Sttable);
    archive.add("a", &one, &WriteOptions::default()).unwrap();
    archive.add(&raw, &two, &WriteOptions::default()).unwrap();
    let bytes = archive.finish().unwrap();
    let sandbox = Sandbox::new();
    assert_eq!(
        sandbox.write("a.far", &bytes).ok("farextract a.far; fstprint $'\\xE9'").as_bytes(),
        text
    );
    let archive = Archive::parse(Input::new("bytes", bytes)).unwrap();
    assert_eq!(Vec::from_iter(archive.keys()), ["a", &raw]);
    assert_eq!(archive.get(&raw).unwrap().convert(), two);
}

#[test]
fn a_writer_that_fails_only_when_it_is_flushed_is_an_error() {
    struct Full;
    impl Write for Full {
        fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
            Ok(bytes.len())
        }
        fn flush(&mut self) -> io::Result<()> {
            Err(io::ErrorKind::StorageFull.into())
        }
    }
    let fst: Fst = Fst::string(&[1]);
    let written = format::write_to(&fst, Full, &WriteOptions::default());
    assert!(matches!(written, Err(format::Error::Write { .. })));
    assert!(format::print_to(&fst, Full, &PrintOptions::default()).is_err());
}

#[test]
fn a_machine_outlives_its_file() {
    let (sandbox, fst): (_, Fst) = (Sandbox::new(), Fst::string(&[7; 20_000]));
    let (mut options, mut bytes) = (WriteOptions::default(), Vec::new());
    (options.fst_type, options.align) = (FstType::Const, true);
    format::write_to(&fst, &mut bytes, &options).unwrap();
    let read = format::read(&sandbox.write("a.fst", bytes).path("a.fst"), &ReadOptions::default());
    sandbox.write("a.fst", "");
    assert_eq!(read.unwrap().convert(), fst);
}

#[test]
fn any_bytes_are_a_symbol_and_come_back() {
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..5000 {
        let byte = |_| random.choice([0, b'a', 0xC3, 0xA9, 0x80, 0xFF, 0xC2]).unwrap();
        let bytes = Vec::from_iter((0..6).map(byte));
        assert_eq!(SymbolTable::symbol_to_bytes(&SymbolTable::symbol_from_bytes(&bytes)), bytes);
    }
}

#[test]
fn a_key_too_wide_for_an_arc_is_no_label() {
    let mut table = SymbolTable::new("t");
    assert_eq!((table.push("a", 1 << 32), table.push("a", 1)), (1 << 32, 1 << 32));
    assert_eq!((table.label("a"), table.symbol(0), table.iter().count()), (None, None, 0));
    let label = table.add("a");
    assert_eq!((table.symbol(label), table.len()), (Some("a"), 1));
}

#[test]
fn strings_have_the_labels_that_pynini_gives_them() {
    let mut random = fastrand::Rng::with_seed(2);
    let parts = ["a", "é", " ", "[", "[", "]", "]", "\\", "n", "0", "7", "x", "-", "BOS", "[pl]"];
    let mut string =
        |_| String::from_iter((0..random.usize(..6)).map(|_| parts[random.usize(..15)]));
    let strings = Vec::from_iter((0..3000).map(&mut string));
    let script = "import pynini, sys
for number, line in enumerate(sys.stdin.read().split('\\n')):
    try:
        fst = pynini.accep(line, token_type=['byte', 'utf8'][number % 2])
        print([a.ilabel for q in fst.states() for a in fst.arcs(q) if a.ilabel])
    except pynini.FstStringCompilationError:
        print('error')";
    let sandbox = Sandbox::new();
    sandbox.write("s.py", script).write("strings", strings.join("\n"));
    let wanted = sandbox.ok(&format!("PYTHONUTF8=1 {} s.py <strings", python()));
    assert_eq!(wanted.lines().count(), strings.len());
    let (mut generated, modes) = (GeneratedLabels::new(), [StringMode::Byte, StringMode::Utf8]);
    for ((string, wanted), mode) in strings.iter().zip(wanted.lines()).zip(modes.iter().cycle()) {
        let got = match generated.parse(string.as_bytes(), mode) {
            Ok(labels) => format!("{:?}", Vec::from_iter(labels.iter().map(|&label| label as i32))),
            Err(_) => "error".into(),
        };
        assert_eq!(got, wanted, "{string}");
    }
}

#[test]
fn fomas_other_symbols_become_those_of_a_partner() {
    let options = ReadOptions::default();
    let load =
        |text: &str| Source::new(Input::new("", text), None).unwrap().load(&options).unwrap();
    let rule = "0\t0\ta\tb\n0\t0\t@_IDENTITY_SYMBOL_@\t@_IDENTITY_SYMBOL_@\n0\n";
    let mut machines = [load("0 1 a a\n1 2 +Noun +Noun\n2\n"), load(rule)];
    format::share_alphabets(&mut machines, &options).unwrap();
    let [word, rule]: [Fst; 2] = machines.map(|machine| AnyFst::convert(machine.fst));
    let mut text = Vec::new();
    let both = rwfst::ops::compose(&word, &rule, &options.budget).unwrap();
    format::print_to(&both, &mut text, &PrintOptions::default()).unwrap();
    assert_eq!(text, b"0\t1\ta\tb\n1\t2\t+Noun\t+Noun\n2\n");
}

#[test]
fn the_librarys_errors_name_no_flag() {
    let texts: [&[u8]; 7] = [
        b"0 1 2\n",
        b"0 1 -2 3\n",
        b"0 1 2 2\nq\n",
        b"\xE9",
        b"a\0b\0\0\0",
        b"a\tb\n",
        b"<eps> 0\n",
    ];
    for text in texts {
        let error = format::parse(Input::new("a", text), &ReadOptions::default()).unwrap_err();
        assert!(!error.to_string().contains("--"), "{error}");
    }
}

//! The tools: Kaldi's flags, output and exit statuses, and their messages.

use crate::arpa::BIGRAMS;
use crate::common::{Sandbox, assert_mentions};

/// "red" and "read" sound alike, and nothing tells them apart.
const LEXICON: &str = "0 1 1 1\n0 1 1 2\n1 0 2 0\n0 0 3 3\n0\n";

/// A folder with a few inputs, and Kaldi's names for the tools in `bin`.
fn workshop() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("lm.arpa", BIGRAMS).write("L.txt", LEXICON);
    sandbox.write("words.txt", "<eps> 0\nred 1\nread 2\n#0 3\n");
    sandbox.write("phones.txt", "<eps> 0\nR 1\nEH 2\n#0 3\n");
    sandbox.write("two.txt", "0 1 1 1\n0 1 2 2 1\n1\n").ok("rwfst link bin");
    sandbox
}

#[test]
fn isstochastic_prints_and_exits_as_kaldis() {
    let sandbox = workshop();
    for (command, wanted, status) in [
        ("bin/fstisstochastic two.txt", "0 -0.313262\n", 1),
        ("rwisstochastic <two.txt", "0 -0.313262\n", 1),
        ("rwisstochastic --delta=0.4 two.txt", "0 -0.313262\n", 0),
        ("rwisstochastic --test-in-log=false two.txt", "0 0\n", 0),
        ("printf '0 1 1 1 2\n1 1e-5' | rwisstochastic --test-in-log=F", "1e-05 2\n", 1),
        ("echo 0 1 1 1 | rwisstochastic", "inf 0\n", 1),
        ("fstcompile </dev/null | rwisstochastic", "0 0\n", 0),
        ("bin/fstisstochastic missing.fst", "", 255),
        ("bin/fstisstochastic two.txt two.txt", "", 1),
        ("rwisstochastic two.txt two.txt", "", 2),
    ] {
        let outcome = sandbox.run(command);
        assert_eq!((outcome.text().as_str(), outcome.status), (wanted, status), "{command}");
    }
    assert_mentions(&sandbox.fails(1, "rwisstochastic two.txt"), &["state 0"]);
}

#[test]
fn every_tool_takes_kaldis_common_flags() {
    let sandbox = workshop();
    sandbox.write("seven", "7\n");
    for command in [
        "fstaddselfloops seven seven two.txt out",
        "arpa2fst --disambig-symbol=#0 --max-arpa-warnings=-1 lm.arpa out",
        "fstdeterminizestar --use-log=true --max-states=-1 --delta=0.01 two.txt out",
        "fstisstochastic --delta=1 two.txt",
        "fstminimizeencoded --delta=0.01 two.txt out",
        "fstpushspecial --delta=0.01 two.txt out",
        "fstrmepslocal --use-log --stochastic-in-log=true two.txt out",
        "fstrmsymbols --remove-from-output=true seven two.txt out",
        "fsttablecompose --match-side=right --compose-filter=alt_sequence two.txt two.txt out",
    ] {
        let stderr = |command: String| sandbox.fails(0, &command);
        assert_eq!(stderr(format!("PATH=bin {command}")), format!("{command} \n"));
        assert_eq!(stderr(format!("bin/{command} --print-args=false --verbose=2")), "");
        let own = format!("rw{}", command.strip_prefix("fst").unwrap_or(command));
        assert_eq!(stderr(own), "");
    }
}

#[test]
fn a_missing_disambiguation_symbol_shows_the_two_words() {
    let sandbox = workshop();
    sandbox.ok("rwarpa2fst --disambig-symbol=#0 --read-symbol-table=words.txt lm.arpa | \
                rwtablecompose L.txt - LG.fst");
    let message = sandbox.fails(255, "bin/fstdeterminizestar --use-log=true LG.fst det.fst");
    assert_mentions(&message, &["\"[1]\"", "\"[2]\"", "disambiguation symbol", "--osymbols"]);
    let message = sandbox
        .fails(1, "rwdeterminizestar --isymbols=phones.txt --osymbols=words.txt LG.fst det.fst");
    assert_mentions(&message, &["R EH", "\"red\"", "\"read\"", "disambiguation symbol"]);
    assert!(!message.contains("--osymbols") && !sandbox.exists("det.fst"));
    let limited = sandbox.fails(1, "rwdeterminizestar --max-states=1 two.txt");
    assert_mentions(&limited, &["past 1 states"]);
}

#[test]
fn lists_of_labels_are_read_and_never_run() {
    let sandbox = workshop();
    let wanted = "0\t1\t1\t1\n0\t1\t2\t2\t1\n0\t0\t7\t8\n1\t1\t7\t8\n1\n";
    assert_eq!(sandbox.ok("bin/fstaddselfloops --text 'echo 7 |' 'echo 8|' two.txt"), wanted);
    assert_eq!(sandbox.ok("rwaddselfloops --text <(echo 7) <(printf ' 8\r\n\n') two.txt"), wanted);
    let cases: [(&str, &[&str]); 7] = [
        ("<(echo 7 9) <(echo 8)", &["has 2", "has 1"]),
        ("<(echo '#0') <(echo 8)", &[":1:1", "`#0` is not the number of a label"]),
        ("<(echo -7) <(echo 8)", &["`-7`"]),
        ("<(echo 0) <(echo 8)", &["input label of a loop is epsilon"]),
        ("<(echo 7 9) <(echo 8 8)", &["two loops have the output label 8"]),
        ("<(echo 7) <(echo 2)", &["output label 2 is already on an arc of state 0"]),
        ("missing <(echo 2)", &["cannot read missing"]),
    ];
    for (lists, parts) in cases {
        assert_mentions(&sandbox.fails(1, &format!("rwaddselfloops {lists} two.txt out")), parts);
    }
    let refusal = sandbox.fails(2, "rwaddselfloops 'echo 7 |' <(echo 8) two.txt out");
    assert_mentions(&refusal, &["<(echo 7)"]);
    let command = "bin/fstaddselfloops 'echo 7; touch ran |' 'echo 8 |' two.txt out";
    assert_mentions(&sandbox.fails(1, command), &["<("]);
    assert!(!sandbox.exists("ran") && !sandbox.exists("out"));
    assert_mentions(
        &sandbox.fails(1, "rwdeterminizestar two.txt ark,t:out"),
        &["table of Kaldi's"],
    );
}

#[test]
fn rmsymbols_has_three_modes_on_either_side() {
    let sandbox = workshop();
    for (flags, wanted) in [
        ("", "0 1 1 1\n0 1 0 2 1\n1\n"),
        ("--apply-to-output=true", "0 1 1 1\n0 1 2 0 1\n1\n"),
        ("--remove-from-output", "0 1 1 1\n0 1 2 0 1\n1\n"),
        ("--remove-arcs=true", "0 1 1 1\n1\n"),
        ("--penalty=-0.5", "0 1 1 1\n0 1 2 2 0.5\n1\n"),
    ] {
        let printed = sandbox.ok(&format!("rwrmsymbols --text {flags} <(echo 2) two.txt"));
        assert_eq!(printed.replace('\t', " "), wanted, "{flags}");
    }
    sandbox.fails(2, "rwrmsymbols --remove-arcs --penalty=1 <(echo 2) two.txt");
    let warning = sandbox.fails(0, "rwrmsymbols --remove-arcs <(echo 1 2) two.txt out");
    assert_mentions(&warning, &["empty"]);
}

#[test]
fn use_log_adds_paths_up() {
    let sandbox = workshop();
    sandbox.write("same.txt", "0 1 1 1\n0 1 1 1\n1\n").write("ends.txt", "0 1 0 0\n0\n1\n");
    for (command, wanted) in [
        ("rwdeterminizestar same.txt", "0 1 1 1\n1\n"),
        ("rwdeterminizestar --use-log same.txt", "0 1 1 1 -0.693147182\n1\n"),
        ("rwrmepslocal ends.txt", "0\n"),
        ("rwrmepslocal --use-log ends.txt", "0 -0.693147182\n"),
    ] {
        assert_eq!(sandbox.ok(&format!("{command} | fstprint")).replace('\t', " "), wanted);
    }
    sandbox.fails(1, "bin/fstrmepslocal --use-log --stochastic-in-log=false ends.txt");
}

#[test]
fn empty_and_uneven_results_come_with_a_warning() {
    let sandbox = workshop();
    sandbox.write("other.txt", "0 1 5 5\n1\n").write("dead.txt", "0 1 5 5\n0\n");
    assert_mentions(&sandbox.fails(0, "rwtablecompose two.txt other.txt out"), &["is empty"]);
    assert_mentions(
        &sandbox.fails(0, "rwpushspecial dead.txt out"),
        &["still differ", "rwconnect"],
    );
}

#[test]
fn arpa2fst_keeps_its_table_only_if_it_would_be_lost() {
    let sandbox = workshop();
    for (flags, has_table) in [
        ("", true),
        ("--read-symbol-table=words.txt", false),
        ("--write-symbol-table=new.txt", false),
        ("--read-symbol-table=words.txt --keep-symbols=true", true),
    ] {
        let printed = sandbox.ok(&format!("gzip <lm.arpa | bin/arpa2fst {flags} - | fstprint"));
        assert_eq!(printed.contains("<s>\t<s>"), has_table, "{flags}");
    }
    assert_eq!(sandbox.ok("cat new.txt"), "<eps>\t0\n<s>\t1\n</s>\t2\nred\t3\nread\t4\n");
    let message =
        sandbox.fails(1, "rwarpa2fst --disambig-symbol=#9 --read-symbol-table=words.txt lm.arpa");
    assert_mentions(&message, &["words.txt", "`#9`"]);
    sandbox.fails(1, "rwarpa2fst --write-symbol-table=lost.txt lm.arpa no/such/folder");
    assert!(!sandbox.exists("lost.txt"));
    sandbox.fails(2, "rwarpa2fst --write-symbol-table=- lm.arpa");
}

#[test]
fn arpa2fst_names_some_unknown_words_and_counts_all() {
    let sandbox = workshop();
    let command = "rwarpa2fst --read-symbol-table=<(grep -v read words.txt) lm.arpa G.fst";
    let warnings = sandbox.fails(0, &format!("{command} --max-arpa-warnings=1"));
    assert_mentions(&warnings, &["lm.arpa:9: skipped `read`", "3 n-grams were skipped"]);
    assert_eq!((warnings.lines().count(), sandbox.fails(0, command).lines().count()), (2, 3));
}

//! The tables of docs/how-to/foma.md, against foma itself.

use crate::common::Sandbox;
use crate::examples::check;

#[test]
fn each_row_means_the_same_in_both_notations() {
    let (sandbox, page) = (Sandbox::new(), include_str!("../../docs/how-to/foma.md"));
    let tables = page.split("| foma | `.rules` | input | outputs |\n|---|---|---|---|\n").skip(1);
    let mut count = 0;
    for (table, prefix) in tables.zip(["", "@compose "]) {
        for row in table.lines().take_while(|row| !row.is_empty()) {
            let cell = |cell: &str| cell.trim_matches('`').replace("\\|", "|").replace('⏎', "\n");
            let cells = Vec::from_iter(row[2..row.len() - 2].split(" | ").map(cell));
            let [theirs, ours, input, outputs] = &cells[..] else { panic!("{row}") };
            check(&[(&format!("{prefix}{ours}"), input, outputs)]);
            sandbox.write("g.foma", format!("regex {theirs} ;\nsave stack g.bin\n"));
            let printed = sandbox.ok(&format!(
                "rm -f g.bin; foma -q -f g.foma >&2; echo '{input}' | flookup -i -x g.bin | sort -u"
            ));
            assert_eq!(Vec::from_iter(printed.split_whitespace()).join(", "), *outputs, "{row}");
            count += 1;
        }
    }
    assert!(count > 20);
}

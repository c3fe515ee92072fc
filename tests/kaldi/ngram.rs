//! OpenFst's `ngram` type, which stores a model without the targets of its arcs.

use crate::arpa::BIGRAMS;
use crate::common::Sandbox;

#[test]
fn a_model_is_read_as_openfst_reads_it() {
    let sandbox = Sandbox::new();
    sandbox.ok(&format!("'{}/tests/fuzz/seed' .", env!("CARGO_MANIFEST_DIR")));
    sandbox
        .write("lm", BIGRAMS)
        .ok("rwarpa2fst --disambig_symbol='#0' lm | rwproject --project_type=output | fstarcsort |
            fstconvert --fst_type=ngram >bigrams");
    for model in ["bigrams", "binary/ngram"] {
        let printed = sandbox.ok(&format!("rwprint {model}"));
        assert!(printed.lines().count() > 5, "{printed}");
        assert_eq!(printed, sandbox.ok(&format!("fstprint {model}")));
    }
}

//! The hints that name flags. The library says only what kind of thing would help.

use crate::format::{self, Advice, Diagnostic};

fn words(advice: Advice) -> String {
    match advice {
        Advice::NameEncoding => "or name its encoding, as in --encoding=windows-1252".into(),
        Advice::ReadAsAcceptor => {
            "if an arc has one label, compile the text with `rwcompile --acceptor`".into()
        }
        Advice::ReadAsTransducer => "if an arc has two labels, leave out --acceptor".into(),
        Advice::AllowNegativeLabels => "if that is meant, add --allow_negative_labels".into(),
        Advice::NameStates => "states with names need --ssymbols".into(),
        Advice::RenumberStates => "leave out --keep_state_numbering, or raise --max_states".into(),
        Advice::GiveSymbols => {
            "give rwcompile a table with --symbols, or with --isymbols and --osymbols".into()
        }
        Advice::ReadAs(format) => {
            format!("if it is, compile it with `rwcompile --format={format}`")
        }
        Advice::Intersect => {
            "`rwcompose --intersect` joins a lexicon and two-level rules from their sources".into()
        }
        Advice::UseAsSymbols => "a table goes with a machine, as --symbols, --isymbols or \
                                 --osymbols; for words with weights, use --format=list"
            .into(),
        Advice::Dialect(name) => format!("if the text is {name}'s, add --dialect={name}"),
        Advice::RaiseBudget => "or raise --max_states if it is meant to be so large".into(),
        Advice::Indir(Some(root)) => format!("it is found with --indir={}", root.display()),
        Advice::Indir(None) => {
            "paths start from --indir, which is the working folder by default".into()
        }
        Advice::RunUncomposed => {
            "`rwapply` runs a .rules file without composing it; or raise --max_states".into()
        }
        Advice::Algorithm => "the default, --algorithm=ms, takes all".into(),
        Advice::Tropical => "leave out --arc_type=log, or --algorithm=kk".into(),
        Advice::TableOrBytes => "leave out either --symbols or --token_type=byte".into(),
        Advice::OpenAlphabet => {
            "or give a table with --symbols, or leave out the token type".into()
        }
        Advice::LongSymbol => "or leave out --token_type=byte; but sherpa-onnx and kaldifst's \
                               TextNormalizer need bytes"
            .into(),
        Advice::DropSymbols => "without --save_symbols, labels match by number".into(),
        Advice::ReadAsOldThrax => {
            "--thrax_version=1.2 reads the grammar as that version does".into()
        }
    }
}

/// `diagnostic` with its advice as hints.
pub(super) fn spelled(diagnostic: &Diagnostic) -> Diagnostic {
    let mut diagnostic = diagnostic.clone();
    diagnostic.spell_advice(&words);
    diagnostic
}

/// Adds the advice to the library's error in `error`, if there is one.
pub(super) fn add_to(error: &mut anyhow::Error) {
    if let Some(diagnostic) = error.downcast_mut::<Diagnostic>() {
        return diagnostic.spell_advice(&words);
    }
    match error.downcast_mut() {
        Some(format::Error::Text(diagnostic)) => diagnostic.spell_advice(&words),
        Some(format::Error::Unsupported { what, remedy, .. }) if what == format::NOT_TEXT => {
            *remedy += ", with --encoding=utf-16le or utf-16be";
        }
        _ => {}
    }
}

/// The error of printing or drawing, with `hint` if a label could not be written.
pub(crate) fn if_unwritable(error: format::Error, hint: &str) -> anyhow::Error {
    match error {
        format::Error::Unwritable(problem) => anyhow::anyhow!("{problem}\nhint: {hint}"),
        error => error.into(),
    }
}

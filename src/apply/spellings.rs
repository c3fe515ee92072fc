//! How the text at the two ends of a cascade, and after each stage, stands for labels.

use super::labels::{Controls, LabelKinds, Names};
use super::options::Options;
use super::stage::Stage;
use crate::fst::{Spelling, TokenType, symbol_name};

pub(super) struct Spellings {
    pub(super) input: Spelling,
    /// Of the output of each stage.
    pub(super) outputs: Vec<Spelling>,
    /// Whether neither the caller nor a table said what the input labels are.
    pub(super) is_guessed: bool,
    /// Whether the output labels were taken for bytes without good evidence.
    pub(super) doubts_bytes: bool,
    pub(super) controls: Controls,
}

impl Spellings {
    /// `stages` are in the order of application, and there is at least one.
    pub(super) fn new(stages: &[Stage], options: &Options) -> Self {
        let last = stages.len() - 1;
        let mut ends = [options.input_token_type, options.output_token_type];
        if options.inverse {
            ends.reverse();
        }
        let mut given = vec![[options.token_type; 2]; stages.len()];
        given[0][0] = ends[0].or(options.token_type);
        given[last][1] = ends[1].or(options.token_type);

        let kinds = |stage: &Stage| options.token_type.is_none().then(|| stage.label_kinds())?;
        let kinds = Vec::from_iter(stages.iter().map(kinds));
        let is_open = |stage: usize, side: usize| {
            given[stage][side].is_none() && stages[stage].names()[side].table.is_none()
        };
        let evident = |stage: usize, side: usize| match kinds[stage] {
            _ if !is_open(stage, side) => None,
            Some(kinds) => kinds[side].token_type(),
            None => Some(TokenType::Byte),
        };
        // A side that shows nothing itself is most likely what the others are.
        let usual = (0..=last).find_map(|stage| evident(stage, 0).or(evident(stage, 1)));
        let spelling = |stage: usize, side: usize| {
            let Names { table, generated } = stages[stage].names()[side];
            let guess = evident(stage, side).or(usual.filter(|_| table.is_none()));
            Spelling::new(table, given[stage][side].or(guess)).with_generated(generated)
        };
        let (input, mut outputs) =
            (spelling(0, 0), Vec::from_iter((0..=last).map(|stage| spelling(stage, 1))));
        if options.separates_symbols
            && let Spelling::Joined(table, _) = &outputs[last]
            && table.label(&symbol_name(" ")).is_none()
        {
            outputs[last] = Spelling::Spaced(Some(table.clone()));
        }

        let is_doubtful = |stage: usize, side| stages[stage].is_foreign && is_open(stage, side);
        let controls = match kinds[last] {
            Some([read, written]) if is_doubtful(last, 1) => {
                let names = stages[last].names()[0];
                let reads_text = given[last][0] != Some(TokenType::Symbol)
                    && !Spelling::new(names.table, None).is_named();
                written.controls(if reads_text { read } else { LabelKinds::default() })
            }
            _ => Controls::Meant,
        };
        Spellings {
            input,
            outputs,
            is_guessed: is_doubtful(0, 0),
            doubts_bytes: is_doubtful(last, 1) && evident(last, 1).is_none(),
            controls,
        }
    }
}

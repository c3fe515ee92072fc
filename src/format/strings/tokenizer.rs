//! Plain text to labels and back.

use std::sync::Arc as Shared;

use crate::format::TextError;
use crate::fst::{EPSILON, Label, Spelling, SymbolTable, TokenType, Unreadable};

/// Turns plain text into labels and back, in time that follows the length of the text.
///
/// ```
/// use rwfst::format::Tokenizer;
/// use rwfst::fst::TokenType;
///
/// let tokenizer = Tokenizer::new(None, Some(TokenType::Utf8));
/// assert_eq!(tokenizer.labels("été")?, [0xE9, 0x74, 0xE9]);
/// assert_eq!(tokenizer.text(&[0xE9, 0, 0x74])?, "ét".as_bytes());
/// # Ok::<(), rwfst::format::TextError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Tokenizer {
    spelling: Spelling,
}

impl Tokenizer {
    /// The tokenizer for one side of a machine. Without a `token_type`, labels are the symbols of
    /// `table`, which run together and are told apart by longest match, or else bytes. With
    /// [`TokenType::Symbol`] and no table, they are numbers.
    pub fn new(table: Option<&Shared<SymbolTable>>, token_type: Option<TokenType>) -> Self {
        Tokenizer { spelling: Spelling::new(table, token_type) }
    }

    /// The same tokenizer, which among bytes or code points reads and writes the labels of
    /// `generated` as `[name]`.
    #[must_use]
    pub fn with_generated_labels(self, generated: &Shared<SymbolTable>) -> Self {
        Tokenizer { spelling: self.spelling.with_generated(Some(generated)) }
    }

    /// The labels of `text`. The error points at the first bytes that have none.
    pub fn labels(&self, text: &str) -> Result<Vec<Label>, TextError> {
        let mut labels = Vec::new();
        self.append_labels(text, &mut labels)?;
        Ok(labels)
    }

    pub(super) fn append_labels(
        &self,
        text: &str,
        labels: &mut Vec<Label>,
    ) -> Result<(), TextError> {
        self.spelling.split(text, labels).map_err(|Unreadable(span)| {
            let (part, rest) = (&text[span.clone()], &text[span.start..]);
            let (table, is_joined) = match self.spelling.plain() {
                Spelling::Joined(table, _) => (table, true),
                Spelling::Spaced(Some(table)) => (table, false),
                _ => return TextError::new(span, format!("`{}` is no label", part.escape_debug())),
            };
            let is_here = |name: &str| name == part || is_joined && rest.starts_with(name);
            let mut epsilons = table.all_names().filter(|&(label, _)| label == EPSILON);
            let file = table.name();
            match epsilons.find(|&(_, name)| !name.is_empty() && is_here(name)) {
                Some((_, name)) => {
                    let message = format!("`{name}` has the key 0 in {file}, and key 0 is epsilon");
                    TextError::new(span.start..span.start + name.len(), message)
                        .hint("begin the table with `<eps> 0`, and number its symbols from 1")
                }
                None => {
                    TextError::new(span, format!("the symbol `{part}` is not in the table {file}"))
                }
            }
        })
    }

    /// The text of `labels`, less their epsilons. Bytes need not add up to UTF-8. The error points
    /// at the first label that has no text.
    pub fn text(&self, labels: &[Label]) -> Result<Vec<u8>, TextError> {
        let mut text = Vec::new();
        self.spelling.spell(labels, &mut text).map_err(|label| {
            let at = labels.iter().position(|&other| other == label).unwrap_or(0);
            TextError::new(at..at + 1, self.spelling.why_unspellable(label))
        })?;
        Ok(text)
    }
}

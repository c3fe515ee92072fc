//! `@features`: a table with a column for each feature and a row for each segment.

use rustc_hash::FxHashMap;

use super::problem::{Problem, Result, unless};
use super::syntax::{NormalForm, Span};
use super::unicode::normal;
use crate::format::{self, Text};

/// When so many rows are wrong, the rest are wrong in the same way.
const MAX_BAD_ROWS: usize = 5;

pub(super) struct Matrix {
    /// Where the grammar names the file.
    pub(super) span: Span,
    pub(super) features: Vec<String>,
    /// Each segment with its value for each feature; `None` is `0`.
    pub(super) rows: Vec<(String, Vec<Option<bool>>)>,
}

impl Matrix {
    pub(super) fn read(text: &Text, span: Span, form: Option<NormalForm>) -> Result<Matrix> {
        const SHAPE: &str = "the first row names the features, and each other has a segment and then `+`, `-` or `0`";
        let error = |cell: &str, message: String| {
            Problem::Elsewhere(text.error_at(cell, message).hint(SHAPE))
        };
        let content = |cell| format::unquote(cell).trim().to_owned();
        let mut records = format::records(text);
        let header = records.next().unwrap_or_default();
        if header.len() < 2 {
            return Err(error(
                header.first().unwrap_or(&&text[..0]),
                "there are no features; if this line is a title, delete it".into(),
            ));
        }
        let features = Vec::from_iter(header[1..].iter().map(|&cell| content(cell)));
        for (index, name) in features.iter().enumerate() {
            if matches!(name.as_str(), "" | "+" | "-" | "0") || features[..index].contains(name) {
                return Err(error(header[index + 1], "a feature needs a name of its own".into()));
            }
        }

        let value = |&cell: &&str| match format::unquote(cell).trim() {
            "+" => Ok(Some(true)),
            "-" | "−" | "–" => Ok(Some(false)),
            "0" | "" => Ok(None),
            other => Err(error(cell, format!("`{other}` is not the value of a feature"))),
        };
        let (mut rows, mut seen, mut problems) = (Vec::new(), FxHashMap::default(), Vec::new());
        for cells in records {
            let segment = normal(form, &content(cells[0])).into_owned();
            let row = match cells[1..].iter().map(value).collect::<Result<Vec<_>>>() {
                _ if segment.is_empty() => Err(error(cells[0], "this row has no segment".into())),
                Ok(values) if values.len() > features.len() => {
                    Err(error(cells[header.len()], "this column has no feature".into()))
                }
                Ok(values) if values.len() < features.len() => Err(error(
                    cells[0],
                    format!("this row has {} values for {} features", values.len(), features.len()),
                )),
                row => row,
            };
            match (row, seen.get(&segment)) {
                (Err(problem), _) => problems.push(problem),
                (Ok(values), None) => {
                    seen.insert(segment.clone(), values.clone());
                    rows.push((segment, values));
                }
                (Ok(values), Some(earlier)) if values == *earlier => {}
                (Ok(_), Some(_)) => problems.push(error(
                    cells[0],
                    format!("an earlier row gives `{segment}` other values"),
                )),
            }
            if problems.len() == MAX_BAD_ROWS {
                break;
            }
        }
        if rows.is_empty() && problems.is_empty() {
            problems.push(error(header[0], "there are no segments".into()));
        }
        unless(problems, Matrix { span, features, rows })
    }
}

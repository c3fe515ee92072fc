//! Machines as drawings.

mod figure;
mod graphviz;
mod options;
mod plain;

pub use options::{DrawLanguage, DrawOptions, FloatFormat};

use super::Result;
use crate::fst::{Fst, Weight};

/// The text from which Graphviz or D2 draws `fst`. It is UTF-8, unless the machine is drawn
/// [arc by arc](DrawOptions::arc_by_arc) and its symbols are not.
///
/// ```
/// use rwfst::format::{DrawOptions, draw};
/// use rwfst::fst::Fst;
///
/// let word: Fst = Fst::string(&[104, 105]);
/// let dot = String::from_utf8(draw(&word, &DrawOptions::default())?)?;
/// assert!(dot.contains(r#"0 -> 1 [label = "h""#));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn draw<W: Weight>(fst: &Fst<W>, options: &DrawOptions) -> Result<Vec<u8>> {
    if options.arc_by_arc || options.language == DrawLanguage::D2 {
        plain::draw(fst, options)
    } else {
        figure::draw(&fst.convert(), options).map(String::into_bytes)
    }
}

//! The binary files of HFST and foma, each of which holds one machine or several.

mod foma;
mod hfst;
mod lookup;

use std::ops::Range;

use hfst::Layout;
pub(super) use hfst::append_hfst;
pub(crate) use hfst::write_hfst;

use super::binary::{self, Cursor};
use super::kind::{FOMA_MAGIC, HFST_MAGIC};
use super::special::{self, Meaning};
use super::{Input, Loaded, ReadOptions, Result};

/// A machine in such a file.
pub(super) struct Member {
    /// What HFST calls it, which for a two-level rule is the rule's name.
    pub(super) name: String,
    pub(super) bytes: Range<usize>,
    layout: Layout,
    meaning: Meaning,
}

/// The machines of `input`, which begins with [`HFST_MAGIC`] or [`FOMA_MAGIC`].
pub(super) fn index(input: &Input) -> Result<Vec<Member>> {
    let (mut cursor, mut members) = (Cursor::new(input, 0), Vec::new());
    loop {
        let (name, layout, meaning) = if cursor.rest().starts_with(HFST_MAGIC) {
            let (name, layout) = hfst::header(&mut cursor)?;
            (name, layout, Meaning::Hfst)
        } else if cursor.rest().starts_with(FOMA_MAGIC) {
            (String::new(), Layout::Foma, Meaning::Foma)
        } else {
            return Ok(members);
        };
        let start = cursor.position();
        match layout {
            Layout::OpenFst => _ = binary::skip(&mut cursor)?,
            Layout::Foma => foma::skip(&mut cursor)?,
            Layout::OptimizedLookup => drop(lookup::Tables::read(&mut cursor)?),
        }
        members.push(Member { name, bytes: start..cursor.position(), layout, meaning });
    }
}

/// Moves `cursor` past HFST's header, if a machine of OpenFst's follows it.
pub(super) fn skip_header(cursor: &mut Cursor) -> Option<()> {
    hfst::header(cursor).ok().filter(|&(_, layout)| layout == Layout::OpenFst).map(drop)
}

impl Member {
    pub(super) fn is_openfst(&self) -> bool {
        self.layout == Layout::OpenFst
    }

    pub(super) fn load(&self, input: &Input, options: &ReadOptions) -> Result<Loaded> {
        let (mut cursor, file) = (Cursor::within(input, self.bytes.clone()), input.name());
        let (fst, names) = match self.layout {
            Layout::OpenFst => {
                let fst = binary::read(&mut cursor, options)?.fst;
                return special::resolve_hfst(fst, file, options);
            }
            Layout::Foma => foma::read(&cursor, &options.budget)?,
            Layout::OptimizedLookup => {
                lookup::Tables::read(&mut cursor)?.machine(&cursor, &options.budget)?
            }
        };
        let names = Some(std::sync::Arc::new(names));
        special::resolve_named(
            fst.with_symbols(names.clone(), names).into(),
            self.meaning,
            file,
            options,
        )
    }
}

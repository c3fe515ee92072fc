//! Reading several machines that must have the same kind of weights.

use std::path::PathBuf;

use anyhow::{Result, bail};

use super::Context;
use crate::format::is_binary;
use crate::fst::{AnyFst, Fst, Weight};

/// The machines after the first, with their names for messages. All have the first one's arc type.
pub(super) struct Operands {
    pub(super) first_name: String,
    rest: Vec<(String, AnyFst)>,
}

impl Operands {
    /// Reads one machine or more. Text has no arc type, so it takes that of the binary files.
    pub(super) fn read(paths: &[PathBuf], cx: &Context) -> Result<(AnyFst, Operands)> {
        let sources = paths.iter().map(|path| cx.open(path)).collect::<Result<Vec<_>>>()?;
        let mut sources: Vec<_> = sources.into_iter().enumerate().collect();
        sources.sort_by_key(|(_, source)| !is_binary(&source.input));
        let mut options = cx.read_options();
        let mut machines: Vec<(usize, String, AnyFst)> = Vec::new();
        for (place, source) in sources {
            let key = source.key.as_ref().map(|key| format!(":{key}")).unwrap_or_default();
            let name = format!("{}{key}", source.input.name());
            let fst = cx.load(source, &options)?.fst;
            if let Some((_, other, _)) =
                machines.first().filter(|_| fst.arc_type() != options.att.arc_type)
            {
                let (wanted, found) = (options.att.arc_type.name(), fst.arc_type().name());
                bail!(
                    "{other} has {wanted} arcs but {name} has {found} arcs\n\
                     hint: change one with `rwconvert --arc_type={wanted}`"
                );
            }
            options.att.arc_type = fst.arc_type();
            machines.push((place, name, fst));
        }
        machines.sort_by_key(|&(place, ..)| place);
        let mut machines = machines.into_iter().map(|(_, name, fst)| (name, fst));
        let (first_name, first) = machines.next().expect("there is a path");
        Ok((first, Operands { first_name, rest: machines.collect() }))
    }

    /// The machines, for `W` the weight of the first.
    pub(super) fn typed<W: Weight>(self) -> impl Iterator<Item = (String, Fst<W>)> {
        self.rest.into_iter().map(|(name, fst)| (name, fst.convert()))
    }
}

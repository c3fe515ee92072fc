//! `rwfar convert` and `rwfar encode`: the same change to each machine of an archive.

use std::path::{Path, PathBuf};

use anyhow::{Context as _, Result};

use super::reading::{entries, open};
use super::writing::{Layout, same_type};
use crate::cli::frame::{Context, usage};
use crate::cli::tools::encode::{Coder, Coding};
use crate::format::{Archive, ArchiveWriter, FstType, Loaded, WriteOptions};
use crate::fst::{AnyFst, with_fst};

#[derive(clap::Args)]
pub(super) struct Convert {
    /// The archive; `-` is standard input
    #[arg(value_name = "IN", default_value = "-")]
    input: PathBuf,
    /// Where to write; `-` is standard output
    #[arg(value_name = "OUT", default_value = "-")]
    output: PathBuf,
    /// Type of the machines, as for rwconvert [default: the one that each has]
    #[arg(long, value_name = "TYPE", default_value = "", hide_default_value = true)]
    fst_type: String,
    #[command(flatten)]
    layout: Layout,
}

#[derive(clap::Args)]
pub(super) struct Encode {
    /// The archive; `-` is standard input
    #[arg(value_name = "IN")]
    input: PathBuf,
    #[command(flatten)]
    coding: Coding,
    #[command(flatten)]
    layout: Layout,
}

pub(super) fn convert(args: &Convert, cx: &Context) -> Result<()> {
    let fst_type = FstType::ALL.into_iter().find(|it| it.name() == args.fst_type);
    if fst_type.is_none() && !args.fst_type.is_empty() {
        let known = FstType::ALL.map(FstType::name).join(", ");
        return Err(usage(format!("--fst_type is one of {known}, and not `{}`", args.fst_type)));
    }
    let change = |loaded: Loaded| {
        let own = same_type(&loaded, cx);
        Ok((loaded.fst, WriteOptions { fst_type: fst_type.unwrap_or(own.fst_type), ..own }))
    };
    Ok(rewrite(open(&args.input, cx)?, &args.output, &args.layout, change, cx)?.commit()?)
}

pub(super) fn encode(args: &Encode, cx: &Context) -> Result<()> {
    let archive = open(&args.input, cx)?;
    let first = archive.keys().next().map(|key| archive.get(key)).transpose()?;
    let arc_type = first.map(|fst| fst.arc_type()).unwrap_or_default();
    let mut coder = Coder::new(&args.coding, arc_type, cx)?;
    let change = |loaded: Loaded| Ok((coder.apply(loaded.fst)?, WriteOptions::default()));
    let result = rewrite(archive, &args.coding.output, &args.layout, change, cx)?;
    coder.finish(cx)?;
    Ok(result.commit()?)
}

/// An archive at `output`, not yet committed, of what `change` makes of each entry of `archive`.
fn rewrite(
    archive: Archive,
    output: &Path,
    layout: &Layout,
    mut change: impl FnMut(Loaded) -> Result<(AnyFst, WriteOptions)>,
    cx: &Context,
) -> Result<ArchiveWriter> {
    let mut result = layout.start(cx.replace(output)?, output, archive.type_name())?;
    let (archives, options) = ([archive], cx.read_options());
    let mut entries = entries(&archives);
    entries.sort_by_key(|entry| entry.key_bytes());
    for entry in entries {
        let (fst, options) = change(entry.load(&options)?).with_context(|| entry.name())?;
        with_fst!(fst, fst => result.add(entry.key, &fst, &options))
            .with_context(|| entry.name())?;
    }
    Ok(result)
}

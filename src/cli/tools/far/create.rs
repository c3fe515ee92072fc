//! `rwfar create`: an archive of machines.

use std::io::Read;
use std::path::Path;

use anyhow::{Result, ensure};

use super::writing::{Contents, Layout, base_name, same_type};
use crate::cli::frame::{Context, usage};
use crate::format::{self, FST_MAGIC};
use crate::fst::{SymbolTable, with_fst};

#[derive(clap::Args)]
pub(super) struct Args {
    #[command(flatten)]
    contents: Contents,
    #[command(flatten)]
    layout: Layout,
}

pub(super) fn run(args: &Args, cx: &Context) -> Result<()> {
    let (inputs, output) = args.contents.files(cx)?;
    if cx.original().is_none() && !args.layout.is_one_machine() && is_machine(&output) {
        return Err(usage(format!(
            "{} is a machine, and would be overwritten by the archive; name that last",
            output.display()
        )));
    }
    let mut keyed = Vec::new();
    for (index, path) in inputs.iter().enumerate() {
        // One machine of an archive keeps its key.
        let name = format::split_key(path).1.map_or(base_name(path), str::as_bytes);
        keyed.push((args.contents.key(name, index + 1), path));
    }
    keyed.sort_by(|a, b| a.0.cmp(&b.0));
    for pair in keyed.windows(2).filter(|pair| pair[0].0 == pair[1].0) {
        let key = String::from_utf8_lossy(&pair[0].0);
        cx.warn(format!("the key `{key}` is repeated, so only its first machine can be named"));
    }

    let mut archive = args.layout.start(cx.create(&output)?, &output, "sttable")?;
    let mut arc_type = None;
    for (key, path) in keyed {
        let loaded = cx.load(cx.open(path)?, &cx.read_options())?;
        let (first, own) = (*arc_type.get_or_insert(loaded.fst.arc_type()), loaded.fst.arc_type());
        ensure!(
            own == first,
            "{} has {} arcs and the machines before it {} arcs, but an archive has one type; change \
             it with `rwconvert --arc_type`",
            path.display(),
            own.name(),
            first.name()
        );
        let key = SymbolTable::symbol_from_bytes(&key);
        with_fst!(&loaded.fst, fst => archive.add(&key, fst, &same_type(&loaded, cx)))?;
    }
    Ok(archive.commit()?)
}

/// Whether `path` is a file with one binary machine, as the last input is if the archive was left
/// out. A name that says it is an archive is believed.
fn is_machine(path: &Path) -> bool {
    let mut magic = [0; 4];
    path.is_file()
        && path.extension().is_none_or(|extension| extension != "far")
        && std::fs::File::open(path).and_then(|mut file| file.read_exact(&mut magic)).is_ok()
        && magic == FST_MAGIC
}

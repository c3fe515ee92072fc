//! What the commands that make an archive have in common.

use std::path::{Path, PathBuf};

use anyhow::Result;

use crate::cli::frame::{Context, off_screen};
use crate::format::{ArchiveWriter, FarType, FstType, Loaded, Output, WriteOptions};

/// The options that keep a machine in the type of file it came from, if that can be written.
pub(super) fn same_type(loaded: &Loaded, cx: &Context) -> WriteOptions {
    let fst_type =
        FstType::parse(&loaded.fst_type).map_or(FstType::Const, |(fst_type, _)| fst_type);
    WriteOptions { fst_type, align: cx.flags.fst_align }
}

#[derive(clap::Args)]
pub(super) struct Layout {
    /// Layout of the archive; the default is stlist on standard output, and otherwise that of the
    /// archive read, or sttable
    #[arg(long, value_name = "TYPE", default_value = "default")]
    #[arg(value_parser = ["default", "sttable", "stlist", "fst"])]
    far_type: String,
}

impl Layout {
    pub(super) fn is_one_machine(&self) -> bool {
        self.far_type == "fst"
    }

    /// Starts an archive in `output`, the file at `path`. `usual` names the default layout.
    pub(super) fn start(&self, output: Output, path: &Path, usual: &str) -> Result<ArchiveWriter> {
        let name = match self.far_type.as_str() {
            "default" if path == Path::new("-") => "stlist",
            "default" => usual,
            name => name,
        };
        let far_type = match name {
            "fst" => FarType::Fst,
            "stlist" => FarType::Stlist,
            _ => FarType::Sttable,
        };
        Ok(ArchiveWriter::new(off_screen(output, "an archive")?, far_type))
    }
}

// The files that go into a new archive, and their keys.
#[derive(clap::Args)]
pub(super) struct Contents {
    /// The inputs, and last the archive; with a single input it goes to standard output
    #[arg(value_name = "IN... OUT")]
    files: Vec<PathBuf>,
    /// Number the machines with keys of so many digits
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub(super) generate_keys: u8,
    /// Text before each key
    #[arg(long, value_name = "TEXT", default_value = "", hide_default_value = true)]
    key_prefix: String,
    /// Text after each key
    #[arg(long, value_name = "TEXT", default_value = "", hide_default_value = true)]
    key_suffix: String,
    /// Each input lists the files to read, one a line
    #[arg(long)]
    file_list_input: bool,
}

impl Contents {
    /// The files to read, and where to write.
    pub(super) fn files(&self, cx: &Context) -> Result<(Vec<PathBuf>, PathBuf)> {
        let (inputs, output) = match &self.files[..] {
            [] => (vec!["-".into()], "-".into()),
            [input] => (vec![input.clone()], "-".into()),
            [inputs @ .., output] => (inputs.to_vec(), output.clone()),
        };
        if !self.file_list_input {
            return Ok((inputs, output));
        }
        let lists = inputs.iter().map(|list| cx.read_text(list)).collect::<Result<Vec<_>>>()?;
        let lines = lists.iter().flat_map(|list| list.lines()).map(str::trim_ascii_end);
        Ok((lines.filter(|line| !line.is_empty()).map(PathBuf::from).collect(), output))
    }

    /// The bytes of the key of the machine with this `number`, which is `name` unless keys are
    /// generated.
    pub(super) fn key(&self, name: &[u8], number: usize) -> Vec<u8> {
        let digits = usize::from(self.generate_keys);
        let number = format!("{number:0digits$}");
        let name = if digits == 0 { name } else { number.as_bytes() };
        [self.key_prefix.as_bytes(), name, self.key_suffix.as_bytes()].concat()
    }
}

/// The bytes of the last part of `path`.
pub(super) fn base_name(path: &Path) -> &[u8] {
    path.file_name().unwrap_or_default().as_encoded_bytes()
}

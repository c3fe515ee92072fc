//! `rwfar`: archives of machines.

use std::collections::BTreeSet;
use std::fmt::Write;
use std::path::{Component, Path, PathBuf};

use anyhow::{Context as _, Result, bail, ensure};

use super::info::Report;
use crate::cli::frame::{Context, usage};
use crate::format::{
    self, Archive, ArchiveWriter, FarType, FstType, Loaded, ReadOptions, WriteOptions,
};
use crate::fst::with_fst;

/// Makes, unpacks and describes FAR archives, as farcreate, farextract and farinfo do
///
/// Every tool reads one machine of an archive as ARCHIVE.far:NAME.
#[derive(clap::Parser)]
#[command(after_help = "Example:\n  rwfar create tagger.fst verbalizer.fst rules.far")]
pub(super) struct Args {
    #[command(subcommand)]
    command: Command,
}

#[derive(clap::Subcommand)]
enum Command {
    /// Pack machines into an archive, each under the name of its file
    #[command(after_help = "Example:\n  rwfar create tagger.fst verbalizer.fst rules.far")]
    Create(Create),
    /// Write each machine of an archive to a file named by its key
    #[command(
        after_help = "Example:\n  rwfar extract --keys=DATE,TIME --filename_suffix=.fst rules.far"
    )]
    Extract(Extract),
    /// Count the machines, states and arcs of an archive
    #[command(after_help = "Example:\n  rwfar info --list_fsts rules.far")]
    Info(Info),
    /// Print the keys of an archive, one a line
    #[command(after_help = "Example:\n  rwfar list rules.far")]
    List(Archives),
}

#[derive(clap::Args)]
struct Create {
    /// The machines, and last the archive; a single machine goes to standard output
    #[arg(value_name = "IN... OUT")]
    files: Vec<PathBuf>,
    /// Layout of the archive; the default is sttable, or stlist on standard output
    #[arg(long, value_name = "TYPE", default_value = "default")]
    #[arg(value_parser = ["default", "sttable", "stlist", "fst"])]
    far_type: String,
    /// Number the machines with keys of so many digits
    #[arg(long, value_name = "N", default_value_t = 0)]
    generate_keys: u8,
    /// Text before each key
    #[arg(long, value_name = "TEXT", default_value = "", hide_default_value = true)]
    key_prefix: String,
    /// Text after each key
    #[arg(long, value_name = "TEXT", default_value = "", hide_default_value = true)]
    key_suffix: String,
    /// Each input lists the files of machines, one a line
    #[arg(long)]
    file_list_input: bool,
}

#[derive(clap::Args)]
struct Archives {
    /// The archives, which are read as one; `-` is standard input
    #[arg(value_name = "ARCHIVE", default_value = "-")]
    paths: Vec<PathBuf>,
}

#[derive(clap::Args)]
struct Extract {
    #[command(flatten)]
    archives: Archives,
    /// The keys to extract, or ranges of them, as in A,C-F [default: all]
    #[arg(long, value_name = "LIST", default_value = "", hide_default_value = true)]
    keys: String,
    /// Characters that separate the items of --keys
    #[arg(long, value_name = "CHARS", default_value = ",")]
    key_separator: String,
    /// Characters that separate the ends of a range
    #[arg(long, value_name = "CHARS", default_value = "-")]
    range_delimiter: String,
    /// Number the files with names of so many digits
    #[arg(long, value_name = "N", default_value_t = 0)]
    generate_filenames: u8,
    /// Text before each file name, such as a folder and a slash
    #[arg(long, value_name = "TEXT", default_value = "", hide_default_value = true)]
    filename_prefix: String,
    /// Text after each file name
    #[arg(long, value_name = "TEXT", default_value = "", hide_default_value = true)]
    filename_suffix: String,
}

#[derive(clap::Args)]
struct Info {
    #[command(flatten)]
    archives: Archives,
    /// A line for each machine, instead of the totals
    #[arg(long)]
    list_fsts: bool,
    /// The first key that counts
    #[arg(long, value_name = "KEY", default_value = "", hide_default_value = true)]
    begin_key: String,
    /// The last key that counts
    #[arg(long, value_name = "KEY", default_value = "", hide_default_value = true)]
    end_key: String,
}

pub(super) fn run(args: Args, cx: &Context) -> Result<()> {
    match args.command {
        Command::Create(args) => create(args, cx),
        Command::Extract(args) => extract(&args, cx),
        Command::Info(args) => info(&args, cx),
        Command::List(archives) => {
            let archives = archives.open(cx)?;
            Report(entries(&archives).iter().map(|entry| format!("{}\n", entry.key)).collect())
                .print(cx)
        }
    }
}

/// The options that keep a machine in the type of file it came from, if that can be written.
fn same_type(loaded: &Loaded, cx: &Context) -> WriteOptions {
    let fst_type =
        FstType::parse(&loaded.fst_type).map_or(FstType::Const, |(fst_type, _)| fst_type);
    WriteOptions { fst_type, align: cx.flags.fst_align }
}

fn create(mut args: Create, cx: &Context) -> Result<()> {
    let standard = PathBuf::from("-");
    let output = args.files.pop().unwrap_or(standard.clone());
    let (mut inputs, output) =
        if args.files.is_empty() { (vec![output], standard.clone()) } else { (args.files, output) };
    if args.file_list_input {
        let lists = inputs.iter().map(|list| cx.read_text(list)).collect::<Result<Vec<_>>>()?;
        let lines = lists.iter().flat_map(|list| list.lines()).filter(|line| !line.is_empty());
        inputs = lines.map(PathBuf::from).collect();
    }
    let key = |(index, path): (usize, &PathBuf)| {
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        let name = match usize::from(args.generate_keys) {
            // One machine of an archive keeps its key.
            0 => crate::format::split_key(path).1.unwrap_or(&name).to_owned(),
            digits => format!("{:0digits$}", index + 1),
        };
        format!("{}{name}{}", args.key_prefix, args.key_suffix)
    };
    let mut keyed: Vec<_> = inputs.iter().enumerate().map(key).zip(&inputs).collect();
    keyed.sort_by(|a, b| a.0.cmp(&b.0));
    for pair in keyed.windows(2).filter(|pair| pair[0].0 == pair[1].0) {
        cx.warn(format!(
            "the key `{}` is repeated, so only its first machine can be named",
            pair[0].0
        ));
    }

    let far_type = match args.far_type.as_str() {
        "fst" => FarType::Fst,
        "sttable" => FarType::Sttable,
        "stlist" => FarType::Stlist,
        _ if output == standard => FarType::Stlist,
        _ => FarType::Sttable,
    };
    let file = cx.create(&output)?;
    if file.is_terminal() {
        return Err(usage("an archive is binary; name a file for it, after the machines"));
    }
    let (mut archive, mut arc_type) = (ArchiveWriter::new(file, far_type), None);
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
        with_fst!(&loaded.fst, fst => archive.add(&key, fst, &same_type(&loaded, cx)))?;
    }
    Ok(archive.commit()?)
}

impl Archives {
    fn open(&self, cx: &Context) -> Result<Vec<Archive>> {
        let open = |path: &PathBuf| {
            let source = cx.open(path)?;
            match source.key {
                None => Ok(Archive::parse(source.input)?),
                Some(key) => Err(usage(format!("name the archive alone, without `:{key}`"))),
            }
        };
        self.paths.iter().map(open).collect()
    }
}

#[derive(Clone, Copy)]
struct Entry<'a> {
    key: &'a str,
    archive: &'a Archive,
    position: usize,
}

/// The entries of all `archives`, merged by key if there are several.
fn entries(archives: &[Archive]) -> Vec<Entry<'_>> {
    let mut entries = Vec::new();
    for archive in archives {
        entries.extend(archive.keys().zip(0..).map(|(key, position)| Entry {
            key,
            archive,
            position,
        }));
    }
    if archives.len() > 1 {
        entries.sort_by_key(|entry| entry.key);
    }
    entries
}

impl Entry<'_> {
    fn load(&self, options: &ReadOptions) -> Result<Loaded> {
        let loaded = self.archive.load(self.position, options);
        loaded.with_context(|| format!("the entry `{}`", self.key.escape_debug()))
    }
}

fn extract(args: &Extract, cx: &Context) -> Result<()> {
    let archives = args.archives.open(cx)?;
    let entries = args.select(entries(&archives))?;
    // All names are checked before anything is written.
    let (mut names, mut repeats) = (Vec::new(), 0);
    for (index, entry) in entries.iter().enumerate() {
        repeats = if index > 0 && entries[index - 1].key == entry.key { repeats + 1 } else { 0 };
        let name = match usize::from(args.generate_filenames) {
            0 if repeats == 0 => file_name(entry)?.to_owned(),
            0 => format!("{}.{repeats}", file_name(entry)?),
            digits => format!("{:0digits$}", index + 1),
        };
        names.push(format!("{}{name}{}", args.filename_prefix, args.filename_suffix));
    }
    for (entry, name) in entries.iter().zip(names) {
        // Joining keeps the key `-` from meaning standard output.
        let path = Path::new(".").join(name);
        ensure!(
            !path.is_symlink(),
            "{} is a symbolic link, which may lead anywhere; remove it",
            path.display()
        );
        let loaded = entry.load(&cx.read_options())?;
        loaded.warnings.iter().for_each(|warning| cx.warn(warning));
        with_fst!(&loaded.fst, fst => format::write(fst, cx.create(&path)?, &same_type(&loaded, cx)))?;
    }
    Ok(())
}

/// The key of `entry`, if it is a name within a folder.
fn file_name<'a>(entry: &Entry<'a>) -> Result<&'a str> {
    // The key of a lone machine is the path that the user typed.
    let is_lone = entry.archive.type_name() == "fst";
    let key = Path::new(entry.key).file_name().and_then(|name| name.to_str()).filter(|_| is_lone);
    let key = key.unwrap_or(entry.key);
    let is_name =
        matches!(Path::new(key).components().next(), Some(Component::Normal(name)) if name == key);
    ensure!(
        is_name && !key.contains('\0'),
        "the key `{}` is not a plain file name, so nothing was extracted; number the files with \
         --generate_filenames=N",
        key.escape_debug()
    );
    Ok(key)
}

impl Extract {
    fn select<'a>(&self, entries: Vec<Entry<'a>>) -> Result<Vec<Entry<'a>>> {
        if self.keys.is_empty() {
            return Ok(entries);
        }
        let mut chosen = Vec::new();
        for item in self.keys.split(|c| self.key_separator.contains(c)).filter(|i| !i.is_empty()) {
            // A key that has a dash in it is that key, and not a range.
            let is_key = entries.iter().any(|entry| entry.key == item);
            let range = item.split_once(|c| self.range_delimiter.contains(c)).filter(|_| !is_key);
            let (first, last) = range.unwrap_or((item, item));
            let before = chosen.len();
            chosen.extend(entries.iter().filter(|entry| (first..=last).contains(&entry.key)));
            if chosen.len() == before {
                bail!("no key of the archive is `{item}`; `rwfar list` shows them");
            }
        }
        Ok(chosen)
    }
}

fn info(args: &Info, cx: &Context) -> Result<()> {
    let archives = args.archives.open(cx)?;
    let mut entries = entries(&archives);
    entries.retain(|e| {
        *e.key >= *args.begin_key && (args.end_key.is_empty() || *e.key <= *args.end_key)
    });
    let (mut rows, mut arc_type) = (Vec::new(), None);
    for entry in entries {
        let loaded = entry.load(&ReadOptions { tolerant: true, ..cx.read_options() })?;
        arc_type.get_or_insert(loaded.fst.arc_type());
        let counts = with_fst!(&loaded.fst, fst => {
            [fst.num_states(), fst.num_arcs(), fst.states().filter(|&s| fst.is_final(s)).count()]
        });
        rows.push((entry.key, loaded.fst_type, counts));
    }
    let mut report = Report::default();
    if args.list_fsts {
        let keys = rows.iter().map(|row| row.0.len() + 2).fold(10, usize::max);
        let types = rows.iter().map(|row| row.1.len() + 2).fold(10, usize::max);
        let heading = ["# of states", "# of arcs", "# of final states"].map(String::from);
        let rows =
            rows.iter().map(|(key, fst_type, n)| (*key, &**fst_type, n.map(|n| n.to_string())));
        for (key, fst_type, [states, arcs, finals]) in
            [("key", "type", heading)].into_iter().chain(rows)
        {
            let (key_gap, type_gap) =
                (" ".repeat(keys - key.len()), " ".repeat(types - fst_type.len()));
            _ = writeln!(
                report.0,
                "{key}{key_gap}{fst_type}{type_gap}{states:>14}{arcs:>12}{finals:>20}"
            );
        }
    } else {
        let types: BTreeSet<_> = rows.iter().map(|row| row.1.as_str()).collect();
        report.line("far type", archives[0].type_name());
        report.line("arc type", arc_type.unwrap_or_default().name());
        report.line("fst type", Vec::from_iter(types).join(","));
        report.line("# of FSTs", rows.len());
        for (i, name) in ["states", "arcs", "final states"].into_iter().enumerate() {
            report.line(
                &format!("total # of {name}"),
                rows.iter().map(|row| row.2[i]).sum::<usize>(),
            );
        }
    }
    report.print(cx)
}

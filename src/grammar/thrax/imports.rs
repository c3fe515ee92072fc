//! Finding and reading the files of a grammar, and deciding whether an import's archive will do.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc as Shared;
use std::time::SystemTime;

use rustc_hash::{FxHashMap, FxHashSet};

use super::expand::Expander;
use super::parse::parse;
use super::plan::{Op, Origin, StepId};
use super::source::{Place, Result, Source};
use super::syntax::{File, Import};
use crate::format::{self, Archive, GENERATED_SYMBOLS};
use crate::fst::{Fst, Label, Weight};

/// How long a chain of imports may be.
const MAX_IMPORT_DEPTH: usize = 100;

pub(super) type ModuleId = usize;

/// A `.grm` file.
pub(super) struct Module {
    pub(super) source: Shared<Source>,
    pub(super) syntax: Shared<File>,
    /// By alias.
    pub(super) imports: BTreeMap<String, ModuleId>,
    /// The position of each in `syntax`.
    pub(super) functions: FxHashMap<String, usize>,
    pub(super) exports: BTreeMap<String, StepId>,
    /// Its own checks and those of its imports. An archive has passed them already.
    pub(super) checks: Vec<StepId>,
    /// When the last of the files that it is made from was changed.
    newest: Option<SystemTime>,
}

/// An archive, and the new labels that its generated labels have here.
pub(super) struct Library {
    pub(super) archive: Archive,
    pub(super) relabelling: FxHashMap<Label, Label>,
}

impl Library {
    pub(super) fn relabel<W: Weight>(&self, mut fst: Fst<W>) -> Fst<W> {
        let lowest = self.relabelling.keys().copied().min().unwrap_or(Label::MAX);
        let labels =
            fst.all_arcs_mut().iter_mut().flat_map(|arc| [&mut arc.ilabel, &mut arc.olabel]);
        for label in labels.filter(|label| **label >= lowest) {
            *label = self.relabelling.get(label).copied().unwrap_or(*label);
        }
        fst
    }
}

#[derive(Default)]
pub(super) struct Files {
    /// All that a build depends on, in the order they were met.
    pub(super) read: Vec<PathBuf>,
    seen: FxHashSet<PathBuf>,
    pub(super) libraries: Vec<Library>,
    /// The modules by their canonical paths; `None` while a module's imports are being read.
    modules: FxHashMap<PathBuf, Option<ModuleId>>,
    /// The names of the files whose imports are being read.
    importers: Vec<String>,
    /// [`Module::newest`] so far, for the module at hand.
    newest: Option<SystemTime>,
}

impl Files {
    fn record(&mut self, path: &Path) {
        if self.seen.insert(path.into()) {
            self.read.push(path.into());
        }
    }
}

fn modified(path: &Path) -> Option<SystemTime> {
    path.metadata().ok()?.modified().ok()
}

fn canonical(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| path.into())
}

impl Expander {
    /// The file that a grammar calls `name`: under `--indir` as in Thrax, or else beside the grammar.
    pub(super) fn locate(&mut self, name: &str, place: &Place) -> Result<PathBuf> {
        let wanted = self.options.indir.join(name);
        let folder = place.source.path.parent().unwrap_or(Path::new(""));
        let is_file = |path: &Path| path.metadata().is_ok_and(|file| !file.is_dir());
        match [wanted.clone(), folder.join(name)].into_iter().find(|path| is_file(path)) {
            Some(path) => {
                self.files.record(&path);
                self.files.newest = self.files.newest.max(modified(&path));
                // To the readers, a bare `-` would be standard input.
                Ok(if path == Path::new("-") { "./-".into() } else { path })
            }
            // An archive may be handed on without the tables that went into it.
            None if self.surveying => Ok(wanted),
            None => {
                let error = place.error(format!("there is no file {}", wanted.display()));
                let folder = canonical(&Path::new(".").join(folder));
                Err(error.hint(match folder.ancestors().find(|root| is_file(&root.join(name))) {
                    Some(root) => format!("it is found with --indir={}", root.display()),
                    None => {
                        "paths start from --indir, which is the working folder by default".into()
                    }
                }))
            }
        }
    }

    /// Reads the grammar `source` and all that it imports. Only an import may come from its archive.
    pub(super) fn load(&mut self, source: Shared<Source>, is_import: bool) -> Result<ModuleId> {
        let syntax = Shared::new(parse(&source.bytes).map_err(|flaw| flaw.within(&source, 0))?);
        let key = canonical(&source.path);
        self.files.modules.insert(key.clone(), None);
        self.files.importers.push(source.name().into());
        let mut imports = BTreeMap::new();
        for import in &syntax.imports {
            let module = self.import(import, &source)?;
            if imports.insert(import.alias.text.clone(), module).is_some() {
                let message = format!("two imports are both called `{}`", import.alias.text);
                return Err(source.error(import.alias.span.clone(), message));
            }
        }
        self.files.importers.pop();

        let mut functions = FxHashMap::default();
        for (position, function) in syntax.functions.iter().enumerate() {
            let name = &function.name;
            if *functions.entry(name.text.clone()).or_insert(position) != position {
                let message =
                    format!("`{}` is already a function, so this one is ignored", name.text);
                self.warnings.push(source.error(name.span.clone(), message));
            }
        }
        let inherited = || imports.values().map(|&import| &self.modules[import]);
        self.files.newest =
            inherited().map(|import| import.newest).fold(modified(&source.path), Ord::max);
        let mut checks: Vec<_> =
            inherited().flat_map(|import| import.checks.iter().copied()).collect();
        let (id, exports) = (self.modules.len(), BTreeMap::new());
        self.modules.push(Module {
            source,
            syntax,
            imports,
            functions,
            exports,
            checks: Vec::new(),
            newest: None,
        });
        self.files.modules.insert(key, Some(id));

        if !(is_import && self.use_archive(id)) {
            self.rules.clear();
            self.run(id)?;
            checks.append(&mut self.plan.checks);
            checks.sort_unstable();
            checks.dedup();
            self.modules[id].checks = checks;
        }
        self.modules[id].newest = self.files.newest;
        Ok(id)
    }

    fn import(&mut self, import: &Import, importer: &Shared<Source>) -> Result<ModuleId> {
        let place =
            Place { source: importer.clone(), span: import.path.span.clone(), caller: None };
        if !import.path.text.ends_with(".grm") {
            return Err(place
                .error("an import must be a .grm file")
                .hint("`LoadFstFromFar` reads a machine from an archive that has no grammar"));
        }
        let path = self.locate(&import.path.text, &place)?;
        match self.files.modules.get(&canonical(&path)) {
            Some(&Some(module)) => Ok(module),
            Some(None) => {
                let chain = self.files.importers.join(" imports ");
                Err(place
                    .error(format!("the imports form a cycle: {chain} imports {}", path.display())))
            }
            None if self.files.importers.len() > MAX_IMPORT_DEPTH => {
                Err(place.error(format!("imports nest more than {MAX_IMPORT_DEPTH} deep")))
            }
            None => {
                let source = Source::open(&path).map_err(|error| place.error(error.to_string()))?;
                self.load(source, true)
            }
        }
    }

    /// Takes the exports of `module` from its archive, if there is one that is up to date.
    fn use_archive(&mut self, module: ModuleId) -> bool {
        let source = self.modules[module].source.clone();
        let beside = source.path.with_extension("far");
        let built =
            beside.strip_prefix(&self.options.indir).map(|name| self.options.outdir.join(name));
        let candidates =
            built.into_iter().chain([beside.clone()]).map(|path| (modified(&path), path));
        // With equal times nobody knows which came first, and the source is never wrong.
        let Some((built_at, path)) = candidates.max().filter(|(at, _)| *at > self.files.newest)
        else {
            return false;
        };
        // Which tables the grammar reads shows only once its variables and functions are followed.
        self.surveying = true;
        let is_sound = self.run(module).is_ok();
        self.surveying = false;
        let exports = std::mem::take(&mut self.modules[module].exports);
        if !is_sound || built_at <= self.files.newest {
            return false;
        }
        let Ok(archive) = Archive::open(&path) else { return false };
        let keys: Vec<_> =
            archive.keys().filter(|&key| key != GENERATED_SYMBOLS).map(String::from).collect();
        let is_complete = exports.keys().all(|name| keys.binary_search(name).is_ok());
        if !is_complete || !self.has_our_options(&archive) {
            return false;
        }
        let Ok(library) = self.adopt(archive) else { return false };
        self.files.record(&path);
        for key in keys {
            let rule = self.modules[module].syntax.rules.iter().find(|rule| rule.name.text == key);
            let span = rule.map_or(0..0, |rule| rule.name.span.clone());
            let place = Place { source: source.clone(), span, caller: None };
            let origin = Origin { place, rule: key.as_str().into() };
            let step = self.plan.add(Op::Entry(library, key.clone()), Vec::new(), &origin);
            self.modules[module].exports.insert(key, step);
        }
        true
    }

    /// Whether `archive` was built with the same `--arc_type`, and has the tables of `--save_symbols`.
    fn has_our_options(&self, archive: &Archive) -> bool {
        let rules = || archive.keys().enumerate().filter(|&(_, key)| key != GENERATED_SYMBOLS);
        let headers: Option<Vec<_>> =
            rules().map(|(position, _)| archive.summary(position).ok()).collect();
        headers.is_some_and(|headers| {
            let has_symbols = headers.iter().any(|&(_, has_symbols)| has_symbols);
            headers.iter().all(|(arc_type, _)| arc_type == self.options.arc_type.name())
                && (has_symbols || !self.options.save_symbols)
        })
    }

    /// Keeps `archive` for the steps that read it, and takes in its generated labels.
    pub(super) fn adopt(&mut self, archive: Archive) -> format::Result<usize> {
        let relabelling = self.generated.merge(archive.generated_labels()?.as_deref());
        self.files.libraries.push(Library { archive, relabelling });
        Ok(self.files.libraries.len() - 1)
    }
}

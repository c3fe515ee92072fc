//! Finding and reading the files of a grammar, and deciding whether an import's archive will do.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc as Shared;
use std::time::SystemTime;

use rustc_hash::FxHashMap;

use super::parse::parse;
use super::plan::{Op, Origin};
use super::source::{Place, Result, Source};
use super::state::{Expander, Library, Module, ModuleId, Survey};
use super::syntax::Import;
use crate::format::{self, Advice, Archive, GENERATED_SYMBOLS, ThraxVersion, undecoded};

/// How long a chain of imports may be: each takes its share of the stack.
const MAX_IMPORT_DEPTH: usize = 100;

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
        if let Some(path) = [wanted.clone(), folder.join(name)].into_iter().find(|p| is_file(p)) {
            self.files.record(&path);
            self.files.newest = self.files.newest.max(modified(&path));
            // To the readers, a bare `-` would be standard input.
            return Ok(if path == Path::new("-") { "./-".into() } else { path });
        }
        // An archive may be handed on without the tables that went into it.
        if let Some(survey) = &mut self.survey {
            survey.needs_archive = true;
            return Ok(wanted);
        }
        let error = place.error(format!("there is no file {}", wanted.display()));
        let folder = canonical(&Path::new(".").join(folder));
        let root = folder.ancestors().find(|root| is_file(&root.join(name)));
        Err(error.advise(Advice::Indir(root.map(PathBuf::from))))
    }

    /// Reads the grammar `source` and all that it imports, and records their errors. Only an import
    /// may come from its archive.
    pub(super) fn load(&mut self, source: Shared<Source>, is_import: bool) -> ModuleId {
        let (syntax, mistakes) = parse(&source.bytes);
        let (syntax, mut broken) = (Shared::new(syntax), FxHashMap::default());
        let known_errors = self.errors.all.len();
        for mistake in mistakes {
            let error = mistake.error.within(&source.bytes, 0);
            broken.extend(mistake.names.into_iter().map(|name| (name, error.clone())));
            self.errors.add(error);
        }
        if let Some(warning) = undecoded(&source.bytes) {
            self.warnings.add(warning);
        }
        let key = canonical(&source.path);
        self.files.modules.insert(key.clone(), None);
        self.files.importers.push(source.name().into());
        let mut imports = BTreeMap::new();
        for import @ Import { alias, .. } in &syntax.imports {
            match self.import(import, &source) {
                Ok(_) if imports.contains_key(&alias.text) => {
                    let message = format!("two imports are both called `{}`", alias.text);
                    self.errors.add(source.error(alias.span.clone(), message));
                }
                Ok(module) => _ = imports.insert(alias.text.clone(), module),
                Err(error) => {
                    broken.insert(alias.text.clone(), error.clone());
                    self.errors.add(error);
                }
            }
        }
        self.files.importers.pop();

        let mut functions = FxHashMap::default();
        for (position, function) in syntax.functions.iter().enumerate() {
            let name = &function.name;
            if *functions.entry(name.text.clone()).or_insert(position) != position {
                let message =
                    format!("`{}` is already a function, so this one is ignored", name.text);
                self.warnings.add(source.error(name.span.clone(), message));
            }
        }
        let inherited = || imports.values().map(|&import| &self.modules[import]);
        self.files.newest =
            inherited().map(|import| import.newest).fold(modified(&source.path), Ord::max);
        let mut checks: Vec<_> =
            inherited().flat_map(|import| import.checks.iter().copied()).collect();
        let (id, is_ambiguous) = (self.modules.len(), inherited().any(|it| it.is_ambiguous));
        self.modules.push(Module {
            source,
            syntax,
            imports,
            functions,
            exports: BTreeMap::new(),
            broken,
            checks: Vec::new(),
            newest: None,
            is_ambiguous,
        });
        self.files.modules.insert(key, Some(id));

        if !(is_import && self.errors.all.len() == known_errors && self.use_archive(id)) {
            self.rules.clear();
            self.run(id).into_iter().for_each(|error| self.errors.add(error));
            checks.append(&mut self.plan.checks);
            checks.sort_unstable();
            checks.dedup();
            self.modules[id].checks = checks;
        }
        self.modules[id].newest = self.files.newest;
        id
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
                Ok(self.load(source, true))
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
        let (needs_archive, is_ambiguous) = (false, self.modules[module].is_ambiguous);
        self.survey = Some(Survey { needs_archive, is_ambiguous });
        let is_sound = self.run(module).is_empty();
        let survey = self.survey.take().unwrap_or_default();
        let exports = std::mem::take(&mut self.modules[module].exports);
        self.modules[module].broken.clear();
        if !is_sound || built_at <= self.files.newest {
            return false;
        }
        let Ok(archive) = Archive::open(&path) else { return false };
        let keys: Vec<_> = archive.keys().collect();
        let is_complete = exports.keys().all(|name| keys.binary_search(&name.as_str()).is_ok());
        if !is_complete || !self.can_stand_in(&archive, survey) {
            return false;
        }
        let Ok(library) = self.adopt(archive, self.options.save_symbols) else { return false };
        self.files.record(&path);
        // The archive has more if it was built with every rule exported.
        for key in exports.into_keys() {
            let rule = self.modules[module].syntax.rules.iter().find(|rule| rule.name.text == key);
            let span = rule.map_or(0..0, |rule| rule.name.span.clone());
            let place = Place { source: source.clone(), span, caller: None };
            let origin = Origin { place, rule: key.as_str().into() };
            let node = self.plan.add(Op::Entry(library, key.clone()), Vec::new(), &origin);
            self.modules[module].exports.insert(key, node);
        }
        true
    }

    /// Whether `archive` has what compiling its source with our options would give, as far as that
    /// can be told. If the source cannot be compiled, it only has to be usable.
    fn can_stand_in(&self, archive: &Archive, survey: Survey) -> bool {
        let rules = archive.keys().enumerate().filter(|&(_, key)| key != GENERATED_SYMBOLS);
        let headers: Option<Vec<_>> =
            rules.map(|(position, _)| archive.summary(position).ok()).collect();
        let Some(headers) = headers else { return false };
        let has_symbols = headers.iter().any(|&(_, has_symbols)| has_symbols);
        let is_usable =
            headers.iter().all(|(arc_type, _)| arc_type == self.options.arc_type.name())
                && (has_symbols || !self.options.save_symbols);
        // An archive does not say which version of Thrax has read its strings.
        let is_certain = has_symbols == self.options.save_symbols
            && self.options.version == ThraxVersion::Current
            && !survey.is_ambiguous;
        is_usable && (is_certain || survey.needs_archive)
    }

    /// Keeps `archive` for the nodes that read it, and takes in its generated labels.
    pub(super) fn adopt(&mut self, archive: Archive, keeps_tables: bool) -> format::Result<usize> {
        let relabelling = self.generated.merge(archive.generated_labels()?.as_deref());
        self.files.libraries.push(Library { archive, relabelling, keeps_tables });
        Ok(self.files.libraries.len() - 1)
    }
}

//! From what the user named to a program, its rules and its first store.

use super::examples::{self, Example};
use crate::engine::Posed;
use crate::model::{Configuration, Diagnostic, Relation, Source, Unset, limits, printable};
use crate::rules::{Rules, builtin};
use crate::syntax::{Header, Program, clean, decode};
use std::cell::RefCell;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;

type Result<T> = std::result::Result<T, Diagnostic>;

pub const BUILT_IN_MEANINGS: &str = "denotations and Hoare logic are built in for the constructs \
    of While, and do not follow rules; a `function` or a `judgement` can define them for yours";

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Origin {
    File(PathBuf),
    Stdin,
    Text(String),
    Example(Example),
}

/// A program, and the flags that override its header.
#[derive(Clone, Debug)]
pub struct Request {
    pub origin: Origin,
    pub rules: Option<String>,
    pub store: Option<String>,
    pub unset: Option<Unset>,
    /// Whether the text is `{P} c {Q}` whatever its extension.
    pub is_triple: bool,
}

#[derive(Clone)]
pub struct Loaded {
    pub rules: Rc<Rules>,
    pub program: Program,
    pub start: Configuration,
    pub posed: Posed,
    pub warnings: Vec<Diagnostic>,
    /// Every file that was read.
    pub inputs: Vec<PathBuf>,
    is_named: bool,
}

impl Loaded {
    /// Fails unless the program can take small steps under its rules.
    pub fn require_steps(&self) -> Result<()> {
        self.posed.goal(&self.rules, Relation::SMALL_STEP).map(drop)
    }

    /// That of the program's file or example. One that was typed or piped in has none.
    pub fn name(&self) -> Option<&str> {
        self.is_named.then_some(&self.program.source.name)
    }
}

/// A file's name, for display only.
pub fn shown(path: &Path) -> String {
    printable(clean(&path.display().to_string()))
}

/// The text of a file or of standard input, and any warning about its encoding.
pub fn read(path: &Path) -> Result<(Arc<Source>, Option<Diagnostic>)> {
    let is_stdin = path == Path::new("-");
    let name = if is_stdin { "<stdin>".to_string() } else { shown(path) };
    if path.is_dir() {
        return Err(Diagnostic::new(format!("{name} is a folder, not a file"))
            .hint("name a file inside it"));
    }
    let mut bytes = Vec::new();
    let mut take =
        |input: &mut dyn Read| input.take(limits::SOURCE_BYTES as u64 + 1).read_to_end(&mut bytes);
    let result = if is_stdin {
        take(&mut io::stdin())
    } else {
        std::fs::File::open(path).and_then(|mut file| take(&mut file))
    };
    match result {
        Ok(_) => decode(&name, &bytes).map(|(source, warning)| (source.found_at(path), warning)),
        Err(error) if error.kind() == io::ErrorKind::NotFound => {
            Err(Diagnostic::new(format!("there is no file called {name}"))
                .hint("check the path; give a program's text with -e, or see `premise examples`"))
        }
        Err(error) => Err(Diagnostic::new(format!("cannot read {name}: {error}"))),
    }
}

impl Origin {
    /// A name with no extension that is no file may be a bundled example.
    pub fn of(path: &Path) -> Origin {
        let example = path
            .to_str()
            .filter(|name| !name.contains('.') && !path.exists())
            .and_then(examples::find);
        match example {
            Some(example) => Origin::Example(example),
            None if path == Path::new("-") => Origin::Stdin,
            None => Origin::File(path.to_path_buf()),
        }
    }

    pub fn read(&self) -> Result<(Arc<Source>, Option<Diagnostic>)> {
        match self {
            Origin::File(path) => read(path),
            Origin::Stdin => read(Path::new("-")),
            Origin::Text(text) => decode("<program>", text.as_bytes()),
            Origin::Example(example) => Ok((example.source(), None)),
        }
    }

    fn extension(&self) -> Option<&str> {
        let path = match self {
            Origin::File(path) => path,
            Origin::Example(example) => Path::new(example.file),
            _ => return None,
        };
        path.extension()?.to_str()
    }
}

/// Finds rule files, and remembers what it read.
#[derive(Default)]
struct Finder {
    inputs: RefCell<Vec<PathBuf>>,
    warnings: RefCell<Vec<Diagnostic>>,
}

impl Finder {
    /// A classic built-in name comes first, so that a copy called `imp.rules` can extend `imp`. Any
    /// other comes after a file of that name, unless that is the `child` that asks.
    fn find(&self, name: &str, folder: &Path, child: Option<&Path>) -> Result<Arc<Source>> {
        let built_in = builtin::source(name);
        let is_child = |path: &Path| {
            child.is_some_and(|own| same_file::is_same_file(own, path).unwrap_or(false))
        };
        let is_neighbour = |path: &PathBuf| {
            built_in.is_none() || !builtin::is_classic(name) && path.is_file() && !is_child(path)
        };
        let mut paths = [name.to_string(), format!("{name}.rules")]
            .into_iter()
            .filter_map(|own| locate(folder, &own));
        let Some(path) = paths.find(is_neighbour) else {
            return built_in.ok_or_else(|| builtin::unknown(name));
        };
        // One file must have one name however it is reached, or a cycle would go unseen.
        let known = self
            .inputs
            .borrow()
            .iter()
            .find(|known| same_file::is_same_file(known, &path).unwrap_or(false))
            .cloned();
        let (source, warning) = read(known.as_ref().unwrap_or(&path))?;
        if known.is_none() {
            self.inputs.borrow_mut().push(path);
            self.warnings.borrow_mut().extend(warning);
        }
        Ok(source)
    }

    fn load(&self, source: &Arc<Source>) -> Result<Rules> {
        let rules = Rules::load(source, &|name, child| match child.path.as_deref() {
            Some(path) => self.find(name, folder(path), Some(path)),
            None => builtin::resolve(name, child),
        })?;
        self.warnings.borrow_mut().extend(rules.warnings.iter().cloned());
        Ok(rules)
    }
}

/// The file that `name` means in `folder`. A name written inside a file has been cleaned with the
/// rest of its text, so `Ann's` must also find `Ann’s`.
fn locate(folder: &Path, name: &str) -> Option<PathBuf> {
    Path::new(name).components().try_fold(folder.to_path_buf(), |folder, part| {
        let exact = folder.join(part);
        if exact.exists() {
            return Some(exact);
        }
        let entries = Path::new(".").join(&folder).read_dir().ok()?.flatten();
        let names = entries.map(|entry| entry.file_name());
        let mut alike = names.filter(|own| part.as_os_str() == &*clean(&own.to_string_lossy()));
        alike.next().filter(|_| alike.next().is_none()).map(|own| folder.join(own))
    })
}

fn folder(file: &Path) -> &Path {
    file.parent().unwrap_or(Path::new(""))
}

impl Request {
    pub fn new(origin: Origin) -> Request {
        Request { origin, rules: None, store: None, unset: None, is_triple: false }
    }

    pub fn load(&self) -> Result<Loaded> {
        let (source, warning) = self.origin.read()?;
        let mut loaded = self.load_text(&source)?;
        loaded.warnings.splice(..0, warning);
        Ok(loaded)
    }

    /// A rule set by itself, with the warnings and the files of reading it.
    pub fn load_rules(
        name: &str,
        unset: Option<Unset>,
    ) -> Result<(Rules, Vec<Diagnostic>, Vec<PathBuf>)> {
        let finder = Finder::default();
        let mut rules = finder.load(&finder.find(name, Path::new(""), None)?)?;
        rules.unset = unset.unwrap_or(rules.unset);
        Ok((rules, finder.warnings.take(), finder.inputs.take()))
    }

    /// The rules that `source` is under, and a name that finds them from anywhere.
    pub fn rules_of(&self, source: &Arc<Source>) -> Result<(Rules, String)> {
        let rules = self.rules_for(source, &Finder::default())?;
        let name =
            rules.source.path.as_ref().map_or(rules.name.clone(), |own| own.display().to_string());
        Ok((rules, name))
    }

    fn rules_for(&self, source: &Arc<Source>, finder: &Finder) -> Result<Rules> {
        let file = match (&self.rules, Header::of(source).rules) {
            (Some(name), _) => finder.find(name, Path::new(""), None),
            (None, Some(range)) => {
                let name = &source.text[range.clone()];
                match (&self.origin, examples::find(name).filter(|_| name.ends_with(".rules"))) {
                    (Origin::Example(_), Some(bundled)) => Ok(bundled.source()),
                    (Origin::Example(_), None) => builtin::resolve(name, source),
                    (Origin::File(path), _) => finder.find(name, folder(path), None),
                    _ => finder.find(name, Path::new(""), None),
                }
                .map_err(|error| {
                    if error.place.is_none() { error.at(source, range.into()) } else { error }
                })
            }
            (None, None) => {
                finder.find(builtin::for_extension(self.origin.extension()), Path::new(""), None)
            }
        };
        let rules = finder.load(&file?)?;
        Ok(Rules { unset: self.unset.unwrap_or(rules.unset), ..rules })
    }

    /// Loads `source` as if the origin held it.
    pub fn load_text(&self, source: &Arc<Source>) -> Result<Loaded> {
        let (header, finder) = (Header::of(source), Finder::default());
        let rules = self.rules_for(source, &finder)?;
        let is_hoare = |extension: &str| extension.eq_ignore_ascii_case("hoare");
        let is_triple = self.is_triple || self.origin.extension().is_some_and(is_hoare);
        let flag = self.store.as_deref().map(|text| Source::new("--store", clean(text)));
        let store = flag
            .as_ref()
            .map(|flag| (flag, 0..flag.text.len()))
            .or(header.store.map(|range| (source, range)));
        let (program, posed) = if is_triple {
            rules.require_classic("prove", BUILT_IN_MEANINGS)?;
            Posed::of_parsed(&rules, rules.parse_triple(source)?, store)?
        } else {
            Posed::read(&rules, source, store)?
        };
        let start = posed.start.clone();
        let (mut warnings, mut inputs) = (finder.warnings.take(), finder.inputs.take());
        warnings.extend(program.warnings.iter().cloned());
        if posed.ignores_store {
            let whose = if rules.declared.is_some() { "this program" } else { &rules.name };
            let lack =
                if rules.declared.is_some() { "has no place for a store" } else { "has no store" };
            warnings.push(
                Diagnostic::new(format!("{whose} {lack}, so the one given is not used")).warning(),
            );
        }
        if let Origin::File(path) = &self.origin {
            inputs.push(path.clone());
        }
        let is_named = matches!(self.origin, Origin::File(_) | Origin::Example(_));
        Ok(Loaded { rules: Rc::new(rules), program, start, posed, warnings, inputs, is_named })
    }
}

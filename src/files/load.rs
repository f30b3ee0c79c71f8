//! Turns what the user named into a program, its rules and its first store.
//!
//! A flag comes before the program's header, and the header comes before the file's extension.

use super::examples::{self, Example};
use super::finder::{RuleFileFinder, folder};
use super::text::read;
use crate::denotation::Meaning;
use crate::engine::EngineSearch;
use crate::engine::Posed;
use crate::hoare::Triple;
use crate::hoare::require_usual_rules;
use crate::hoare::{Proof, require_usual_equations, require_usual_logic};
use crate::model::Term;
use crate::model::{Configuration, Diagnostic, Int, Notation, Op, Relation, Source, Unset};
use crate::rules::{Rules, builtin};
use crate::syntax::{
    Header, Naming, Piece, Program, ProgramReadings, clean, decode, parse_input, require_decoded,
    store_names,
};
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;

type Result<T> = std::result::Result<T, Diagnostic>;

/// What an error calls the store and the input of a request.
pub const STORE_NAME: &str = "--store";
pub const INPUT_NAME: &str = "--input";

/// Where the text of a program comes from.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ProgramOrigin {
    File(PathBuf),
    Stdin,
    Text(String),
    Example(Example),
}

#[derive(Clone, Debug)]
pub enum RuleSet {
    /// The name of a built-in rule set, or the path of a rule file.
    Named(String),
    Text(Arc<Source>),
}

/// A program, and the flags that override its header.
#[derive(Clone, Debug)]
pub struct Request {
    pub origin: ProgramOrigin,
    pub rules: Option<RuleSet>,
    pub store: Option<String>,
    pub input: Option<String>,
    pub unset: Option<Unset>,
    pub naming: Naming,
    /// Whether the text is `{P} c {Q}` whatever its extension.
    pub is_triple: bool,
    pub asked: Asked,
}

/// A parsed program, with its rules and its first configuration.
#[derive(Clone)]
pub struct LoadedProgram {
    pub rules: Rc<Rules>,
    pub program: Program,
    pub start: Configuration,
    pub posed: Posed,
    pub warnings: Vec<Diagnostic>,
    /// Every file that was read.
    pub inputs: Vec<PathBuf>,
    pub(super) is_named: bool,
}

impl LoadedProgram {
    /// Fails if the program is a Hoare triple, of which `command` would see only the command.
    pub fn require_no_triple(&self, command: &str) -> Result<()> {
        if self.program.contract.is_none() {
            return Ok(());
        }
        let error = Diagnostic::new(format!("`{command}` does not take a Hoare triple"));
        Err(error.hint("give it the command without its assertions, or use `premise prove`"))
    }

    /// Fails unless the program can take small steps under its rules.
    pub fn require_steps(&self) -> Result<()> {
        self.posed.goal(&self.rules, Relation::SMALL_STEP).map(drop)
    }

    /// Fails unless the program's constructs have the rules that denotations and Hoare logic
    /// assume. `command` is named in the error.
    pub fn require_meaning(&self, command: &str) -> Result<()> {
        require_usual_rules(&self.rules, &self.program, command)?;
        require_usual_equations(&self.rules, &self.program, command)
    }

    /// The Hoare derivation of `triple`, which is the program's, by the rules that the file has.
    pub fn proof(&self, triple: &Triple) -> Result<Proof> {
        let proof = Proof::of(triple)?;
        require_usual_logic(&self.rules, &proof, triple.termination.correctness()).map(|()| proof)
    }

    /// The program with the equations that give it a denotation. The usual equations serve only a
    /// file that has the usual rules.
    fn meaning(&self) -> Result<Meaning> {
        let meaning =
            Meaning::of(&self.rules, &EngineSearch, &self.program, self.posed.call.as_ref())?;
        if meaning.is_assumed {
            self.require_meaning("denote")?;
        }
        Ok(meaning)
    }

    /// The program's meaning, and the store from which it starts.
    pub fn denotation(&self) -> Result<(Meaning, Term)> {
        let meaning = self.meaning()?;
        let store = self.denoted_store(&meaning);
        Ok((meaning, store))
    }

    /// The store or the map from which the denotation of the program starts.
    fn denoted_store(&self, meaning: &Meaning) -> Term {
        match (&self.posed.denoted_store, meaning.empty_store()) {
            (Some(map), _) if map.as_store().is_none() || !self.rules.has_transitions() => {
                map.clone()
            }
            (_, Term::Store(_)) => Term::Store(self.start.store().clone()),
            (_, empty) => empty,
        }
    }

    /// The name of the program's file or example. A program that was typed or piped in has none.
    pub fn name(&self) -> Option<&str> {
        self.is_named.then_some(&self.program.source.name)
    }
}

impl ProgramOrigin {
    /// What `path` names. `-` is standard input. A name with no extension that is no file may be a
    /// bundled example.
    pub fn of(path: &Path) -> ProgramOrigin {
        let example = path
            .to_str()
            .filter(|name| !name.contains('.') && !path.exists())
            .and_then(examples::find);
        match example {
            Some(example) => ProgramOrigin::Example(example),
            None if path == Path::new("-") => ProgramOrigin::Stdin,
            None => ProgramOrigin::File(path.to_path_buf()),
        }
    }

    pub fn read(&self) -> Result<Arc<Source>> {
        match self {
            ProgramOrigin::File(path) => read(path),
            ProgramOrigin::Stdin => read(Path::new("-")),
            ProgramOrigin::Text(text) => decode("<program>", text.as_bytes()),
            ProgramOrigin::Example(example) => Ok(example.source()),
        }
    }

    fn extension(&self) -> Option<&str> {
        let path = match self {
            ProgramOrigin::File(path) => path,
            ProgramOrigin::Example(example) => Path::new(example.file),
            _ => return None,
        };
        path.extension()?.to_str()
    }
}

impl Request {
    pub fn new(origin: ProgramOrigin) -> Request {
        Request {
            origin,
            rules: None,
            store: None,
            input: None,
            unset: None,
            naming: Naming::default(),
            is_triple: false,
            asked: Asked::Nothing,
        }
    }

    pub fn load(&self) -> Result<LoadedProgram> {
        self.load_text(&self.origin.read()?)
    }

    /// Loads the rule set `name` with no program. It also returns the warnings, and the files that
    /// were read.
    pub fn load_rules(
        name: &str,
        unset: Option<Unset>,
    ) -> Result<(Rules, Vec<Diagnostic>, Vec<PathBuf>)> {
        let finder = RuleFileFinder::default();
        let mut rules = finder.load(&finder.find(name, Path::new(""), None)?)?;
        require_flags_apply(&rules, unset, Naming::Words)?;
        rules.unset = unset.unwrap_or(rules.unset);
        Ok((rules, finder.warnings.take(), finder.inputs.take()))
    }

    /// The rules that `source` is under, and a name that finds them from anywhere.
    pub fn rules_of(&self, source: &Arc<Source>) -> Result<(Rules, String)> {
        let rules = self.rules_for(source, &RuleFileFinder::default())?.given_by(source)?;
        let name = rules
            .source
            .path
            .as_ref()
            .map_or(rules.name.clone(), |path| path.display().to_string());
        Ok((rules, name))
    }

    pub(super) fn rules_for(&self, source: &Arc<Source>, finder: &RuleFileFinder) -> Result<Rules> {
        Ok(self.adjusted(finder.load(&self.rule_file(source, finder)?)?))
    }

    /// The text of the rules that `source` is under, whether or not it loads.
    pub fn rule_text(&self, source: &Arc<Source>) -> Result<Arc<Source>> {
        self.rule_file(source, &RuleFileFinder::default())
    }

    fn rule_file(&self, source: &Arc<Source>, finder: &RuleFileFinder) -> Result<Arc<Source>> {
        match (&self.rules, Header::of(source).rules) {
            (Some(RuleSet::Named(name)), _) => finder.find(name, Path::new(""), None),
            (Some(RuleSet::Text(text)), _) => Ok(text.clone()),
            (None, Some(range)) => {
                let name = &source.text[range.clone()];
                require_decoded(source, Piece::whole(&source.text).cut(range.clone()))?;
                let bundled = if name.ends_with(".rules") { examples::find(name) } else { None };
                match (&self.origin, bundled) {
                    (ProgramOrigin::Example(_), Some(bundled)) => Ok(bundled.source()),
                    (ProgramOrigin::Example(_), None) => builtin::resolve(name, source),
                    (ProgramOrigin::File(path), _) => finder.find(name, folder(path), None),
                    _ => finder.find(name, Path::new(""), None),
                }
                .map_err(|error| {
                    if error.place.is_none() { error.at(source, range.into()) } else { error }
                })
            }
            (None, None) => {
                builtin::resolve(builtin::for_extension(self.origin.extension())[0], source)
            }
        }
    }

    /// `rules`, with the flags of this request applied.
    fn adjusted(&self, rules: Rules) -> Rules {
        Rules { unset: self.unset.unwrap_or(rules.unset), naming: self.naming, ..rules }
    }

    /// Loads each term of the file as a separate program, and gives it with its line number.
    pub fn load_each(&self) -> Result<Vec<(usize, LoadedProgram)>> {
        let source = self.origin.read()?;
        // Under `imp`, a file of the λ-calculus would be cut at every line.
        let rules = match self.first_to_read(&source) {
            Some(name) => self.adjusted(builtin::load(name)?),
            None => self.rules_for(&source, &RuleFileFinder::default())?,
        };
        let texts = rules.reader().each_line(&source)?;
        let mut all = texts
            .map(|(line, text)| Ok((line, self.load_text(&source.with_text(text))?)))
            .collect::<Result<Vec<_>>>()?;
        if all.is_empty() {
            all.push((1, self.load_text(&source)?));
        }
        Ok(all)
    }

    /// Loads `source` as if the origin held it.
    pub fn load_text(&self, source: &Arc<Source>) -> Result<LoadedProgram> {
        if self.asked != Asked::Nothing {
            return self.load_question(source);
        }

        self.require_settings_obeyed(source)?;
        let loaded = self.load_under_first_fit(source)?;
        if let (None, Some(range)) = (&self.input, Header::of(source).input)
            && loaded.rules.signature.reads(&loaded.program.term) > 0
        {
            require_decoded(source, Piece::whole(&source.text).cut(range))?;
        }
        Ok(loaded)
    }

    /// Refuses a comment that asks for rules or a store which the program would not get.
    fn require_settings_obeyed(&self, source: &Arc<Source>) -> Result<()> {
        let header = Header::of(source);
        if let (None, Some(range)) = (&self.store, header.replaced_store) {
            let error = source.error(range, "a later `store:` would replace this one");
            return Err(error.hint("write one, with commas: `// store: x = 1, y = 2`"));
        } else if self.rules.is_some() {
            return Ok(());
        }
        let usual = builtin::for_extension(self.origin.extension())[0];
        let in_force = header.rules.clone().map_or(usual, |range| &source.text[range]);
        for range in Header::mentions_of_rules(source) {
            let name = &source.text[range.clone()];
            let is_obeyed = name == in_force
                || header.rules.as_ref().is_some_and(|chosen| chosen.start == range.start);
            if !is_obeyed
                && (builtin::names().any(|known| known == name) || name.ends_with(".rules"))
            {
                let message = format!("this comment names {name}, but does not choose the rules");
                return Err(source.error(range, message).hint(format!(
                    "to choose them, start the file with the line `// rules: {name}`, and name \
                     no others; otherwise reword the comment"
                )));
            }
        }
        Ok(())
    }

    /// Loads `source`. If no rules are named and the usual ones for its extension are not enough,
    /// it gets the first built-in rule set under which it loads.
    fn load_under_first_fit(&self, source: &Arc<Source>) -> Result<LoadedProgram> {
        let mut error = match self.load_under(source, None) {
            Ok(loaded) => return Ok(loaded),
            Err(error) => error,
        };
        let Some((usual, others)) = self.candidates(source).split_first() else {
            return Err(error);
        };
        let mut do_rules_matter = false;
        for name in others {
            match self.load_under(source, Some(name)) {
                Ok(mut loaded) => {
                    let note =
                        format!("this program needs more than {usual}, so its rules are {name}");
                    loaded.warnings.insert(0, Diagnostic::new(note).note());
                    return Ok(loaded);
                }
                Err(other) => {
                    do_rules_matter |= other.brief() != error.brief();
                    if other.offset() > error.offset() {
                        error = other;
                    }
                }
            }
        }
        // Rules that read the whole text know best what is wrong with it.
        if do_rules_matter
            && !self.is_triple()
            && let Some(name) = self.first_to_read(source)
        {
            return self.load_under(source, Some(name));
        }
        Err(error)
    }

    /// The built-in rule sets to try in turn. The list is empty if some rules are named.
    fn candidates(&self, source: &Source) -> &'static [&'static str] {
        let is_named = self.rules.is_some() || Header::of(source).rules.is_some();
        if is_named { &[] } else { builtin::for_extension(self.origin.extension()) }
    }

    /// The first of the candidate rule sets that can parse `source`, even if ambiguously.
    fn first_to_read(&self, source: &Arc<Source>) -> Option<&'static str> {
        self.candidates(source).iter().copied().find(|name| {
            builtin::load(name).is_ok_and(|rules| self.adjusted(rules).can_read(source))
        })
    }

    fn is_triple(&self) -> bool {
        let is_hoare = |extension: &str| extension.eq_ignore_ascii_case("hoare");
        self.is_triple || self.origin.extension().is_some_and(is_hoare)
    }

    /// The numbers for the program to read. An `input:` in the header may be mere prose, so it
    /// counts only if the program `reads`.
    fn input(&self, source: &Arc<Source>, reads: bool) -> Result<Option<Vec<Int>>> {
        let Some(flag) = self.input.as_deref().map(|text| Source::new(INPUT_NAME, clean(text)))
        else {
            if !reads {
                return Ok(None);
            }
            return Ok(Header::of(source).input.and_then(|range| parse_input(source, range).ok()));
        };
        parse_input(&flag, 0..flag.text.len()).map(Some)
    }

    /// Loads `source` under the `chosen` built-in rules, or else under the named or usual rules.
    fn load_under(&self, source: &Arc<Source>, chosen: Option<&str>) -> Result<LoadedProgram> {
        let header = Header::of(source);
        let finder = RuleFileFinder::default();
        let rules = match chosen {
            Some(name) => self.adjusted(builtin::load(name)?),
            None => self.rules_for(source, &finder)?,
        };
        let rules =
            rules.with_closures_of(&source.text).map_or(rules, |rules| self.adjusted(rules));
        require_flags_apply(&rules, self.unset, self.naming)?;
        let rules = rules.given_by(source)?;
        let flag = self.store.as_deref().map(|text| Source::new(STORE_NAME, clean(text)));
        let store = flag
            .as_ref()
            .map(|flag| (flag, 0..flag.text.len()))
            .or(header.store.map(|range| (source, range)));
        if let Some((text, range)) = store.clone() {
            require_decoded(text, Piece::whole(&text.text).cut(range))?;
        }
        let store_text = store.as_ref().map_or("", |(text, range)| &text.text[range.clone()]);
        let (program, mut posed) = if self.is_triple() {
            rules.require_built_in_constructs("prove")?;
            let readings = ProgramReadings {
                program: rules
                    .parse_triple(source, store_text)
                    .map_err(|error| with_new_form(error, &rules, source))?,
                goal: None,
                terms: Vec::new(),
                given: None,
            };
            Posed::of_readings(&rules, readings, store)?
        } else {
            Posed::read(&rules, source, store)?
        };
        let mut warnings = finder.warnings.take();
        let mut inputs = finder.inputs.take();
        if posed.ignores_store {
            let (whose, lack) = if rules.has_transitions() {
                (&*rules.name, "has no store")
            } else {
                ("this program", "has no place for a store")
            };
            // A header's store is for the program's own rules, and not for those of a flag.
            let is_for_these_rules = self.store.is_some() || self.rules.is_none();
            let given = store_names(if is_for_these_rules { store_text } else { "" });
            let free = rules.signature.binders.free_variables(&program.term);
            if let Some(x) = free.iter().filter(|x| given.contains(x.as_str())).min() {
                let message = format!("{whose} {lack}, so `{x}` cannot get its value from one");
                let hint = format!("write the value in place of `{x}`, or leave the store out");
                return Err(Diagnostic::new(message).hint(hint));
            }
            warnings.push(
                Diagnostic::new(format!("{whose} {lack}, so the one given is not used")).warning(),
            );
        }
        let reads = rules.signature.reads(&program.term) > 0;
        match self.input(source, reads)? {
            // The run would go on without it, and take 0 for what was meant to be given.
            Some(_) if rules.unset == Unset::Zero && !rules.signature.has(Op::READ) => {
                let message = format!("{} has no `read`, so the input cannot be used", rules.name);
                let error = Diagnostic::new(message).hint("give the values in the store");
                return Err(error.usage("give the values in the store, as in --store a=3"));
            }
            Some(_)
                if !rules.notation.has_store()
                    || !reads && builtin::names().any(|name| name == rules.name) =>
            {
                warnings.push(
                    Diagnostic::new("this program reads nothing, so the input is not used")
                        .warning(),
                );
            }
            Some(input) => {
                posed = Posed::at(
                    &rules,
                    &rules.start(program.term.clone(), posed.start.store().with_input(input)),
                )
            }
            None => {}
        }
        let lambda = program.style.lambda;
        let defined = program.style.defined(&program.term);
        let rules = Rules { notation: Notation { lambda, defined, ..rules.notation }, ..rules };
        let start = posed.start.clone();
        if let ProgramOrigin::File(path) = &self.origin {
            inputs.push(path.clone());
        }
        let is_named = matches!(self.origin, ProgramOrigin::File(_) | ProgramOrigin::Example(_));
        Ok(LoadedProgram {
            rules: Rc::new(rules),
            program,
            start,
            posed,
            warnings,
            inputs,
            is_named,
        })
    }
}

/// Refuses `--unset` and `--letters` for a language that says for itself how its names
/// are read, and what an unset one does.
fn require_flags_apply(rules: &Rules, unset: Option<Unset>, naming: Naming) -> Result<()> {
    let (flag, remedy) = match (unset, naming) {
        _ if rules.reader().has_store_variables() => return Ok(()),
        (Some(_), _) => ("--unset", "change the rule that reads a variable"),
        (None, Naming::Letters) => ("--letters", "put a space between two variables"),
        (None, Naming::Words) => return Ok(()),
    };
    let message =
        format!("{flag} does not apply to {}, which declares its own notation", rules.name);
    Err(Diagnostic::new(message).hint(format!("leave the flag out, and {remedy}")))
}

/// The `error` of reading a triple, or a better one if the triple has a form of the file's own.
fn with_new_form(error: Diagnostic, rules: &Rules, source: &Arc<Source>) -> Diagnostic {
    let logic = rules.program_logic().ok().flatten();
    match Posed::read(logic.as_deref().unwrap_or(rules), source, None) {
        Ok((_, posed)) if posed.written().is_some() && !rules.syntax.mixfix.is_empty() => {
            Diagnostic::new(format!(
                "`prove` knows only the built-in constructs, and this triple has a form of {}",
                rules.name
            ))
            .hint("`check` and `build` follow your Hoare rules")
        }
        _ => error,
    }
}

/// What is asked about a program.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Asked {
    Nothing,
    /// An answer is to be marked, so a triple needs no flag to be read as one.
    Answer,
    /// A tree is to be built, so a triple is a goal of the file's logic.
    Tree,
}

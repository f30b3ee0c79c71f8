//! Everything that is public. It must keep working for good, so it is small and opaque.

use crate::engine::{self, Stepper};
use crate::model::{self, Diagnostic, Name, Relation, Source};
use crate::render::{Document, Lines, Style};
use crate::rules::{Rules, builtin};
use crate::syntax::{Charset, Header, clean, parse_store};
use std::fmt;
use std::rc::Rc;

/// A rule set: a syntax, a notation, and small-step or big-step rules or both.
#[derive(Clone)]
pub struct Language(Rc<Rules>);

/// What is left of a program, and its store. `Display` writes it in its language's notation.
#[derive(Clone)]
pub struct Configuration {
    rules: Rc<Rules>,
    inner: model::Configuration,
}

/// A proof tree.
#[derive(Clone)]
pub struct Derivation {
    rules: Rc<Rules>,
    root: Rc<model::Derivation>,
}

/// How a run or a derivation ends. Each way but the first comes with its reason.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Outcome {
    /// There is a result.
    Final,
    /// No rule applies.
    Stuck(String),
    /// A configuration or a goal repeats.
    Diverges(String),
    /// A limit was reached first.
    Limit(String),
}

/// The result of [`Configuration::run`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Run {
    /// How it ended.
    pub outcome: Outcome,
    /// How many steps it took.
    pub steps: u64,
    /// The last configuration.
    pub end: Configuration,
}

/// The result of [`Configuration::derive`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Derived {
    /// How it ended.
    pub outcome: Outcome,
    /// The result, or the start if there is none.
    pub end: Configuration,
    /// Partial unless the outcome is final.
    pub tree: Derivation,
}

impl Language {
    /// One of the rule sets that `premise rules` lists, such as `imp`.
    pub fn builtin(name: &str) -> Result<Language, Diagnostic> {
        builtin::load(name).map(Language::of).map_err(Diagnostic::without_usage)
    }

    /// The text of a rule file. It may extend a built-in rule set.
    pub fn from_source(text: &str) -> Result<Language, Diagnostic> {
        let rules = Rules::load(&Source::new("<rules>", clean(text)), &builtin::resolve);
        rules.map(Language::of).map_err(Diagnostic::without_usage)
    }

    /// A program, in a store such as `x = 1, y = -2`. An empty `store` means the one in the
    /// program's `// store:` line, if it has one.
    pub fn parse(&self, program: &str, store: &str) -> Result<Configuration, Diagnostic> {
        let (source, store) =
            (Source::new("<program>", clean(program)), Source::new("<store>", clean(store)));
        let store = match store.text.len() {
            0 => Header::of(&source).store(&source)?,
            length => parse_store(&store, 0..length)?,
        };
        let program = self.0.parse(&source).map_err(Diagnostic::without_usage)?;
        Ok(Configuration { rules: self.0.clone(), inner: self.0.start(program.term, store) })
    }

    fn of(rules: Rules) -> Language {
        Language(Rc::new(rules))
    }
}

impl Configuration {
    /// The term as ASCII source, or `None` for a bare store.
    pub fn term(&self) -> Option<String> {
        self.inner
            .term
            .as_ref()
            .map(|term| self.rules.printer(Charset::Ascii).term(term).to_string())
    }

    /// What a variable holds, in decimal. Integers are unbounded.
    pub fn get(&self, variable: &str) -> Option<String> {
        self.inner.store().get(Name::new(variable)).map(ToString::to_string)
    }

    /// The numbers printed so far, in decimal.
    pub fn output(&self) -> Vec<String> {
        self.inner.store().printed().iter().map(ToString::to_string).collect()
    }

    /// The transition function: each next configuration with its derivation, in the rules' order.
    /// It fails if there are no small-step rules, or if finding the steps meets a limit.
    pub fn successors(&self) -> Result<Vec<(Configuration, Derivation)>, Diagnostic> {
        self.rules.require(Relation::SMALL_STEP).map_err(Diagnostic::without_usage)?;
        let steps = Stepper::new(&self.rules)
            .successors(&self.inner)
            .map_err(|limit| Diagnostic::new(limit.reason().fact()))?;
        Ok(steps
            .into_iter()
            .map(|step| {
                (self.at(step.to), Derivation { rules: self.rules.clone(), root: step.derivation })
            })
            .collect())
    }

    /// Takes the first successor until the run ends, or for `most` steps. It fails only if there
    /// are no small-step rules.
    pub fn run(&self, most: Option<u64>) -> Result<Run, Diagnostic> {
        self.rules.require(Relation::SMALL_STEP).map_err(Diagnostic::without_usage)?;
        let run = engine::run(&self.rules, &self.inner, most, &mut |_| {});
        Ok(Run { outcome: self.outcome(&run.outcome), steps: run.steps, end: self.at(run.end) })
    }

    /// The big-step derivation, with at most `most` goals. It fails only if there are no big-step
    /// rules.
    pub fn derive(&self, most: Option<u64>) -> Result<Derived, Diagnostic> {
        self.rules.require(Relation::BIG_STEP).map_err(Diagnostic::without_usage)?;
        let derived = engine::derive(&self.rules, Relation::BIG_STEP, &self.inner, most);
        let tree = Derivation { rules: self.rules.clone(), root: derived.tree };
        Ok(Derived { outcome: self.outcome(&derived.outcome), end: self.at(derived.end), tree })
    }

    fn at(&self, inner: model::Configuration) -> Configuration {
        Configuration { rules: self.rules.clone(), inner }
    }

    fn outcome(&self, outcome: &engine::Outcome) -> Outcome {
        let printer = self.rules.printer(Charset::Unicode);
        match outcome {
            engine::Outcome::Final => Outcome::Final,
            engine::Outcome::Stuck(failure) => Outcome::Stuck(failure.explain(printer).fact()),
            engine::Outcome::Diverges(repeat) => Outcome::Diverges(repeat.explain(printer).fact()),
            engine::Outcome::Limit(limit) => Outcome::Limit(limit.reason().fact()),
        }
    }
}

impl Derivation {
    /// The names of its rules, in pre-order.
    pub fn rules(&self) -> Vec<&str> {
        self.root.nodes().map(model::Derivation::name).collect()
    }

    /// The tree as text, fitted to this many columns, or to 20 if that is more.
    pub fn render(&self, columns: usize) -> String {
        let style =
            Style::cells(self.rules.printer(Charset::Unicode), columns.clamp(20, 1_000_000));
        let mut page = Lines::new(style.width, Charset::Unicode);
        // Lines in memory cannot fail to be written.
        _ = Document::new(&mut page, style).derivation(&self.root);
        page.drawing.lines.iter().map(|line| format!("{line}\n")).collect()
    }
}

impl fmt::Display for Configuration {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.rules.printer(Charset::Unicode).configuration(&self.inner, None).fmt(f)
    }
}

impl fmt::Debug for Configuration {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl fmt::Debug for Derivation {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.render(100))
    }
}

impl fmt::Debug for Language {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.0.name)
    }
}

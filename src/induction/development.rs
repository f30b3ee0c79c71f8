//! A development is the properties of one file, proved in their order. Each one that is proved is a
//! lemma for those after it.

use super::kernel::{
    Argument, Assistant, CaseSubject, Checker, Lemma, Obstacle, Rejection, Theory, Unassisted,
    WrittenProof,
};
use super::printing::FactPrinter;
use super::reading::read_proof;
use super::search::{Effort, OpenCase, find_argument, standard_lemmas};
use super::shown::ProofPrinter;
use crate::model::{Diagnostic, Source};
use crate::rules::{FactReader, InductionHint, Property, Rules};
use crate::syntax::Charset;

pub struct Development<'d> {
    pub theory: &'d Theory<'d>,
    pub reader: &'d FactReader<'d, 'd>,
    /// The properties that are proved so far.
    pub proved: Vec<Lemma>,
    /// Each standard lemma that has been tried, with its proof if it has one.
    standard: Vec<(Lemma, Option<Argument>)>,
}

/// Why a property has no proof.
pub enum Unproved<T> {
    Obstacle(Obstacle),
    /// What was made of each case that stays open.
    Open(Vec<T>),
}

impl Rules {
    /// The index of the property with this name. Its case does not matter, unless two differ in it.
    pub fn property_named(&self, name: &str) -> Result<usize, Diagnostic> {
        let names = || self.properties.iter().map(|property| property.name.as_str());
        let found = names().position(|other| other == name);
        found.or_else(|| names().position(|other| other.eq_ignore_ascii_case(name))).ok_or_else(
            || {
                let hint = match Vec::from_iter(names()).join(", ") {
                    names if names.is_empty() => "state one under `properties`".into(),
                    names => format!("it has {names}"),
                };
                Diagnostic::new(format!("{} has no property called `{name}`", self.name)).hint(hint)
            },
        )
    }
}

impl<'d> Development<'d> {
    /// Runs `work` on a development of `rules` in which nothing is proved yet.
    pub fn of<T>(rules: &Rules, work: impl FnOnce(&mut Development) -> T) -> Result<T, Obstacle> {
        let theory = Theory::of(rules)?;
        Ok(rules.with_fact_reader(|reader| {
            work(&mut Development {
                theory: &theory,
                reader,
                proved: Vec::new(),
                standard: Vec::new(),
            })
        }))
    }

    pub fn printer(&self, charset: Charset) -> ProofPrinter<'d> {
        let facts =
            FactPrinter { theory: self.theory, printer: self.theory.rules.printer(charset) };
        ProofPrinter { facts, reader: self.reader }
    }

    pub fn claim(&self, property: &Property) -> Result<Lemma, Obstacle> {
        if let Some(free) = property.unquantified() {
            let free = self.theory.rules.printer(Charset::Unicode).term(free);
            return Err(Obstacle(format!(
                "nothing says which `{free}` is meant: write `for all {free}` above the bar, or \
                 `?` for one that is only claimed to exist"
            )));
        }
        let claim =
            self.theory.lemma(&property.name, &property.premises, &property.alternatives)?;
        let obstacle = claim.facts().find_map(|fact| self.theory.obstacle(fact));
        obstacle.map_or(Ok(claim), Err)
    }

    /// Tries to prove `property`, which is then a lemma. `describe` is given each open case.
    pub fn prove<T>(
        &mut self,
        property: &Property,
        effort: Effort,
        describe: impl Fn(&Checker, OpenCase) -> T,
    ) -> Result<WrittenProof, Unproved<T>> {
        let claim = self.claim(property).map_err(Unproved::Obstacle)?;
        let hint = match property.hint {
            Some(InductionHint::Premise(index)) => self
                .theory
                .facts(&property.premises[index])
                .ok()
                .and_then(|mut facts| facts.pop())
                .map(CaseSubject::Derivation),
            Some(InductionHint::Metavariable(name)) => claim
                .variables
                .iter()
                .find(|variable| variable.name == name)
                .copied()
                .map(CaseSubject::Structure),
            None => None,
        };
        let lemmas = [self.standard_lemmas_for(&claim), self.proved.clone()].concat();
        let mut readings = self.theory.readings(&claim);
        let literal = readings.pop().expect("a claim has a reading");
        let checker =
            |claim| Checker { theory: self.theory, lemmas: &lemmas, claim, measure: None };
        let general = readings
            .iter()
            .find_map(|general| find_argument(checker(general), hint.clone(), Effort::Proof).ok());
        let main = match general {
            Some(main) => main,
            None => {
                let described = |open: Vec<_>| {
                    open.into_iter().map(|case| describe(&checker(&literal), case)).collect()
                };
                find_argument(checker(&literal), hint, effort)
                    .map_err(|open| Unproved::Open(described(open)))?
            }
        };
        let proof = WrittenProof { lemmas: self.needed_by(&main), main };
        let proved = self.read_back(&claim, &proof).map_err(|why| {
            Unproved::Obstacle(Obstacle(format!(
                "the search has a proof that the checker does not take: {why}"
            )))
        })?;
        self.proved.push(proved);
        Ok(proof)
    }

    /// The standard lemmas that hold and may help with `claim`. They are not checked yet.
    pub fn standard_lemmas_for(&mut self, claim: &Lemma) -> Vec<Lemma> {
        let mut lemmas: Vec<Lemma> = Vec::new();
        for mut guess in standard_lemmas(self.theory, claim) {
            let relations =
                |lemma: &Lemma| Vec::from_iter(lemma.facts().map(|fact| fact.predicate));
            let is_other = |(old, _): &(Lemma, _), guess: &Lemma| {
                old.name == guess.name && relations(old) != relations(guess)
            };
            let properties = &self.theory.rules.properties;
            while properties.iter().any(|property| property.name == guess.name)
                || self.standard.iter().any(|old| is_other(old, &guess))
            {
                guess.name.push('\'');
            }
            if self.standard.iter().all(|(old, _)| old.name != guess.name) {
                let known = [lemmas.clone(), self.proved.clone()].concat();
                let checker =
                    Checker { theory: self.theory, lemmas: &known, claim: &guess, measure: None };
                let argument = find_argument(checker, None, Effort::Guess).ok();
                self.standard.push((guess.clone(), argument));
            }
            let proved = self
                .standard
                .iter()
                .find(|(old, argument)| old.name == guess.name && argument.is_some());
            lemmas.extend(proved.map(|(lemma, _)| lemma.clone()));
        }
        lemmas
    }

    /// The standard lemmas that `argument` cites, with those that they cite, each with its proof.
    pub fn needed_by(&self, argument: &Argument) -> Vec<(Lemma, Argument)> {
        self.with_their_lemmas(argument.body.citations())
    }

    /// The standard lemmas with these `names`, with those that they cite, each with its proof.
    pub fn with_their_lemmas<'n>(&'n self, mut names: Vec<&'n str>) -> Vec<(Lemma, Argument)> {
        let mut needed = Vec::new();
        for (lemma, argument) in self.standard.iter().rev() {
            if let Some(argument) = argument
                && names.contains(&lemma.name.as_str())
            {
                names.extend(argument.body.citations());
                needed.insert(0, (lemma.clone(), argument.clone()));
            }
        }
        needed
    }

    /// Prints `proof`, reads the text, and checks what was read.
    fn read_back(&self, claim: &Lemma, proof: &WrittenProof) -> Result<Lemma, String> {
        let source = Source::new("the proof", self.printer(Charset::Unicode).text(proof));
        let read = read_proof(self.theory, self.reader, &source, &source.text, &[]);
        let place = |rejection: &Rejection| {
            format!(
                "at `{}`",
                source.text.lines().nth(rejection.line.saturating_sub(1)).unwrap_or("").trim()
            )
        };
        self.check(
            claim,
            &read.map_err(|error| error.brief())?,
            &mut || Box::new(Unassisted),
            &place,
        )
    }

    /// Checks the lemmas of `proof`, and then that it proves `claim`. Returns the reading of the
    /// claim that is proved, or else what `word` makes of the rejection.
    pub fn check<E>(
        &self,
        claim: &Lemma,
        proof: &WrittenProof,
        assistant: &mut dyn FnMut() -> Box<dyn for<'c> Assistant<'c>>,
        word: &dyn Fn(&Rejection) -> E,
    ) -> Result<Lemma, E> {
        let mut lemmas = self.proved.clone();
        for (lemma, argument) in proof
            .lemmas
            .iter()
            .map(|(lemma, argument)| (lemma, argument))
            .chain([(claim, &proof.main)])
        {
            let readings = self.theory.readings(lemma);
            let mut rejections = Vec::new();
            let proved = readings.iter().find(|reading| {
                let result =
                    Checker::check(self.theory, &lemmas, reading, argument, &mut *assistant());
                result.map_err(|rejection| rejections.push(rejection)).is_ok()
            });
            let proved = proved.cloned().ok_or_else(|| {
                word(
                    rejections
                        .iter()
                        .rev()
                        .max_by_key(|rejection| rejection.line)
                        .expect("each reading was rejected"),
                )
            })?;
            drop(rejections);
            lemmas.push(proved);
        }
        Ok(lemmas.pop().expect("the claim is the last"))
    }
}

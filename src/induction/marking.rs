//! This module marks the written proofs of one property.

use super::development::Development;
use super::diagnosis::{Diagnosis, Sketches};
use super::kernel::{
    Assistant, Checker, Justification, Knowledge, Lemma, Obstacle, ProofBlock, Statement,
    Unassisted, WrittenProof,
};
use super::reading::read_proof;
use super::search::{Effort, TRANSITIVITY, fill_in};
use crate::engine::test_property;
use crate::model::{Diagnostic, Source, plural};
use crate::practice::{Checked, Fault, Mistake, MistakeKind, plain_proof};
use crate::rules::{Property, Rules};
use crate::syntax::Charset;
use std::sync::Arc;

struct Sketcher;

impl<'c> Assistant<'c> for Sketcher {
    fn fill_in(&mut self, checker: &Checker<'c>, known: &Knowledge<'c>) -> Option<ProofBlock> {
        fill_in(*checker, known)
    }
}

/// The marking of proofs of one property, which all share the proofs of those before it.
struct ProofMarker<'m, 'd> {
    development: &'m mut Development<'d>,
    /// The properties before the claim.
    earlier: &'d [Property],
    /// How many of those the search has tried.
    tried: usize,
    claim: Lemma,
    sketches: Sketches,
    charset: Charset,
}

/// Marks each of `answers` as a proof of the property of `rules` with this `name`. An answer that
/// cannot be read has an error in place of a mark.
pub fn mark_proofs(
    rules: &Rules,
    name: &str,
    answers: Vec<Result<Arc<Source>, Diagnostic>>,
    sketches: Sketches,
    charset: Charset,
) -> Result<Vec<Result<Checked, Diagnostic>>, Diagnostic> {
    let answers = Vec::from_iter(answers.into_iter().map(|answer| plain_proof(&answer?, rules)));
    let mentioned = String::from_iter(answers.iter().flatten().map(|answer| answer.text.as_str()));
    let rules = rules.with_theorems(&mentioned)?;
    let index = rules.property_named(name)?;
    let marks = Development::of(&rules, |development| {
        let claim = development.claim(&rules.properties[index])?;
        let earlier = &development.theory.rules.properties[..index];
        let mut marker = ProofMarker { development, earlier, tried: 0, claim, sketches, charset };
        Ok(answers
            .iter()
            .map(|answer| marker.mark(answer.as_ref().map_err(Clone::clone)?))
            .collect())
    });
    Ok(marks.and_then(|marks| marks).unwrap_or_else(|Obstacle(why)| {
        let undecided = || {
            Checked::of_fault(Fault::undecided(
                1,
                format!("no proof of {name} can be checked, as {why}"),
            ))
        };
        answers.into_iter().map(|answer| answer.and_then(|_| undecided())).collect()
    }))
}

impl ProofMarker<'_, '_> {
    fn mark(&mut self, answer: &Arc<Source>) -> Result<Checked, Diagnostic> {
        let Development { theory, reader, .. } = *self.development;
        let mut proof = read_proof(theory, reader, answer, &answer.text, &[TRANSITIVITY])?;
        let cases = proof.main.body.cases().len();
        let is_sketch = self.sketches == Sketches::FilledIn;
        let cited = Vec::from_iter(arguments(&proof).flat_map(|block| block.citations()));
        let last = self
            .earlier
            .iter()
            .rposition(|property| is_sketch || cited.contains(&property.name.as_str()));
        while last.is_some_and(|last| self.tried <= last) {
            _ = self.development.prove(&self.earlier[self.tried], Effort::Proof, |_, _| ());
            self.tried += 1;
        }
        let forbidden = self.forbidden_citation(&proof);
        if is_sketch || cited.contains(&TRANSITIVITY) {
            // A proof may join the runs of its premises, though its conclusion has no run.
            let conclusion = Statement::all_of(self.claim.facts().cloned());
            let standard =
                self.development.standard_lemmas_for(&Lemma { conclusion, ..self.claim.clone() });
            proof.lemmas.splice(
                ..0,
                self.development
                    .with_their_lemmas(standard.iter().map(|lemma| lemma.name.as_str()).collect()),
            );
        }
        let diagnosis = Diagnosis {
            printer: self.development.printer(self.charset).facts,
            sketches: self.sketches,
        };
        let mut assistant = || -> Box<dyn for<'c> Assistant<'c>> {
            if is_sketch { Box::new(Sketcher) } else { Box::new(Unassisted) }
        };
        let checked = self.development.check(&self.claim, &proof, &mut assistant, &|rejection| {
            (rejection.line, diagnosis.fault(rejection))
        });
        match (checked, forbidden) {
            (Err((line, fault)), forbidden)
                if forbidden.as_ref().is_none_or(|(first, _)| line < *first) =>
            {
                Checked::of_fault(fault)
            }
            (_, Some((_, fault))) => Checked::of_fault(fault),
            _ => {
                let cases = if cases == 0 {
                    String::new()
                } else {
                    format!(" with {}", plural(cases, "case"))
                };
                Ok(Checked::Correct(
                    format!("a proof of {}{cases}", self.claim.name),
                    Default::default(),
                ))
            }
        }
    }

    /// The first line that cites a property which is not proved before the claim, with its fault.
    fn forbidden_citation(&self, proof: &WrittenProof) -> Option<(usize, Fault)> {
        let Development { theory, proved, .. } = &*self.development;
        let claims = proof.lemmas.iter().map(|(lemma, _)| lemma).chain([&self.claim]);
        for (index, (claim, block)) in claims.zip(arguments(proof)).enumerate() {
            let is_usable = |name: &String| {
                let mut lemmas =
                    proved.iter().chain(proof.lemmas[..index].iter().map(|(lemma, _)| lemma));
                lemmas.any(|lemma| lemma.name == *name)
                    || theory.all_rules().any(|rule| rule.lemma.name == *name)
            };
            for line in block.all_lines() {
                for part in line.justification.parts() {
                    if let Justification::Citation(name) = part
                        && !is_usable(name)
                        && let Some(fault) = self.fault_of_citing(name, claim, line.line)
                    {
                        return Some((line.line, fault));
                    }
                }
            }
        }
        None
    }

    fn fault_of_citing(&self, name: &str, claim: &Lemma, line: usize) -> Option<Fault> {
        let rules = self.development.theory.rules;
        let wrong = |reason| {
            Some(Mistake { line, kind: MistakeKind::Circular, reason, correction: None }.into())
        };
        if name == claim.name || name == self.claim.name {
            return wrong(format!(
                "{name} is what is being proved. For a smaller instance of the claim, write `by IH`"
            ));
        }
        let property = rules.properties.iter().find(|property| property.name == name)?;
        if !self.earlier.iter().any(|earlier| earlier.name == name) {
            wrong(format!(
                "{name} comes after {}, and may rest on it. Cite an earlier property, or prove a \
                 `Lemma` of your own",
                self.claim.name
            ))
        } else if test_property(rules, property, 1, super::proving::GOALS).counterexample.is_some()
        {
            let reason = format!(
                "{name} is false, and so shows nothing. `premise rules --prove {name}` gives a \
                 counterexample"
            );
            Some(
                Mistake { line, kind: MistakeKind::DoesNotFollow, reason, correction: None }.into(),
            )
        } else {
            Some(Fault::undecided(
                line,
                format!("{name} is cited, and no proof of it was found. Prove it as a `Lemma`"),
            ))
        }
    }
}

/// The body of each lemma of `proof`, and last that of the claim.
fn arguments(proof: &WrittenProof) -> impl Iterator<Item = &ProofBlock> {
    proof
        .lemmas
        .iter()
        .map(|(_, argument)| argument)
        .chain([&proof.main])
        .map(|argument| &argument.body)
}

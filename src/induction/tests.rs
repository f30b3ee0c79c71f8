//! No false claim is proved. These tests compare the kernel with the engine, which runs the rules
//! and shares no reasoning with it.

use super::counterexamples::{Convention, step_as_claim, tried};
use super::development::Development;
use super::kernel::{Assistant, Knowledge, Lemma, ProofLine};
use super::reading::read_proof;
use super::search::Effort;
use super::{Sketches, mark_proofs};
use crate::engine::test_property;
use crate::model::Source;
use crate::practice::Checked;
use crate::rules::{Rules, builtin};
use crate::syntax::Charset;
use oorandom::Rand32;
use std::cell::RefCell;
use std::rc::Rc;

const TYPED_ARITHMETIC: &str = include_str!("../../tests/user/theorems/typed-arith.rules");
const GOALS: u64 = 3_000;

fn text_of(name: &str) -> String {
    builtin::source(name).map_or(TYPED_ARITHMETIC.into(), |source| source.text.clone())
}

fn loaded(text: &str) -> Option<Rules> {
    Rules::load(&Source::new("mutant.rules", text), &builtin::resolve).ok()?.with_theorems("").ok()
}

/// The text of the proof of each property that has one.
fn proofs(rules: &Rules) -> Vec<Option<String>> {
    let found = Development::of(rules, |development| {
        let proof = |property| {
            let proof = development.prove(property, Effort::Guess, |_, _| ()).ok()?;
            Some(development.printer(Charset::Unicode).text(&proof))
        };
        rules.properties.iter().map(proof).collect()
    });
    found.unwrap_or_else(|_| vec![None; rules.properties.len()])
}

fn is_correct(rules: &Rules, name: &str, proof: &str) -> bool {
    let answers = vec![Ok(Source::new("proof", proof))];
    let marks = mark_proofs(rules, name, answers, Sketches::Refused, Charset::Unicode);
    matches!(marks.as_deref(), Ok([Ok(Checked::Correct(..))]))
}

/// `text` with one of its `candidates` lines changed: a fact is dropped, or a word takes the place
/// of another one from nearby.
fn mutated(text: &str, candidates: &[usize], random: &mut Rand32) -> String {
    let mut below = |bound: usize| random.rand_range(0..bound as u32) as usize;
    let mut lines = Vec::from_iter(text.lines().map(String::from));
    let index = candidates[below(candidates.len())];
    let words = |line: &str| {
        let pieces =
            line.split(|c: char| !c.is_alphanumeric() && c != '\'').filter(|word| !word.is_empty());
        Vec::from_iter(
            pieces.map(|word| (word.as_ptr() as usize - line.as_ptr() as usize, word.to_string())),
        )
    };
    let nearby = words(&lines[index.saturating_sub(2)..(index + 3).min(lines.len())].join(" "));
    let line = &mut lines[index];
    let facts = Vec::from_iter(
        line.trim().split("   ").filter(|fact| !fact.trim().is_empty()).map(String::from),
    );
    let in_line = words(line);
    if below(4) == 0 || in_line.is_empty() {
        *line = line.replacen(&facts[below(facts.len())], "// ", 1).replace("//    ", "");
    } else {
        let (start, old) = &in_line[below(in_line.len())];
        let alike = Vec::from_iter(
            nearby
                .iter()
                .filter(|(_, word)| word != old && word.chars().next() == old.chars().next()),
        );
        let new = if alike.is_empty() || below(4) == 0 {
            &nearby[below(nearby.len())].1
        } else {
            &alike[below(alike.len())].1
        };
        line.replace_range(*start..start + old.len(), new);
    }
    lines.join("\n")
}

/// The lines of a rule file that stand next to a bar.
fn lines_of_rules(text: &str) -> Vec<usize> {
    let lines = Vec::from_iter(text.lines().map(str::trim));
    let is_bar = |index: usize| lines.get(index).is_some_and(|line| line.starts_with("---"));
    (1..lines.len())
        .filter(|index| !lines[*index].is_empty() && (is_bar(index - 1) || is_bar(index + 1)))
        .collect()
}

#[test]
fn what_has_a_counterexample_is_not_proved_and_its_old_proof_does_not_check() {
    for (name, count) in [("peano", 25), ("aexp", 15), ("typed", 25), ("stlc", 20)] {
        let text = text_of(name);
        let sound = loaded(&text).unwrap();
        let sound_proofs = proofs(&sound);
        let random = &mut Rand32::new(7);
        let mutants = std::iter::repeat_with(|| mutated(&text, &lines_of_rules(&text), random));
        let mut refuted = 0;
        for (mutant, rules) in
            mutants.filter_map(|mutant| Some((mutant.clone(), loaded(&mutant)?))).take(count)
        {
            for ((property, proof), old) in
                rules.properties.iter().zip(proofs(&rules)).zip(&sound_proofs)
            {
                if test_property(&rules, property, 1, GOALS).counterexample.is_some() {
                    refuted += 1;
                    assert_eq!(proof, None, "{} is false of\n{mutant}", property.name);
                    let old = old.as_ref().expect("the sound file has a proof");
                    assert!(
                        !is_correct(&rules, &property.name, old),
                        "{old}\nchecks under\n{mutant}"
                    );
                }
            }
        }
        assert!(refuted >= count / 3, "only {refuted} claims about mutants of {name} were refuted");
    }
}

/// Notes each line that the kernel accepts, as the claim that the facts before it give it.
struct Witness(Rc<RefCell<Vec<Lemma>>>);

impl<'c> Assistant<'c> for Witness {
    fn note(&mut self, known: &Knowledge<'c>, line: &ProofLine) {
        let new = known.sequent.new_variables(line.statement.facts());
        self.0.borrow_mut().push(step_as_claim(
            &known.sequent,
            &line.statement,
            &new,
            Convention::Stated,
        ));
    }
}

#[test]
fn each_accepted_line_holds_of_random_instances_also_in_a_mutated_proof() {
    for name in ["peano", "aexp", "typed", "stlc"] {
        let rules = loaded(&text_of(name)).unwrap();
        let random = &mut Rand32::new(11);
        let mut seen = Vec::new();
        let mut with_cases = 0;
        Development::of(&rules, |development| {
            for property in &rules.properties {
                let claim = development.claim(property).unwrap();
                let proof = development
                    .prove(property, Effort::Proof, |_, _| ())
                    .ok()
                    .expect("it is a theorem");
                let printer = development.printer(Charset::Unicode);
                let text = printer.text(&proof);
                let lines = Vec::from_iter(
                    text.lines()
                        .enumerate()
                        .filter(|(_, line)| !line.is_empty())
                        .map(|(index, _)| index),
                );
                let proved = development.proved.pop().unwrap();
                let steps = Rc::new(RefCell::new(Vec::new()));
                for text in [text.clone()]
                    .into_iter()
                    .chain((0..30).map(|_| mutated(&text, &lines, random)))
                {
                    let source =
                        Source::new("proof", crate::syntax::Comments::Slashed.blanked(&text));
                    if let Ok(proof) = read_proof(
                        development.theory,
                        development.reader,
                        &source,
                        &source.text,
                        &[],
                    ) {
                        _ = development.check(
                            &claim,
                            &proof,
                            &mut || Box::new(Witness(steps.clone())),
                            &|_| (),
                        );
                    }
                }
                development.proved.push(proved);
                for step in steps.take() {
                    let shown = printer.facts.paragraph(&step, "").join("\n");
                    if !seen.contains(&shown)
                        && let Some(trial) = tried(development.theory, &step, GOALS / 6)
                    {
                        assert!(
                            trial.counterexample.is_none(),
                            "in {}, this step is false:\n{shown}",
                            property.name
                        );
                        with_cases += usize::from(trial.tried > 0);
                    }
                    seen.push(shown);
                }
            }
        })
        .unwrap();
        assert!(with_cases >= 20, "only {with_cases} steps about {name} were tried on any case");
    }
}

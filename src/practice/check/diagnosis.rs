//! Naming the mistake in a node that is no instance of its rule.

use super::nodes::{Diagnosis, NodeChecker};
use super::wording::Wording;
use crate::engine::{Inference, InferenceRequest, Misfit, Refusal};
use crate::model::{Judgement, Unknown, plural};
use crate::practice::check::mistake::{Mistake, MistakeKind};
use crate::practice::orders::in_some_order;
use crate::practice::read::claims::{Citation, Claim};
use crate::practice::read::legend::is_lettered;
use crate::rules::Rule;

impl<'a> NodeChecker<'a> {
    /// The mistake in the claim with this index, which is no instance of a rule that it cites.
    pub fn diagnosis(&self, index: usize) -> Diagnosis {
        let claim = &self.claims[index];
        let at_once = |mistake| Diagnosis { mistake, premises_first: 0 };
        if claim.citation == Citation::NoRule
            && !claim.has_gap()
            && self.instance(&Claim { citation: Citation::Unsaid, ..claim.clone() }).is_some()
        {
            return Diagnosis {
                mistake: MistakeKind::WrongRule.at(claim.line, "a rule does apply here"),
                premises_first: claim.premises.len(),
            };
        }
        if claim.has_gap() || [Citation::Open, Citation::NoRule].contains(&claim.citation) {
            let reason =
                "this goal is still open; if it cannot be proved, end with a line `no derivation`";
            return Diagnosis {
                mistake: MistakeKind::StoppedEarly.at(claim.line, reason),
                premises_first: claim.premises.len(),
            };
        }
        let cited = self.cited(claim);
        let premises = self.premises(claim);
        let fitted =
            cited.iter().filter_map(|rule| self.fit(rule, &claim.judgement, &premises)?.err());
        let refusal = fitted
            .reduce(Refusal::closer)
            .filter(|refusal| !matches!(refusal.misfit, Misfit::Form));
        let formed = cited.iter().copied().find(|rule| self.has_form(rule, claim));
        if let Some(mistake) = self.misnamed(claim, &cited, formed, refusal.as_ref()) {
            return at_once(mistake);
        }
        let Some(refusal) = refusal else {
            let rule = formed.expect("any other rule is the wrong one");
            return at_once(
                self.misplaced(claim, rule).unwrap_or_else(|| self.miscounted(claim, rule)),
            );
        };
        let fits = |premises: &[Judgement]| {
            cited.iter().any(|rule| {
                self.fit(rule, &claim.judgement, premises).is_some_and(|fit| fit.is_ok())
            })
        };
        // A wrong result may happen to suit the rule in another order.
        let is_about_order = matches!(refusal.misfit, Misfit::Subject)
            || claim.premises.iter().all(|premise| self.is_sound(&self.claims[*premise]));
        if is_about_order && in_some_order(&mut premises.clone(), &fits) {
            let rule = &refusal.attempt.rule;
            let lines: Vec<_> = rule.judgements().map(|premise| self.quoted(premise)).collect();
            let name = self.tutor.name(rule);
            let reason = format!("{name} has {}", lines.join(", and then "));
            return at_once(MistakeKind::PremiseOrder.at(claim.line, reason));
        }
        self.blame(index, &refusal)
    }

    /// The wording for one who has seen the lettered unknowns of the answer.
    pub(super) fn wording(&self) -> Wording<'a> {
        Wording {
            tutor: self.tutor,
            letter: &|unknown: Unknown| is_lettered(unknown).then_some(unknown.number),
        }
    }

    fn quoted(&self, judgement: &Judgement) -> String {
        self.wording().quoted(judgement)
    }

    /// Why `rule` cannot conclude `claim`, whatever its premises are, if it cannot.
    fn open_refusal(&self, rule: &Rule, claim: &Claim) -> Option<Refusal> {
        self.inferrer.ways(rule, &claim.judgement, &self.known, InferenceRequest::open(1)).err()
    }

    /// Applies `rule` to the claim's conclusion alone, as far as that goes.
    fn opened(&self, rule: &Rule, claim: &Claim) -> Inference {
        let ways =
            self.inferrer.ways(rule, &claim.judgement, &self.known, InferenceRequest::open(1));
        ways.map_or_else(|refusal| *refusal.attempt, |mut all| all.swap_remove(0))
    }

    fn has_form(&self, rule: &Rule, claim: &Claim) -> bool {
        self.open_refusal(rule, claim).is_none_or(|refusal| !matches!(refusal.misfit, Misfit::Form))
    }

    /// The mistake, if the cited rule does not exist, is about another form, or is not the rule
    /// that the node follows. `formed` is the first of `cited` whose conclusion has the form of the
    /// claim.
    fn misnamed(
        &self,
        claim: &Claim,
        cited: &[&Rule],
        formed: Option<&Rule>,
        refusal: Option<&Refusal>,
    ) -> Option<Mistake> {
        let goal = &claim.judgement;
        let premises = self.premises(claim);
        let is_other =
            |rule: &&Rule| cited.iter().all(|named| named.schema.name != rule.schema.name);
        let fits = |rule: &&Rule| self.fit(rule, goal, &premises).is_some_and(|fit| fit.is_ok());
        let right =
            self.inferrer.candidates(goal, &self.known).into_iter().filter(is_other).find(fits);
        let reason = match (&claim.citation, formed, refusal) {
            (Citation::Rule(name), ..) if cited.is_empty() => {
                self.tutor.no_such_rule(goal.relation, name)
            }
            (Citation::Unsaid, None, _) => format!("no rule concludes {}", self.quoted(goal)),
            (_, None, _) => self.wording().explain_form(cited, goal),
            _ if right.is_none() => return None,
            (_, _, Some(refusal)) => self.wording().explain(refusal, &premises).1,
            (_, Some(rule), None) => self.premise_counts(rule, claim),
        };
        let fails_condition = refusal
            .is_some_and(|refusal| matches!(refusal.misfit, Misfit::Line(..)))
            && goal.relation.is_run();
        let mistake =
            if fails_condition { MistakeKind::SideCondition } else { MistakeKind::WrongRule }
                .at(claim.line, reason);
        Some(match right {
            Some(rule) => mistake.corrected(self.outline_line(&rule.schema.name, goal)),
            None => mistake,
        })
    }

    /// `judgement` after the name of its `rule`, as a line of an outline.
    fn outline_line(&self, rule: &str, judgement: &Judgement) -> String {
        let printer = self.tutor.printer;
        format!(
            "{} {}",
            printer.rule_name(rule),
            printer.judgement(&self.tutor.as_written(rule, judgement), [None; 2])
        )
    }

    /// "ADD has 2 premises, and this has 1"
    fn premise_counts(&self, rule: &Rule, claim: &Claim) -> String {
        let name = self.tutor.name(&rule.schema);
        let count = self.opened(rule, claim).rule.judgements().count();
        format!("{name} has {}, and this has {}", plural(count, "premise"), claim.premises.len())
    }

    /// The mistake, if the premise that is missing is indented under the last premise that is
    /// there.
    fn misplaced(&self, claim: &Claim, rule: &Rule) -> Option<Mistake> {
        let last = &self.claims[*claim.premises.last()?];
        let stray = &self.claims[*last.premises.last()?];
        let premises = [self.premises(claim), vec![stray.judgement.clone()]].concat();
        self.fit(rule, &claim.judgement, &premises)?.ok()?;
        let count = self.premise_counts(rule, claim);
        let line = stray.line;
        let reason =
            format!("{count}: line {line} belongs beside line {}, not under it", last.line);
        Some(MistakeKind::MissingPremise.at(claim.line, reason))
    }

    /// The mistake in a claim that has more premises than `rule`, or fewer.
    fn miscounted(&self, claim: &Claim, rule: &Rule) -> Mistake {
        let premises = self.premises(claim);
        let count = self.premise_counts(rule, claim);
        let mut inference = self.opened(rule, claim);
        let serves = |(wanted, written): &(&Judgement, &Judgement)| {
            let pairs = wanted.given().into_iter().zip(written.given());
            wanted.relation == written.relation
                && self.inferrer.unified(&inference.known, pairs).is_some()
        };
        // The first place at which the written premises differ from the rule's.
        let place = inference.premises.iter().zip(&premises).take_while(serves).count();
        let schema = inference.rule.clone();
        let general: Vec<_> = schema.judgements().collect();
        if premises.len() > general.len() {
            let is_extra = |place: &usize| {
                let others = [&premises[..*place], &premises[place + 1..]].concat();
                self.fit(rule, &claim.judgement, &others).is_some_and(|fit| fit.is_ok())
            };
            let place = (0..premises.len()).rfind(is_extra).unwrap_or(place);
            return MistakeKind::ExtraPremise.at(self.claims[claim.premises[place]].line, count);
        }
        for (wanted, given) in inference.premises.iter().zip(&premises).take(place) {
            let results = wanted.to.as_ref().zip(given.to.as_ref());
            if let Some(known) = results.and_then(|(wanted, given)| {
                self.inferrer.unified_sides(&inference.known, wanted, given)
            }) {
                inference.known = known;
            }
        }
        let Some(needed) = general.get(place) else {
            return MistakeKind::WrongRule.at(claim.line, count);
        };
        let reason = format!("{count}: it needs {}", self.quoted(needed));
        let mistake = MistakeKind::MissingPremise.at(claim.line, reason);
        match inference.premises.get(place) {
            Some(missing) => mistake.corrected(self.wording().judgement(&inference, missing)),
            None => mistake,
        }
    }

    /// A premise that is about the wrong thing is at fault itself. Anything else is the node's
    /// fault, if the premises before it are right.
    fn blame(&self, index: usize, refusal: &Refusal) -> Diagnosis {
        let claim = &self.claims[index];
        let attempt = &refusal.attempt;
        let wording = self.wording();
        let (kind, reason) = wording.explain(refusal, &self.premises(claim));
        let posed = attempt.premises.len();
        let mistake = kind.at(claim.line, reason);
        match &refusal.misfit {
            Misfit::Subject => {
                let premise = &self.claims[claim.premises[posed - 1]];
                let is_node_at_fault = kind == MistakeKind::WrongPremise
                    && self.is_chosen(index)
                    && self.is_sound(premise);
                let line = if is_node_at_fault { claim.line } else { premise.line };
                let right = wording.judgement(attempt, &attempt.premises[posed - 1]);
                let mistake = Mistake { line, ..mistake };
                Diagnosis {
                    mistake: if is_node_at_fault { mistake } else { mistake.corrected(right) },
                    premises_first: posed - 1,
                }
            }
            Misfit::Results(results) => {
                let right = Judgement { to: Some(results.clone()), ..claim.judgement.clone() };
                let name = self.tutor.name(&attempt.rule);
                let mistake =
                    mistake.corrected(format!("{name} {}", wording.judgement(attempt, &right)));
                Diagnosis { mistake, premises_first: posed }
            }
            _ => Diagnosis { mistake, premises_first: posed },
        }
    }

    /// Whether `claim` follows from its premises by a rule that it cites, or says what the part
    /// that it refers to says.
    fn is_sound(&self, claim: &Claim) -> bool {
        let Some(part) = &claim.part else { return self.instance(claim).is_some() };
        let mut readings = part.root.into_iter().flat_map(|root| self.claims[root].readings());
        readings.any(|reading| self.match_goal(reading, &claim.judgement).is_ok())
    }

    /// Whether the rule below a node left to the writer what the node is about. The node may then
    /// be wrong without that showing below.
    fn is_chosen(&self, index: usize) -> bool {
        let below = |claim: &Claim| claim.premises.iter().position(|premise| *premise == index);
        let Some((parent, place)) =
            self.claims.iter().find_map(|claim| Some((claim, below(claim)?)))
        else {
            return false;
        };
        self.cited(parent).into_iter().any(|rule| {
            let ways = self.inferrer.ways(
                rule,
                &parent.judgement.goal(),
                &self.known,
                InferenceRequest::open(1),
            );
            ways.into_iter().flatten().any(|inference| {
                let posed = inference.premises.get(place).into_iter().flat_map(Judgement::given);
                let mut unknowns = posed
                    .flat_map(|part| Vec::from_iter(inference.known.resolved(part).unknowns()));
                unknowns.any(|unknown| !self.inferrer.inference_context().is_rigid(unknown))
            })
        })
    }
}

//! Each method here writes the JSON fields of one kind of report.

use super::values::{ConfigurationValue, InferenceValue, configuration, derivation, store};
use super::writer::Json;
use crate::agreement::Agreement;
use crate::denotation::{Iterates, NoDenotation};
use crate::engine::TestProgram;
use crate::engine::{
    AllResults, Audit, ConfigurationKind, DerivationResult, EvaluationOutcome, Excerpt, Finding,
    FinishedRun, Graph, PropertyTrial, Step, value,
};
use crate::hoare::{Equivalence, Obligation, Proof, ProofVerdict, Termination, Verification};
use crate::induction::{OpenGoal, Theorem, TheoremVerdict};
use crate::model::{Configuration, Derivation, Name, Relation, Schema, Span, Term};
use crate::practice::Exercise;
use crate::render::subjects::denotation::equation_text;
use crate::render::subjects::exercises::{Solutions, asked};
use crate::render::subjects::{ast, audit, equivalence, proof, properties, sheet};
use crate::rules::semantics::{Equation, SemanticFunction};
use crate::rules::{Rules, Strategy, System};
use crate::syntax::symbols::in_ascii;
use crate::syntax::{Position, Printer};
use crate::validity::Validity;
use serde::Serialize;
use serde_json::{Value, json};
use std::io::{self};
use std::rc::Rc;

#[derive(Serialize)]
struct TransitionValue<'a> {
    to: ConfigurationValue,
    #[serde(skip_serializing_if = "Option::is_none")]
    label: Option<String>,
    derivation: Vec<InferenceValue<'a>>,
}

impl Json<'_> {
    pub fn outcome(
        &mut self,
        rules: &Rules,
        outcome: &EvaluationOutcome,
        end: &Configuration,
    ) -> io::Result<()> {
        self.field("outcome", outcome.name())?;
        self.field("end", configuration(end, self.printer))?;
        self.field(
            "value",
            matches!(outcome, EvaluationOutcome::Final).then(|| value(rules, end, self.printer)),
        )?;
        self.field("reason", outcome.reason(self.printer).map(|why| why.to_string()))
    }

    pub fn run(&mut self, rules: &Rules, run: &FinishedRun) -> io::Result<()> {
        self.field("steps", run.steps)?;
        self.outcome(rules, &run.outcome, &run.end)
    }

    /// Writes the line of each term of a file, and how the term's run ends.
    pub fn runs(&mut self, runs: &[(usize, &Rules, &FinishedRun)]) -> io::Result<()> {
        self.list_with("results", runs.iter(), |out, (line, rules, run)| {
            let mut buffer = Vec::new();
            let mut json = Json::open(&mut buffer, Some(rules))?;
            json.field("line", line)?;
            json.run(rules, run)?;
            json.close()?;
            let mut fields: serde_json::Map<_, _> = serde_json::from_slice(&buffer)?;
            fields.retain(|name, _| name != "version");
            Ok(serde_json::to_writer(out, &fields)?)
        })
    }

    pub fn trace(&mut self, rules: &Rules, mut excerpt: Excerpt) -> io::Result<()> {
        let printer = self.printer;
        excerpt.is_verbose = true;
        self.field("first_step", excerpt.first + 1)?;
        self.field("start", configuration(&excerpt.start, printer))?;
        self.list_with("transitions", &mut excerpt, |out, step| {
            let derivation = derivation(&step.derivation, printer).collect();
            let label = step.label.as_ref().map(|label| printer.term(label).to_string());
            Ok(serde_json::to_writer(
                out,
                &TransitionValue { to: configuration(&step.to, printer), label, derivation },
            )?)
        })?;
        self.run(rules, excerpt.run)
    }

    pub fn results(&mut self, all: &AllResults) -> io::Result<()> {
        let printer = self.printer;
        let conclusions = all
            .conclusions
            .iter()
            .map(|conclusion| printer.judgement(conclusion, [None; 2]).to_string());
        self.field("outcome", if all.limit.is_some() { "limit" } else { "final" })?;
        self.field("reason", all.limit.map(|limit| limit.reason().to_string()))?;
        self.field("conclusions", conclusions.collect::<Vec<_>>())
    }

    pub fn derived(&mut self, rules: &Rules, derived: &DerivationResult) -> io::Result<()> {
        self.outcome(rules, &derived.outcome, &derived.end)?;
        if !rules.notation.is_transition(derived.tree.conclusion.relation) {
            let printer = self.printer;
            let results =
                derived.results(rules).into_iter().map(|result| printer.term(result).to_string());
            self.field("judgement", derived.tree.conclusion.relation.name())?;
            self.field("results", results.collect::<Vec<_>>())?;
        }
        self.list("derivation", derivation(&derived.tree, self.printer))
    }

    pub fn tree(&mut self, tree: &Derivation) -> io::Result<()> {
        self.field("judgement", tree.conclusion.relation.name())?;
        self.list("derivation", derivation(tree, self.printer))
    }

    pub fn denotation(
        &mut self,
        rules: &Rules,
        start: &Configuration,
        meaning: &Result<Configuration, NoDenotation>,
    ) -> io::Result<()> {
        let lack = match meaning {
            Ok(end) => return self.outcome(rules, &EvaluationOutcome::Final, end),
            Err(lack) => lack,
        };
        self.field("outcome", lack.name())?;
        self.field("end", configuration(start, self.printer))?;
        self.field("value", ())?;
        self.field("reason", lack.reason().to_string())
    }

    pub fn iterates(&mut self, iterates: &Iterates) -> io::Result<()> {
        let printer = self.printer;
        // A recursion need not be about stores, and anything else is written as text.
        let store = |value: &Term| {
            value.as_store().map_or_else(|| json!(printer.term(value).as_str()), store)
        };
        let rows = iterates.rows.iter().map(|row| {
            let cell = row.cell(iterates.count);
            let words = |lack: NoDenotation| lack.reason().to_string();
            json!({
                "store": store(&row.argument),
                "defined_at": row.defined_at(),
                "result": cell.ok().map(store),
                "error": cell.err().filter(|lack| *lack != NoDenotation::Bottom).map(words),
            })
        });
        self.list("iterates", rows)
    }

    pub fn proof(&mut self, proof: &Proof, verification: &Verification) -> io::Result<()> {
        let printer = self.printer;
        let verdict = &verification.verdict;
        self.field("verdict", verdict.name())?;
        self.field("reason", proof::verdict(verification, printer).as_str())?;
        self.field(
            "counterexample",
            if let ProofVerdict::Refuted { start, .. } = verdict {
                Some(store(start))
            } else {
                None
            },
        )?;
        if let ProofVerdict::Refuted { start, .. } = verdict
            && start.input().len() > 0
        {
            self.field("input", Vec::from_iter(start.input().map(ToString::to_string)))?;
        }
        self.field("total", verification.termination == Termination::Claimed)?;
        self.field("first_failure", verification.first_failure().map(|(index, _)| index))?;
        let obligations = proof.obligations.iter().zip(&verification.statuses);
        self.list(
            "obligations",
            obligations.map(|(obligation, status)| obligation_value(obligation, status, printer)),
        )?;
        let definitions = proof.definitions.iter().map(|(name, body)| {
            json!({"name": name.as_str(), "assertion": printer.formula(body).as_str()})
        });
        self.list("definitions", definitions)?;
        self.list("derivation", derivation(&proof.tree, printer))
    }

    pub fn equivalence(&mut self, equivalence: &Equivalence) -> io::Result<()> {
        self.field("verdict", equivalence.name())?;
        self.field("reason", equivalence::reason(equivalence, self.printer))?;
        self.field(
            "counterexample",
            if let Equivalence::Different { start, .. } = equivalence {
                Some(store(start))
            } else {
                None
            },
        )
    }

    pub fn graph(&mut self, graph: &Graph) -> io::Result<()> {
        let printer = self.printer;
        self.field("complete", graph.limit.is_none())?;
        self.field("reason", graph.limit.map(|limit| limit.to_string()))?;
        self.field("deterministic", graph.is_deterministic())?;
        self.field("confluent", graph.is_confluent())?;
        self.field("paths", graph.paths().map(|paths| paths.to_string()))?;
        self.field("finals", graph.of_kind(ConfigurationKind::Final))?;
        self.field("stuck", graph.of_kind(ConfigurationKind::Stuck))?;
        self.list(
            "nodes",
            graph.nodes.iter().map(|node| configuration(&node.configuration, printer)),
        )?;
        let edges = graph.edges.iter().map(|edge| {
            let mut entry = json!({"from": edge.from, "to": edge.to, "rules": edge.names()});
            if let Some(label) = &edge.label {
                entry["label"] = printer.term(label).as_str().into();
            }
            entry
        });
        self.list("edges", edges)
    }

    pub fn syntax_tree(&mut self, term: &Term) -> io::Result<()> {
        self.field("term", self.printer.term(term).as_str())?;
        let nodes = ast::nodes(term, self.printer).into_iter();
        self.list(
            "nodes",
            nodes.map(|node| json!({"label": node.label.as_str(), "children": node.children})),
        )
    }

    pub fn sheet(&mut self, rules: &Rules) -> io::Result<()> {
        let printer = self.printer.at(Position::Expression);
        self.field("summary", &rules.summary)?;
        let sorts = rules.syntax.productions.iter().map(|sort| {
            let name = |name: &Name| printer.term(&Term::Meta(*name, Span::NONE)).to_string();
            let names: Vec<_> = sort.names.iter().map(name).collect();
            let forms: Vec<_> = sort.forms(printer).iter().map(ToString::to_string).collect();
            json!({"metavariables": names, "forms": forms})
        });
        self.list("syntax", sorts)?;
        let bindings = &rules.signature.bindings;
        if !bindings.is_empty() {
            self.list("binders", bindings.iter().map(|binding| binding.text(printer).to_string()))?;
        }
        for (field, relation) in
            [("small_step", Relation::SMALL_STEP), ("big_step", Relation::BIG_STEP)]
        {
            let all = rules
                .sections()
                .filter(|system| system.relation.name() == relation.name())
                .flat_map(|system| &system.rules);
            self.list(field, all.map(|rule| rule_value(&rule.schema, printer)))?;
        }
        self.other_semantics(rules)?;
        if rules.syntax.mixfix.is_empty() {
            return Ok(());
        }
        let lists = rules.syntax.mixfix.distinct.names.iter();
        self.list(
            "distinct",
            lists.map(|name| printer.term(&Term::meta(name.as_str())).to_string()),
        )?;
        self.list(
            "sugar",
            rules.syntax.sugar.iter().map(|sugar| sheet::sugar(sugar, printer).to_string()),
        )?;
        for (field, is_function) in [("judgements", false), ("functions", true)] {
            let systems = rules
                .sections()
                .filter(|system| (system.strategy == Strategy::FirstFit) == is_function);
            let section = |system: &System| {
                let form = rules.form(system.relation).map(|form| printer.term(&form).to_string());
                let all: Vec<_> =
                    system.rules.iter().map(|rule| rule_value(&rule.schema, printer)).collect();
                json!({"name": system.relation.name(), "form": form, "rules": all})
            };
            self.list(field, systems.map(section))?;
        }
        Ok(())
    }

    /// Writes the functions of the metalanguage, and the Hoare rules that are loaded only for a
    /// triple.
    fn other_semantics(&mut self, rules: &Rules) -> io::Result<()> {
        let printer = self.printer;
        let equation = |equation: &Rc<Equation>| {
            let text = equation_text(equation, printer);
            json!({"rule": equation.name, "equation": text.as_str()})
        };
        let function = |(function, form): (&SemanticFunction, &str)| {
            let form = in_ascii(&form.replace('⟦', "[[").replace('⟧', "]]"));
            let equations = Vec::from_iter(function.equations.iter().map(equation));
            json!({"name": function.name, "form": form, "equations": equations})
        };
        self.list("semantic_functions", rules.semantics.of_metalanguage().map(function))?;
        let logic = rules.with_logic().ok().flatten();
        let judgements = logic.iter().flat_map(|logic| {
            let is_new = |system: &&System| rules.relation_named(system.relation.name()).is_err();
            logic.judgements().filter(is_new).map(|system| {
                let printer = logic.printer(printer.charset);
                let form = logic.form(system.relation).map(|form| printer.term(&form).to_string());
                let all = Vec::from_iter(
                    system.rules.iter().map(|rule| rule_value(&rule.schema, printer)),
                );
                json!({"name": system.relation.name(), "form": form, "rules": all})
            })
        });
        self.list("logics", judgements)
    }

    pub fn exercises(
        &mut self,
        rules: &Rules,
        exercises: &[Exercise],
        solutions: Solutions,
    ) -> io::Result<()> {
        let printer = self.printer;
        let step = |step: Step| {
            let names: Vec<_> = step.derivation.nodes().map(|node| node.name()).collect();
            let mut entry = json!({"to": configuration(&step.to, printer), "rules": names});
            if let Some(label) = &step.label {
                entry["label"] = printer.term(label).as_str().into();
            }
            entry
        };
        let exercise = |exercise: &Exercise| match exercise {
            Exercise::Run(start, run) => {
                let program = start.term.as_ref().map(|term| printer.term(term).to_string());
                let mut entry = json!({"program": program, "store": store(start.store())});
                if solutions == Solutions::Shown {
                    entry["outcome"] = run.outcome.name().into();
                    entry["solution"] =
                        Excerpt::whole(rules, start, &mut run.clone()).map(step).collect();
                }
                entry
            }
            Exercise::Goal(goal, derived) => {
                let program = match goal.subject() {
                    Some(term) if rules.notation.is_transition(goal.relation) => printer.term(term),
                    _ => printer.judgement(&asked(goal), [None; 2]),
                };
                let first = goal.from.configuration();
                let name = goal.relation.name();
                let mut entry = json!({
                    "program": program.as_str(), "store": store(first.store()), "judgement": name
                });
                if solutions == Solutions::Shown {
                    entry["outcome"] = derived.outcome.name().into();
                    entry["derivation"] = json!(Vec::from_iter(derivation(&derived.tree, printer)));
                }
                entry
            }
        };
        self.list("exercises", exercises.iter().map(exercise))
    }

    pub fn audit(&mut self, rules: &Rules, audit: &Audit, agreement: &Agreement) -> io::Result<()> {
        self.field("programs", audit.total())?;
        for finding in Finding::ALL {
            let found = audit.findings.iter().find(|(kind, _)| *kind == finding);
            let program =
                found.map(|(_, program)| configuration(&program.start(rules), self.printer));
            self.field(audit::name(finding), program)?;
        }
        let unfired = audit.unfired.iter();
        let entries =
            unfired.map(|(relation, rule)| json!({"relation": relation.name(), "rule": rule.name}));
        self.list("never_fired", entries)?;
        let printer = self.printer;
        let equations = agreement.equations.as_ref().map(|trial| {
    let start = |(program, _): &(TestProgram, _)| configuration(&program.start(rules), printer);
    json!({"tried": trial.compared, "counterexample": trial.disagreement.as_ref().map(start)})
});
        self.field("equations", equations)?;
        let soundness = agreement.soundness.as_ref().map(|trial| {
            let unsound = trial.unsound.as_ref().map(|found| {
                let start = Configuration::new(found.command.clone(), found.start.clone());
                json!({"rule": found.rule.name, "start": configuration(&start, printer)})
            });
            json!({"tried": trial.tried, "not_tried": trial.untried, "counterexample": unsound})
        });
        self.field("hoare", soundness)?;
        let trial = |trial: &PropertyTrial| {
            let case = trial.counterexample.as_ref().map(|found| properties::case(found, printer));
            let PropertyTrial { name, tried, undecided, .. } = trial;
            json!({"name": name, "counterexample": case, "tried": tried, "undecided": undecided})
        };
        self.list("properties", audit.properties.iter().map(trial))
    }

    pub fn theorems(&mut self, rules: &Rules, theorems: &[Theorem]) -> io::Result<()> {
        let printer = rules.printer(crate::syntax::Charset::Ascii);
        let entry = |Theorem { property, verdict }: &Theorem| {
            let mut entry = json!({
                "name": property.name,
                "verdict": verdict.name(),
                "proof": null,
                "open": [],
                "reason": null,
                "counterexample": null,
            });
            match verdict {
                TheoremVerdict::Proved(proof) => entry["proof"] = json!(proof.text),
                TheoremVerdict::Open(goals) => {
                    entry["open"] = goals.iter().map(OpenGoal::text).collect()
                }
                TheoremVerdict::Obstructed(why) => entry["reason"] = json!(why),
                TheoremVerdict::Refuted(trial) => {
                    let found = trial.counterexample.as_ref();
                    entry["counterexample"] =
                        json!(found.map(|found| properties::case(found, printer)));
                }
            }
            entry
        };
        self.list("properties", theorems.iter().map(entry))
    }
}

fn obligation_value(obligation: &Obligation, status: &Validity, printer: Printer) -> Value {
    let (status, counterexample, reason) = match status {
        Validity::Holds => ("holds", None, None),
        Validity::Fails(values) => ("fails", Some(store(values)), None),
        Validity::Unknown(why) => ("unknown", None, Some(why)),
    };
    json!({
        "name": obligation.purpose.name(),
        "line": obligation.line,
        "formula": printer.formula(&obligation.formula()).as_str(),
        "status": status,
        "counterexample": counterexample,
        "reason": reason,
    })
}

fn rule_value(schema: &Schema, printer: Printer) -> Value {
    let line = |premise| printer.premise(premise).to_string();
    json!({
        "rule": schema.name,
        "premises": schema.premises.iter().map(line).collect::<Vec<_>>(),
        "conclusion": printer.judgement(&schema.conclusion, [None; 2]).as_str(),
    })
}

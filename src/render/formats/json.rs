//! JSON, version 1. Long lists are streamed, one element a line.

use crate::denotation::{Iterates, Lack};
use crate::engine::{Derived, Excerpt, Graph, Kind, Outcome, Run, value};
use crate::hoare::{Equivalence, Proof, Status, Verdict, Verification};
use crate::model::{Configuration, Derivation, Premise, Relation, Store, Term, limits};
use crate::render::subjects::{ast, proof};
use crate::rules::Rules;
use crate::syntax::{Charset, Position, Printer};
use serde::{Serialize, Serializer};
use serde_json::{Value, json};
use std::io::{self, Write};

/// One document being written.
pub struct Json<'a> {
    out: &'a mut dyn Write,
    pub printer: Printer<'static>,
}

#[derive(Serialize)]
pub struct Node<'a> {
    rule: Option<&'a str>,
    conclusion: String,
    conditions: Vec<String>,
    premises: Vec<usize>,
}

#[derive(Serialize)]
struct Transition<'a> {
    to: Shown,
    derivation: Vec<Node<'a>>,
}

impl<'a> Json<'a> {
    pub fn open(out: &'a mut dyn Write, rules: Option<&Rules>) -> io::Result<Json<'a>> {
        out.write_all(b"{\n  \"version\": 1")?;
        let notation = rules.map(|rules| rules.notation).unwrap_or_default();
        let mut json = Json { out, printer: Printer::new(Charset::Ascii, notation) };
        json.field("rules", rules.map(|rules| &rules.name))?;
        Ok(json)
    }

    pub fn field(&mut self, name: &str, value: impl Serialize) -> io::Result<()> {
        write!(self.out, ",\n  \"{name}\": ")?;
        Ok(serde_json::to_writer(&mut self.out, &value)?)
    }

    pub fn list(
        &mut self,
        name: &str,
        items: impl Iterator<Item = impl Serialize>,
    ) -> io::Result<()> {
        self.each(name, items, |out, item| Ok(serde_json::to_writer(out, &item)?))
    }

    fn each<T>(
        &mut self,
        name: &str,
        items: impl Iterator<Item = T>,
        mut write: impl FnMut(&mut dyn Write, T) -> io::Result<()>,
    ) -> io::Result<()> {
        write!(self.out, ",\n  \"{name}\": [")?;
        let mut separator = "";
        for item in items {
            write!(self.out, "{}\n    ", std::mem::replace(&mut separator, ","))?;
            write(self.out, item)?;
        }
        self.out.write_all(if separator.is_empty() { b"]" } else { b"\n  ]" })
    }

    pub fn close(self) -> io::Result<()> {
        self.out.write_all(b"\n}\n")
    }

    pub fn outcome(
        &mut self,
        rules: &Rules,
        outcome: &Outcome,
        end: &Configuration,
    ) -> io::Result<()> {
        self.field("outcome", outcome.name())?;
        self.field("end", configuration(end, self.printer))?;
        self.field(
            "value",
            matches!(outcome, Outcome::Final).then(|| value(rules, end, self.printer)),
        )?;
        self.field("reason", outcome.reason(self.printer))
    }

    pub fn run(&mut self, rules: &Rules, run: &Run) -> io::Result<()> {
        self.field("steps", run.steps)?;
        self.outcome(rules, &run.outcome, &run.end)
    }

    pub fn trace(&mut self, rules: &Rules, mut excerpt: Excerpt) -> io::Result<()> {
        let printer = self.printer;
        excerpt.is_verbose = true;
        self.field("first_step", excerpt.first + 1)?;
        self.field("start", configuration(&excerpt.start, printer))?;
        self.each("transitions", &mut excerpt, |out, step| {
            let derivation = derivation(&step.derivation, printer).collect();
            Ok(serde_json::to_writer(
                out,
                &Transition { to: configuration(&step.to, printer), derivation },
            )?)
        })?;
        self.run(rules, excerpt.run)
    }

    pub fn derived(&mut self, rules: &Rules, derived: &Derived) -> io::Result<()> {
        self.outcome(rules, &derived.outcome, &derived.end)?;
        self.list("derivation", derivation(&derived.tree, self.printer))
    }

    pub fn denotation(
        &mut self,
        rules: &Rules,
        start: &Configuration,
        meaning: &Result<Configuration, Lack>,
    ) -> io::Result<()> {
        let Err(lack) = meaning else {
            return self.outcome(rules, &Outcome::Final, meaning.as_ref().unwrap_or(start));
        };
        self.field("outcome", lack.name())?;
        self.field("end", configuration(start, self.printer))?;
        self.field("value", ())?;
        self.field("reason", lack.reason())
    }

    pub fn iterates(&mut self, iterates: &Iterates) -> io::Result<()> {
        self.list("iterates", iterates.rows.iter().map(|row| {
            let cell = row.cell(iterates.count);
            let error = cell.err().filter(|lack| *lack != Lack::Bottom).map(Lack::reason);
            json!({"store": store(&row.store), "defined_at": row.defined_at(), "result": cell.ok().map(store), "error": error})
        }))
    }

    pub fn proof(&mut self, proof: &Proof, verification: &Verification) -> io::Result<()> {
        let (printer, verdict) = (self.printer, &verification.verdict);
        self.field("verdict", verdict.name())?;
        self.field("reason", proof::verdict(verification, printer).as_str())?;
        self.field(
            "counterexample",
            if let Verdict::Refuted { start, .. } = verdict { Some(store(start)) } else { None },
        )?;
        self.list("obligations", proof.obligations.iter().enumerate().map(|(index, obligation)| {
            let (status, values, reason) = match &verification.statuses[index] {
 Status::Holds => ("holds", None, None),
 Status::Fails(values) => ("fails", Some(store(values)), None),
 Status::Unknown(why) => ("unknown", None, Some(why)),
};
            let formula = printer.formula(&obligation.formula()).to_string();
            json!({"name": obligation.purpose.name(), "line": obligation.line, "formula": formula, "status": status, "counterexample": values, "reason": reason})
        }))?;
        self.list("definitions", proof.definitions.iter().map(|(name, body)| json!({"name": name.as_str(), "assertion": printer.formula(body).as_str()})))?;
        self.list("derivation", derivation(&proof.tree, printer))
    }

    pub fn equivalence(&mut self, equivalence: &Equivalence) -> io::Result<()> {
        self.field("verdict", equivalence.name())?;
        self.field("reason", proof::reason(equivalence, self.printer))?;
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
        self.field("finals", graph.of_kind(Kind::Final))?;
        self.field("stuck", graph.of_kind(Kind::Stuck))?;
        self.list(
            "nodes",
            graph.nodes.iter().map(|node| configuration(&node.configuration, printer)),
        )?;
        self.list(
            "edges",
            graph
                .edges
                .iter()
                .map(|edge| json!({"from": edge.from, "to": edge.to, "rules": edge.names()})),
        )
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
        self.list("syntax", rules.productions.iter().map(|sort| {
            let forms: Vec<_> = sort.forms(printer).iter().map(ToString::to_string).collect();
            json!({"metavariables": sort.head(printer).as_str().split(", ").collect::<Vec<_>>(), "forms": forms})
        }))?;
        for (field, relation) in
            [("small_step", Relation::SmallStep), ("big_step", Relation::BigStep)]
        {
            self.list(field, rules.system(relation).into_iter().flat_map(|system| &system.rules).map(|rule| {
                let line = |premise: &Premise| match premise {
                    Premise::Judgement(judgement) => printer.judgement(judgement, [None; 2]).to_string(),
                    Premise::Condition(condition) => printer.formula(condition).to_string(),
                };
                let premises: Vec<_> = rule.schema.premises.iter().map(line).collect();
                json!({"rule": rule.schema.name, "premises": premises, "conclusion": printer.judgement(&rule.schema.conclusion, [None; 2]).as_str()})
            }))?;
        }
        Ok(())
    }
}

pub fn store(store: &Store) -> Value {
    Value::Object(
        store
            .entries()
            .into_iter()
            .map(|(x, n)| (x.to_string(), Value::String(n.to_string())))
            .collect(),
    )
}

#[derive(Serialize)]
pub struct Shown {
    term: Option<String>,
    store: Value,
    #[serde(serialize_with = "printed")]
    output: Store,
}

/// One number at a time, as all of them in decimal may take many times the memory of the run.
fn printed<S: Serializer>(store: &Store, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_seq(store.printed().into_iter().map(ToString::to_string))
}

pub fn configuration(configuration: &Configuration, printer: Printer) -> Shown {
    let term = configuration.term.as_ref().map(|term| printer.term(term).to_string());
    Shown { term, store: store(&configuration.store), output: configuration.store.clone() }
}

/// A flat list in pre-order, so that depth never breaks a reader.
pub fn derivation<'a>(
    root: &'a Derivation,
    printer: Printer<'static>,
) -> impl Iterator<Item = Node<'a>> {
    // Each conclusion repeats its term, so a long program's are quadratic in all.
    let size = |part: &Term| part.as_store().map_or(part.size() as usize, Store::size);
    let total: usize = root.nodes().flat_map(|node| node.conclusion.parts()).map(size).sum();
    let printer =
        if total > limits::JSON_NODES { Printer { budget: 100, ..printer } } else { printer };
    root.nodes().enumerate().map(move |(index, node)| {
        let printer = if index == 0 { printer } else { printer.at(Position::Expression) };
        Node {
            rule: node.rule.as_ref().map(|rule| rule.name.as_str()),
            conclusion: printer.judgement(&node.conclusion, [None; 2]).to_string(),
            conditions: node
                .conditions()
                .iter()
                .map(|condition| printer.formula(condition).to_string())
                .collect(),
            premises: node.numbered(index).map(|(index, _)| index).collect(),
        }
    })
}

//! This module lists the kinds of report, and says which subject or format writes each.

use crate::agreement::Agreement;
use crate::denotation::{EquationalCalculation, Iterates};
use crate::engine::{AllResults, Audit, DerivationResult, Excerpt, FinishedRun, Graph};
use crate::hoare::Equivalence;
use crate::induction::Theorem;
use crate::model::{Configuration, Derivation, Relation, Schema, Term};
use crate::practice::Exercise;
use crate::render::formats::format::Format;
use crate::render::formats::front::{FrontMatter, Medium};
use crate::render::formats::json::Json;
use crate::render::formats::target::Target;
use crate::render::formats::{dot, html};
use crate::render::layout::block::Block;
use crate::render::layout::document::Document;
use crate::render::layout::style::Blank;
use crate::render::layout::wrap::wrap;
use crate::render::subjects::exercises::{self, Solutions};
use crate::render::subjects::opening::Listing;
use crate::render::subjects::proof::{self, ProofReport};
use crate::render::subjects::theorems;
use crate::render::subjects::trace::Detail;
use crate::render::subjects::{ast, audit, denotation, equivalence, graph, results, sheet, trace};
use crate::rules::Rules;
use crate::syntax::{Correctness, Printer, Text};
use std::io::{self, Write};
use std::rc::Rc;

#[expect(clippy::large_enum_variant, reason = "one is made for each command")]
pub enum Report<'a> {
    Run(&'a FinishedRun),
    /// The run of each term of a file, with the term's line and its rules.
    Runs(&'a [(usize, &'a Rules, &'a FinishedRun)]),
    Trace(Excerpt<'a>, Detail),
    Derivation(&'a DerivationResult),
    /// The different results of one goal.
    Results(&'a AllResults),
    /// A derivation that was built by hand, and may have open goals.
    Tree(&'a Rc<Derivation>),
    Graph(&'a Graph),
    /// The start, and the calculation of its meaning. If there are iterates, a document shows them
    /// in place of the equations.
    Denotation(&'a Configuration, &'a EquationalCalculation, Option<&'a Iterates>),
    Proof(ProofReport<'a>),
    Equivalence(&'a Equivalence),
    Syntax(&'a Term),
    Sheet,
    Exercises(&'a [Exercise], Solutions),
    /// The results of testing a rule set, and what names that rule set on a command line.
    Audit(&'a Audit, &'a Agreement, &'a str),
    /// What `rules --prove` has found, and what names the rules on a command line.
    Theorems(&'a [Theorem<'a>], Option<&'a str>),
}

impl Report<'_> {
    /// Writes the report to `out`, in the format of `target`. `listing` is the program that the
    /// opening shows.
    pub fn write(
        self,
        out: &mut dyn Write,
        target: &Target,
        rules: &Rules,
        listing: Option<Listing>,
    ) -> io::Result<()> {
        let printer = rules.printer(target.charset());
        if target.format == Format::Json {
            let mut json = Json::open(out, Some(rules))?;
            self.json(&mut json, rules)?;
            return json.close();
        }
        let printer = Printer { proof: self.correctness(), ..printer };
        let title = self.title(rules, listing.and_then(|listing| listing.name));
        let front = FrontMatter { title, rules: self.schemas(rules), printer };
        let opening =
            if target.has_title() { self.opening(rules, listing, target, printer) } else { None };
        match (target.format, self) {
            (Format::Dot, Report::Graph(graph)) => dot::graph(out, graph, printer),
            (Format::Dot, Report::Syntax(term)) => dot::syntax_tree(out, term, printer),
            (Format::Html, Report::Trace(excerpt, detail)) if target.blank == Blank::Nothing => {
                html::stepper(out, &front, opening, rules, excerpt, detail)
            }
            (_, report) => target.document(out, &front, |document| {
                if let Some(opening) = &opening {
                    opening.write(document)?;
                }
                // On paper, the opening has the program, and so whatever it gives.
                let needs_given = match report {
                    Report::Exercises(..) => true,
                    Report::Trace(..) | Report::Derivation(_) | Report::Tree(_) => {
                        matches!(target.format, Format::Text | Format::Outline | Format::Braces)
                    }
                    _ => false,
                };
                let (width, ruler) = (document.style.width, document.style.ruler);
                let wrapped = |item: &Text, margin: usize| {
                    wrap(item, width.saturating_sub(ruler.ems(margin)), ruler)
                };
                if needs_given && let Some(comment) = rules.given_comment(printer, wrapped) {
                    document.write(Block::Verbatim(&comment))?;
                    document.write(Block::Gap)?;
                }
                match target.medium {
                    Medium::Paper => report.blocks(document, rules),
                    Medium::Slides => report.slides(document, rules),
                }
            }),
        }
    }

    fn correctness(&self) -> Option<Correctness> {
        let Report::Proof(proved) = self else { return None };
        Some(proved.verification.termination.correctness())
    }

    /// The rules that a reader may want to look up.
    pub fn schemas(&self, rules: &Rules) -> Vec<Rc<Schema>> {
        match self {
            Report::Trace(..) => sheet::citable(rules, Relation::SMALL_STEP),
            Report::Exercises(..) if !rules.has_transitions() => {
                sheet::citable(rules, Relation::SMALL_STEP)
            }
            Report::Derivation(DerivationResult { tree, .. }) | &Report::Tree(tree) => {
                sheet::citable(rules, tree.conclusion.relation)
            }
            Report::Proof(proved) => {
                let mut seen = rustc_hash::FxHashSet::default();
                let used = proved.proof.tree.nodes().filter_map(|node| node.rule.clone());
                used.filter(|rule| seen.insert(Rc::as_ptr(rule))).collect()
            }
            _ => Vec::new(),
        }
    }

    fn title(&self, rules: &Rules, name: Option<&str>) -> String {
        let derivation;
        let what = match self {
            Report::Run(_) | Report::Runs(_) => "Run",
            Report::Trace(..) => "Small steps",
            Report::Derivation(DerivationResult { tree, .. }) | &Report::Tree(tree) => {
                derivation = match sheet::capitalised(tree.conclusion.relation.name()) {
                    name if name == "Proof" => name,
                    name => name + " derivation",
                };
                &derivation
            }
            Report::Results(_) => "Results",
            Report::Graph(_) => "Reduction graph",
            Report::Denotation(.., None) => "Denotation",
            Report::Denotation(..) => "Iterates",
            Report::Proof(_) => "Hoare proof",
            Report::Equivalence(_) => "Equivalence",
            Report::Syntax(_) => "Syntax tree",
            Report::Exercises(..) => return format!("Exercises on {}", rules.name),
            Report::Theorems(..) => return format!("Theorems of {}", rules.name),
            Report::Sheet | Report::Audit(..) => return format!("The rules of {}", rules.name),
        };
        match name.map(crate::model::file_name) {
            Some(name) => format!("{what} of {name} under {}", rules.name),
            None => format!("{what} under {}", rules.name),
        }
    }

    fn json(self, json: &mut Json, rules: &Rules) -> io::Result<()> {
        match self {
            Report::Run(run) => json.run(rules, run),
            Report::Runs(all) => json.runs(all),
            Report::Trace(excerpt, _) => json.trace(rules, excerpt),
            Report::Derivation(derived) => json.derived(rules, derived),
            Report::Results(all) => json.results(all),
            Report::Tree(tree) => json.tree(tree),
            Report::Graph(graph) => json.graph(graph),
            Report::Denotation(start, calculation, iterates) => {
                json.denotation(rules, start, &calculation.meaning)?;
                iterates.map_or(Ok(()), |iterates| json.iterates(iterates))
            }
            Report::Proof(proved) => json.proof(proved.proof, proved.verification),
            Report::Equivalence(equivalence) => json.equivalence(equivalence),
            Report::Syntax(term) => json.syntax_tree(term),
            Report::Sheet => json.sheet(rules),
            Report::Exercises(all, solutions) => json.exercises(rules, all, solutions),
            Report::Theorems(theorems, _) => json.theorems(rules, theorems),
            Report::Audit(found, agreement, _) => json.audit(rules, found, agreement),
        }
    }

    /// Writes the subject to `document`, with no opening.
    pub fn blocks(self, document: &mut Document, rules: &Rules) -> io::Result<()> {
        match self {
            Report::Run(run) => trace::result(document, rules, run),
            Report::Runs(all) => {
                all.iter().try_for_each(|(_, rules, run)| trace::brief(document, rules, run))
            }
            Report::Trace(excerpt, detail) => trace::trace(document, rules, excerpt, detail),
            Report::Derivation(derived) => trace::derived(document, rules, derived),
            Report::Results(all) => results::results(document, rules, all),
            Report::Tree(tree) => document.derivation(tree),
            Report::Graph(graph) => {
                graph::picture(document, graph, &[], graph::KeyPlacement::Below)?;
                if document.style.blank == Blank::Nothing {
                    graph::findings(document, graph)
                } else {
                    Ok(())
                }
            }
            Report::Denotation(_, calculation, None) => {
                denotation::denotation(document, rules, calculation)
            }
            Report::Denotation(.., Some(iterates)) => denotation::iterates(document, iterates),
            Report::Proof(proved) => proof::proof(document, &proved),
            Report::Equivalence(found) => document.say(&format!(
                "{}: {}",
                found.name(),
                equivalence::reason(found, document.style.printer)
            )),
            Report::Syntax(term) => ast::ast(document, term),
            Report::Sheet => sheet::sheet(document, rules),
            Report::Exercises(all, solutions) => exercises::sheet(document, rules, all, solutions),
            Report::Theorems(all, address) => theorems::blocks(document, rules, all, address),
            Report::Audit(found, agreement, address) => {
                audit::blocks(document, rules, found, agreement, address)
            }
        }
    }
}

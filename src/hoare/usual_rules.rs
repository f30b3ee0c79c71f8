//! This module checks that a rule file gives a program the meaning that denotations and Hoare logic
//! assume.
//!
//! The usual equations and Hoare rules agree with each bundled rule set of their
//! constructs. So a file agrees with them if its rules for the program's constructs are those of
//! one of these sets. The constructs include any that the rules lead to, as `while` leads to `if`.

use super::category::SyntacticCategory;
use super::normal_rule::{NormalPart, NormalRule};
use crate::model::{Diagnostic, Name, Op, Relation, Side, Sort, Term};
use crate::rules::{Head, Pattern, Rules, Sorts, System, builtin};
use crate::syntax::Grammar;
use crate::syntax::Program;
use std::cell::OnceCell;
use std::collections::BTreeSet;

thread_local! {
    /// The bundled rule sets that agree with the denotations, with `imp` and its variants first.
    /// Each is loaded when it is needed.
    static USUAL: Vec<(&'static str, OnceCell<Rules>)> = {
        let mut names = Vec::from_iter(builtin::with_denotations());
        names.sort_by_key(|name| !name.starts_with("imp"));
        names.into_iter().map(|name| (name, OnceCell::new())).collect()
    };
}

/// Refuses `command` unless every construct of `program` has its usual rules. A program with no
/// denotation passes, as the command has a better reason to refuse that.
pub fn require_usual_rules(
    rules: &Rules,
    program: &Program,
    command: &str,
) -> Result<(), Diagnostic> {
    rules.require_built_in_constructs(command)?;
    // A copy of a built-in set may extend a file of the user's own.
    let is_built_in = builtin::has(rules) && rules.source.path.is_none();
    if is_built_in
        || rules.grammar == Grammar::Shared && SyntacticCategory::of(&program.term).is_none()
    {
        return Ok(());
    }
    for system in rules.transitions().filter_map(|relation| rules.system(relation)) {
        let constructs = ReachableConstructs::of(&program.term, system, &rules.signature.sorts);
        let file = &rules.source.name;
        let relation = system.relation.name();
        let refusal = |head: Option<Head>, fault: String| {
            let part = program.term.subterms().find(|part| Some(Head::of(part)) == head);
            let message = format!("`{command}` assumes the usual rules, but {fault}");
            program.source.error(part.unwrap_or(&program.term).span(), message)
        };
        let (usual, difference) = match compare_with_usual(rules, system, program, &constructs) {
            Likeness::Same => continue,
            Likeness::Nearest(usual, difference) => (usual, difference),
            Likeness::Unlike => {
                let fault = format!("no built-in set has the {relation} rules of {file}");
                return Err(refusal(None, fault).hint("running and deriving follow your rules"));
            }
        };
        let fault = match difference.kind {
            DifferenceKind::Changed(name) => {
                format!("the {relation} rule {name} of {file} is not among them")
            }
            DifferenceKind::Missing(name) => {
                format!("{file} lacks the {relation} rule {name} of {usual}")
            }
            DifferenceKind::Ending => format!("the `final` line of {file} ends its runs elsewhere"),
        };
        let advice = "running and deriving follow your rules; for the usual meaning, use";
        return Err(refusal(difference.head, fault)
            .hint(format!("{advice} {usual}"))
            .usage(format!("{advice} --rules {usual}")));
    }
    Ok(())
}

/// How a section of a rule file compares with the built-in sets, for one program.
enum Likeness {
    Same,
    /// The set that is most like it, and how that first differs.
    Nearest(&'static str, Difference),
    /// No set has both the program and such a section.
    Unlike,
}

struct Difference {
    kind: DifferenceKind,
    /// The construct that the rule is about.
    head: Option<Head>,
}

enum DifferenceKind {
    /// The file has the rule with this name, and the built-in set has none like it.
    Changed(String),
    /// The built-in set has the rule with this name, and the file has none like it.
    Missing(String),
    /// The two end a run in different configurations.
    Ending,
}

/// Compares `system`, which is a section of `rules`, with that of each bundled set that can run
/// `program`.
fn compare_with_usual(
    rules: &Rules,
    system: &System,
    program: &Program,
    constructs: &ReachableConstructs,
) -> Likeness {
    USUAL.with(|all| {
        let mut candidates = Vec::new();
        for (name, usual) in all {
            let usual = usual.get_or_init(|| builtin::load(name).expect("a built-in set loads"));
            if usual.grammar != rules.grammar || !usual.is_program(&program.term) {
                continue;
            }
            let sorts = [&rules.signature.sorts, &usual.signature.sorts];
            let differences = match usual.system(system.relation) {
                Some(other) => RuleComparison { sorts, constructs }.differences([system, other]),
                None => continue,
            };
            if differences.is_empty() {
                return Likeness::Same;
            }
            candidates.push((*name, differences));
        }
        match candidates.into_iter().min_by_key(|(_, differences)| differences.len()) {
            Some((name, mut differences)) => Likeness::Nearest(name, differences.swap_remove(0)),
            None => Likeness::Unlike,
        }
    })
}

/// What can stand at the head of a goal while a program runs.
struct ReachableConstructs {
    ops: Vec<Op>,
    /// Integers, truth values and variables.
    leaves: Vec<Head>,
    /// Whether the program is an arithmetic or a boolean expression.
    is_expression: bool,
}

impl ReachableConstructs {
    /// The constructs of `program`, and all those that the rules of `system` can build from them.
    fn of(program: &Term, system: &System, sorts: &Sorts) -> ReachableConstructs {
        let is_expression = matches!(
            SyntacticCategory::of(program),
            Some(SyntacticCategory::Arithmetic | SyntacticCategory::Boolean)
        );
        let mut constructs =
            ReachableConstructs { ops: Vec::new(), leaves: vec![Head::INTEGER], is_expression };
        constructs.add(program);
        for part in program.subterms() {
            // A variable that is only written to is never looked up.
            let writes =
                matches!(part.view(), Some((Op::ASSIGN | Op::READ | Op::LET, [Term::Var(..), ..])));
            for arg in part.args().iter().skip(writes.into()) {
                constructs.add(arg);
            }
        }
        loop {
            let count = constructs.heads().count();
            for rule in &system.rules {
                if constructs.subject(&rule.from, sorts).is_some() {
                    for part in &NormalRule::of(rule, sorts).parts {
                        constructs.add_built(part);
                    }
                }
            }
            if constructs.heads().count() == count {
                return constructs;
            }
        }
    }

    fn add(&mut self, term: &Term) {
        match term.op() {
            Some(op) => self.add_op(op),
            None if self.leaves.contains(&Head::of(term)) => {}
            None => self.leaves.push(Head::of(term)),
        }
    }

    fn add_op(&mut self, op: Op) {
        if !self.ops.contains(&op) {
            self.ops.push(op);
        }
        if op.is_comparison() {
            self.add(&Term::truth(true));
        }
    }

    /// Adds every construct that stands in this part of a rule.
    fn add_built(&mut self, part: &NormalPart) {
        match part {
            NormalPart::Node(op, _) => self.add_op(*op),
            NormalPart::Leaf(leaf) => self.add(leaf),
            _ => {}
        }
        for child in part.children() {
            self.add_built(child);
        }
    }

    fn nodes(&self) -> impl Iterator<Item = Head> {
        self.ops.iter().copied().map(Head::node)
    }

    fn heads(&self) -> impl Iterator<Item = Head> {
        self.nodes().chain(self.leaves.iter().copied())
    }

    /// The first construct that `goal` can match, if it can match one.
    fn subject(&self, goal: &Side<Pattern>, sorts: &Sorts) -> Option<Head> {
        let pattern = goal.term.as_ref().filter(|pattern| self.has_every_node(pattern))?;
        let heads = match pattern {
            Pattern::Node(op, _) => vec![Head::node(*op)],
            Pattern::Leaf(leaf) => vec![Head::of(leaf)],
            Pattern::Bind(_, sort) => sorts.heads(*sort),
            _ => Vec::new(),
        };
        self.first_of(&heads)
    }

    fn first_of(&self, heads: &[Head]) -> Option<Head> {
        self.heads().find(|head| heads.contains(head))
    }

    fn has_every_node(&self, pattern: &Pattern) -> bool {
        let Pattern::Node(op, args) = pattern else { return true };
        self.ops.contains(op) && args.iter().all(|arg| self.has_every_node(arg))
    }

    /// The configurations of the `final` line that a run may come to. A command never ends in a
    /// number, nor an expression in a bare store.
    fn endings(&self, system: &System, sorts: &Sorts) -> Vec<NormalRule> {
        let is_reached = |ending| match self.subject(ending, sorts) {
            Some(head) => self.is_expression || !self.leaves.contains(&head),
            None => ending.term.is_none() && !self.is_expression,
        };
        let endings = system.final_patterns.iter().filter(|ending| is_reached(ending));
        endings.map(|ending| NormalRule::of_final(ending, sorts)).collect()
    }
}

/// A comparison of a file's rules with those of a bundled set. In each pair, the file comes first
/// and the bundled set second.
struct RuleComparison<'a> {
    sorts: [&'a Sorts; 2],
    constructs: &'a ReachableConstructs,
}

impl RuleComparison<'_> {
    fn differences(&self, systems: [&System; 2]) -> Vec<Difference> {
        let [written, usual] = [0, 1].map(|side| {
            let sorts = self.sorts[side];
            Vec::from_iter(systems[side].rules.iter().filter_map(|rule| {
                let head = self.constructs.subject(&rule.from, sorts)?;
                Some((NormalRule::of(rule, sorts), rule.schema.name.clone(), Some(head)))
            }))
        });
        let mut differences = Vec::new();
        for (rule, name, head) in &written {
            if !usual.iter().any(|(other, ..)| self.are_same(rule, other)) {
                differences
                    .push(Difference { kind: DifferenceKind::Changed(name.clone()), head: *head });
            }
        }
        for (other, name, head) in &usual {
            if !written.iter().any(|(rule, ..)| self.are_same(rule, other)) {
                differences
                    .push(Difference { kind: DifferenceKind::Missing(name.clone()), head: *head });
            }
        }
        if systems[0].relation == Relation::SMALL_STEP && !self.end_alike(systems) {
            differences.push(Difference { kind: DifferenceKind::Ending, head: None });
        }
        differences
    }

    fn end_alike(&self, systems: [&System; 2]) -> bool {
        let [written, usual] =
            [0, 1].map(|side| self.constructs.endings(systems[side], self.sorts[side]));
        systems[0].irreducible_is_final == systems[1].irreducible_is_final
            && written.iter().all(|ending| usual.iter().any(|other| self.are_same(ending, other)))
            && usual.iter().all(|other| written.iter().any(|ending| self.are_same(ending, other)))
    }

    fn are_same(&self, written: &NormalRule, usual: &NormalRule) -> bool {
        let mut assumed = BTreeSet::new();
        written.parts == usual.parts
            && written.sorts.iter().zip(&usual.sorts).all(|pair| match pair {
                (Some(sort), Some(other)) => self.hold_the_same([*sort, *other], &mut assumed),
                (sort, other) => sort == other,
            })
    }

    /// Whether two sorts hold the same terms, among those made of the constructs. This is a
    /// bisimulation, so a pair that is under comparison is `assumed` to be the same.
    fn hold_the_same(&self, pair: [Sort; 2], assumed: &mut BTreeSet<[usize; 2]>) -> bool {
        if !assumed.insert(pair.map(Sort::index)) {
            return true;
        }
        let [leaves, other_leaves] = [0, 1].map(|side| {
            let sorts = self.sorts[side];
            let sort = pair[side];
            let heads = sorts.heads(sort);
            let has_some =
                Vec::from_iter(self.constructs.leaves.iter().map(|leaf| heads.contains(leaf)));
            // Whether the sort has all the leaves of a kind, and not just some literals.
            let has_all = [
                sorts.contains(sorts.of_integers(), sort),
                sorts.is(&Term::truth(true), sort) == sorts.is(&Term::truth(false), sort),
                sorts.contains(sorts.of_variables(), sort) || !heads.contains(&variable_head()),
            ];
            (has_some, has_all)
        });
        leaves == other_leaves
            && self.constructs.ops.iter().all(|op| {
                let [forms, other_forms] = [0, 1].map(|side| {
                    let sorts = self.sorts[side];
                    let forms =
                        sorts.forms(*op).filter(|form| sorts.contains(form.sorts, pair[side]));
                    let can_build = |args: &&Vec<Sort>| {
                        args.iter()
                            .all(|arg| self.constructs.first_of(&sorts.heads(*arg)).is_some())
                    };
                    Vec::from_iter(forms.map(|form| &form.args).filter(can_build))
                });
                forms.len() == other_forms.len()
                    && forms.iter().zip(other_forms).all(|(args, others)| {
                        args.len() == others.len()
                            && (args.iter().zip(others))
                                .all(|(arg, other)| self.hold_the_same([*arg, *other], assumed))
                    })
            })
    }
}

fn variable_head() -> Head {
    Head::of(&Term::var(Name::new("x")))
}

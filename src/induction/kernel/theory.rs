//! A theory is a rule file as the kernel sees it: sorts, inductively defined relations, and
//! functions that are defined by equations. Terms that differ only in their bound names are equal.

use super::formula::{Fact, Lemma};
use super::schematic::{Function, Metavariable, Schematic};
use super::sorts::SortTable;
use crate::model::{Binder, CallHead, Name, NameKind, Purpose, Relation, Schema, Sort};
use crate::rules::Rules;
use std::rc::Rc;

pub struct Theory<'r> {
    pub rules: &'r Rules,
    pub sorts: SortTable,
    pub relations: Vec<InductiveDefinition>,
    pub functions: Vec<FunctionDefinition>,
}

/// Why nothing can be proved about a relation or a function. It is a sentence with no full stop.
#[derive(Clone, Debug, PartialEq)]
pub struct Obstacle(pub String);

pub struct InductiveDefinition {
    pub relation: Relation,
    pub rules: Vec<InferenceRule>,
    /// If a rule only passes a step through a context, that rule for each frame of the context.
    /// With these in its place, the rules define the same relation.
    pub framed_rules: Vec<InferenceRule>,
    /// The places that hold an environment of which only the newest entry of each free name counts.
    pub environments: Vec<usize>,
    pub obstacle: Option<Obstacle>,
}

pub struct InferenceRule {
    /// The rule, whose conclusion is one judgement.
    pub lemma: Lemma,
    pub schema: Rc<Schema>,
    pub bound_names: Vec<BoundName>,
    pub role: RuleRole,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum RuleRole {
    Ordinary,
    /// The rule concludes `E[e] → E[e']` from `e → e'`.
    Passing,
    /// The rule is a passing one, for one frame such as `[·] + e2`.
    Framed,
}

/// A name that a rule binds, and that can be changed to a fresh one in any use of the rule.
pub struct BoundName {
    pub name: Metavariable,
    /// The metavariables in which the name is changed too. It is fresh for all the others.
    pub scope: Vec<Metavariable>,
    /// The metavariables that a side condition keeps the name out of.
    pub apart: Vec<Metavariable>,
    /// Whether the conclusion shows all in which the name matters, so that a proof may choose it.
    pub can_be_chosen: bool,
}

pub struct FunctionDefinition {
    pub source: FunctionSource,
    /// The first equation that fits gives the value.
    pub equations: Vec<DefiningEquation>,
    /// Whether it has a value for all arguments of the sorts of these metavariables.
    pub total_on: Option<Vec<Metavariable>>,
    pub obstacle: Option<Obstacle>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum FunctionSource {
    /// A `function` whose equations are rules of this relation.
    Rules(Relation),
    /// A semantic function such as `A⟦a⟧σ`, with its number of arguments.
    Metalanguage(CallHead, usize),
}

pub struct DefiningEquation {
    pub patterns: Vec<Schematic>,
    pub conditions: Vec<Fact>,
    /// The right side, unless that needs more of the metalanguage than the kernel knows.
    pub value: Option<Schematic>,
}

impl InferenceRule {
    pub fn conclusion(&self) -> &Fact {
        &self.lemma.conclusion.0[0][0]
    }
}

impl Theory<'_> {
    pub fn definition(&self, relation: Relation) -> Option<&InductiveDefinition> {
        self.relations.iter().find(|definition| definition.relation == relation)
    }

    pub fn rules_of(&self, relation: Relation) -> &[InferenceRule] {
        self.definition(relation).map_or(&[], |definition| &definition.rules)
    }

    /// The rules by which a judgement is inverted. A passing rule fits every judgement, with the
    /// empty context, so its frames stand in for it.
    pub fn rules_to_invert(&self, relation: Relation) -> impl Iterator<Item = &InferenceRule> {
        let framed =
            self.definition(relation).map_or(&[][..], |definition| &definition.framed_rules);
        self.rules_of(relation).iter().flat_map(move |rule| {
            let frames = framed.iter().filter(|frame| Rc::ptr_eq(&frame.schema, &rule.schema));
            frames.chain((rule.role != RuleRole::Passing).then_some(rule))
        })
    }

    pub fn all_rules(&self) -> impl Iterator<Item = &InferenceRule> {
        self.relations.iter().flat_map(|definition| &definition.rules)
    }

    /// Whether this place of a judgement holds an [environment](InductiveDefinition::environments).
    pub fn is_environment(&self, fact: &Fact, place: usize) -> bool {
        let definition = fact.relation().and_then(|relation| self.definition(relation));
        definition.is_some_and(|definition| definition.environments.contains(&place))
    }

    /// The binders of the head of `term`. A local variable of the store is never renamed, and so
    /// has none.
    pub fn binders(&self, term: &Schematic) -> &[Binder] {
        match term.constructor() {
            Some(op) if self.rules.signature.renames && op.operator().purpose != Purpose::Local => {
                self.rules.signature.binders.of(op, term.args().len())
            }
            _ => &[],
        }
    }

    /// The names that the head of `term` binds in the argument at `place`.
    pub fn bound_in<'t>(
        &self,
        term: &'t Schematic,
        place: usize,
    ) -> impl Iterator<Item = &'t Schematic> {
        let binders = self.binders(term).iter().filter(move |binder| binder.scope == place);
        binders.map(|binder| &term.args()[binder.names])
    }

    /// Whether the argument of `term` at `place` is a name that its head binds.
    pub fn declares(&self, term: &Schematic, place: usize) -> bool {
        self.binders(term).iter().any(|binder| binder.names == place)
    }

    /// The name that `term` is rid of in its first operand, if it is a substitution. There is none
    /// in a language with assignments, whose targets a substitution leaves alone.
    pub fn substituted_name<'t>(&self, term: &'t Schematic) -> Option<&'t Schematic> {
        let assigns = || {
            self.rules
                .signature
                .sorts
                .all_forms()
                .iter()
                .any(|form| form.op.operator().target.is_some())
        };
        (term.function() == Some(&Function::Substitute) && !assigns()).then(|| &term.args()[2])
    }

    /// Whether some form binds names of this kind.
    pub fn binds_kind(&self, kind: NameKind) -> bool {
        let forms = self.sorts.declared().flat_map(|sort| self.sorts.forms(sort));
        forms.flat_map(Schematic::subterms).any(|form| {
            let mut names = self.binders(form).iter().map(|binder| &form.args()[binder.names]);
            names.any(|name| self.sorts.kind_of(name) == Some(kind))
        })
    }

    /// The metavariables that the file declares for `sort`.
    pub fn letters_of(&self, sort: Sort) -> &[Name] {
        let is_same =
            |other: &Sort| self.sorts.includes(sort, *other) && self.sorts.includes(*other, sort);
        let declared = self.sorts.declared().filter(|other| *other == sort);
        let same = declared.chain(self.sorts.declared().filter(is_same));
        let mut names = same.map(|sort| &self.rules.signature.productions[sort.index()].names);
        // A sort that the file does not name has a name that no file can write.
        let is_written =
            |names: &&Vec<Name>| names.iter().any(|name| !name.as_str().starts_with('#'));
        names.find(is_written).map_or(&[], Vec::as_slice)
    }

    pub fn letter_of(&self, sort: Sort) -> Option<Name> {
        self.letters_of(sort).first().copied()
    }

    /// Why nothing can be proved of `fact`, if something that it mentions has an obstacle.
    pub fn obstacle(&self, fact: &Fact) -> Option<Obstacle> {
        use super::formula::Predicate::{Derivable, Underivable};
        if let Derivable(relation) | Underivable(relation) = fact.predicate {
            let Some(definition) = self.definition(relation) else {
                return Some(Obstacle(format!("there are no {} rules", relation.name())));
            };
            if definition.obstacle.is_some() {
                return definition.obstacle.clone();
            }
        }
        fact.subterms().find_map(|part| match part.function()? {
            Function::Call(index) => self.functions[*index].obstacle.clone(),
            _ => None,
        })
    }
}

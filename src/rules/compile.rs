//! From a classic draft to a language: its signature, and then each section's rules, indexed by
//! head.

use super::binding::{binders, bindings};
use super::draft::{Draft, Origin, Section, Written};
use super::implied::{Evidence, RuleTerms};
use super::mathematics::Classic;
use super::scope::Scope;
use super::{Head, Pattern, Rule, Rules, Signature, Sorts, Strategy, System};
use crate::model::{Diagnostic, Name, Op, Purpose, Relation, Side, Source};
use crate::syntax::Header;
use std::sync::Arc;

/// `source` is the file that is being loaded, as opposed to those that it extends.
pub fn compile(draft: Draft, source: &Arc<Source>) -> Result<Rules, Diagnostic> {
    let rules = draft.sections.iter().flat_map(|section| &section.rules).map(terms_of).collect();
    let evidence = Evidence { rules, mathematics: &Classic(&draft.productions) };
    let signature = signature(&draft, source, &evidence)?;
    if draft.sections.is_empty() {
        let usage = "start from a copy: `premise rules arith --source > mine.rules`";
        let empty = if source.text.trim().is_empty() { "is empty: it " } else { "" };
        return Err(Diagnostic::new(format!("{} {empty}has no rules", source.name)).usage(usage));
    }
    let scope = |origin| Scope::new(&draft, &signature, source, origin);
    let systems = draft.sections.iter().map(|section| system(section, &signature.sorts, &scope));
    let systems = systems.collect::<Result<_, _>>()?;
    let Draft { name, notation, grammar, unset, value, warnings, .. } = draft;
    let (summary, source) = (Header::of(source).summary, source.clone());
    Ok(Rules {
        naming: crate::syntax::Naming::default(),
        name,
        summary,
        source,
        notation,
        grammar,
        unset,
        value,
        signature,
        systems,
        declared: None,
        warnings,
    })
}

fn terms_of(rule: &Written) -> RuleTerms<'_> {
    let (conclusion, _) = &rule.conclusion;
    let premises = rule.premises.iter().flat_map(|(premise, _)| premise.parts());
    let all = conclusion.parts().into_iter().chain(premises).collect();
    RuleTerms { given: conclusion.given().to_vec(), all, source: &rule.origin.source }
}

pub fn signature(
    draft: &Draft,
    source: &Arc<Source>,
    evidence: &Evidence,
) -> Result<Signature, Diagnostic> {
    let sorts = Sorts::new(&draft.productions).ok_or_else(|| {
        let (file, most) = (&source.name, Sorts::MOST);
        Diagnostic::new(format!("{file} has more sorts and nested forms than the limit of {most}"))
    })?;
    let bindings = bindings(draft, &sorts, source)?;
    let mut binders = binders(&bindings)?;
    let implied = evidence.imply(&draft.productions, &sorts, &mut binders)?;
    let names = sorts.all_forms().iter().filter_map(|form| form.op.declared_name());
    let binds = |op: Op, arity| {
        op.operator().purpose != Purpose::Local && !binders.of(op, arity).is_empty()
    };
    Ok(Signature {
        renames: sorts.all_forms().iter().any(|form| binds(form.op, form.args.len())),
        constructors: names.map(Name::new).collect(),
        productions: draft.productions.clone(),
        bindings: bindings.iter().map(|(binding, _)| binding.clone()).chain(implied).collect(),
        sorts,
        binders: Arc::new(binders),
    })
}

fn system<'a>(
    section: &'a Section,
    sorts: &Sorts,
    scope: &dyn Fn(&'a Origin) -> Scope<'a>,
) -> Result<System, Diagnostic> {
    check_ends(section)?;
    let patterns = |sides: &'a [(Side, Origin)]| -> Result<Vec<_>, _> {
        sides.iter().map(|(side, origin)| scope(origin).side_pattern(side)).collect()
    };
    let written = |sides: &[(Side, Origin)]| sides.iter().map(|(side, _)| side.clone()).collect();
    let (start_patterns, final_patterns) = (patterns(&section.starts)?, patterns(&section.finals)?);
    let rules = section.rules.iter().map(|rule| scope(&rule.origin).rule(rule));
    let rules = rules.collect::<Result<Vec<_>, _>>()?;
    Ok(System {
        relation: section.relation,
        by_head: index(&rules, sorts),
        rules,
        checking: Vec::new(),
        strategy: Strategy::Directed,
        starts: written(&section.starts),
        finals: written(&section.finals),
        start_patterns,
        final_patterns,
        irreducible_is_final: section.irreducible_is_final,
    })
}

/// A section says what its goals look like, and small steps say where they end.
fn check_ends(section: &Section) -> Result<(), Diagnostic> {
    let fault = |fault, hint| Err(section.origin.error(format!("this section {fault}")).hint(hint));
    let Some((first, _)) = section.starts.first() else {
        return fault("has no `start` line", "say what a run starts from: `start ⟨σ, e⟩`");
    };
    if section.starts.iter().any(|(start, _)| start.shape() != (true, first.state.len())) {
        let hint = "each start has a term; all have a store, or none";
        return fault("has a `start` of the wrong shape", hint);
    }
    let has_end = section.irreducible_is_final || !section.finals.is_empty();
    if section.relation == Relation::SMALL_STEP && !has_end {
        return fault("has no `final` line", "say where a run ends: `final ⟨σ, n⟩`");
    }
    Ok(())
}

/// For each head, the rules that can match it: in file order, but with guesses last.
pub fn index(rules: &[Rule], sorts: &Sorts) -> Vec<Vec<u16>> {
    let mut by_head = Vec::new();
    let mut numbered: Vec<_> = rules.iter().zip(0..).collect();
    numbered.sort_by_key(|(rule, _)| rule.is_guess());
    for (rule, index) in numbered {
        let heads = match &rule.from.term {
            Some(Pattern::Node(op, _)) => vec![Head::node(*op)],
            Some(Pattern::Leaf(leaf)) => vec![Head::of(leaf)],
            Some(Pattern::Bind(_, sort)) => sorts.heads(*sort),
            Some(Pattern::Same(_) | Pattern::Any) | None => {
                unreachable!("a goal starts with a term")
            }
        };
        for head in heads.into_iter().chain([Head::UNKNOWN]) {
            by_head.resize(by_head.len().max(head.index() + 1), Vec::new());
            by_head[head.index()].push(index);
        }
    }
    by_head
}

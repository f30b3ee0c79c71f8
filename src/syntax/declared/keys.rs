//! Handles lists whose items have keys. It finds the items that are entries, which hide earlier
//! ones, and checks the lists that may have each key only once.

use super::heads::Heads;
use super::productions::Syntax;
use super::sort_analysis::SortAnalysis;
use super::{DeclaredForm, FormClass, Passage, Result};
use crate::model::{Name, Op, Sort, Term};
use rustc_hash::FxHashSet;

/// With one of these after a name, a pair is written as an entry is.
const ENTRY_SIGNS: [&str; 5] = [":", "↦", "|->", "=", ":="];

/// The lists of a `distinct` line.
#[derive(Debug, Default)]
pub struct Distinct {
    /// The metavariables of the lists, as the line has them.
    pub names: Vec<Name>,
    /// Each place that holds such a list, as a head and the index of its argument.
    places: FxHashSet<(Op, usize)>,
    /// The heads of the items whose keys are labels of a sort that is listed itself.
    labelled: Vec<Op>,
}

impl Distinct {
    pub(super) fn read(
        words: &[Passage],
        syntax: &Syntax,
        analysis: &SortAnalysis,
        heads: &Heads,
    ) -> Result<Distinct> {
        let list = |word: &Passage| match syntax.sort_of(word.text()) {
            Some(sort) if syntax.list(sort).is_some() || analysis.has_only_names(sort) => Ok(sort),
            _ => word.refuse(
                format!("`{}` is not a list", word.text()),
                "name lists of the syntax, such as `R` after `R ::= l : T, …`",
            ),
        };
        let lists = words.iter().map(list).collect::<Result<Vec<Sort>>>()?;
        let mut places = FxHashSet::default();
        for form in syntax.forms.iter().filter(|form| form.class != FormClass::List) {
            let holding = form
                .places()
                .enumerate()
                .filter(|(_, sort)| lists.contains(sort) && syntax.list(*sort).is_some());
            places.extend(holding.map(|(place, _)| (heads.ops[form.constructor], place)));
        }
        let items = syntax
            .all()
            .filter_map(|sort| syntax.list(sort))
            .flat_map(|list| items(syntax, analysis, list));
        let labelled =
            items.filter(|item| item.places().next().is_some_and(|key| lists.contains(&key)));
        let labelled = labelled.map(|item| heads.ops[item.constructor]).collect();
        Ok(Distinct {
            labelled,
            names: words.iter().map(|word| Name::new(word.text())).collect(),
            places,
        })
    }

    /// A key in `term` that an earlier item of its list has too, against the declaration.
    pub fn repeated_key<'t>(&self, term: &'t Term) -> Option<&'t Term> {
        if self.places.is_empty() && self.labelled.is_empty() {
            return None;
        }
        let repeated = |list: &'t Term| {
            let mut seen = FxHashSet::default();
            list.items().into_iter().map(Term::key).find(|key| !seen.insert(*key))
        };
        term.subterms().filter_map(Term::view).find_map(|(op, args)| {
            let is_labelled = |list: &Term| {
                let item = list.as_cell().and_then(|(_, item)| item.op());
                item.is_some_and(|item| self.labelled.contains(&item)) && list.op() != Some(op)
            };
            let lists = args
                .iter()
                .enumerate()
                .filter(|(at, list)| self.places.contains(&(op, *at)) || is_labelled(list));
            lists.map(|(_, list)| list).find_map(repeated)
        })
    }
}

/// The forms of the items of `list`. A list of formulas has none, as `∀x. φ` is no entry for `x`.
pub(super) fn items<'s>(
    syntax: &'s Syntax,
    analysis: &'s SortAnalysis,
    list: &DeclaredForm,
) -> Vec<&'s DeclaredForm> {
    let item = list.places().nth(1).expect("a list has an item");
    let forms: Vec<_> = analysis.forms(item).map(|form| &syntax.forms[form]).collect();
    let is_recursive = forms.iter().any(|form| form.places().any(|place| place == item));
    if is_recursive { Vec::new() } else { forms }
}

/// The forms of the items of `list` that pair a name with its value, such as the `x : τ` of a
/// context.
pub(super) fn entries<'s>(
    syntax: &'s Syntax,
    analysis: &'s SortAnalysis,
    list: &DeclaredForm,
) -> Vec<&'s DeclaredForm> {
    let is_entry = |form: &&DeclaredForm| {
        let [key, _] = form.places().collect::<Vec<_>>()[..] else { return false };
        let has_sign = form.skeleton().flatten().any(|token| ENTRY_SIGNS.contains(&token.as_str()));
        analysis.has_only_names(key) && has_sign
    };
    items(syntax, analysis, list).into_iter().filter(is_entry).collect()
}

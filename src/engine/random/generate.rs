//! This module generates random terms and programs from the `syntax` of a language. The same seed
//! always gives the same terms.

use crate::model::{
    Configuration, Int, Name, NameKind, Op, Premise, Purpose, SortSet, Store, Term,
};
use crate::rules::{Pattern, ProductionAlternative, Rule, Rules};
use itertools::Itertools;
use oorandom::Rand32;

/// A seeded source of random terms of any sort.
pub struct Generator<'r> {
    rules: &'r Rules,
    random: Rand32,
    /// The variables that a term may have.
    pub variables: Vec<Name>,
    /// The numbers that a term may have. One that is listed twice is twice as likely.
    pub numbers: Vec<i64>,
    /// Terms that are known to end well. Where there are no types, few random ones do.
    pub proven: Vec<Term>,
    /// Every way to make a term: a leaf, or a head with the sort of each argument.
    recipes: Vec<Recipe>,
}

/// One way to make a term, with the sorts that the term then has.
struct Recipe {
    kind: RecipeKind,
    sorts: SortSet,
    /// The size of the smallest term that it makes, if it makes any.
    least: Option<u32>,
}

enum RecipeKind {
    Number,
    Variable,
    Leaf(Term),
    Node(Op, Vec<SortSet>),
}

impl<'r> Generator<'r> {
    pub fn new(rules: &'r Rules, seed: u64) -> Generator<'r> {
        let reader = rules.reader();
        let variables = if reader.has_store_variables() {
            ["x", "y", "z"].map(Name::new).to_vec()
        } else {
            names(rules).into_iter().filter(|name| name.kind() == NameKind::default()).collect()
        };
        let mut generator = Generator {
            rules,
            random: Rand32::new(seed),
            variables,
            proven: Vec::new(),
            numbers: vec![0, 1, 1, 2, 3, 5, -1, -4],
            recipes: recipes(rules),
        };
        while generator.shorten() {}
        generator
    }

    /// Adds the numbers that the rules name, and those beside them, where a rule's cases change.
    pub fn add_constants_of_rules(&mut self) {
        let schemas =
            self.rules.systems.iter().flat_map(|system| &system.rules).map(|rule| &rule.schema);
        let terms = schemas.flat_map(|rule| {
            rule.premises.iter().flat_map(Premise::parts).chain(rule.conclusion.parts())
        });
        for term in terms.flat_map(Term::subterms) {
            let Term::Small(n, _) = *term else { continue };
            for near in [n.saturating_sub(1), n, n.saturating_add(1)] {
                if !self.numbers.contains(&near) {
                    self.numbers.push(near);
                }
            }
        }
    }

    /// Lets the generator make stores too: the empty one, and some that set every variable.
    pub fn add_stores(&mut self) {
        const STORES: usize = 8;
        if !self.rules.notation.has_store() {
            return;
        }
        for index in 0..STORES {
            let store = Term::Store(if index == 0 { Store::default() } else { self.store() });
            let sorts = self.rules.signature.sorts.of(&store);
            self.recipes.push(Recipe { kind: RecipeKind::Leaf(store), sorts, least: Some(1) });
        }
    }

    fn store(&mut self) -> Store {
        self.variables.clone().into_iter().map(|x| (x, self.number())).collect()
    }

    /// Makes one pass towards the least size of each recipe, and returns whether any size changed.
    fn shorten(&mut self) -> bool {
        let mut changed = false;
        for index in 0..self.recipes.len() {
            if let RecipeKind::Node(_, args) = &self.recipes[index].kind {
                let sum = |size: u32, arg: &SortSet| Some(size.saturating_add(self.least(*arg)?));
                let least = args.iter().try_fold(1, sum);
                changed |= least != self.recipes[index].least;
                self.recipes[index].least = least;
            }
        }
        changed
    }

    fn least(&self, sort: SortSet) -> Option<u32> {
        let fits = |recipe: &&Recipe| self.rules.signature.sorts.meet(recipe.sorts, sort);
        self.recipes.iter().filter(fits).filter_map(|recipe| recipe.least).min()
    }

    /// A random number less than `bound`, or 0 if `bound` is 0.
    pub fn below(&mut self, bound: usize) -> usize {
        self.random.rand_range(0..bound.max(1) as u32) as usize
    }

    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        for last in 1..items.len() {
            items.swap(last, self.below(last + 1));
        }
    }

    /// Every term of `sort` with one node that the generator can make.
    pub fn leaves(&self, sort: SortSet) -> Vec<Term> {
        let fits = |recipe: &&Recipe| self.rules.signature.sorts.meet(recipe.sorts, sort);
        let terms = |recipe: &Recipe| match &recipe.kind {
            RecipeKind::Number => self.numbers.iter().map(|n| Term::int(*n)).collect(),
            RecipeKind::Leaf(leaf) => vec![leaf.clone()],
            RecipeKind::Node(op, args) if args.is_empty() => vec![Term::node(*op, [])],
            RecipeKind::Variable => self.variables.iter().copied().map(Term::var).collect(),
            RecipeKind::Node(..) => Vec::new(),
        };
        self.recipes.iter().filter(fits).flat_map(terms).collect()
    }

    /// A program of about `size` nodes, in a store that sets every variable.
    pub fn configuration(&mut self, size: u32) -> Option<Configuration> {
        let starts = self.rules.runnable_sorts();
        // The first start is the main kind of program, so it is drawn most.
        let pick = self.below(starts.len() * 2).saturating_sub(starts.len());
        let term = self.term(*starts.get(pick)?, size)?;
        Some(self.started(term))
    }

    /// What one of the `start` lines of a judgement with a `form` makes of a program of about this
    /// size.
    #[cfg(any(fuzzing, test))]
    pub fn goal(&mut self, size: u32) -> Option<crate::model::Judgement> {
        let rules = self.rules;
        let starts = &self.rules.starts;
        let start = starts.get(self.below(starts.len()))?;
        let program = self.term(rules.signature.sorts.only(start.sort), size)?;
        rules.started(start, &program, None).ok()
    }

    /// A program that matches the left side of `rule`.
    pub fn instance(&mut self, rule: &Rule, size: u32) -> Option<Configuration> {
        let term = self.matching(rule.from.term.as_ref()?, size, &mut Vec::new())?;
        Some(self.started(term))
    }

    fn matching(&mut self, pattern: &Pattern, size: u32, slots: &mut Vec<Term>) -> Option<Term> {
        Some(match pattern {
            Pattern::Bind(slot, sort) => {
                let size = 1 + self.below(size as usize) as u32;
                let sort = self.rules.signature.sorts.only(*sort);
                slots.push(self.proven_term(sort).or_else(|| self.term(sort, size))?);
                slots[*slot].clone()
            }
            Pattern::Same(slot) => slots[*slot].clone(),
            Pattern::Leaf(leaf) => leaf.clone(),
            Pattern::Hold(_) => return None,
            Pattern::Any => unreachable!("a rule leaves out only places of the state"),
            Pattern::Node(op, args) => {
                let args: Option<Vec<_>> =
                    args.iter().map(|arg| self.matching(arg, size, slots)).collect();
                Term::node(*op, args?)
            }
        })
    }

    /// Makes a term with one new form, whose parts are mostly among the proven terms. `depth`
    /// limits how far down a part that is not may go.
    pub fn around_proven(&mut self, sort: SortSet, depth: u32) -> Option<Term> {
        let rules = self.rules;
        let fits = |recipe: &&Recipe| rules.signature.sorts.meet(recipe.sorts, sort);
        let pick = self.below(self.recipes.iter().filter(fits).count());
        let recipe = self.recipes.iter().filter(fits).nth(pick)?;
        let (RecipeKind::Node(op, sorts), 1..) = (&recipe.kind, depth) else {
            return self.term(sort, 1);
        };
        let (op, sorts) = (*op, sorts.clone());
        let part = |sort| self.proven_term(sort).or_else(|| self.around_proven(sort, depth - 1));
        Some(Term::node(op, sorts.into_iter().map(part).collect::<Option<Vec<_>>>()?))
    }

    /// One of the proven terms of `sort`, three times in four if there is one.
    pub(super) fn proven_term(&mut self, sort: SortSet) -> Option<Term> {
        if self.proven.is_empty() || self.below(4) == 0 {
            return None;
        }
        let first = self.below(self.proven.len());
        let fits = |term: &&Term| self.rules.signature.sorts.is_of(term, sort);
        self.proven[first..].iter().find(fits).cloned()
    }

    /// `term` with a store that sets every variable, if the language has one.
    pub fn started(&mut self, term: Term) -> Configuration {
        let has_store = self.rules.notation.has_store()
            || self.rules.run_start().is_some_and(|start| start.store.is_some());
        let store = if has_store { self.store() } else { Store::default() };
        let term = term.with_balanced_assignments();
        let input = Vec::from_iter((0..self.rules.signature.reads(&term)).map(|_| self.number()));
        Configuration::new(term, store.with_input(input))
    }

    pub fn number(&mut self) -> Int {
        let pick = self.below(self.numbers.len());
        Int::from(self.numbers[pick])
    }

    /// A random term of `sort` with about `size` nodes, or `None` if the sort has no finite term of
    /// a modest size.
    pub fn term(&mut self, sort: SortSet, size: u32) -> Option<Term> {
        let size = size.max(self.least(sort).filter(|least| *least < 1_000)?);
        let fits = |recipe: &Recipe| {
            self.rules.signature.sorts.meet(recipe.sorts, sort)
                && recipe.least.is_some_and(|least| least <= size)
        };
        let all: Vec<_> =
            (0..self.recipes.len()).filter(|&index| fits(&self.recipes[index])).collect();
        let large: Vec<_> =
            all.iter().copied().filter(|&index| self.recipes[index].least > Some(1)).collect();
        let pool = if large.is_empty() || self.below(size as usize + 2) == 0 { all } else { large };
        let index = pool[self.below(pool.len())];
        match &self.recipes[index].kind {
            RecipeKind::Number => Some(Term::int(self.number())),
            RecipeKind::Variable => {
                let pick = self.below(self.variables.len());
                Some(Term::var(self.variables[pick]))
            }
            RecipeKind::Leaf(leaf) => Some(leaf.clone()),
            RecipeKind::Node(op, sorts) => {
                self.node(*op, &sorts.clone(), size - self.recipes[index].least?)
            }
        }
    }

    /// A node whose arguments share `spare` nodes beyond the least that they need.
    fn node(&mut self, op: Op, sorts: &[SortSet], mut spare: u32) -> Option<Term> {
        let mut args = Vec::new();
        for (place, sort) in sorts.iter().enumerate() {
            let is_last = place + 1 == sorts.len();
            let share = if is_last { spare } else { self.below(spare as usize + 1) as u32 };
            let least = self.least(*sort)?;
            let arg = self.term(*sort, least + share)?;
            spare = spare.saturating_sub(arg.size().saturating_sub(least));
            args.push(arg);
        }
        let node = Term::node(op, args);
        let laws = &self.rules.signature.binders.laws;
        Some(if node.purpose() == Purpose::Map { node.sorted_map() } else { laws.tidied(&node) })
    }
}

/// Lists every way to make a term. The order decides what a seed gives, so it must stay: leaves,
/// and then nodes by where their head first appears, with all declared heads counting as one.
fn recipes(rules: &Rules) -> Vec<Recipe> {
    let signature = &rules.signature;
    let sorts = &rules.signature.sorts;
    let alternatives = signature.productions.iter().flat_map(|sort| &sort.alternatives);
    let forms = alternatives.filter_map(|alternative| match alternative {
        ProductionAlternative::Form(form) => Some(form),
        _ => None,
    });
    let leaf = |kind, sorts| Recipe { kind, sorts, least: Some(1) };
    let mut recipes = vec![leaf(RecipeKind::Number, sorts.of_integers())];
    let reader = rules.reader();
    if reader.has_store_variables() {
        recipes.push(leaf(RecipeKind::Variable, sorts.of_variables()));
    }
    recipes.extend(
        names(rules)
            .into_iter()
            .map(|x| leaf(RecipeKind::Leaf(Term::var(x)), sorts.of_names(x.kind()))),
    );
    let family_of = |op: Op| if op.is_declared() { None } else { Some(op) };
    let mut families = Vec::new();
    for term in forms.flat_map(Term::subterms) {
        match term {
            Term::Node(node) if !families.contains(&family_of(node.op)) => {
                families.push(family_of(node.op))
            }
            Term::Bool(..) | Term::Small(..) | Term::Var(..) | Term::Hole => {
                recipes.push(leaf(RecipeKind::Leaf(term.clone()), sorts.of(term)))
            }
            _ => {}
        }
    }
    for family in families {
        for form in sorts.all_forms().iter().filter(|form| family_of(form.op) == family) {
            let args = form.args.iter().map(|sort| sorts.only(*sort)).collect();
            recipes.push(Recipe {
                kind: RecipeKind::Node(form.op, args),
                sorts: form.sorts,
                least: None,
            });
        }
    }
    recipes
}

/// Returns the names that random terms use. Where the given value, such as a class table, has names
/// of some kind, those are the only ones of that kind that mean anything.
fn names(rules: &Rules) -> Vec<Name> {
    let given = rules.given_value.iter().flat_map(Term::subterms).filter_map(Term::as_var);
    let given: Vec<_> = given.unique().collect();
    let mut usual = rules.reader().usual_names();
    usual.retain(|name| given.iter().all(|other| other.kind() != name.kind()));
    [usual, given].concat()
}

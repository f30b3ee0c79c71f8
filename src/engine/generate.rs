//! Seeded random programs, from a language's own `syntax`.

use crate::model::{Configuration, Int, Name, Op, Order, Store, Term};
use crate::rules::{Alternative, Mask, Pattern, Rule, Rules};
use oorandom::Rand32;

pub struct Generator<'r> {
    rules: &'r Rules,
    random: Rand32,
    pub variables: Vec<Name>,
    pub numbers: Vec<i64>,
    /// Terms that are known to end well. Where there are no types, few random ones do.
    pub proven: Vec<Term>,
    /// Every way to make a term: a leaf, or a head with the sort of each argument.
    recipes: Vec<Recipe>,
}

struct Recipe {
    make: Make,
    sorts: Mask,
    /// The size of the smallest term that it makes.
    least: u32,
}

enum Make {
    Number,
    Variable,
    Leaf(Term),
    Node(Op, Option<Name>, Vec<Mask>),
}

impl<'r> Generator<'r> {
    pub fn new(rules: &'r Rules, seed: u64) -> Generator<'r> {
        let sorts = &rules.sorts;
        let leaf = |make, sample: &Term| Recipe { make, sorts: sorts.of(sample), least: 1 };
        let mut recipes = vec![
            leaf(Make::Number, &Term::int(i64::MAX)),
            leaf(Make::Variable, &Term::var(Name::new("#"))),
        ];
        let written =
            rules.productions.iter().flat_map(|sort| &sort.alternatives).filter_map(|each| {
                match each {
                    Alternative::Form(form) => Some(form.subterms()),
                    _ => None,
                }
            });
        let mut ops = Vec::new();
        for term in written.flatten() {
            match term {
                Term::Node(node) if !ops.contains(&node.op) => ops.push(node.op),
                Term::Bool(..) | Term::Small(..) | Term::Var(..) => {
                    recipes.push(leaf(Make::Leaf(term.clone()), term))
                }
                _ => {}
            }
        }
        for (op, form) in ops.into_iter().flat_map(|op| sorts.forms(op).map(move |form| (op, form)))
        {
            recipes.push(Recipe {
                make: Make::Node(op, form.label, form.args.clone()),
                sorts: form.sorts,
                least: u32::MAX,
            });
        }
        let variables = ["x", "y", "z"].map(Name::new).to_vec();
        let mut generator = Generator {
            rules,
            random: Rand32::new(seed),
            variables,
            proven: Vec::new(),
            numbers: vec![0, 1, 1, 2, 3, 5, -1, -4],
            recipes,
        };
        while generator.shorten() {}
        generator
    }

    /// One round of finding each recipe's least size. `false` once nothing changes.
    fn shorten(&mut self) -> bool {
        let mut changed = false;
        for index in 0..self.recipes.len() {
            if let Make::Node(_, _, args) = &self.recipes[index].make {
                let least =
                    args.iter().fold(1u32, |size, arg| size.saturating_add(self.least(*arg)));
                changed |= least < self.recipes[index].least;
                self.recipes[index].least = least.min(self.recipes[index].least);
            }
        }
        changed
    }

    fn least(&self, sort: Mask) -> u32 {
        self.recipes
            .iter()
            .filter(|recipe| recipe.sorts.meets(sort))
            .map(|recipe| recipe.least)
            .min()
            .unwrap_or(u32::MAX)
    }

    pub fn below(&mut self, bound: usize) -> usize {
        self.random.rand_range(0..bound.max(1) as u32) as usize
    }

    /// A program of about `size` nodes, in a store that sets every variable.
    pub fn configuration(&mut self, size: u32) -> Option<Configuration> {
        let starts = self.rules.start_sorts();
        // The first start is the main kind of program, so it is drawn most.
        let pick = self.below(starts.len() * 2).saturating_sub(starts.len());
        let term = self.term(*starts.get(pick)?, size)?;
        Some(self.started(term))
    }

    /// A program that matches the left side of `rule`.
    pub fn instance(&mut self, rule: &Rule, size: u32) -> Option<Configuration> {
        let mut slots = vec![Term::GAP; rule.slots()];
        let term = self.matching(rule.from.term.as_ref()?, size, &mut slots)?;
        Some(self.started(term))
    }

    pub fn matching(&mut self, pattern: &Pattern, size: u32, slots: &mut [Term]) -> Option<Term> {
        Some(match pattern {
            Pattern::Bind(slot, sort) => {
                let size = 1 + self.below(size as usize) as u32;
                slots[*slot] = self.proven_term(*sort).or_else(|| self.term(*sort, size))?;
                slots[*slot].clone()
            }
            Pattern::Same(slot) => slots[*slot].clone(),
            Pattern::Leaf(leaf) => leaf.clone(),
            Pattern::Node(op, args) => {
                let args: Option<Vec<_>> =
                    args.iter().map(|arg| self.matching(arg, size, slots)).collect();
                Term::node(*op, args?)
            }
        })
    }

    fn proven_term(&mut self, sort: Mask) -> Option<Term> {
        if self.proven.is_empty() || self.below(4) == 0 {
            return None;
        }
        let first = self.below(self.proven.len());
        let fits = |term: &&Term| self.rules.sorts.of(term).meets(sort);
        self.proven[first..].iter().find(fits).cloned()
    }

    fn started(&mut self, term: Term) -> Configuration {
        let store = match self.rules.notation.order {
            Order::TermOnly => Store::default(),
            _ => self.variables.clone().into_iter().map(|x| (x, self.number())).collect(),
        };
        Configuration::new(term, store)
    }

    pub fn number(&mut self) -> Int {
        let pick = self.below(self.numbers.len());
        Int::from(self.numbers[pick])
    }

    /// `None` if the sort has no finite term of a modest size.
    pub fn term(&mut self, sort: Mask, size: u32) -> Option<Term> {
        let size = size.max(Some(self.least(sort)).filter(|least| *least < 1_000)?);
        let fits = |recipe: &Recipe| recipe.sorts.meets(sort) && recipe.least <= size;
        let all: Vec<_> =
            (0..self.recipes.len()).filter(|&index| fits(&self.recipes[index])).collect();
        let large: Vec<_> =
            all.iter().copied().filter(|&index| self.recipes[index].least > 1).collect();
        let pool = if large.is_empty() || self.below(size as usize + 2) == 0 { all } else { large };
        let index = pool[self.below(pool.len())];
        match &self.recipes[index].make {
            Make::Number => Some(Term::int(self.number())),
            Make::Variable => {
                let pick = self.below(self.variables.len());
                Some(Term::var(self.variables[pick]))
            }
            Make::Leaf(leaf) => Some(leaf.clone()),
            Make::Node(op, label, sorts) => {
                let (op, sorts, mut args) =
                    (*op, sorts.clone(), Vec::from_iter(label.map(Term::Label)));
                let mut spare = size - self.recipes[index].least;
                for (place, sort) in sorts.iter().enumerate() {
                    let share = if place + 1 == sorts.len() {
                        spare
                    } else {
                        self.below(spare as usize + 1) as u32
                    };
                    let least = self.least(*sort);
                    let arg = self.term(*sort, least + share)?;
                    spare = spare.saturating_sub(arg.size().saturating_sub(least));
                    args.push(arg);
                }
                Some(Term::node(op, args))
            }
        }
    }
}

/// The terms one edit smaller than `term`: a part replaced by a part of its own, or by a leaf.
pub fn smaller(term: &Term) -> Vec<Term> {
    let mut all: Vec<Term> =
        term.subterms().skip(1).filter(|part| !matches!(part, Term::Label(_))).cloned().collect();
    if term.size() > 1 {
        all.extend([
            Term::int(0),
            Term::int(1),
            Term::truth(true),
            Term::truth(false),
            Term::node(Op::Skip, []),
        ]);
    }
    for (arg, index) in term.args().iter().zip(0..) {
        all.extend(smaller(arg).into_iter().map(|new| term.replaced(&[index], new)));
    }
    all
}

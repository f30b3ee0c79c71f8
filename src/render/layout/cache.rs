//! Fitting each kind of step once.
//!
//! The turns of a loop have the same trees with other numbers in them. Fitting sees only how wide a
//! number is, its sign, and which others it equals. So where those agree too, the earlier layout is
//! the one that fitting would find again, and only its digits need to change, and the numbers of
//! its names.

use super::block::Block;
use super::document::{Document, TreeForm};
use super::fit::fitter::Fitter;
use super::fit::view::View;
use super::naming::{Definition, Namebook, Occurrences};
use super::style::Blank;
use super::tree::Tree;
use super::wrap::is_hyphenated;
use crate::model::{Derivation, Int, Name, Op, Schema, Standing, Store, Term};
use crate::syntax::{Printer, Text};
use rustc_hash::FxHashMap;
use std::io;
use std::rc::Rc;

/// These bound the memory that is kept, and the depth of the walk.
const MOST_LAYOUTS: usize = 500;
const LARGEST_SHAPE: usize = 1_500;
const MOST_NUMBERS: usize = 64;

/// For the derivations of one document.
#[derive(Default)]
pub struct LayoutCache {
    known: FxHashMap<Vec<Symbol>, Layout>,
    shape: Shape,
}

struct Layout {
    tree: Rc<Tree>,
    legend: Vec<Definition>,
    /// The numbers that it shows now.
    numbers: Vec<i64>,
    /// Each name that it shows now, with where its term stands.
    names: Vec<(Address, String)>,
}

/// The index of a node, that of a part of its conclusion, and a path in that.
struct Address(usize, usize, Vec<u8>);

impl Address {
    /// The shape is small, so the search is short.
    fn of(term: &Term, root: &Derivation) -> Option<Address> {
        fn path(term: &Term, within: &Term) -> Option<Vec<u8>> {
            let mut inner = (0..).zip(within.args()).filter(|(_, part)| part.size() >= term.size());
            let inner =
                || inner.find_map(|(turn, part)| Some([vec![turn], path(term, part)?].concat()));
            (within == term).then(Vec::new).or_else(inner)
        }
        root.nodes().enumerate().find_map(|(node, own)| {
            let mut parts = own.conclusion.parts().into_iter().enumerate();
            parts.find_map(|(part, within)| Some(Address(node, part, path(term, within)?)))
        })
    }

    fn term<'d>(&self, root: &'d Derivation) -> Option<&'d Term> {
        let node = if self.0 == 0 { root } else { root.nodes().nth(self.0)? };
        node.conclusion.parts().get(self.1)?.at(&self.2)
    }
}

/// A derivation in pre-order, with its numbers taken out.
#[derive(Default)]
struct Shape {
    symbols: Vec<Symbol>,
    /// Each only once.
    numbers: Vec<i64>,
    stores: Vec<Store>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Symbol {
    Rule(*const Schema),
    Operator(Op, u32),
    Name(Name),
    Truth(bool),
    /// The first time that a number or a store is met, and then its place among those met.
    NewNumber {
        digits: u32,
        is_negative: bool,
    },
    Number(usize),
    NewStore(usize),
    Store(usize),
    End,
}

impl LayoutCache {
    /// Writes what [`Document::derivation`] would.
    pub fn write(&mut self, document: &mut Document, root: &Rc<Derivation>) -> io::Result<()> {
        let is_plain = document.tree_form == TreeForm::Drawn
            && document.phone_width.is_none()
            && document.style.blank != Blank::Results
            && document.style.printer.notation.defined.is_empty();
        let book = document.book.clone().filter(|_| is_plain);
        let Some(book) = book.filter(|_| self.shape.take(root).is_some()) else {
            return document.derivation(root);
        };
        if let Some(layout) = self.known.get_mut(&self.shape.symbols)
            && layout.adapt(root, &self.shape, &book, document.style.printer).is_some()
        {
            return layout.write(document);
        }
        let Some(layout) = Layout::new(document, root, &self.shape, &book) else {
            return document.derivation(root);
        };
        if self.known.len() == MOST_LAYOUTS {
            self.known.clear();
        }
        layout.write(document)?;
        self.known.insert(self.shape.symbols.clone(), layout);
        Ok(())
    }
}

impl Layout {
    /// `None` if the tree is in several parts, or a number in it is broken over lines.
    fn new(
        document: &Document,
        root: &Rc<Derivation>,
        shape: &Shape,
        book: &Namebook,
    ) -> Option<Layout> {
        fn is_broken(tree: &Tree) -> bool {
            tree.lines.iter().any(is_hyphenated)
                || tree.above.iter().any(|(_, premise)| is_broken(premise))
        }
        let mut fitter =
            Fitter::new(root, document.style, View { book: Some(book), ..View::WHOLE });
        let tree = fitter.next()?.tree;
        (fitter.next().is_none() && !is_broken(&tree)).then_some(())?;
        let names = fitter
            .names()
            .iter()
            .map(|(term, name)| Some((Address::of(term, root)?, name.clone())));
        let mut names: Vec<_> = names.collect::<Option<_>>()?;
        names.sort_by(|(_, a), (_, b)| (a.len(), a).cmp(&(b.len(), b)));
        Some(Layout { tree, legend: fitter.legend(), numbers: shape.numbers.clone(), names })
    }

    /// Gives it the numbers and the names of `root`. `None` if a name has another length.
    fn adapt(
        &mut self,
        root: &Derivation,
        shape: &Shape,
        book: &Namebook,
        printer: Printer,
    ) -> Option<()> {
        fn visit(tree: &mut Rc<Tree>, change: &impl Fn(&mut Text)) {
            let tree = Rc::make_mut(tree);
            tree.lines.iter_mut().for_each(change);
            tree.above.iter_mut().for_each(|(_, premise)| visit(premise, change));
        }
        let terms: Vec<_> =
            self.names.iter().map(|(at, _)| at.term(root)).collect::<Option<_>>()?;
        let names = book.names_for(&terms, &Occurrences::default(), printer);
        let pairs = || self.names.iter().map(|(_, old)| old).zip(&names);
        pairs().all(|(old, new)| old.len() == new.len()).then_some(())?;
        let is_renamed = pairs().any(|(old, new)| old != new);
        let change = |line: &mut Text| {
            line.renumber(|old| {
                Some(shape.numbers[self.numbers.iter().position(|n| *n == old)?])
                    .filter(|new| *new != old)
            });
            if is_renamed {
                line.rename(|name| {
                    Some(pairs().find(|(old, new)| *old == name && old != new)?.1.as_str())
                });
            }
        };
        visit(&mut self.tree, &change);
        self.legend.iter_mut().flat_map(|own| [&mut own.name, &mut own.body]).for_each(change);
        self.numbers.copy_from_slice(&shape.numbers);
        self.names.iter_mut().zip(names).for_each(|((_, old), new)| *old = new);
        Some(())
    }

    fn write(&self, document: &mut Document) -> io::Result<()> {
        document.write(Block::Trees(None, std::slice::from_ref(&self.tree)))?;
        document.legend(self.legend.iter())
    }
}

/// Each method gives `None` for what is not worth keeping, or cannot be.
impl Shape {
    fn take(&mut self, root: &Derivation) -> Option<()> {
        self.symbols.clear();
        self.numbers.clear();
        self.stores.clear();
        for node in root.nodes() {
            let is_transition = node.conclusion.as_triple().is_none();
            let rule = node
                .rule
                .as_ref()
                .filter(|_| is_transition && node.standing == Standing::Proved)?;
            self.push(Symbol::Rule(Rc::as_ptr(rule)))?;
            for side in [&node.conclusion.from, node.conclusion.to.as_ref()?] {
                side.parts().try_for_each(|part| self.term(part))?;
                self.push(Symbol::End)?;
            }
            node.conditions().iter().try_for_each(|condition| self.term(condition))?;
        }
        Some(())
    }

    fn push(&mut self, symbol: Symbol) -> Option<()> {
        self.symbols.push(symbol);
        (self.symbols.len() <= LARGEST_SHAPE).then_some(())
    }

    fn term(&mut self, term: &Term) -> Option<()> {
        match term {
            Term::Small(n, _) => self.number(*n),
            Term::Bool(truth, _) => self.push(Symbol::Truth(*truth)),
            Term::Var(name, _) | Term::Label(name) => self.push(Symbol::Name(*name)),
            Term::Store(store) => self.store(store),
            Term::Node(node) => {
                self.push(Symbol::Operator(node.op, node.args.len() as u32))?;
                node.args.iter().try_for_each(|arg| self.term(arg))
            }
            _ => None,
        }
    }

    fn number(&mut self, n: i64) -> Option<()> {
        if let Some(place) = self.numbers.iter().position(|met| *met == n) {
            return self.push(Symbol::Number(place));
        }
        (self.numbers.len() < MOST_NUMBERS).then(|| self.numbers.push(n))?;
        let digits = n.unsigned_abs().max(1).ilog10() + 1;
        self.push(Symbol::NewNumber { digits, is_negative: n < 0 })
    }

    fn store(&mut self, store: &Store) -> Option<()> {
        if let Some(place) = self.stores.iter().position(|met| met == store) {
            return self.push(Symbol::Store(place));
        }
        (store.size() <= MOST_NUMBERS).then(|| self.stores.push(store.clone()))?;
        self.push(Symbol::NewStore(store.len()))?;
        for (x, n) in store.entries() {
            self.push(Symbol::Name(x))?;
            self.integer(n)?;
        }
        // No symbol parts the input from the output, so a step that has any is fitted afresh.
        (store.input().len() == 0).then_some(())?;
        store.printed().into_iter().try_for_each(|n| self.integer(n))?;
        self.push(Symbol::End)
    }

    fn integer(&mut self, n: &Int) -> Option<()> {
        self.term(&Term::int(n.clone()))
    }
}

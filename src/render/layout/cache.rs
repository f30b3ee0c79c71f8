//! Fitting each kind of step once.
//!
//! The turns of a loop have the same trees with other numbers in them. Fitting sees only how wide a
//! number is, its sign, and which others it equals. So where those agree too, the earlier layout is
//! the one that fitting would find again, and only its digits need to change.

use super::document::{Blank, Block, Document};
use super::fit::{Fitter, View};
use super::naming::Definition;
use super::tree::Tree;
use crate::model::{Derivation, Int, Name, Op, Schema, Standing, Store, Term};
use crate::syntax::Text;
use rustc_hash::FxHashMap;
use std::io;
use std::rc::Rc;

/// These bound the memory that is kept, and the depth of the walk.
const MOST_LAYOUTS: usize = 500;
const LARGEST_SHAPE: usize = 1_500;
const MOST_NUMBERS: usize = 64;

/// For the derivations of one document.
#[derive(Default)]
pub struct Layouts {
    known: FxHashMap<Vec<Piece>, Layout>,
    shape: Shape,
}

struct Layout {
    tree: Rc<Tree>,
    legend: Vec<Definition>,
    /// The numbers that it shows now.
    numbers: Vec<i64>,
}

/// A derivation in pre-order, with its numbers taken out.
#[derive(Default)]
struct Shape {
    pieces: Vec<Piece>,
    /// Each only once.
    numbers: Vec<i64>,
    stores: Vec<Store>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Piece {
    Rule(*const Schema),
    Node(Op, u32),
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

impl Layouts {
    /// Writes what [`Document::derivation`] would.
    pub fn write(&mut self, document: &mut Document, root: &Rc<Derivation>) -> io::Result<()> {
        if document.is_outline
            || document.style.blank == Blank::Results
            || self.shape.take(root).is_none()
        {
            return document.derivation(root);
        }
        if let Some(layout) = self.known.get_mut(&self.shape.pieces) {
            layout.renumber(&self.shape.numbers);
            return layout.write(document);
        }
        let Some(layout) = Layout::new(document, root, &self.shape.numbers) else {
            return document.derivation(root);
        };
        if self.known.len() == MOST_LAYOUTS {
            self.known.clear();
        }
        layout.write(document)?;
        self.known.insert(self.shape.pieces.clone(), layout);
        Ok(())
    }
}

impl Layout {
    /// `None` if the tree is in several parts, or a number in it is broken over lines.
    fn new(document: &Document, root: &Rc<Derivation>, numbers: &[i64]) -> Option<Layout> {
        fn is_broken(tree: &Tree) -> bool {
            tree.lines.iter().any(|line| line.as_str().ends_with('\\'))
                || tree.above.iter().any(|(_, premise)| is_broken(premise))
        }
        let mut fitter = Fitter::new(root, document.style, View::WHOLE);
        let tree = fitter.next()?.tree;
        let is_whole = fitter.next().is_none() && !is_broken(&tree);
        is_whole.then(|| Layout {
            tree,
            legend: fitter.legend().collect(),
            numbers: numbers.to_vec(),
        })
    }

    fn renumber(&mut self, numbers: &[i64]) {
        fn visit(tree: &mut Rc<Tree>, change: &impl Fn(&mut Text)) {
            let tree = Rc::make_mut(tree);
            tree.lines.iter_mut().for_each(change);
            tree.above.iter_mut().for_each(|(_, premise)| visit(premise, change));
        }
        let change = |line: &mut Text| {
            line.renumber(|old| {
                Some(numbers[self.numbers.iter().position(|n| *n == old)?])
                    .filter(|new| *new != old)
            })
        };
        visit(&mut self.tree, &change);
        self.legend.iter_mut().for_each(|definition| change(&mut definition.body));
        self.numbers.copy_from_slice(numbers);
    }

    fn write(&self, document: &mut Document) -> io::Result<()> {
        document.write(Block::Trees(None, std::slice::from_ref(&self.tree)))?;
        document.legend(self.legend.iter())
    }
}

/// Each method gives `None` for what is not worth keeping, or cannot be.
impl Shape {
    fn take(&mut self, root: &Derivation) -> Option<()> {
        self.pieces.clear();
        self.numbers.clear();
        self.stores.clear();
        for node in root.nodes() {
            let rule = node.rule.as_ref().filter(|_| node.standing == Standing::Proved)?;
            self.push(Piece::Rule(Rc::as_ptr(rule)))?;
            for side in [node.conclusion.from()?, node.conclusion.to()?] {
                side.parts().try_for_each(|part| self.term(part))?;
                self.push(Piece::End)?;
            }
            node.conditions().iter().try_for_each(|condition| self.term(condition))?;
        }
        Some(())
    }

    fn push(&mut self, piece: Piece) -> Option<()> {
        self.pieces.push(piece);
        (self.pieces.len() <= LARGEST_SHAPE).then_some(())
    }

    fn term(&mut self, term: &Term) -> Option<()> {
        match term {
            Term::Small(n, _) => self.number(*n),
            Term::Bool(truth, _) => self.push(Piece::Truth(*truth)),
            Term::Var(name, _) | Term::Label(name) => self.push(Piece::Name(*name)),
            Term::Store(store) => self.store(store),
            Term::Node(node) => {
                self.push(Piece::Node(node.op, node.args.len() as u32))?;
                node.args.iter().try_for_each(|arg| self.term(arg))
            }
            Term::Big(..) | Term::Meta(..) => None,
        }
    }

    fn number(&mut self, n: i64) -> Option<()> {
        if let Some(place) = self.numbers.iter().position(|met| *met == n) {
            return self.push(Piece::Number(place));
        }
        (self.numbers.len() < MOST_NUMBERS).then(|| self.numbers.push(n))?;
        let digits = n.unsigned_abs().checked_ilog10().unwrap_or(0);
        self.push(Piece::NewNumber { digits, is_negative: n < 0 })
    }

    fn store(&mut self, store: &Store) -> Option<()> {
        if let Some(place) = self.stores.iter().position(|met| met == store) {
            return self.push(Piece::Store(place));
        }
        (store.size() <= MOST_NUMBERS).then(|| self.stores.push(store.clone()))?;
        self.push(Piece::NewStore(store.len()))?;
        for (x, n) in store.entries() {
            self.push(Piece::Name(x))?;
            self.integer(n)?;
        }
        store.printed().into_iter().try_for_each(|n| self.integer(n))?;
        self.push(Piece::End)
    }

    fn integer(&mut self, n: &Int) -> Option<()> {
        self.term(&Term::int(n.clone()))
    }
}

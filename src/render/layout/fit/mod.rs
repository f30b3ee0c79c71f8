//! Fitting a derivation to a width, as textbooks do and only as far as needed: name the stores,
//! then long terms; split off subderivations; stack premises and wrap lines. Nothing is dropped.

mod names;
mod wording;

pub use wording::result_focus;

use super::document::{Blank, Style};
use super::naming::{Abbreviations, Definition, Naming};
use super::ruler::Ruler;
use super::tree::{Arrangement, Tree};
use super::wrap::wrap;
use crate::model::{Above, Derivation, Relation, Standing, Term, deep};
use crate::syntax::{Charset, Names, Role, Text, metavariable};
use rustc_hash::FxHashMap;
use std::collections::VecDeque;
use std::rc::Rc;

/// A tree with more nodes than this is never tried in one piece.
const LARGEST_WHOLE: usize = 400;
/// bussproofs takes no more.
const MOST_ABREAST: usize = 5;

/// What the reader has chosen to see.
#[derive(Clone, Copy)]
pub struct View<'a> {
    /// The index of the root, when it is part of a larger tree.
    pub base: usize,
    pub least_naming: Naming,
    pub is_folded: &'a dyn Fn(usize, &Derivation) -> bool,
    /// Stores that already have names.
    pub given: &'a [(Term, String)],
}

impl View<'_> {
    pub const WHOLE: View<'static> =
        View { base: 0, least_naming: Naming::Nothing, is_folded: &|_, _| false, given: &[] };
}

/// The root's tree, or a subderivation with its name.
pub struct Part {
    pub name: Option<Text>,
    pub tree: Rc<Tree>,
}

/// Yields the parts of a derivation one at a time, so that a huge one is never laid out whole.
pub struct Fitter<'a> {
    style: Style,
    view: View<'a>,
    pub(super) abbreviations: Abbreviations,
    /// The width at which lines wrap. `None` while a longer line counts as not fitting.
    line_width: Option<usize>,
    wholes: FxHashMap<usize, Option<Rc<Tree>>>,
    /// The parts still to yield, in the order of their numbers.
    pending: VecDeque<(Option<Text>, Pending)>,
    named: usize,
    /// How many more numbers can be given out before a name that is being placed gets its own.
    reserve: usize,
}

enum Pending {
    Ready(Rc<Tree>),
    Later(usize, Rc<Derivation>),
}

impl<'a> Fitter<'a> {
    pub fn new(root: &Rc<Derivation>, style: Style, view: View<'a>) -> Fitter<'a> {
        let mut fitter = Fitter::unnamed(root, style, view);
        let mut census = None;
        for naming in Naming::ALL.into_iter().filter(|naming| *naming >= view.least_naming) {
            if root.size() > LARGEST_WHOLE {
                break;
            }
            if fitter.name(naming, &mut census, root) && fitter.whole(view.base, root).is_some() {
                return fitter;
            }
        }
        // A proof with every assertion named says nothing, so a triple may take the whole line.
        let room = if root.conclusion.from().is_some() {
            style.width * 3 / 4
        } else {
            style.width * 7 / 8
        };
        fitter.name_for_lines(Naming::Loops, &mut census, root, room);
        let labels = fitter
            .visible(root)
            .take(10_000)
            .map(|(_, node)| style.ruler.measure(&fitter.label(node)));
        let label = labels.max().unwrap_or(0).max(style.ruler.ems(8)) + style.ruler.label_gap();
        fitter.line_width = Some(style.width.saturating_sub(label));
        fitter.wholes.clear();
        fitter
    }

    pub(super) fn unnamed(root: &Rc<Derivation>, style: Style, view: View<'a>) -> Fitter<'a> {
        let pending = VecDeque::from([(None, Pending::Later(view.base, root.clone()))]);
        let (abbreviations, wholes) = Default::default();
        Fitter {
            style,
            view,
            abbreviations,
            line_width: None,
            wholes,
            pending,
            named: 0,
            reserve: root.size().min(999),
        }
    }

    fn premises<'n>(
        &self,
        index: usize,
        node: &'n Derivation,
    ) -> impl Iterator<Item = (usize, &'n Rc<Derivation>)> + use<'n> {
        let is_open = !self.is_folded(index, node);
        node.numbered(index).filter(move |_| is_open)
    }

    pub(super) fn is_folded(&self, index: usize, node: &Derivation) -> bool {
        !node.premises.is_empty() && (self.view.is_folded)(index, node)
    }

    fn visible<'n>(
        &'n self,
        root: &'n Derivation,
    ) -> impl Iterator<Item = (usize, &'n Derivation)> {
        let mut pending = VecDeque::from([(self.view.base, root)]);
        std::iter::from_fn(move || {
            let (index, node) = pending.pop_front()?;
            pending.extend(self.premises(index, node).map(|(index, premise)| (index, &**premise)));
            Some((index, node))
        })
    }

    pub fn names(&self) -> &Names {
        &self.abbreviations.names
    }

    pub fn legend(self) -> impl Iterator<Item = Definition> {
        self.abbreviations.legend(self.style.printer)
    }

    fn lines(&self, line: Text) -> Vec<Text> {
        match self.line_width.filter(|&width| self.style.ruler.measure(&line) > width) {
            Some(width) => wrap(&line, width, self.style.ruler),
            None => vec![line],
        }
    }

    fn leaf(&self, line: Text) -> Rc<Tree> {
        Rc::new(Tree::leaf(self.lines(line), self.style.ruler))
    }

    fn join(
        &self,
        index: usize,
        node: &Derivation,
        lines: Vec<Text>,
        above: Vec<Rc<Tree>>,
        arrangement: Arrangement,
    ) -> Rc<Tree> {
        let label = (node.rule.is_some() || node.standing == Standing::Unprovable)
            .then(|| self.label(node));
        Tree::new(lines, label, above, arrangement, self.style.ruler).of_node(index)
    }

    fn fits(&self, tree: &Tree, width: usize, height: usize) -> bool {
        let is_abreast =
            tree.arrangement == Arrangement::SideBySide && self.style.ruler != Ruler::Cells;
        tree.width <= width
            && tree.height <= height
            && !(is_abreast && tree.above.len() > MOST_ABREAST)
    }

    /// What stands above a node's bar, with `premise` for each subderivation.
    fn above(
        &mut self,
        index: usize,
        node: &Derivation,
        mut premise: impl FnMut(&mut Self, usize, &Rc<Derivation>) -> Option<Rc<Tree>>,
    ) -> Option<Vec<Rc<Tree>>> {
        if self.is_folded(index, node) {
            return Some(vec![
                self.leaf(Text::of(self.style.printer.charset.pick("⋮", ":"), Role::Symbol)),
            ]);
        }
        let mut numbered = node.numbered(index);
        let tree = |above: Above| match above {
            Above::Premise => numbered.next().and_then(|(index, node)| premise(self, index, node)),
            condition => Some(self.leaf(self.condition(&condition, self.budget()))),
        };
        node.above().into_iter().map(tree).collect()
    }

    /// The subderivation in one piece, if it fits the page.
    fn whole(&mut self, index: usize, node: &Rc<Derivation>) -> Option<Rc<Tree>> {
        if node.size() > LARGEST_WHOLE && !self.is_folded(index, node) {
            return None;
        }
        if let Some(known) = self.wholes.get(&index) {
            return known.clone();
        }
        let is_bare = self.line_width.is_none() && self.style.blank == Blank::Nothing;
        if is_bare && self.printer(0).reach(node.conclusion.parts(), self.budget()) {
            return None;
        }
        let lines = self.lines(self.conclusion(index, node, self.budget()));
        let is_hopeless =
            self.line_width.is_none() && self.style.ruler.measure(&lines[0]) > self.style.width;
        let above = if is_hopeless { None } else { self.above(index, node, Self::whole) };
        let tree = above.map(|above| self.join(index, node, lines, above, Arrangement::SideBySide));
        let tree = tree.filter(|tree| self.fits(tree, self.style.width, self.style.height));
        self.wholes.insert(index, tree.clone());
        tree
    }

    fn part_name(&self, number: usize) -> Text {
        part_name(number, self.style.printer.charset)
    }

    /// `D₁`, with room for whichever number it gets.
    fn name_only(&self, index: usize, node: &Rc<Derivation>) -> Rc<Tree> {
        let room = Tree::leaf(vec![self.part_name(self.named + self.reserve)], self.style.ruler);
        Rc::new(Tree { reference: Some((index, node.clone())), has_reference: true, ..room })
    }

    /// `D₁` over its conclusion.
    fn cited(&self, index: usize, node: &Rc<Derivation>) -> Rc<Tree> {
        let lines = self.lines(self.conclusion(index, node, self.budget()));
        Rc::new(Tree::new(
            lines,
            None,
            vec![self.name_only(index, node)],
            Arrangement::SideBySide,
            self.style.ruler,
        ))
    }

    /// As much of the subderivation as fits. It starts with every premise split off, and takes
    /// back what there is room for, the smallest first.
    fn partial(
        &mut self,
        index: usize,
        node: &Rc<Derivation>,
        width: usize,
        height: usize,
    ) -> Option<Rc<Tree>> {
        let lines = self.lines(self.conclusion(index, node, self.budget()));
        let mut above =
            self.above(index, node, |fitter, index, node| Some(fitter.name_only(index, node)))?;
        let join = |fitter: &Self, above: &[Rc<Tree>]| {
            let tree =
                fitter.join(index, node, lines.clone(), above.to_vec(), Arrangement::SideBySide);
            fitter.fits(&tree, width, height).then_some(tree)
        };
        let mut best = join(self, &above)?;
        let mut open: Vec<_> = above
            .iter()
            .enumerate()
            .filter_map(|(place, tree)| Some((place, tree.reference.clone()?)))
            .collect();
        open.sort_by_key(|(_, (_, premise))| premise.size());
        for attempt in [Attempt::Axiom, Attempt::Cite, Attempt::Whole, Attempt::Partial] {
            open.retain(|(place, (index, premise))| {
                let others: usize =
                    above.iter().map(|tree| tree.width + self.style.ruler.gap()).sum();
                let spare =
                    (width + above[*place].width + self.style.ruler.gap()).saturating_sub(others);
                let better = match attempt {
                    Attempt::Axiom if premise.premises.is_empty() => self.whole(*index, premise),
                    Attempt::Cite => Some(self.cited(*index, premise)),
                    Attempt::Whole => self.whole(*index, premise),
                    // Each turn of a loop reads best as a part of its own.
                    Attempt::Partial
                        if !is_loop(premise) && self.whole(*index, premise).is_none() =>
                    {
                        let height = height.saturating_sub(lines.len() + 1);
                        self.partial(*index, premise, spare, height).filter(|tree| !is_bare(tree))
                    }
                    _ => None,
                };
                let Some(better) = better else { return true };
                let old = std::mem::replace(&mut above[*place], better);
                let Some(tree) = join(self, &above) else {
                    above[*place] = old;
                    return true;
                };
                best = tree;
                attempt == Attempt::Cite
            });
        }
        Some(best)
    }

    /// The last resort: one premise or side condition above another.
    fn stacked(&mut self, index: usize, node: &Rc<Derivation>) -> Rc<Tree> {
        let lines = self.lines(self.conclusion(index, node, self.budget()));
        let above =
            self.above(index, node, |fitter, index, node| Some(fitter.name_only(index, node)));
        self.join(index, node, lines, above.unwrap_or_default(), Arrangement::Stacked)
    }

    fn part(&mut self, index: usize, node: &Rc<Derivation>) -> Rc<Tree> {
        if self.wholes.len() > 2 * LARGEST_WHOLE {
            self.wholes.clear();
        }
        let tree = self
            .whole(index, node)
            .or_else(|| self.partial(index, node, self.style.width, self.style.height));
        let mut tree = tree.unwrap_or_else(|| self.stacked(index, node));
        if !self.abbreviations.names.is_empty() {
            self.note_uses(&tree);
        }
        self.number(&mut tree);
        tree
    }

    /// Gives each subderivation that was split off its number, and its place in the queue.
    fn number(&mut self, tree: &mut Rc<Tree>) {
        if !tree.has_reference {
            return;
        }
        let tree = Rc::make_mut(tree);
        if let Some((index, node)) = tree.reference.take() {
            self.named += 1;
            tree.lines = vec![self.part_name(self.named)];
            let place = self.pending.len();
            self.pending
                .push_back((Some(self.part_name(self.named)), Pending::Later(index, node.clone())));
            // Its own parts then come right after it, and a turn of a loop stays together.
            if node.size() <= LARGEST_WHOLE {
                self.pending[place].1 = Pending::Ready(deep(|| self.part(index, &node)));
            }
        }
        tree.above.iter_mut().for_each(|(_, premise)| self.number(premise));
    }

    fn note_uses(&mut self, tree: &Tree) {
        tree.lines.iter().for_each(|line| self.abbreviations.note_uses(line));
        tree.above.iter().for_each(|(_, premise)| self.note_uses(premise));
    }
}

impl Iterator for Fitter<'_> {
    type Item = Part;

    fn next(&mut self) -> Option<Part> {
        let (name, pending) = self.pending.pop_front()?;
        let tree = match pending {
            Pending::Ready(tree) => tree,
            Pending::Later(index, node) => self.part(index, &node),
        };
        Some(Part { name, tree })
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Attempt {
    Axiom,
    Cite,
    Whole,
    Partial,
}

fn is_loop(node: &Derivation) -> bool {
    let is_step = node.conclusion.relation() == Some(Relation::SmallStep);
    !is_step && node.conclusion.subject().and_then(Term::op).is_some_and(|op| op.is_loop())
}

/// Whether some premise is a name with no conclusion under it, which is only worth it at a root.
fn is_bare(tree: &Tree) -> bool {
    tree.above.iter().any(|(_, premise)| premise.reference.is_some())
}

/// `D₁`
pub fn part_name(number: usize, charset: Charset) -> Text {
    Text::of(&metavariable(&format!("D{number}"), charset), Role::Function)
}

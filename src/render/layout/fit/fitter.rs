//! Cutting a derivation into parts that fit.

use super::names::{LARGEST_WHOLE, Namer, is_loop};
use super::view::View;
use super::wording::{Wording, part_name};
use crate::model::{Above, Derivation, Standing, deep};
use crate::render::layout::legend::{Abbreviations, Definition};
use crate::render::layout::naming::Naming;
use crate::render::layout::style::{Blank, Style};
use crate::render::layout::tree::{Arrangement, Tree};
use crate::render::layout::wrap::wrap;
use crate::syntax::{Names, Role, Text};
use rustc_hash::FxHashMap;
use std::collections::VecDeque;
use std::rc::Rc;

/// The root's tree, or a subderivation with its name.
pub struct Part {
    pub name: Option<Text>,
    pub tree: Rc<Tree>,
}

/// Yields the parts of a derivation one at a time, so that a huge one is never laid out whole.
pub struct Fitter<'a> {
    style: Style,
    view: View<'a>,
    wording: Wording,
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
        let mut fitter = Fitter {
            style,
            view,
            wording: Wording::new(style),
            line_width: None,
            wholes: FxHashMap::default(),
            pending: VecDeque::from([(None, Pending::Later(view.base, root.clone()))]),
            named: 0,
            reserve: root.size().min(999),
        };
        let mut namer = Namer::new(root, view);
        if root.size() > LARGEST_WHOLE || !fitter.fits_by_naming(root, &mut namer) {
            fitter.prepare_to_split(root, &mut namer);
        }
        fitter
    }

    /// Names more and more, until the tree fits in one piece.
    fn fits_by_naming(&mut self, root: &Rc<Derivation>, namer: &mut Namer) -> bool {
        self.view.least_naming.and_more().any(|naming| {
            self.wholes.clear();
            namer.name(naming, &mut self.wording) && self.whole(self.view.base, root).is_some()
        })
    }

    /// Names enough for each judgement to fit a line, and from here on wraps those that do not.
    fn prepare_to_split(&mut self, root: &Derivation, namer: &mut Namer) {
        let Style { ruler, width, .. } = self.style;
        // A proof with every assertion named says nothing, so a triple may take the whole line.
        let room =
            if root.conclusion.as_triple().is_none() { width * 3 / 4 } else { width * 7 / 8 };
        namer.name_for_lines(Naming::Loops, room, &mut self.wording);
        let nodes = self.view.nodes(root).take(10_000);
        let labels = nodes.map(|(_, node)| ruler.measure(&self.wording.label(node)));
        let label = labels.fold(ruler.ems(8), usize::max) + ruler.label_gap();
        self.line_width = Some(width.saturating_sub(label));
        self.wholes.clear();
    }

    pub fn names(&self) -> &Names {
        &self.wording.abbreviations.names
    }

    pub fn legend(self) -> impl Iterator<Item = Definition> {
        self.wording.abbreviations.legend(self.style.printer)
    }

    pub fn into_abbreviations(self) -> Abbreviations {
        self.wording.abbreviations
    }

    /// Enough to print any line that fits, and to see that a longer one does not.
    fn budget(&self) -> usize {
        match self.line_width {
            Some(_) => self.style.printer.budget,
            None => self.style.ruler.most_characters(self.style.width),
        }
    }

    fn conclusion(&self, index: usize, node: &Derivation) -> Vec<Text> {
        self.lines(self.wording.conclusion(index, node, self.budget()))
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
        let label = (node.rule.is_some()
            || matches!(node.standing, Standing::Unprovable | Standing::Asked))
        .then(|| self.wording.label(node));
        // The side conditions of a declared axiom would make its branch twice as wide as it need
        // be.
        let is_tall = self.style.printer.notation.declared.is_some()
            && node.premises.is_empty()
            && above.len() > 1;
        let arrangement = if is_tall { Arrangement::Stacked } else { arrangement };
        Tree::new(lines, label, above, arrangement, self.style.ruler).of_node(index)
    }

    fn fits(&self, tree: &Tree, width: usize, height: usize) -> bool {
        tree.width <= width && tree.height <= height && tree.can_be_set(self.style.ruler)
    }

    /// What stands above a node's bar, with `premise` for each subderivation.
    fn above(
        &mut self,
        index: usize,
        node: &Derivation,
        mut premise: impl FnMut(&mut Self, usize, &Rc<Derivation>) -> Option<Rc<Tree>>,
    ) -> Option<Vec<Rc<Tree>>> {
        if self.view.hides_premises(index, node) {
            return Some(vec![
                self.leaf(Text::of(self.style.printer.charset.pick("⋮", ":"), Role::Symbol)),
            ]);
        }
        let mut numbered = node.numbered(index);
        let tree = |above: Above| match above {
            Above::Premise => numbered.next().and_then(|(index, node)| premise(self, index, node)),
            condition => Some(self.leaf(self.wording.condition(node, &condition, self.budget()))),
        };
        node.above().into_iter().map(tree).collect()
    }

    /// The subderivation in one piece, if it fits the page.
    fn whole(&mut self, index: usize, node: &Rc<Derivation>) -> Option<Rc<Tree>> {
        if node.size() > LARGEST_WHOLE && !self.view.hides_premises(index, node) {
            return None;
        }
        if let Some(known) = self.wholes.get(&index) {
            return known.clone();
        }
        let is_bare = self.line_width.is_none() && self.style.blank == Blank::Nothing;
        if is_bare && self.wording.printer(0).reach(node.conclusion.parts(), self.budget()) {
            return None;
        }
        let lines = self.conclusion(index, node);
        let is_hopeless =
            self.line_width.is_none() && self.style.ruler.measure(&lines[0]) > self.style.width;
        let above = if is_hopeless { None } else { self.above(index, node, Self::whole) };
        let tree = above.map(|above| self.join(index, node, lines, above, Arrangement::SideBySide));
        let tree = tree.filter(|tree| self.fits(tree, self.style.width, self.style.height));
        self.wholes.insert(index, tree.clone());
        tree
    }

    /// `D₁`, with room for whichever number it gets.
    fn name_only(&self, index: usize, node: &Rc<Derivation>) -> Rc<Tree> {
        let room = Tree::leaf(
            vec![part_name(self.named + self.reserve, self.style.printer.charset)],
            self.style.ruler,
        );
        Rc::new(Tree { reference: Some((index, node.clone())), has_reference: true, ..room })
    }

    /// `D₁` over its conclusion.
    fn cited(&self, index: usize, node: &Rc<Derivation>) -> Rc<Tree> {
        let lines = self.conclusion(index, node);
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
        let lines = self.conclusion(index, node);
        let mut above = self.names_only(index, node);
        let join = |fitter: &Self, above: &[Rc<Tree>]| {
            let tree =
                fitter.join(index, node, lines.clone(), above.to_vec(), Arrangement::SideBySide);
            fitter.fits(&tree, width, height).then_some(tree)
        };
        let mut best = join(self, &above)?;
        let references = above.iter().map(|tree| tree.reference.clone()).enumerate();
        let mut open: Vec<_> = references.filter_map(|(place, own)| Some((place, own?))).collect();
        open.sort_by_key(|(_, (_, premise))| premise.size());
        let (gap, height) = (self.style.ruler.gap(), height.saturating_sub(lines.len() + 1));
        for pass in [Pass::Axiom, Pass::Cite, Pass::Whole, Pass::Partial] {
            open.retain(|(place, (index, premise))| {
                let used: usize = above.iter().map(|tree| tree.width + gap).sum();
                let spare = (width + above[*place].width + gap).saturating_sub(used);
                let Some(fuller) = self.take_back(pass, *index, premise, spare, height) else {
                    return true;
                };
                let old = std::mem::replace(&mut above[*place], fuller);
                let Some(tree) = join(self, &above) else {
                    above[*place] = old;
                    return true;
                };
                best = tree;
                // A premise that is only cited may still be taken back whole.
                pass == Pass::Cite
            });
        }
        Some(best)
    }

    /// What this pass would show of a premise that is split off.
    fn take_back(
        &mut self,
        pass: Pass,
        index: usize,
        premise: &Rc<Derivation>,
        width: usize,
        height: usize,
    ) -> Option<Rc<Tree>> {
        match pass {
            Pass::Axiom if premise.premises.is_empty() => self.whole(index, premise),
            Pass::Cite => Some(self.cited(index, premise)),
            Pass::Whole => self.whole(index, premise),
            // Each turn of a loop reads best as a part of its own.
            Pass::Partial if !is_loop(premise) && self.whole(index, premise).is_none() => {
                self.partial(index, premise, width, height).filter(|tree| !is_bare(tree))
            }
            Pass::Axiom | Pass::Partial => None,
        }
    }

    /// What stands above a node's bar, with every premise split off.
    fn names_only(&mut self, index: usize, node: &Derivation) -> Vec<Rc<Tree>> {
        self.above(index, node, |fitter, index, node| Some(fitter.name_only(index, node)))
            .expect("a name can stand for any premise")
    }

    /// The last resort: one premise or side condition above another.
    fn stacked(&mut self, index: usize, node: &Rc<Derivation>) -> Rc<Tree> {
        let lines = self.conclusion(index, node);
        let above = self.names_only(index, node);
        self.join(index, node, lines, above, Arrangement::Stacked)
    }

    fn part(&mut self, index: usize, node: &Rc<Derivation>) -> Rc<Tree> {
        if self.wholes.len() > 2 * LARGEST_WHOLE {
            self.wholes.clear();
        }
        let tree = self
            .whole(index, node)
            .or_else(|| self.partial(index, node, self.style.width, self.style.height));
        let mut tree = tree.unwrap_or_else(|| self.stacked(index, node));
        if !self.wording.abbreviations.names.is_empty() {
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
            tree.lines = vec![part_name(self.named, self.style.printer.charset)];
            let place = self.pending.len();
            self.pending.push_back((
                Some(part_name(self.named, self.style.printer.charset)),
                Pending::Later(index, node.clone()),
            ));
            // Its own parts then come right after it, and a turn of a loop stays together.
            if node.size() <= LARGEST_WHOLE {
                self.pending[place].1 = Pending::Ready(deep(|| self.part(index, &node)));
            }
        }
        tree.above.iter_mut().for_each(|(_, premise)| self.number(premise));
    }

    fn note_uses(&mut self, tree: &Tree) {
        tree.lines.iter().for_each(|line| self.wording.abbreviations.note_uses(line));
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

/// The ways to show more of a premise, in the order in which they are tried.
#[derive(Clone, Copy, PartialEq)]
enum Pass {
    Axiom,
    Cite,
    Whole,
    Partial,
}

/// Whether some premise is a name with no conclusion under it, which is only worth it at a root.
fn is_bare(tree: &Tree) -> bool {
    tree.above.iter().any(|(_, premise)| premise.reference.is_some())
}

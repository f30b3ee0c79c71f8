//! A fitted tree is no wider than it may be, and expanding its names gives back the whole.

use super::{classic_examples, classic_rule_sets, random, steps};
use crate::engine::derive;
use crate::model::{AboveBar, Configuration, Derivation, Relation};
use crate::render::{CellPage, DerivationView, Document, FittedTree, Fitter, Namebook, Style};
use crate::rules::Rules;
use crate::syntax::{Charset, Position, Printer, Role, Text};
use rustc_hash::FxHashMap;
use std::rc::Rc;

struct Fitted<'a> {
    printer: Printer<'a>,
    parts: FxHashMap<String, Rc<FittedTree>>,
    legend: FxHashMap<String, Text>,
}

/// A name stands where a bracket might, and `=` is `==` where it could assign. The tests of
/// `check` read the same names with the real parser, brackets and all.
fn squeezed(text: &str) -> String {
    text.replace([' ', '(', ')'], "").replace("==", "=")
}

impl Fitted<'_> {
    fn expanded(&self, lines: &[Text]) -> String {
        let mut tokens: Vec<(String, Role)> = Vec::new();
        for (text, role, _) in
            lines.iter().flat_map(Text::tokens).filter(|token| token.1 != Role::Space)
        {
            match tokens.pop_if(|(last, _)| last == "\\").and(tokens.last_mut()) {
                Some((cut, _)) => *cut += text,
                None => tokens.push((text.into(), role)),
            }
        }
        let word = |(text, role): &(String, Role)| match role {
            Role::Meta => self
                .legend
                .get(text)
                .map_or(text.clone(), |body| self.expanded(std::slice::from_ref(body))),
            _ => squeezed(text),
        };
        tokens.iter().map(word).collect()
    }

    /// Each part is taken out as it is used, so none can be used twice or not at all.
    fn check(&mut self, tree: &FittedTree, node: &Derivation) {
        let whole = self.printer.at(Position::Expression).judgement(&node.conclusion, [None; 2]);
        let last = tree.lines.last().unwrap().tokens().last().unwrap().0;
        let (name, suffix) = match tree.above.first() {
            _ if tree.node.is_some() => (None, String::new()),
            Some((_, name)) => (Some(name.lines[0].as_str()), String::new()),
            None => (Some(last), format!("see{last}")),
        };
        assert_eq!(self.expanded(&tree.lines), squeezed(whole.as_str()) + &suffix);
        if let Some(name) = name {
            let part = self.parts.remove(name).unwrap_or_else(|| panic!("no part {name}"));
            return self.check(&part, node);
        }
        assert!(node.rule.is_none() || tree.label.as_ref().unwrap().as_str() == node.name());
        let above = node.above();
        let mut premises = node.premises.iter();
        assert_eq!(tree.above.len(), above.len());
        for ((_, tree), above) in tree.above.iter().zip(above) {
            match above {
                AboveBar::Premise => self.check(tree, premises.next().unwrap()),
                AboveBar::Condition(term) | AboveBar::Failing(term) => {
                    assert_eq!(
                        self.expanded(&tree.lines).trim_end_matches('✗'),
                        squeezed(self.printer.formula(&term).as_str())
                    );
                }
            }
        }
    }
}

fn check(rules: &Rules, root: &Rc<Derivation>, width: usize) {
    let style = Style::cells(rules.printer(Charset::Unicode), width);
    let mut page = CellPage::new(width, Charset::Unicode);
    Document::new(&mut page, style).derivation(root).unwrap();
    for line in &page.drawing.lines {
        assert!(line.width() <= width, "wider than {width}: {line}");
    }

    let mut fitter = Fitter::new(root, style, DerivationView::WHOLE);
    let first = fitter.next().unwrap().tree;
    let parts = fitter.by_ref().map(|part| (part.name.unwrap().to_string(), part.tree)).collect();
    let legend = fitter
        .legend()
        .into_iter()
        .map(|each| (each.name.tokens().next().unwrap().0.to_string(), each.body))
        .collect();
    let mut fitted = Fitted { printer: style.printer, parts, legend };
    fitted.check(&first, root);
    assert!(fitted.parts.is_empty());
}

fn trees(rules: &Rules, start: &Configuration, most: u64) -> Vec<Rc<Derivation>> {
    let big = rules
        .system(Relation::BIG_STEP)
        .map(|_| derive(rules, Relation::BIG_STEP, start, Some(most)));
    // A long output is named as a change to the store before it, which is not a matter of text.
    let big = big.filter(|big| {
        big.tree.nodes().all(|node| {
            node.bound()
                .all(|(_, term)| term.as_store().is_none_or(|store| store.printed_count() <= 8))
        })
    });
    steps(rules, start)
        .take(12)
        .step_by(3)
        .map(|step| step.derivation)
        .chain(big.map(|big| big.tree))
        .collect()
}

#[test]
fn random_trees_fit_and_lose_nothing() {
    for rules in classic_rule_sets() {
        for (index, start) in random(&rules, 12, 80, 40).iter().enumerate() {
            for tree in trees(&rules, start, 200) {
                check(&rules, &tree, [24, 40, 60, 80, 200][index % 5]);
            }
        }
    }
}

#[test]
fn the_examples_fit_and_lose_nothing() {
    for example in classic_examples() {
        for tree in trees(&example.rules, &example.start, 5_000) {
            for width in [30, 80, 132] {
                check(&example.rules, &tree, width);
            }
        }
    }
}

#[test]
fn wide_letters_and_long_numbers_fit() {
    let imp = super::rules("imp");
    let start = super::parsed(
        &imp,
        &format!(
            "合計 := {}; while 合計 > 1 && größe_der_variablen = 0 do 合計 := 0",
            "7".repeat(90)
        ),
    );
    for tree in trees(&imp, &start, 200) {
        check(&imp, &tree, 40);
    }
}

#[test]
fn a_layout_that_is_used_again_is_the_one_that_fitting_finds() {
    use crate::engine::{Excerpt, run};
    use crate::render::{Detail, Format, Report};
    let imp = super::rules("imp");
    let counting =
        "x := -12; y := 90; while x < 12 do (y := y + x * 3; print -(x % 3); x := x + 1)";
    let wide = "x := 1000000000000000000; while true do x := x + 1";
    let imp = std::rc::Rc::new(imp);
    let endless = [counting, wide].map(|text| (imp.clone(), super::parsed(&imp, text)));
    for (rules, start) in
        super::examples().map(|example| (example.rules, example.start)).chain(endless)
    {
        let whole = run(&rules, &start, Some(400), &mut |_| {});
        for width in [22, 50, 100] {
            let trees = |steps| {
                let mut run = whole.clone();
                let report =
                    Report::Trace(Excerpt::new(&rules, &start, &mut run, steps), Detail::Trees);
                super::written(
                    report,
                    &rules,
                    Format::Text,
                    crate::syntax::Charset::Unicode,
                    Some(width),
                )
            };
            let mut page = CellPage::new(width, Charset::Unicode);
            let printer = rules.printer(Charset::Unicode);
            let mut afresh = Document::new(&mut page, Style::cells(printer, width));
            afresh.book = Some(Rc::new(Namebook::of_run(&start, printer)));
            for (step, number) in Excerpt::whole(&rules, &start, &mut whole.clone()).zip(1..) {
                afresh.heading(&format!("Step {number}")).unwrap();
                afresh.derivation(&step.derivation).unwrap();
            }
            let reused = trees(1..=whole.steps);
            let reused = Vec::from_iter(
                reused.lines().skip_while(|line| line.starts_with("//") || line.is_empty()),
            )
            .join("\n");
            for (afresh, reused) in page.drawing.lines.iter().zip(reused.lines()) {
                assert_eq!(afresh.as_str(), reused, "at width {width}");
            }
            assert!(reused.lines().count() >= page.drawing.lines.len());
        }
    }
}

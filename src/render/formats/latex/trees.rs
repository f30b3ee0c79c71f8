//! A tree in the words of bussproofs, ebproof or mathpartir.

use super::symbols::{math, text};
use crate::model::Notation;
use crate::render::layout::tree::{Arrangement, Tree};
use crate::syntax::Text;
use std::io::{self, Write};
use std::rc::Rc;

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum LatexStyle {
    Bussproofs,
    Ebproof,
    Mathpartir,
}

impl LatexStyle {
    pub fn package(self) -> &'static str {
        match self {
            LatexStyle::Bussproofs => "bussproofs",
            LatexStyle::Ebproof => "ebproof",
            LatexStyle::Mathpartir => "mathpartir",
        }
    }
}

/// Trees side by side, on one page with their name.
pub fn figure(
    out: &mut dyn Write,
    name: Option<&Text>,
    trees: &[Rc<Tree>],
    (style, notation): (LatexStyle, Notation),
) -> io::Result<()> {
    name.iter()
        .try_for_each(|name| writeln!(out, "{}:\\par\\nopagebreak", text(name, notation)))?;
    writeln!(out, "{{\\centering")?;
    let (open, close) = match style {
        LatexStyle::Bussproofs => ("\\leavevmode\\bottomAlignProof", "\\DisplayProof"),
        LatexStyle::Ebproof => ("\\begin{prooftree}[center=false]", "\\end{prooftree}"),
        LatexStyle::Mathpartir => ("$", "$"),
    };
    for (index, tree) in trees.iter().enumerate() {
        writeln!(out, "{}{open}", if index > 0 { "\\hspace{2.5em}%\n" } else { "" })?;
        write_tree(out, tree, style, notation, 1)?;
        writeln!(out, "{close}%")?;
    }
    writeln!(out, "\\par}}\\bigskip")
}

/// Several lines, as one formula that stands on its last.
fn lines<'a>(lines: impl Iterator<Item = &'a Text>, alignment: char, notation: Notation) -> String {
    let lines: Vec<_> = lines.map(|line| math(line, notation)).collect();
    match lines.as_slice() {
        [only] => only.clone(),
        _ => format!(
            "{{\\begin{{array}}[b]{{@{{}}{alignment}@{{}}}} {} \\end{{array}}}}",
            lines.join(" \\\\ {}")
        ),
    }
}

fn write_tree(
    out: &mut dyn Write,
    tree: &Tree,
    style: LatexStyle,
    notation: Notation,
    depth: usize,
) -> io::Result<()> {
    let indent = "  ".repeat(depth);
    let leaf = |out: &mut dyn Write, formula: String| match style {
        LatexStyle::Bussproofs => writeln!(out, "{indent}\\AxiomC{{${formula}$}}"),
        LatexStyle::Ebproof => writeln!(out, "{indent}\\hypo{{{formula}}}"),
        LatexStyle::Mathpartir => writeln!(out, "{indent}{{{formula}}}"),
    };
    let premises = || tree.above.iter().map(|(_, premise)| premise);
    // With no bar, what stands above is a subderivation's name.
    let Some(label) = tree.label.as_ref().map(|label| text(label, notation)) else {
        let all = premises().flat_map(|premise| &premise.lines).chain(&tree.lines);
        return leaf(
            out,
            lines(
                all,
                if tree.above.is_empty() || tree.lines.len() > 1 { 'l' } else { 'c' },
                notation,
            ),
        );
    };
    if style == LatexStyle::Mathpartir {
        // It draws no bar over `{}`, so even no premises take a space.
        writeln!(out, "{indent}\\inferrule*[right={{{label}}}]{{ ")?;
    }
    let mut count = tree.above.len();
    if tree.arrangement == Arrangement::Stacked && count > 0 {
        leaf(out, lines(premises().flat_map(|premise| &premise.lines), 'c', notation))?;
        count = 1;
    } else {
        for (index, premise) in premises().enumerate() {
            if index > 0 && style == LatexStyle::Mathpartir {
                writeln!(out, "{indent}  \\\\")?;
            }
            write_tree(out, premise, style, notation, depth + 1)?;
        }
    }
    let conclusion = lines(tree.lines.iter(), 'l', notation);
    match style {
        LatexStyle::Bussproofs => {
            let arity = ["Unary", "Unary", "Binary", "Trinary", "Quaternary", "Quinary"][count];
            let nothing = if count == 0 { "\\AxiomC{}" } else { "" };
            writeln!(out, "{indent}{nothing}\\RightLabel{{{label}}}\\{arity}InfC{{${conclusion}$}}")
        }
        LatexStyle::Ebproof => writeln!(out, "{indent}\\infer{count}[{{{label}}}]{{{conclusion}}}"),
        LatexStyle::Mathpartir => writeln!(out, "{indent}}}{{{{{conclusion}}}}}"),
    }
}

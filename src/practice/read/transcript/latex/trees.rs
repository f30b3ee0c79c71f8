//! Builds trees for all the packages, and reads a fraction as an inference.

use super::super::figure::{DrawnInference, FigurePart};
use super::super::labels::BarLabel;
use super::beside::premises;
use super::flow::{Flow, FlowPiece};
use super::packages::Bar;
use super::reader::{LatexReader, Result};
use super::tokens::{TexInput, TexToken, TexTokenKind};
use crate::model::OVERBAR;

impl LatexReader<'_> {
    /// Carries out the command `name` if it draws a part of a tree, and returns whether it does.
    pub fn tree(
        &mut self,
        name: &str,
        at: usize,
        input: &mut TexInput,
        flow: &mut Flow,
    ) -> Result<bool> {
        if !["frac", "dfrac", "tfrac", "cfrac", "overline"].contains(&name) {
            return Ok(self.bussproofs(name, at, input, flow)?
                || self.ebproof(name, at, input)?
                || self.nested_rule(name, at, input, flow)?);
        }
        if name == "overline" {
            let mut argument = input.argument();
            // Over one letter, it is the bar of a family and not that of an axiom.
            if let [TexToken { kind: TexTokenKind::Character(c), .. }] = argument[..]
                && c.is_alphabetic()
            {
                argument.push(TexToken { at, kind: TexTokenKind::Character(OVERBAR) });
                input.unread(argument);
            } else {
                flow.0.push(FlowPiece::Tree(self.inference(
                    at,
                    Vec::new(),
                    Vec::new(),
                    argument,
                )?));
            }
            return Ok(true);
        }
        if name == "cfrac" {
            input.option();
        }
        let above = self.premises(input.argument())?;
        flow.0.push(FlowPiece::Tree(self.inference(at, Vec::new(), above, input.argument())?));
        Ok(true)
    }

    /// What these tokens set side by side. A whole tree among them has a stack of its own.
    pub fn premises(&mut self, tokens: Vec<TexToken>) -> Result<Vec<FigurePart>> {
        let outer = std::mem::take(&mut self.stack);
        let mut flow = self.flow(tokens)?;
        self.set_stack(&mut flow)?;
        self.stack = outer;
        Ok(premises(flow, &mut self.figures, self.names))
    }

    /// A label for each row that these tokens set.
    pub fn labels(&mut self, tokens: Vec<TexToken>) -> Result<Vec<BarLabel>> {
        let rows = self.flow_without_trees(tokens)?.fields();
        Ok(rows.into_iter().map(|(line, text)| BarLabel { line, text }).collect())
    }

    /// Adds a bar to the figures, and gives its index.
    pub fn inference(
        &mut self,
        at: usize,
        labels: Vec<BarLabel>,
        above: Vec<FigurePart>,
        below: Vec<TexToken>,
    ) -> Result<usize> {
        let Some(conclusion) = self.flow(below)?.conclusion() else {
            let message = "this bar has no judgement under it".into();
            return self.error(at, message, "write one conclusion");
        };
        self.figures.add(DrawnInference { labels, conclusion, above });
        Ok(self.figures.inferences.len() - 1)
    }

    /// Replaces the last `count` entries of the stack by an inference that has them as premises. A
    /// step with a label is an inference even if it has no bar.
    pub fn push_inference(
        &mut self,
        at: usize,
        count: usize,
        bar: Bar,
        labels: Vec<BarLabel>,
        below: Vec<TexToken>,
    ) -> Result<()> {
        let Some(first) = self.stack.len().checked_sub(count) else {
            let message = format!(
                "this takes {count} premises, and only {} stand before it",
                self.stack.len()
            );
            return self.error(at, message, "an axiom has one empty premise: `\\AxiomC{}`");
        };
        let mut above = Vec::from_iter(self.stack.drain(first..).flat_map(|(_, parts)| parts));
        if bar == Bar::Absent && labels.is_empty() {
            above.retain(|part| !matches!(part, FigurePart::Row(_, text) if text.is_empty()));
            above.extend(self.premises(below)?);
        } else {
            above = vec![FigurePart::Inference(self.inference(at, labels, above, below)?)];
        }
        self.stack.push((at, above));
        Ok(())
    }

    /// Ends a tree of bussproofs or ebproof, and sets it.
    pub fn display(&mut self, flow: &mut Flow) -> Result<()> {
        self.end_bussproofs()?;
        self.set_stack(flow)
    }

    /// Sets the tree on the stack, if there is one.
    fn set_stack(&mut self, flow: &mut Flow) -> Result<()> {
        if let [(at, _), _, ..] = self.stack[..] {
            return self.error(
                at,
                "no inference has this as a premise".into(),
                "check how many premises each one takes",
            );
        }
        flow.stack(self.stack.pop().map_or(Vec::new(), |(_, parts)| parts));
        Ok(())
    }

    /// Refuses a command that draws dots in the place of some steps.
    pub fn refuse_dots<T>(&self, at: usize) -> Result<T> {
        let message = "these dots leave out steps, which cannot be checked".into();
        self.error(at, message, "write each inference")
    }
}

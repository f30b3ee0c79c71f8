//! The commands that draw trees.

use super::super::figure::{Above, Inference};
use super::flow::{Flow, Piece};
use super::reader::{Reader, Result};
use super::tokens::{Input, Kind, Token, spelled};

/// Those of bussproofs, by their number of premises.
const INFERENCES: [[&str; 2]; 5] = [
    ["UnaryInfC", "UIC"],
    ["BinaryInfC", "BIC"],
    ["TrinaryInfC", "TIC"],
    ["QuaternaryInfC", "QIC"],
    ["QuinaryInfC", "QuIC"],
];

/// The label of a step in bussproofs that has no bar.
const NO_LINE: &str = "\0";

impl Reader<'_> {
    /// Carries out a command that draws a part of a tree, if this is one.
    pub fn tree(
        &mut self,
        name: &str,
        at: usize,
        input: &mut Input,
        flow: &mut Flow,
    ) -> Result<bool> {
        match name {
            "AxiomC" | "AXC" | "hypo" | "Hypo" => {
                let rows = self.premises(input.argument())?;
                self.stack.push((at, rows));
            }
            "RightLabel" | "LeftLabel" | "RL" | "LL" => {
                self.label = Some(self.text(input.argument())?)
            }
            "noLine" => self.label = Some(NO_LINE.into()),
            "DisplayProof" | "DP" => self.display(flow)?,
            "frac" | "dfrac" | "tfrac" | "cfrac" | "overline" => {
                let above =
                    if name == "overline" { Vec::new() } else { self.premises(input.argument())? };
                flow.0.push(Piece::Tree(self.inference(at, None, above, input.argument())?));
            }
            "infer" | "Infer" | "inferrule" => self.infer(name, at, input, flow)?,
            _ => {
                let Some(index) = INFERENCES.iter().position(|own| own.contains(&name)) else {
                    return Ok(false);
                };
                let label = self.label.take();
                self.stacked(at, index + 1, label, input.argument())?;
            }
        }
        Ok(true)
    }

    /// Three packages have an `\infer`. That of ebproof has a number, and that of proof.sty has
    /// its conclusion first.
    fn infer(&mut self, name: &str, at: usize, input: &mut Input, flow: &mut Flow) -> Result<()> {
        let (is_starred, option) = (input.take('*'), input.option());
        let is_count = |own: &Token| match &own.kind {
            Kind::Group(inside) => inside.len() == 1 && spelled(inside).parse::<u8>().is_ok(),
            other => matches!(other, Kind::Character('0'..='9')),
        };
        if let Some(count) = input.next_if(|own| name != "inferrule" && is_count(own)) {
            let label = input.option().map(|own| self.text(own)).transpose()?;
            let count = spelled(&count.opened()).parse().expect("it is a digit");
            return self.stacked(at, count, label, input.argument());
        }
        let label = option.map(|own| self.text(named_option(own))).transpose()?;
        let (mut first, mut second) = (input.argument(), input.argument());
        let has_trees = first
            .iter()
            .any(|own| matches!(&own.kind, Kind::Command(own) if own == name || own == "\\"));
        let is_premises = is_starred || has_trees || first.iter().all(Token::is_space);
        if name == "infer" && !is_premises && !self.answer.text.contains("mathpar") {
            std::mem::swap(&mut first, &mut second);
        }
        let above = self.premises(first)?;
        flow.0.push(Piece::Tree(self.inference(at, label, above, second)?));
        Ok(())
    }

    fn premises(&mut self, tokens: Vec<Token>) -> Result<Vec<Above>> {
        Ok(self.flow(tokens)?.premises(&mut self.figures, self.names))
    }

    fn inference(
        &mut self,
        at: usize,
        label: Option<String>,
        above: Vec<Above>,
        below: Vec<Token>,
    ) -> Result<usize> {
        let conclusion = Some(self.flow(below)?).filter(|own| !own.has_tree()).map(Flow::rows);
        let Some(conclusion) = conclusion.filter(|rows| !rows.is_empty()) else {
            return self.error(
                at,
                "this bar has no judgement under it".into(),
                "write one conclusion",
            );
        };
        self.figures.add(Inference { label, conclusion, above });
        Ok(self.figures.inferences.len() - 1)
    }

    /// An inference whose premises are the last on the stack.
    fn stacked(
        &mut self,
        at: usize,
        count: usize,
        label: Option<String>,
        below: Vec<Token>,
    ) -> Result<()> {
        let Some(first) = self.stack.len().checked_sub(count) else {
            let message = format!(
                "this takes {count} premises, and only {} stand before it",
                self.stack.len()
            );
            return self.error(at, message, "an axiom has one empty premise: `\\AxiomC{}`");
        };
        let mut above = Vec::from_iter(self.stack.drain(first..).flat_map(|(_, own)| own));
        if label.as_deref() == Some(NO_LINE) {
            above.retain(|own| !matches!(own, Above::Row(_, text) if text.is_empty()));
            above.extend(self.premises(below)?);
        } else {
            above = vec![Above::Inference(self.inference(at, label, above, below)?)];
        }
        self.stack.push((at, above));
        Ok(())
    }

    /// Sets the tree on the stack, if there is one.
    pub fn display(&mut self, flow: &mut Flow) -> Result<()> {
        if let [(at, _), _, ..] = self.stack[..] {
            return self.error(
                at,
                "no inference has this as a premise".into(),
                "check how many premises each one takes",
            );
        }
        for own in self.stack.pop().into_iter().flat_map(|(_, own)| own) {
            flow.0.extend([
                Piece::Break,
                match own {
                    Above::Inference(index) => Piece::Tree(index),
                    Above::Row(line, text) => Piece::Text(line, text),
                },
            ]);
        }
        Ok(())
    }
}

/// The name in mathpartir's `[right=NAME, …]` or `[NAME]`.
fn named_option(tokens: Vec<Token>) -> Vec<Token> {
    let name = |setting: &[Token]| match setting.iter().position(|own| own.is('=')) {
        Some(sign) => {
            let key = spelled(&setting[..sign]).trim().to_lowercase();
            ["right", "left", "lab"].contains(&&*key).then(|| setting[sign + 1..].to_vec())
        }
        None => Some(setting.to_vec()),
    };
    tokens.split(|own| own.is(',')).find_map(name).unwrap_or_default()
}

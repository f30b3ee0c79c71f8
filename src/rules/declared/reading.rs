//! Reading the rules of an outline in its notation.

use super::Result;
use super::outline::{Inference, Kind, Section};
use crate::model::{Diagnostic, Sort, Term};
use crate::rules::paragraph::side_by_side;
use crate::syntax::declared::{Dialect, Mixfix, Nonterminal, Passage};

/// Patterns are matched by plain recursion, so their size is bounded.
const LARGEST_TERM: u32 = 1_000;

/// A term, and where it is written.
#[derive(Clone)]
pub struct Phrase<'a> {
    pub term: Term,
    pub at: Passage<'a>,
}

pub struct Written<'a> {
    pub name: &'a str,
    /// Whether it is one of several that are stated once, with `⊕`.
    pub is_of_family: bool,
    pub premises: Vec<Phrase<'a>>,
    pub conclusion: Phrase<'a>,
}

/// A property, with each of its lines read.
pub struct Claim<'a> {
    pub name: Passage<'a>,
    pub premises: Vec<Phrase<'a>>,
    pub alternatives: Vec<Vec<Phrase<'a>>>,
}

/// A section, with each of its lines read.
pub struct System<'a> {
    pub kind: Kind,
    pub name: Passage<'a>,
    /// The index of its form.
    pub form: usize,
    pub gives: Option<Passage<'a>>,
    pub starts: Vec<Phrase<'a>>,
    pub finals: Vec<Phrase<'a>>,
    pub irreducible_is_final: bool,
    pub rules: Vec<Written<'a>>,
}

pub struct Reader<'m> {
    pub mixfix: &'m Mixfix,
    pub is_inherited: &'m dyn Fn(Passage) -> bool,
    pub warnings: Vec<Diagnostic>,
}

impl Reader<'_> {
    fn phrase<'a>(
        &self,
        at: Passage<'a>,
        roots: &[Nonterminal],
        operator: Option<&str>,
    ) -> Result<Phrase<'a>> {
        let readings = self.mixfix.parse(at, Dialect::Rule, roots, operator)?;
        Ok(Phrase {
            term: readings.into_iter().flatten().next().expect("a text that parses has a reading"),
            at,
        })
    }

    pub fn system<'a>(&mut self, section: &Section<'a>, form: usize) -> Result<System<'a>> {
        let Section { kind, name, gives, .. } = *section;
        let mut configurations: Vec<Sort> = self.mixfix.syntax.forms[form].places().collect();
        configurations.drain(1..configurations.len().max(2) - 1);
        configurations.dedup();
        let roots: Vec<_> = match kind {
            Kind::SmallStep => configurations.into_iter().map(Nonterminal::Term).collect(),
            Kind::Judgement | Kind::Function => vec![Nonterminal::Judgement(form)],
        };
        let mut finals: Vec<_> =
            section.finals.iter().flat_map(|line| self.alternatives(*line)).collect();
        let irreducible_is_final = finals.extract_if(.., |own| own.text() == "irreducible").count()
            > 0
            || section.finals.is_empty();
        let starts = section.starts.iter().flat_map(|line| self.alternatives(*line));
        let starts = starts.map(|at| self.phrase(at, &roots[..1], None)).collect::<Result<_>>()?;
        let finals =
            finals.into_iter().map(|at| self.phrase(at, &roots, None)).collect::<Result<_>>()?;
        let rules = self.each(&section.rules, |reader, rule| {
            let conclusion =
                reader.phrase(rule.conclusion, &[Nonterminal::Judgement(form)], rule.operator)?;
            Ok(Written {
                name: rule.name.text(),
                is_of_family: rule.operator.is_some(),
                premises: reader.lines(&rule.premises, rule.operator)?,
                conclusion,
            })
        })?;
        Ok(System { kind, name, form, gives, starts, finals, irreducible_is_final, rules })
    }

    /// Where `|` is a token of the language, each alternative needs a line of its own.
    fn alternatives<'a>(&self, line: Passage<'a>) -> Vec<Passage<'a>> {
        if self.mixfix.has_token("|") { vec![line] } else { line.alternatives() }
    }

    fn lines<'a>(&self, lines: &[Passage<'a>], operator: Option<&str>) -> Result<Vec<Phrase<'a>>> {
        lines.iter().map(|line| self.phrase(*line, &[Nonterminal::Line], operator)).collect()
    }

    /// An inherited rule may outlive a form that it is about. It is then left out, with a warning.
    fn each<'a, T>(
        &mut self,
        rules: &[Inference<'a>],
        read: impl Fn(&Self, &Inference<'a>) -> Result<T>,
    ) -> Result<Vec<T>> {
        let mut all = Vec::new();
        for rule in rules {
            match read(self, rule) {
                Err(error) if (self.is_inherited)(rule.conclusion) => {
                    let (name, why) = (rule.name.text(), &error.message);
                    let warning = rule.conclusion.error(format!(
                        "the inherited {name} is left out, as the new syntax cannot read it: {why}"
                    ));
                    let hint = format!("say `without {name}`, or write it anew");
                    self.warnings.push(warning.hint(hint).warning());
                }
                result => all.push(result?),
            }
        }
        Ok(all)
    }

    pub fn properties<'a>(&mut self, claims: &[Inference<'a>]) -> Result<Vec<Claim<'a>>> {
        self.each(claims, |reader, claim| {
            let terms = |lines: &[Passage<'a>]| -> Result<Vec<Phrase<'a>>> {
                let phrases = reader.lines(lines, claim.operator)?;
                phrases
                    .iter()
                    .map(|own| Ok(Phrase { term: own.expanded(reader.mixfix)?, ..*own }))
                    .collect()
            };
            let lines = crate::syntax::Piece::lines(claim.conclusion.text());
            let lines =
                lines.map(|line| claim.conclusion.piece.cut(line.range())).flat_map(side_by_side);
            let lines: Vec<_> =
                lines.flat_map(|line| reader.around_or(claim.conclusion.with(line))).collect();
            let alternatives = lines.split(|line| line.text() == "or").map(|lines| match lines {
                [] => claim
                    .conclusion
                    .refuse("an alternative is missing here", "write a claim on each side of `or`"),
                _ => terms(lines),
            });
            Ok(Claim {
                name: claim.name,
                premises: terms(&claim.premises)?,
                alternatives: alternatives.collect::<Result<_>>()?,
            })
        })
    }

    /// `or` needs no wide spaces round it, unless the language has that word.
    fn around_or<'a>(&self, line: Passage<'a>) -> Vec<Passage<'a>> {
        let Some((before, after)) = line.at_word("or").filter(|_| !self.mixfix.has_token("or"))
        else {
            return vec![line];
        };
        let word = line.piece.after(before.text().len()).before("or".len());
        let parts = self.around_or(before).into_iter().chain([line.with(word), after]);
        parts.filter(|own| !own.text().is_empty()).collect()
    }
}

impl Phrase<'_> {
    fn expanded(&self, mixfix: &Mixfix) -> Result<Term> {
        match mixfix.expand(&self.term, self.at, Dialect::Rule)? {
            term if term.size() <= LARGEST_TERM => Ok(term),
            _ => self.at.refuse(
                format!("this has more than the limit of {LARGEST_TERM} nodes"),
                "split the rule",
            ),
        }
    }
}

impl<'a> System<'a> {
    pub fn phrases(&mut self) -> impl Iterator<Item = &mut Phrase<'a>> {
        let rules = self
            .rules
            .iter_mut()
            .flat_map(|rule| rule.premises.iter_mut().chain([&mut rule.conclusion]));
        self.starts.iter_mut().chain(&mut self.finals).chain(rules)
    }

    pub fn expand(&mut self, mixfix: &Mixfix) -> Result<()> {
        self.phrases().try_for_each(|phrase| phrase.expanded(mixfix).map(|term| phrase.term = term))
    }
}

//! Reading a derivation, as an outline or in braces.

use super::Result;
use super::gathering::gather;
use super::sorting::Sorting;
use super::terms::Terms;
use crate::model::{Judgement, Source};
use crate::practice::read::braces::Braces;
use crate::practice::read::entries::{Entry, Line};
use crate::practice::read::marks::{is_part_name, occurrences, part_heading, starts_with_since};
use crate::practice::read::nesting::{Misplaced, Nesting, Place, UNDER_NO_OTHER};
use crate::rules::{Rules, Strategy};
use crate::syntax::Piece;
use crate::syntax::declared::Passage;
use crate::syntax::symbols::in_ascii;

/// In the order of their lines. The first is the root.
#[derive(Default)]
pub struct Tree {
    pub claims: Vec<Claim>,
}

pub struct Claim {
    pub line: usize,
    pub citation: Citation,
    pub judgement: Judgement,
    pub premises: Vec<usize>,
    pub conditions: Vec<Entry>,
    /// The name of the subderivation that it refers to, and the root of that if it is there.
    pub part: Option<(String, Option<usize>)>,
}

/// What a line gives as its reason.
#[derive(Clone, PartialEq, Eq)]
pub enum Citation {
    Rule(String),
    /// `?`: a goal that is still open.
    Open,
    /// `no rule`
    NoRule,
    Unsaid,
}

/// One entry of an outline.
enum Item {
    Claim(Claim),
    Condition(Entry),
    Part(String),
}

impl Citation {
    fn of(word: &str) -> Citation {
        match word {
            "?" => Citation::Open,
            "no rule" => Citation::NoRule,
            _ => Citation::Rule(word.into()),
        }
    }
}

impl Tree {
    /// The lines that name no rule.
    pub fn unnamed(&self) -> impl Iterator<Item = usize> {
        let is_unnamed = |own: &&Claim| own.citation == Citation::Unsaid && own.part.is_none();
        self.claims.iter().filter(is_unnamed).map(|own| own.line)
    }

    fn add(
        &mut self,
        nesting: &mut Nesting,
        indent: usize,
        item: Item,
    ) -> std::result::Result<(), Misplaced> {
        let (index, claims) = (self.claims.len(), &mut self.claims);
        match item {
            Item::Part(name) => nesting.heading(&name)?,
            Item::Condition(entry) => {
                claims[nesting.enter(indent).ok_or(UNDER_NO_OTHER)?].conditions.push(entry)
            }
            Item::Claim(claim) => {
                let part = claim.part.as_ref().map(|(name, _)| name.as_str());
                match nesting.place(indent, index, part)? {
                    Place::Root => {}
                    Place::PremiseOf(parent) => claims[parent].premises.push(index),
                    Place::PartOf(citing) => {
                        claims[citing].part.iter_mut().for_each(|part| part.1 = Some(index))
                    }
                }
                claims.push(claim);
            }
        }
        Ok(())
    }

    fn sorted(mut self, rules: &Rules) -> Tree {
        let sorting = Sorting::of(rules, self.claims.iter().flat_map(|own| own.judgement.parts()));
        for claim in &mut self.claims {
            claim.judgement = claim.judgement.map(|part| sorting.applied(part));
        }
        self
    }
}

impl Claim {
    fn new(line: usize, citation: Citation, judgement: Judgement) -> Claim {
        let (premises, conditions, part) = Default::default();
        Claim { line, citation, judgement, premises, conditions, part }
    }
}

/// The ways to write each rule's name, the longest first.
pub(super) struct Labels(Vec<String>);

impl Labels {
    pub(super) fn of(rules: &Rules) -> Labels {
        let names = rules.all().map(|rule| &rule.schema.name);
        let mut all: Vec<_> = names.flat_map(|name| [name.clone(), in_ascii(name)]).collect();
        all.extend(["?", "no rule"].map(String::from));
        all.sort_by(|a, b| b.len().cmp(&a.len()).then(a.cmp(b)));
        all.dedup();
        Labels(all)
    }

    pub(super) fn has(&self, word: &str) -> bool {
        self.0.iter().any(|own| own.eq_ignore_ascii_case(word))
    }

    /// The label that `piece` starts with, in any case, and the rest.
    pub(super) fn leading<'p>(&self, piece: Piece<'p>) -> Option<(&'p str, Piece<'p>)> {
        self.0.iter().find_map(|own| {
            let (word, rest) = piece.text.split_at_checked(own.len())?;
            let end = own.len() + usize::from(rest.starts_with(": ") || rest == ":");
            let is_whole = piece.text[end..].chars().next().is_none_or(char::is_whitespace);
            (is_whole && word.eq_ignore_ascii_case(own)).then(|| (word, piece.after(end)))
        })
    }
}

impl Terms<'_> {
    /// `None` if the lines are not in braces.
    pub(super) fn braced(&self, lines: &[Line], answer: &Source) -> Option<Result<Tree>> {
        let (whole, labels) = (Line::as_written(lines).entry(answer), Labels::of(self.rules));
        let braces = Braces { source: &whole.source, is_rule: &|word| labels.has(word) };
        let nodes =
            match braces.read(|piece| self.judgement(Passage { source: &whole.source, piece })) {
                Ok(nodes) => nodes,
                Err(error) => return braces.is_meant().then_some(Err(error)),
            };
        let (mut tree, mut ancestors) = (Tree::default(), Vec::<usize>::new());
        for (index, node) in nodes.into_iter().enumerate() {
            ancestors.truncate(node.depth);
            ancestors.last().inspect(|parent| tree.claims[**parent].premises.push(index));
            ancestors.push(index);
            tree.claims.push(Claim::new(node.line, Citation::of(node.rule), node.judgement));
        }
        Some(Ok(tree.sorted(self.rules)))
    }

    pub(super) fn outline(&self, lines: &[Line], answer: &Source) -> Result<Tree> {
        let labels = Labels::of(self.rules);
        let is_labelled = |line: &Line| labels.leading(line.piece()).is_some();
        let is_marked = |line: &Line| {
            is_labelled(line)
                || starts_with_since(line.piece())
                || part_heading(&line.text).is_some()
        };
        // A line that is wrapped is indented as a premise is, and has no label.
        let has_labels = is_labelled(&lines[0]);
        let opens = |line: &Line, first: &Line| {
            !has_labels
                || is_marked(line)
                || line.indent <= first.indent
                || part_heading(&first.text).is_some()
        };
        let read = |own: &[Line]| {
            let whole = Line::joined(own);
            Ok((whole.indent, whole.number, self.item(whole.entry(answer), &labels)?))
        };
        let may_continue = |(.., last): &(_, _, Item), line: &Line| match last {
            Item::Claim(_) => true,
            Item::Condition(_) => {
                !is_marked(line)
                    || labels
                        .leading(line.piece())
                        .is_some_and(|(word, _)| self.declared.mixfix.has_token(word))
            }
            Item::Part(_) => false,
        };
        let (mut tree, mut nesting) = (Tree::default(), Nesting::default());
        for (indent, number, item) in gather(lines, opens, read, may_continue)? {
            tree.add(&mut nesting, indent, item).map_err(|(message, hint)| {
                let line = lines.iter().find(|line| line.number == number);
                line.expect("an entry has a first line").clone().entry(answer).error(message, hint)
            })?;
        }
        Ok(tree.sorted(self.rules))
    }

    /// Whether these lines open with a judgement, and how that is labelled.
    pub(super) fn opening(&self, lines: &[Line], answer: &Source) -> Option<(Claim, usize)> {
        let labels = Labels::of(self.rules);
        (1..=lines.len().min(60)).find_map(|count| {
            match self.item(Line::joined(&lines[..count]).entry(answer), &labels) {
                Ok(Item::Claim(claim)) => Some((claim, count)),
                _ => None,
            }
        })
    }

    fn item(&self, entry: Entry, labels: &Labels) -> Result<Item> {
        let whole = entry.piece();
        if let Some(name) = part_heading(whole.text) {
            return Ok(Item::Part(name.into()));
        }
        let part =
            occurrences(whole, "see").next_back().filter(|(.., name)| is_part_name(name.text));
        let cited = part.map(|(piece, _, name)| {
            Ok(Claim { part: Some((name.text.into(), None)), ..self.claim(&entry, piece, labels)? })
        });
        match cited.filter(Result::is_ok).unwrap_or_else(|| self.claim(&entry, whole, labels)) {
            Ok(claim) => Ok(Item::Claim(claim)),
            // What stands over a bar with no bar of its own may be a premise too.
            Err(_) if starts_with_since(whole) => {
                let premise =
                    self.judgement(Passage { source: &entry.source, piece: whole.word().1 });
                let is_premise = |own: &Judgement| {
                    self.rules
                        .system(own.relation)
                        .is_some_and(|all| all.strategy != Strategy::FirstFit)
                };
                Ok(match premise.ok().filter(is_premise) {
                    Some(own) => Item::Claim(Claim::new(entry.line, Citation::Unsaid, own)),
                    None => Item::Condition(entry),
                })
            }
            Err(error) => Err(error),
        }
    }

    /// The label that `piece` starts with, unless that word may start a term, as `pred` may where
    /// a rule is called PRED. A colon after it leaves no doubt.
    pub(super) fn sure_label<'p>(
        &self,
        piece: Piece<'p>,
        labels: &Labels,
    ) -> Option<(&'p str, Piece<'p>)> {
        labels.leading(piece).filter(|(word, _)| {
            let is_spelled_as_rule = labels.0.iter().any(|label| label == word);
            let may_start_term =
                self.declared.mixfix.has_token(word) || self.is_own(word) && !is_spelled_as_rule;
            !may_start_term || *word == "?" || piece.text[word.len()..].starts_with(':')
        })
    }

    /// With its rule before it or after `by`, or with none. A word that a term may have is a rule's
    /// name only if the line cannot be read otherwise, and so is a word that is no rule.
    fn claim(&self, entry: &Entry, piece: Piece, labels: &Labels) -> Result<Claim> {
        let before = labels.leading(piece);
        let sure_before = self.sure_label(piece, labels);
        let after =
            occurrences(piece, "by").next_back().map(|(judgement, _, name)| (name.text, judgement));
        let after = after.filter(|(name, _)| !name.is_empty()).or_else(|| {
            let last = piece.text.rsplit(char::is_whitespace).next()?;
            let name = unbracketed(last).filter(|name| labels.has(name))?;
            Some((name, piece.before(piece.text.len() - last.len())))
        });
        let after = if sure_before.is_some() { None } else { after };
        let may_end_term =
            |name: &str| self.is_own(if piece.text.ends_with(name) { "by" } else { name });
        let sure_after = after.filter(|(name, _)| !may_end_term(name));
        let (first, rest) = piece.word();
        let is_word = first.text.chars().any(char::is_uppercase) && first.text.chars().count() > 1;
        let misnamed = is_word
            .then(|| (unbracketed(first.text).unwrap_or(first.text.trim_end_matches(':')), rest));
        let cited = |(name, piece)| (Citation::of(name), piece);
        let is_condition = starts_with_since(piece) && !self.declared.mixfix.has_token(first.text);
        let whole = (!is_condition).then_some((Citation::Unsaid, piece));
        let doubtful = [
            if sure_after.is_some() { None } else { after },
            if sure_before.is_some() { None } else { before },
            misnamed,
        ];
        let sure = sure_before.or(sure_after).map(cited);
        let ways = sure.into_iter().chain(whole).chain(doubtful.into_iter().flatten().map(cited));
        let mut first_error = None;
        for (citation, piece) in ways {
            match self.judgement(Passage { source: &entry.source, piece }) {
                Ok(judgement) => return Ok(Claim::new(entry.line, citation, judgement)),
                Err(error) => _ = first_error.get_or_insert(error),
            }
        }
        Err(first_error.unwrap_or_else(|| entry.error("expected a judgement", "put it first")))
    }
}

/// The name in `(NAME)` or `[NAME]`.
fn unbracketed(word: &str) -> Option<&str> {
    word.strip_prefix(['(', '['])?.strip_suffix([')', ']'])
}

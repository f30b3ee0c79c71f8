//! The lines of a rule file: its settings, its syntax and its sections.

use super::binders::at_last_word;
use super::file::{File, Part, Result};
use crate::model::{Arrow, Name, NameKind, Order, Relation, Source, Term, Unset, file_name};
use crate::rules::draft::Draft;
use crate::rules::inheritance::{Resolver, parent};
use crate::rules::paragraph;
use crate::rules::production::{sort_of, stem};
use crate::rules::{Alternative, Production, Sorts, ValueOf};
use crate::syntax::{CommentedText, Comments, Grammar, Piece};
use std::sync::Arc;

const KEYWORDS: [&str; 12] = [
    "language",
    "extends",
    "grammar",
    "unset",
    "value",
    "without",
    "syntax",
    "small-step",
    "big-step",
    "start",
    "final",
    "arrow",
];

/// `chain` holds the names of the files that led here through `extends`.
pub fn read(source: &Arc<Source>, resolver: Resolver, chain: &[&str]) -> Result<Draft> {
    let text = Comments::AfterSpace.blanked(&source.text);
    crate::syntax::require_decoded(source, Piece::whole(&text))?;
    let lines = paragraph::lines(source, &text);
    let mut file = File::new(source);
    let (mut rest, mut name, mut settings) = (lines.as_slice(), None, 0);
    while let [line, after @ ..] = rest {
        let (keyword, argument) = line.word();
        rest = match keyword.text {
            "" => after,
            _ if !file.is_setting(line) => file.paragraph(Piece::whole(&text), rest)?,
            "language" => {
                name = Some(argument.text).filter(|name| !name.is_empty());
                after
            }
            word => {
                match word == "extends" && settings == 0 {
                    true => file.extend(argument, resolver, chain)?,
                    false => file.setting(keyword, argument)?,
                }
                settings += 1;
                after
            }
        };
    }
    file.draft.name = name.unwrap_or(file_name(&source.name).trim_end_matches(".rules")).into();
    file.check_foreign_arrows()?;
    CommentedText::check_rule_file(source, &text, Comments::AfterSpace)?;
    Ok(file.draft)
}

impl File<'_> {
    fn is_setting(&self, line: &Piece) -> bool {
        // A file may have a metavariable or a constructor of this name.
        let opens_binders =
            line.text == "binders" && sort_of(&self.draft.productions, line.text).is_none();
        opens_binders || KEYWORDS.contains(&line.word().0.text) && !line.text.contains("::=")
    }

    /// Reads the paragraph that `lines` start with, and gives the lines after it.
    fn paragraph<'l, 't>(
        &mut self,
        whole: Piece,
        lines: &'l [Piece<'t>],
    ) -> Result<&'l [Piece<'t>]> {
        let ends = |line: &Piece| {
            self.is_setting(line) || line.text.is_empty() && self.part != Part::Syntax
        };
        let (paragraph, after) = lines.split_at(lines.iter().position(ends).unwrap_or(lines.len()));
        match self.part {
            Part::Syntax => self.syntax(whole, paragraph)?,
            Part::Binders => self.binders(paragraph)?,
            Part::Rules(relation) => self.inference(relation, whole, paragraph)?,
            Part::Top => {
                let hint = "a rule file has `language NAME`, then `syntax`, \
                            then rules under `small-step` or `big-step`";
                return self.error(lines[0], "this line is outside any section", hint);
            }
        }
        Ok(after)
    }

    fn extend(&mut self, name: Piece, resolver: Resolver, chain: &[&str]) -> Result<()> {
        let chain = [chain, &[self.source.name.as_str()]].concat();
        self.draft = read(&parent(self.source, name, resolver, &chain)?, resolver, &chain)?;
        let notation = self.draft.notation;
        self.inherited_order = notation.has_store().then_some(notation.order);
        Ok(())
    }

    fn setting(&mut self, keyword: Piece, argument: Piece) -> Result<()> {
        match (keyword.text, argument.text, self.part) {
            ("syntax", "", _) => self.part = Part::Syntax,
            ("binders", "", _) => self.part = Part::Binders,
            ("small-step", "", _) => self.open(Relation::SMALL_STEP, keyword),
            ("big-step", "", _) => self.open(Relation::BIG_STEP, keyword),
            ("unset", "zero", _) => self.draft.unset = Unset::Zero,
            ("unset", "stuck", _) => self.draft.unset = Unset::Stuck,
            ("grammar", "calc", _) => self.draft.grammar = Grammar::Calculator,
            ("grammar", "assign", _) => self.draft.grammar = Grammar::FullStop,
            ("value", "output", _) => self.draft.value = ValueOf::Output,
            ("value", x, _) if !x.is_empty() => self.draft.value = ValueOf::Variable(Name::new(x)),
            ("without", names, _) if !names.is_empty() => return self.without(argument),
            ("start" | "final", shapes, Part::Rules(relation)) if !shapes.is_empty() => {
                return self.shapes(relation, keyword, argument);
            }
            ("arrow", spelling, Part::Rules(relation)) => {
                let Some(arrow) =
                    Arrow::ALL.into_iter().find(|a| a.spellings().contains(&spelling))
                else {
                    let hint = "the arrows are → ⟶ ⇒ ⇓ ⇝, or in ASCII -> --> => ==> ~>";
                    return self.error(argument, "this is not an arrow", hint);
                };
                self.choose_arrow(relation, arrow);
            }
            (word, ..) => {
                let hint = match word {
                    "extends" => "a file has one `extends`, right after `language`",
                    "unset" => "write `unset zero` or `unset stuck`",
                    "grammar" => "write `grammar own`, `grammar calc` or `grammar assign`",
                    "value" => "write `value output`, or `value` and a variable",
                    "without" => "write `without NAME`",
                    "start" | "final" | "arrow" => {
                        "it belongs under `small-step` or `big-step`: `start ⟨σ, e⟩`"
                    }
                    _ => "it stands alone on its line",
                };
                return self.error(keyword, format!("`{word}` cannot be used like this"), hint);
            }
        }
        Ok(())
    }

    fn open(&mut self, relation: Relation, at: Piece) {
        self.section(relation, at);
        self.part = Part::Rules(relation);
    }

    /// Inside a section this removes rules of that section, and elsewhere of both.
    fn without(&mut self, names: Piece) -> Result<()> {
        for name in paragraph::names(names) {
            let (part, sections) = (self.part, &mut self.draft.sections);
            let mut removed =
                sections.extract_if(.., |own| own.relation.name() == name.text).count();
            for section in sections {
                if !matches!(part, Part::Rules(own) if own != section.relation) {
                    removed += section.rules.extract_if(.., |rule| rule.name == name.text).count();
                }
            }
            if removed == 0 {
                let message = format!("there is no `{}` to remove", name.text);
                let usage = "`premise rules NAME` lists the rules that a rule set has";
                return Err(self.origin(name).error(message).usage(usage));
            }
        }
        Ok(())
    }

    /// A `start` or `final` line. It replaces the inherited one.
    fn shapes(&mut self, relation: Relation, keyword: Piece, list: Piece) -> Result<()> {
        let (mut sides, mut irreducible) = (Vec::new(), false);
        self.inherited_order.take_if(|_| keyword.text == "start");
        for piece in alternatives(list) {
            if keyword.text == "final" && piece.text == "irreducible" {
                irreducible = true;
                continue;
            }
            let side = self.side(piece, None)?;
            if keyword.text == "start" {
                match side.state.first() {
                    Some(Term::Meta(name, _)) => {
                        self.draft.notation.store = Name::new(stem(name.as_str()))
                    }
                    _ => self.draft.notation.order = Order::TermOnly,
                }
            }
            sides.push((side, self.origin(piece)));
        }
        let section = self.section(relation, keyword);
        match keyword.text {
            "start" => section.starts = sides,
            _ => (section.finals, section.irreducible_is_final) = (sides, irreducible),
        }
        Ok(())
    }

    fn syntax(&mut self, whole: Piece, lines: &[Piece]) -> Result<()> {
        // Productions mention one another, so every name is declared before any is read.
        let mut declared: Vec<(usize, Piece)> = Vec::new();
        for production in paragraph::productions(whole, lines) {
            let Some((names, body)) = production.split_once("::=") else {
                let is_about_binders = at_last_word(production, "binds").is_some()
                    || production.text.to_lowercase().starts_with("binder");
                let hint = match is_about_binders {
                    true => "binders go under the word `binders`, alone on its line",
                    false => "write `e ::= n | e1 + e2`; rules go under `small-step` or `big-step`",
                };
                return self.error(production, "expected `::=` in this line of the syntax", hint);
            };
            let sort = self.declare(names)?;
            if declared.iter().any(|(earlier, _)| *earlier == sort) {
                return self.error(names, "this is declared twice", "join the two lines with `|`");
            }
            declared.push((sort, body));
        }
        for (sort, body) in declared {
            let mut all = Vec::new();
            for piece in alternatives(body) {
                match piece.text {
                    "..." | "…" => all.extend(self.draft.productions[sort].alternatives.clone()),
                    "variable" => all.push(Alternative::Variable(NameKind::default())),
                    "integer" => all.push(Alternative::Integer),
                    "store" => all.push(Alternative::Store),
                    _ => all.push(Alternative::Form(self.form(piece)?)),
                }
            }
            self.draft.productions[sort].alternatives = all;
        }
        Ok(())
    }

    /// The sort that these names range over: an inherited one if any of them is known.
    fn declare(&mut self, list: Piece) -> Result<usize> {
        let names = list.split_at(list.text.match_indices(',').map(|(at, _)| at));
        let productions = &self.draft.productions;
        let sort = names
            .iter()
            .find_map(|name| sort_of(productions, name.text))
            .map(|sort| sort.index())
            .unwrap_or(productions.len());
        if sort >= Sorts::MOST {
            let message = format!("this is more sorts than the limit of {}", Sorts::MOST);
            return self.error(list, message, "join some");
        }
        if sort == productions.len() {
            self.draft.productions.push(Production { names: Vec::new(), alternatives: Vec::new() });
        }
        for name in names {
            if name.text.is_empty() || !name.text.chars().all(char::is_alphabetic) {
                let hint = "declare `e`; rules may then use `e1`, `e2` and `e'`";
                return self.error(name, "a metavariable is declared with letters only", hint);
            }
            match sort_of(&self.draft.productions, name.text) {
                None => self.draft.productions[sort]
                    .names
                    .push(Name::new(&name.text.replace("sigma", "σ"))),
                Some(own) if own.index() == sort => {}
                Some(_) => {
                    return self.error(
                        name,
                        "this already names another sort",
                        "choose another letter",
                    );
                }
            }
        }
        Ok(sort)
    }
}

/// The parts between bars, leaving `||` whole.
fn alternatives(list: Piece) -> Vec<Piece> {
    let alone =
        |at: usize| !list.text[..at].ends_with('|') && !list.text[at + 1..].starts_with('|');
    let bars = list.outermost().filter(|&(at, c)| c == '|' && alone(at)).map(|(at, _)| at);
    let mut parts = list.split_at(bars);
    if parts.len() > 1 && parts[0].text.is_empty() {
        parts.remove(0);
    }
    parts
}

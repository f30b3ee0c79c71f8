//! This module reads the `spellings` section, whose lines say how a token is typed and typeset:
//! `⊗ typed (x) latex \otimes typst times.o`.

use super::Result;
use crate::model::{Name, Typesetting};
use crate::syntax::declared::{Passage, Spelling};

const HINT: &str =
    "write a token, and then any of `typed (x)`, `latex \\otimes` and `typst times.o`";

/// The only LaTeX commands that may have an argument, so that a rule file cannot put arbitrary
/// LaTeX into a document.
const LATEX_FONTS: [&str; 9] =
    ["mathsf", "mathtt", "mathrm", "mathit", "mathbf", "mathcal", "mathbb", "mathfrak", "textsc"];
const TYPST_FONTS: [&str; 8] = ["sans", "mono", "upright", "italic", "bold", "cal", "bb", "frak"];

#[derive(Clone, Default)]
pub struct Spellings<'a> {
    /// The token of each line.
    pub tokens: Vec<Passage<'a>>,
    pub typed: Vec<Spelling>,
    pub typesetting: Vec<Typesetting>,
}

impl<'a> Spellings<'a> {
    pub fn add(&mut self, line: Passage<'a>) -> Result<()> {
        let (first, mut rest) = line.piece.word();
        let token = Name::new(line.with(first).unquoted());
        let mut setting = Typesetting { token, latex: None, typst: None };
        while !rest.text.is_empty() || first.range() == line.piece.range() {
            let (word, after) = rest.word();
            let (value, remainder) = after.word();
            rest = remainder;
            let value = line.with(value);
            match (word.text, value.text()) {
                (_, "") => return line.refuse("this line is not finished", HINT),
                ("typed" | "ascii", _) => self.typed.push(Spelling::new(token, value.unquoted())),
                ("latex", text) if is_latex(text) => setting.latex = Some(text.into()),
                ("latex", _) => {
                    return value.refuse(
                        "this is not one LaTeX symbol",
                        "write a command such as `\\otimes`, or a word in a font: `\\mathsf{let}`",
                    );
                }
                ("typst", text) if is_typst(text) => setting.typst = Some(text.into()),
                ("typst", _) => {
                    return value.refuse(
                        "this is not one Typst symbol",
                        "write its name, such as `times.o`, or a word in a font: `sans(let)`",
                    );
                }
                _ => return line.with(word).refuse("expected `typed`, `latex` or `typst`", HINT),
            }
        }
        self.tokens.push(line.with(first));
        self.typesetting.insert(0, setting);
        Ok(())
    }
}

fn is_word(text: &str) -> bool {
    !text.is_empty() && text.chars().all(|c| c.is_ascii_alphanumeric())
}

fn is_latex(text: &str) -> bool {
    text.strip_prefix('\\').is_some_and(|command| {
        match command.strip_suffix('}').and_then(|rest| rest.split_once('{')) {
            Some((font, word)) => LATEX_FONTS.contains(&font) && is_word(word),
            None => is_word(command),
        }
    })
}

fn is_typst(text: &str) -> bool {
    match text.strip_suffix(')').and_then(|rest| rest.split_once('(')) {
        Some((font, word)) => TYPST_FONTS.contains(&font) && is_word(word),
        None => text.split('.').all(is_word) && text.starts_with(char::is_alphabetic),
    }
}

//! This module defines a line of printed tokens. Each token has a role and a mark, and each output
//! format decides how those look.

use std::fmt::{self, Write};
use unicode_width::UnicodeWidthStr;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Charset {
    #[default]
    Unicode,
    Ascii,
}

impl Charset {
    pub fn pick<T>(self, unicode: T, ascii: T) -> T {
        if self == Charset::Unicode { unicode } else { ascii }
    }
}

/// What kind of thing a token is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Keyword,
    Variable,
    /// A metavariable or an abbreviation.
    Meta,
    /// A semantic function or a subderivation, which print sets in script letters.
    Function,
    Number,
    Symbol,
    /// The symbol between the two sides of a judgement.
    Arrow,
    /// A place where the line may break.
    Space,
    /// The name of a rule.
    Label,
    Bar,
    Prose,
    /// Text as it was typed, inside a sentence.
    Code,
    /// Something for the reader to fill in.
    Blank,
}

/// Why a token is highlighted.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Mark {
    #[default]
    None,
    Redex,
    Result,
    Failure,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Token {
    /// The offset in the line's string at which the token ends.
    end: u32,
    role: Role,
    mark: Mark,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Text {
    string: String,
    tokens: Vec<Token>,
    width: usize,
    /// The mark that new tokens get.
    pub(super) mark: Mark,
}

/// The columns that `text` takes on a terminal.
#[inline(always)]
pub fn width(text: &str) -> usize {
    if text.len() == 1 || text.is_ascii() { text.len() } else { non_ascii_width(text) }
}

/// The columns of a `text` that is not all ASCII. The printer's symbols are most of such text, and
/// each takes one column.
fn non_ascii_width(text: &str) -> usize {
    let is_narrow =
        |c| matches!(c, ' '..='~' | 'σ' | '⟨' | '⟩' | '→' | '↦' | '⇓' | '≤' | '≡' | '₀'..='₉');
    text.chars()
        .try_fold(0, |count, c| is_narrow(c).then_some(count + 1))
        .unwrap_or_else(|| text.width())
}

impl Text {
    /// Joins `texts` as in `a, b or c`, with `last_separator` before the last.
    pub fn in_words(texts: Vec<Text>, last_separator: &str) -> Text {
        let mut line = Text::default();
        for (index, text) in texts.iter().enumerate() {
            line.say(match index {
                0 => "",
                _ if index + 1 == texts.len() => last_separator,
                _ => ", ",
            });
            line.append(text);
        }
        line
    }

    pub fn of(text: &str, role: Role) -> Text {
        let mut line = Text::default();
        line.put(text, role);
        line
    }

    /// A sentence, which may break between its words.
    pub fn prose(sentence: &str) -> Text {
        let mut line = Text::default();
        line.say(sentence);
        line
    }

    /// An empty line, with memory set aside for a term of ordinary size.
    pub fn preallocated() -> Text {
        Text {
            string: String::with_capacity(320),
            tokens: Vec::with_capacity(128),
            ..Text::default()
        }
    }

    /// Adds `text` as one token.
    #[inline(always)]
    pub fn put(&mut self, text: &str, role: Role) -> &mut Text {
        match text.as_bytes() {
            &[byte] => self.string.push(char::from(byte & 0x7f)),
            _ => self.string.push_str(text),
        }
        self.width += width(text);
        self.end_token(role)
    }

    /// Adds `value`, as it is displayed, as one token.
    pub fn show(&mut self, value: impl fmt::Display, role: Role) -> &mut Text {
        let start = self.string.len();
        // Writing to a string cannot fail.
        let _ = write!(self.string, "{value}");
        self.width += width(&self.string[start..]);
        self.end_token(role)
    }

    /// Adds `number` as the one token `#12`.
    pub fn numbered(&mut self, number: usize) -> &mut Text {
        self.string.push('#');
        self.width += 1;
        self.put(itoa::Buffer::new().format(number), Role::Number)
    }

    /// Adds `sentence` as prose, which may break between its words.
    pub fn say(&mut self, sentence: &str) -> &mut Text {
        for (index, word) in sentence.split(' ').enumerate() {
            if index > 0 {
                self.space();
            }
            if !word.is_empty() {
                self.put(word, Role::Prose);
            }
        }
        self
    }

    #[inline]
    fn end_token(&mut self, role: Role) -> &mut Text {
        self.tokens.push(Token { end: self.string.len() as u32, role, mark: self.mark });
        self
    }

    #[inline(always)]
    pub fn space(&mut self) -> &mut Text {
        self.put(" ", Role::Space)
    }

    pub fn pad(&mut self, columns: usize) -> &mut Text {
        self.repeat(" ", columns, Role::Space)
    }

    /// Adds one token of `columns` copies of `cell`, which is one column wide.
    pub fn repeat(&mut self, cell: &str, columns: usize, role: Role) -> &mut Text {
        if columns == 0 {
            return self;
        }
        // Doubling what is there takes few copies, and no string of its own.
        let start = self.string.len();
        let length = cell.len() * columns;
        self.string.reserve(length);
        self.string.push_str(cell);
        while self.string.len() - start < length {
            let done = self.string.len() - start;
            self.string.extend_from_within(start..start + done.min(length - done));
        }
        self.width += columns;
        self.end_token(role)
    }

    pub fn append(&mut self, other: &Text) -> &mut Text {
        let start = self.string.len() as u32;
        self.string.push_str(&other.string);
        self.tokens
            .extend(other.tokens.iter().map(|token| Token { end: token.end + start, ..*token }));
        self.width += other.width;
        self
    }

    pub fn marked(mut self, mark: Mark) -> Text {
        for token in &mut self.tokens {
            token.mark = mark;
        }
        self
    }

    /// Replaces each number for which `replacement` gives another. The two must be as long.
    pub fn renumber(&mut self, replacement: impl Fn(i64) -> Option<i64>) {
        let mut start = 0;
        for token in &self.tokens {
            let range = std::mem::replace(&mut start, token.end as usize)..token.end as usize;
            if token.role == Role::Number
                && let Some(new) = self.string[range.clone()].parse().ok().and_then(&replacement)
            {
                self.string.replace_range(range, itoa::Buffer::new().format(new));
            }
        }
    }

    /// Replaces each abbreviation for which `replacement` gives another. The two must be as long.
    pub fn rename<'n>(&mut self, replacement: impl Fn(&str) -> Option<&'n str>) {
        let mut start = 0;
        for token in &self.tokens {
            let range = std::mem::replace(&mut start, token.end as usize)..token.end as usize;
            if token.role == Role::Meta
                && let Some(new) = replacement(&self.string[range.clone()])
            {
                self.string.replace_range(range, new);
            }
        }
    }

    /// This line without its last token.
    pub fn without_last(&self) -> Text {
        self.tokens().take(self.tokens.len().saturating_sub(1)).collect()
    }

    /// This line without the space at its end.
    pub fn trimmed(&self) -> Text {
        let kept = self
            .tokens
            .iter()
            .rposition(|token| token.role != Role::Space)
            .map_or(0, |last| last + 1);
        self.tokens().take(kept).collect()
    }

    /// This line without the space at its start.
    pub fn flush(&self) -> Text {
        self.tokens().skip_while(|(_, role, _)| *role == Role::Space).collect()
    }

    pub fn width(&self) -> usize {
        self.width
    }

    pub fn as_str(&self) -> &str {
        &self.string
    }

    pub fn is_empty(&self) -> bool {
        self.string.is_empty()
    }

    pub fn tokens(&self) -> impl Iterator<Item = (&str, Role, Mark)> {
        self.tokens.iter().scan(0, |start, token| {
            let text =
                &self.string[std::mem::replace(start, token.end as usize)..token.end as usize];
            Some((text, token.role, token.mark))
        })
    }

    /// The last token that is not a space.
    pub(super) fn last_word(&self) -> Option<(&str, Role)> {
        let last = self.tokens.iter().rposition(|token| token.role != Role::Space)?;
        let start = last.checked_sub(1).map_or(0, |before| self.tokens[before].end as usize);
        let Token { end, role, .. } = self.tokens[last];
        Some((&self.string[start..end as usize], role))
    }

    /// The stretches of tokens that have the same mark.
    pub fn stretches(&self) -> Vec<(Mark, Vec<(&str, Role)>)> {
        let mut stretches: Vec<(Mark, Vec<_>)> = Vec::new();
        for (text, role, mark) in self.tokens() {
            match stretches.last_mut() {
                Some((last_mark, tokens)) if *last_mark == mark => tokens.push((text, role)),
                _ => stretches.push((mark, vec![(text, role)])),
            }
        }
        stretches
    }

    pub fn push(&mut self, (text, role, mark): (&str, Role, Mark)) {
        let outer = std::mem::replace(&mut self.mark, mark);
        self.put(text, role);
        self.mark = outer;
    }
}

impl<'a> FromIterator<(&'a str, Role, Mark)> for Text {
    fn from_iter<I: IntoIterator<Item = (&'a str, Role, Mark)>>(tokens: I) -> Text {
        let mut line = Text::default();
        for token in tokens {
            line.push(token);
        }
        line
    }
}

impl fmt::Display for Text {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.string)
    }
}

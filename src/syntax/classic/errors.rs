//! Mistakes in the user's words, including those that other languages lead to.

use super::reader::{Dialect, Pairs, Phrase, Reader, Result, Rule};
use crate::model::{Diagnostic, Name, Op, Span, Term};

impl Reader<'_> {
    fn is_name(&self, word: Name) -> bool {
        self.in_rule()
            || self.reading.dialect == Dialect::Excerpt
            || (self.reading.is_constructor)(word)
    }

    /// Words that would otherwise be read as variables.
    pub fn refuse_foreign_word(&self, at: Span) -> Result<()> {
        let word = self.text(at);
        let is = |foreign: &str| word.eq_ignore_ascii_case(foreign);
        if self.is_name(Name::new(word)) {
            Ok(())
        } else if is("break") || is("continue") {
            let hint =
                "put the test in the loop's condition, or set a flag that the condition reads";
            self.error(at, format!("`{word}` is not part of these languages"), hint)
        } else if is("input") {
            Err(self.no_input(at))
        } else if is("elif") || is("elsif") || is("elseif") {
            self.error(at, format!("`{word}` is not a keyword"), "write `else if`")
        } else {
            Ok(())
        }
    }

    /// `def f(x)`, `return x` and the like, which would otherwise be read as applications.
    pub fn refuse_foreign_statement(&self, row: &Pairs) -> Result<()> {
        let mut row = row.clone();
        let (Some(at), Some(_)) =
            (self.take(&mut row, Rule::variable), self.take(&mut row, Rule::apply))
        else {
            return Ok(());
        };
        let name = Name::new(self.text(at));
        if self.is_name(name) || self.bound.contains(&name) {
            return Ok(());
        }
        match name.as_str().to_lowercase().as_str() {
            "def" | "proc" | "procedure" | "function" | "func" | "fn" | "void" | "call"
            | "return" => Err(self.no_procedures(at)),
            "read" | "scanf" => Err(self.no_input(at)),
            "write" | "writeln" | "println" | "printf" => {
                self.error(at, format!("`{name}` is not a keyword"), "write `print a`")
            }
            "var" | "const" | "bool" => {
                self.error(at, format!("`{name}` is not a keyword"), "write `x := 0`, or `int x;`")
            }
            _ => Ok(()),
        }
    }

    fn no_input(&self, at: Span) -> Diagnostic {
        let message = format!("`{}` is not available: programs cannot read input", self.text(at));
        let hint = "give values in the first store";
        self.source.error(at, message).hint(hint).usage(format!("{hint}: `--store x=5`"))
    }

    pub fn no_procedures(&self, at: Span) -> Diagnostic {
        let hint = |rules| {
            format!("write the body in place, or use a function {rules}: `let f x = x + 1 in f 2`")
        };
        let error = self.source.error(at, "procedures are not part of these languages");
        error.hint(hint("in cbv")).usage(hint("with --rules cbv"))
    }

    fn last_word(&self, of: Span) -> &str {
        let text = self.text(of).trim_end();
        text.rsplit_once(char::is_whitespace).map_or(text, |(_, last)| last)
    }

    pub fn stray(&self, at: Span) -> Diagnostic {
        let text = self.text(at);
        let first: String = text.chars().take(20).take_while(|c| !c.is_whitespace()).collect();
        let (message, hint) = match first.to_lowercase().as_str() {
            _ if text.starts_with("/*") => {
                ("this comment is never closed".into(), "end it with `*/`")
            }
            _ if text.starts_with("(*") => {
                ("this comment is never closed".into(), "end it with `*)`")
            }
            _ if text.starts_with(['"', '\'']) => {
                ("strings are not part of these languages".into(), "values are integers: `print x`")
            }
            ")" | "}" => {
                (format!("this `{first}` closes nothing"), "remove it, or open it earlier")
            }
            "[" | "]" => (
                "arrays are not part of these languages".into(),
                "use one variable for each element",
            ),
            "`" => ("unexpected backtick".into(), "a Markdown fence must enclose the whole file"),
            ":" => ("unexpected `:`".into(), "an assignment is `x := a`; a block is `{ c1; c2 }`"),
            "," if self.in_rule() => {
                ("unexpected `,`".into(), "separate premises with three spaces or a new line")
            }
            "->" if self.reading.dialect == Dialect::Assertion => {
                ("unexpected `->`".into(), "implication is `==>`")
            }
            "." => ("unexpected `.`".into(), "only a program of `assign` ends in a full stop"),
            "," => ("unexpected `,`".into(), "separate commands with `;`"),
            "^" => ("there is no power operator".into(), "multiply: `x * x`"),
            "|" => ("unexpected `|`".into(), "write `||` for or"),
            "do" => ("this `do` has no loop".into(), "write `while b do c`, or `repeat c until b`"),
            "then" => ("this `then` has no `if`".into(), "write `if b then c else c`"),
            "in" | "to" | "invariant" | "mod" | "and" | "or" => {
                (format!("unexpected `{first}`"), "it is a keyword, so it cannot name a variable")
            }
            _ => match first.chars().next().filter(|c| !c.is_ascii()) {
                Some(c) => (
                    format!("unexpected `{first}` (U+{:04X})", u32::from(c)),
                    "if this was pasted from a PDF or a web page, type it again",
                ),
                None => (
                    format!("unexpected `{first}`"),
                    "a command or an expression should start here",
                ),
            },
        };
        self.source.error(at, message).hint(hint)
    }

    pub fn missing_operand(&self, after: Span) -> Diagnostic {
        if after == Span::NONE {
            return self.source.error(0..0, "expected an expression");
        }
        let token = self.last_word(after);
        let adjacent = self.source.text[after.end()..].chars().next();
        let word: String =
            self.following(after).chars().take_while(|c| c.is_alphabetic()).collect();
        let hint = match (token, adjacent) {
            ("/", Some('=')) => "write `a != b` to compare, or `x := x / 2` to divide".into(),
            ("+" | "-" | "*" | "%", Some('=')) => {
                format!("there is no `{token}=`; write `x := x {token} 1`")
            }
            ("+", Some('+')) => "there is no `++`; write `x := x + 1`".into(),
            ("-", _) if self.source.text[..after.end()].ends_with("--") => {
                "there is no `--`; write `x := x - 1`. A comment starts with `//`".into()
            }
            ("*", Some('*')) => "there is no power operator; multiply: `x * x`".into(),
            ("<", Some('-')) | ("=", Some('<')) => {
                "write `x := a` to assign and `a <= b` to compare".into()
            }
            _ if self.following(after).starts_with('[') => {
                "arrays are not part of these languages".into()
            }
            _ if !word.is_empty() => format!("`{word}` is a keyword, so it cannot name a variable"),
            _ => "add a number, a variable or an expression in brackets".into(),
        };
        self.source
            .error(after.after(), format!("expected an expression after `{token}`"))
            .hint(hint)
    }

    pub fn missing_command(&self, after: Span) -> Diagnostic {
        let token = self.last_word(after);
        let error = self.source.error(after.after(), format!("expected a command after `{token}`"));
        error.hint("write `skip` to do nothing")
    }

    pub fn missing_semicolon(&self, after: Span) -> Diagnostic {
        let error = self.source.error(after.after(), "expected `;` after this command");
        error.hint("commands in sequence are separated by `;`")
    }

    /// `x := 1 y := 2` reads as an application of `1` to `y`.
    pub fn missing_semicolon_in(&self, term: &Term) -> Option<Diagnostic> {
        let mut right_edge = std::iter::successors(Some(term), |term| term.args().last());
        let argument = right_edge.find(|term| term.op() == Some(Op::APP))?.args()[1].span();
        let end = self.source.text[..argument.start()].trim_end().len();
        Some(self.missing_semicolon((end..end).into()))
    }

    pub fn require_target(&self, left: &Phrase) -> Result<()> {
        if matches!(left.term, Term::Var(..) | Term::Meta(..)) {
            return Ok(());
        }
        Err(self.missing_semicolon_in(&left.term).unwrap_or_else(|| {
            let hint =
                "write `x := a`; inside an expression, put it in brackets: `1 + (x := 2; x)`";
            self.source.error(left.span, "only a variable can be assigned to").hint(hint)
        }))
    }

    /// An `if` or `while` whose condition ends at `end` with no `then` or `do`.
    pub fn missing_keyword(&self, op: Op, end: Span) -> Diagnostic {
        let (keyword, word, owner, example) = match op {
            Op::IF => ("if", "then", "the condition", "if b then { c1; c2 } else c3"),
            _ => ("while", "do", "the loop's condition", "while b do { c1; c2 }"),
        };
        let message = match self.following(end).starts_with(':') {
            true => format!("`{keyword} b:` is Python; here `{word}` follows {owner}"),
            false => format!("expected `{word}` after {owner}"),
        };
        self.source.error(end.after(), message).hint(format!("write `{example}`"))
    }
}

//! What is known of a head symbol wherever it is used: how it is written, and what it is for.
//! Its sorts and binders vary with the language, and are in that language's signature.

#[derive(Debug)]
pub struct Operator {
    /// That of its constant, or the one that it was declared under.
    pub name: &'static str,
    /// The construct in a user's words, for messages.
    pub description: &'static str,
    pub fixity: Fixity,
    pub template: &'static [Symbol],
    /// The fewest columns that the template takes, without its operands.
    pub width: usize,
    pub purpose: Purpose,
    /// The argument that is a variable to be written, and so is never substituted for.
    pub target: Option<usize>,
}

/// A level of precedence. A greater one binds tighter.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Level(pub(super) u16);

impl Level {
    pub const LOOSEST: Level = Level(0);
    /// That of a function's argument.
    pub const ATOM: Level = Level(u16::MAX);
}

/// When a construct needs brackets.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fixity {
    /// Never.
    Closed,
    /// As a function's argument.
    Phrase,
    /// Where only tighter levels may stand.
    Infix(Level),
    /// As a phrase, and before an operator of this level or tighter, which it would take in.
    Prefix(Level),
    /// As a prefix, and wherever the grammar reads only an expression.
    Statement(Level),
}

/// One item of a template.
#[derive(Clone, Copy, Debug)]
pub enum Symbol {
    Keyword(&'static str),
    /// In Unicode and in ASCII.
    Sign(&'static str, &'static str),
    Prose(&'static str),
    Space,
    /// The next argument.
    Operand(Operand),
    /// The remaining arguments, with commas between them.
    Operands,
    /// The next argument, which is the name of a semantic function.
    Function,
}

/// What may stand at a place in a template without brackets.
#[derive(Clone, Copy, Debug)]
pub struct Operand {
    pub loosest: Level,
    pub end: End,
    pub statements: Statements,
}

/// What ends an operand.
#[derive(Clone, Copy, Debug)]
pub enum End {
    Delimiter,
    Operator(Level),
    /// Whatever ends the whole construct.
    Open,
}

/// Whether the grammar reads a statement at a place, and not only an expression.
#[derive(Clone, Copy, Debug)]
pub enum Statements {
    Yes,
    No,
    AsOutside,
}

/// What the layers that know no language may ask about a construct.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    Ordinary,
    /// A step on it starts a turn.
    Loop,
    /// As a result it says only that the program has ended.
    Unit,
    /// What it binds is a variable of the store, so its rules need no renaming.
    Local,
}

impl Operand {
    /// Anything, between brackets or commas.
    pub const ENCLOSED: Operand =
        Operand { loosest: Level::LOOSEST, end: End::Delimiter, statements: Statements::Yes };
}

impl Operator {
    pub const fn new(
        description: &'static str,
        fixity: Fixity,
        template: &'static [Symbol],
    ) -> Operator {
        let (mut width, mut rest) = (0, template);
        while let [symbol, later @ ..] = rest {
            width += match symbol {
                Symbol::Keyword(text) | Symbol::Sign(text, _) if text.is_ascii() => text.len(),
                Symbol::Keyword(_) | Symbol::Sign(..) | Symbol::Prose(_) | Symbol::Space => 1,
                Symbol::Operand(_) | Symbol::Operands | Symbol::Function => 0,
            };
            rest = later;
        }
        let (purpose, target) = (Purpose::Ordinary, None);
        Operator { name: description, description, fixity, template, width, purpose, target }
    }

    pub const fn named(self, name: &'static str) -> Operator {
        Operator { name, ..self }
    }

    pub const fn with(self, purpose: Purpose) -> Operator {
        Operator { purpose, ..self }
    }

    pub const fn writing(self, target: usize) -> Operator {
        Operator { target: Some(target), ..self }
    }

    /// The loosest level that its last operand takes in, if it ends in one.
    pub fn reach(&self) -> Option<Level> {
        match self.template.last()? {
            Symbol::Operand(operand) => Some(operand.loosest),
            _ => None,
        }
    }
}

//! This module defines what is known of a head symbol wherever it is used: how it is written, and
//! what it is for. Its sorts and binders vary with the language, and are in that language's
//! signature.

#[derive(Debug, PartialEq, Eq, Hash)]
pub struct Operator {
    /// The name of its constant in [`Op`](super::Op), or the name that it was declared under.
    pub name: &'static str,
    /// The construct in a user's words, for messages.
    pub description: &'static str,
    pub fixity: Fixity,
    pub template: &'static [TemplateSymbol],
    /// The fewest columns that the template takes, without its operands.
    pub width: usize,
    pub purpose: Purpose,
    /// The argument that is a variable to be written, and so is never substituted for.
    pub target: Option<usize>,
    /// Whether a context can have its hole inside it. Any other construct keeps a context whole.
    pub is_frame: bool,
    /// The metavariable of its sort, after which a long term is named.
    pub letter: Option<&'static str>,
    /// Its place among the heads that its rule file declares. Keys of a map are in this order.
    pub position: usize,
}

/// A level of precedence. A greater one binds tighter.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Level(pub u16);

impl Level {
    /// The level of the comma in a tuple, which has brackets wherever it is not the rest of
    /// another.
    pub const TUPLE: Level = Level(0);
    pub const LOOSEST: Level = Level(1);
    /// The level of a function's argument.
    pub const ATOM: Level = Level(u16::MAX);
}

/// When a construct needs brackets.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Fixity {
    /// It never needs brackets.
    Closed,
    /// It needs brackets as a function's argument.
    Phrase,
    /// It needs brackets where only tighter levels may stand.
    Infix(Level),
    /// It needs brackets where a phrase does, and before an operator of this level or tighter,
    /// which it would take in.
    Prefix(Level),
    /// It needs brackets where a prefix does, and wherever the grammar reads only an expression.
    Statement(Level),
    /// It needs brackets where the [`Opening`]s around it say so.
    Declared(FormIdentity),
}

/// What identifies a declared form to the [`Opening`]s of its language.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct FormIdentity {
    /// The form's index among the constructors of its language.
    pub index: u16,
    /// One bit, if this form and one around it could be taken to own the same token. Else 0.
    pub hazards: u32,
}

/// A place in a declared form, with the forms that need brackets there. Each list holds the
/// [indices](Rank::index) of forms, and is sorted.
#[derive(Debug, Default, PartialEq, Eq, Hash)]
pub struct Opening {
    /// Whether the place is at the very start of its form.
    pub is_first: bool,
    /// Whether the place is at the very end of its form.
    pub is_last: bool,
    /// The forms that need brackets as the whole operand.
    pub whole: Vec<u16>,
    /// The forms that need brackets as what the operand starts with.
    pub at_start: Vec<u16>,
    /// The forms that need brackets as what the operand ends with.
    pub at_end: Vec<u16>,
    /// A form with one of these [bits](Rank::hazards) needs brackets wherever no tokens enclose it.
    pub hazards: u32,
    pub filling: ListSpelling,
    /// The loosest level of a built-in construct that may stand here without brackets.
    pub loosest: Option<Level>,
}

/// How a list is written at a place.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum ListSpelling {
    /// An empty list may be left out.
    #[default]
    Operand,
    /// An empty list may be left out, but looks better as `∅`.
    Field,
    /// The list goes on with the list around it, and needs no brackets.
    Segment,
    /// Something must be written, even for an empty list.
    Argument,
    /// The list is a tuple, whose round brackets alone would only group one item. So that is
    /// `(e,)`.
    Tuple,
}

/// One item of a template.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum TemplateSymbol {
    Keyword(&'static str),
    /// A sign, in Unicode and in ASCII.
    Sign(&'static str, &'static str),
    /// The sign that parts a judgement's results from the rest, in Unicode and in ASCII.
    Arrow(&'static str, &'static str),
    Prose(&'static str),
    Space,
    /// The next argument.
    Operand(Operand),
    /// The next argument, in a declared form.
    Place(&'static Opening),
    /// The remaining arguments, with commas between them.
    Operands,
    /// The next argument, which is the name of a semantic function.
    Function,
}

/// What may stand at a place in a template without brackets.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Operand {
    pub loosest: Level,
    pub end: OperandEnd,
    pub statements: Statements,
}

/// What ends an operand.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum OperandEnd {
    Delimiter,
    Operator(Level),
    /// Whatever ends the whole construct.
    Open,
}

/// Whether the grammar reads a statement at a place, and not only an expression.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Statements {
    Yes,
    No,
    /// It does so if it does where the whole construct stands.
    AsOutside,
}

/// What the layers that know no language may ask about a construct.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Purpose {
    Ordinary,
    /// A loop. A step on it starts one turn of the loop.
    Loop,
    /// As a result it says only that the program has ended.
    Unit,
    /// What it binds is a variable of the store, so its rules need no renaming.
    Local,
    /// A term with its state, in a declared grammar.
    Configuration,
    EmptyList,
    /// A list with one more item.
    Cell(ListGrowth),
    /// Two lists, one after the other. Only a rule has it.
    Join,
    /// The first and the last item of a stretch of a list, round an ellipsis. Only a rule has it.
    Range,
    /// Brackets round a set or a multiset.
    Set,
    /// Brackets round a list that is in the order of its keys, and has each key once.
    Map,
    /// `E[e]`, in a rule.
    Plug,
    /// Any other mathematics of a rule.
    Computed,
}

/// The end of a list at which an item is added in constant time.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ListGrowth {
    Front,
    Back,
}

impl Operand {
    /// Anything, between brackets or commas.
    pub const ENCLOSED: Operand = Operand {
        loosest: Level::LOOSEST,
        end: OperandEnd::Delimiter,
        statements: Statements::Yes,
    };
}

impl Operator {
    pub const fn new(
        description: &'static str,
        fixity: Fixity,
        template: &'static [TemplateSymbol],
    ) -> Operator {
        let mut width = 0;
        let mut rest = template;
        while let [symbol, later @ ..] = rest {
            width += match symbol {
                TemplateSymbol::Keyword(text) | TemplateSymbol::Sign(text, _)
                    if text.is_ascii() =>
                {
                    text.len()
                }
                TemplateSymbol::Keyword(_)
                | TemplateSymbol::Sign(..)
                | TemplateSymbol::Arrow(..) => 1,
                TemplateSymbol::Prose(_) | TemplateSymbol::Space => 1,
                TemplateSymbol::Operand(_)
                | TemplateSymbol::Place(_)
                | TemplateSymbol::Operands
                | TemplateSymbol::Function => 0,
            };
            rest = later;
        }
        Operator {
            name: description,
            description,
            fixity,
            template,
            width,
            purpose: Purpose::Ordinary,
            target: None,
            is_frame: true,
            letter: None,
            position: 0,
        }
    }

    pub const fn named(self, name: &'static str) -> Operator {
        Operator { name, ..self }
    }

    pub const fn with(self, purpose: Purpose) -> Operator {
        Operator { purpose, ..self }
    }

    /// Marks it as mathematics, which a rule computes and does not build.
    pub const fn computed(self) -> Operator {
        self.with(Purpose::Computed)
    }

    /// Marks its first operand as a variable that it writes to.
    pub const fn writing(self) -> Operator {
        Operator { target: Some(0), ..self }
    }

    /// The loosest level that its last operand takes in, if it ends in one.
    pub fn reach(&self) -> Option<Level> {
        match self.template.last()? {
            TemplateSymbol::Operand(operand) => Some(operand.loosest),
            _ => None,
        }
    }
}

/// Whether `template` starts with the keyword of a loop, whatever the rules of its construct say.
pub fn starts_like_loop(template: &[TemplateSymbol]) -> bool {
    const WORDS: [&str; 5] = ["while", "do", "repeat", "for", "loop"];
    matches!(template, [TemplateSymbol::Keyword(word), _, ..] if WORDS.contains(word))
}

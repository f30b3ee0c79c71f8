//! Terms, stores and judgements as text. What is printed parses back to the same term.

use super::precedence::{Level, holds_command, infix, reach};
use super::spelling::{Piece, spelling, template};
use super::{Charset, Mark, Position, Role, Text};
use crate::model::{Configuration, Judgement, Notation, Op, Order, Side, Store, Term, deep};
use rustc_hash::FxHashMap;

/// Abbreviations for stores and terms.
pub type Names = FxHashMap<Term, String>;

/// What to mark in a configuration.
#[derive(Clone, Copy, Debug)]
pub enum Focus<'a> {
    Term(&'a [u8], Mark),
    Store(Mark),
}

#[derive(Clone, Copy)]
pub struct Printer<'a> {
    pub charset: Charset,
    pub notation: Notation,
    pub names: Option<&'a Names>,
    pub position: Position,
    /// With a focus, subterms beside it that are larger than this become `…`.
    pub context: u32,
    /// The width past which a term is cut short with `…`.
    pub budget: usize,
}

/// What surrounds a subterm, which decides whether it needs brackets.
#[derive(Clone, Copy)]
struct Place<'a> {
    loosest: Level,
    /// The operator that comes next, which an open-ended construct would take in.
    follow: Option<Level>,
    /// Whether the grammar reads a whole command here, not only an expression.
    is_clause: bool,
    is_command: bool,
    focus: Option<(&'a [u8], Mark)>,
    is_context: bool,
    depth: usize,
}

impl Default for Printer<'_> {
    fn default() -> Self {
        Printer::new(Charset::Unicode, Notation::default())
    }
}

impl<'a> Printer<'a> {
    pub fn new(charset: Charset, notation: Notation) -> Printer<'a> {
        let position = Position::Command;
        Printer { charset, notation, names: None, position, context: u32::MAX, budget: usize::MAX }
    }

    /// For quoting a term in a message.
    pub fn brief(self) -> Printer<'a> {
        Printer { budget: 60, position: Position::Expression, ..self }
    }

    pub fn at(self, position: Position) -> Printer<'a> {
        Printer { position, ..self }
    }

    pub fn naming<'b>(self, names: &'b Names) -> Printer<'b> {
        let Printer { charset, notation, position, context, budget, .. } = self;
        Printer { charset, notation, names: Some(names), position, context, budget }
    }

    pub fn term(&self, term: &Term) -> Text {
        self.focused(term, None)
    }

    pub fn focused(&self, term: &Term, focus: Option<Focus>) -> Text {
        let mut out = if term.op().is_some() || term.as_store().is_some() {
            Text::roomy()
        } else {
            Text::default()
        };
        self.put_term(&mut out, term, focus);
        out
    }

    /// A side condition or an assertion.
    pub fn formula(&self, term: &Term) -> Text {
        self.at(Position::Expression).term(term)
    }

    pub fn store(&self, store: &Store) -> Text {
        self.term(&Term::Store(store.clone()))
    }

    pub fn configuration(&self, configuration: &Configuration, focus: Option<Focus>) -> Text {
        self.side(&self.notation.side(configuration), focus)
    }

    pub fn side(&self, side: &Side, focus: Option<Focus>) -> Text {
        let mut out = Text::roomy();
        self.put_side(&mut out, side, focus);
        out
    }

    pub fn judgement(&self, judgement: &Judgement, [redex, result]: [Option<Focus>; 2]) -> Text {
        let mut out = Text::roomy();
        match judgement {
            Judgement::Transition { relation, from, to } => {
                self.put_side(&mut out, from, redex);
                let spellings = self.notation.arrow(*relation).spellings();
                out.space().put(spellings[self.charset.pick(0, 1)], Role::Arrow).space();
                match to {
                    Some(to) => self.put_side(&mut out, to, result),
                    None => _ = out.put("??", Role::Symbol),
                }
            }
            Judgement::Triple { pre, command, post } => {
                out.put("{", Role::Symbol)
                    .append(&self.formula(pre))
                    .put("}", Role::Symbol)
                    .space();
                self.put_term(&mut out, command, redex);
                out.space()
                    .put("{", Role::Symbol)
                    .append(&self.formula(post))
                    .put("}", Role::Symbol);
            }
        }
        out
    }

    /// Whether `terms` together are sure to take at least this many characters, which is much
    /// cheaper to see than printing them.
    pub fn reach<'t>(&self, terms: impl IntoIterator<Item = &'t Term>, width: usize) -> bool {
        fn spend(printer: &Printer, term: &Term, room: &mut usize) -> Option<()> {
            let is_named =
                printer.names.is_some_and(|names| term.size() > 1 && names.contains_key(term));
            *room = room.checked_sub(match (term, term.op()) {
                _ if is_named => 1,
                (Term::Store(store), _) if printer.names.is_none() => 7 * store.len(),
                (_, Some(Op::If)) => "if  then  else ".len(),
                (_, Some(Op::While)) => "while  do ".len(),
                (_, Some(Op::Assign)) => " := ".len(),
                (_, Some(Op::Seq)) => "; ".len(),
                (_, Some(op)) if op.is_arithmetic() || op.is_comparison() => " + ".len(),
                _ => 1,
            })?;
            term.args().iter().filter(|_| !is_named).try_for_each(|arg| spend(printer, arg, room))
        }
        // Each level of the recursion uses up room, so a bounded room bounds the depth.
        let mut room = width.saturating_sub(1);
        self.context == u32::MAX
            && width <= 1_000
            && terms.into_iter().try_for_each(|term| spend(self, term, &mut room)).is_none()
    }

    fn put_side(&self, out: &mut Text, side: &Side, focus: Option<Focus>) {
        let (term, store) = match (&side.term, &side.store) {
            (Some(term), Some(store)) => match focus {
                Some(Focus::Store(_)) => ((term, None), (store, focus)),
                _ => ((term, focus), (store, None)),
            },
            (Some(only), None) | (None, Some(only)) => {
                return self.put_term(out, only, focus);
            }
            (None, None) => return,
        };
        let (first, second) =
            if self.notation.order == Order::StoreFirst { (store, term) } else { (term, store) };
        self.symbol(out, "⟨", "<");
        self.put_term(out, first.0, first.1);
        out.put(",", Role::Symbol).space();
        self.put_term(out, second.0, second.1);
        self.symbol(out, "⟩", ">");
    }

    fn put_term(&self, out: &mut Text, term: &Term, focus: Option<Focus>) {
        let printer = Printer { budget: self.budget.saturating_add(out.width()), ..*self };
        let place = Place {
            loosest: Level::Choice,
            follow: None,
            is_clause: true,
            is_command: self.position == Position::Command,
            focus: focus.map(|focus| match focus {
                Focus::Term(path, mark) => (path, mark),
                Focus::Store(mark) => (&[][..], mark),
            }),
            is_context: false,
            depth: 0,
        };
        if printer.put(out, term, place).is_none() {
            out.mark = Mark::None;
            self.symbol(out, "…", "...");
        }
    }

    /// `None` once the budget is spent.
    fn put(&self, out: &mut Text, term: &Term, mut place: Place) -> Option<()> {
        if out.width() > self.budget {
            return None;
        }
        let outer = out.mark;
        let mark = place.focus.take_if(|(path, _)| path.is_empty()).map_or(outer, |(_, mark)| mark);
        let name = match term {
            Term::Node(_) | Term::Store(_) if place.focus.is_none() => {
                self.names.and_then(|names| names.get(term))
            }
            _ => None,
        };
        // Down a left spine nothing is printed, but each level will take a column on the way back.
        let is_elided = place.is_context && term.size() > self.context || place.depth > self.budget;
        let is_bracketed = name.is_none() && !is_elided && self.needs_brackets(term, place);
        if is_bracketed {
            out.put("(", Role::Symbol);
            place = Place { loosest: Level::Choice, follow: None, is_clause: true, ..place };
        }
        out.mark = mark;
        match (name, term) {
            (Some(name), _) => _ = out.put(name, Role::Meta),
            _ if is_elided => self.symbol(out, "…", "..."),
            (_, Term::Small(n, _)) => _ = out.number(*n),
            (_, Term::Big(n, _)) => _ = out.show(n, Role::Number),
            (_, Term::Bool(value, _)) => _ = out.show(value, Role::Keyword),
            (_, Term::Var(x, _)) => _ = out.put(x.as_str(), Role::Variable),
            (_, Term::Meta(x, _)) => {
                _ = out.put(&metavariable(x.as_str(), self.charset), Role::Meta)
            }
            (_, Term::Label(word)) => _ = out.put(word.as_str(), Role::Keyword),
            (_, Term::Store(store)) => self.put_store(out, store)?,
            (_, Term::Node(node)) => deep(|| self.put_node(out, node.op, &node.args, place))?,
        }
        out.mark = outer;
        if is_bracketed {
            out.put(")", Role::Symbol);
        }
        Some(())
    }

    fn needs_brackets(&self, term: &Term, place: Place) -> bool {
        let is_argument = place.loosest == Level::Atom;
        let Some(op) = term.op() else {
            return is_argument && term.as_int().is_some_and(|n| n.is_negative());
        };
        if let Some(binding) = infix(op) {
            return binding.level < place.loosest;
        }
        match reach(op) {
            Some(_) if (op.is_loop() || op == Op::Print) && !place.is_clause => true,
            Some(level) => is_argument || place.follow.is_some_and(|next| next >= level),
            None => {
                is_argument
                    && (matches!(op, Op::Skip | Op::Meaning)
                        || op == Op::Numeral && self.charset == Charset::Ascii)
            }
        }
    }

    fn put_node(&self, out: &mut Text, op: Op, args: &[Term], place: Place) -> Option<()> {
        let child = |index: usize, loosest, follow, is_clause| {
            let focus = place.focus.filter(|(path, _)| usize::from(path[0]) == index);
            Place {
                loosest,
                follow,
                is_clause,
                is_command: holds_command(op, index, place.is_command),
                focus: focus.map(|(path, mark)| (&path[1..], mark)),
                is_context: place.focus.is_some() && focus.is_none(),
                depth: place.depth + 1,
            }
        };
        if let Some(binding) = infix(op) {
            let is_clause = binding.level <= Level::Seq;
            self.put(out, &args[0], child(0, binding.left, Some(binding.level), is_clause))?;
            let would_assign =
                place.is_command && matches!(args[0], Term::Var(..) | Term::Meta(..));
            self.put_operator(out, op, would_assign);
            return self.put(out, &args[1], child(1, binding.right, place.follow, is_clause));
        }
        let listed = |out: &mut Text, indices: std::ops::Range<usize>, (open, close)| {
            out.put(open, Role::Symbol);
            for index in indices.clone() {
                if index > indices.start {
                    out.put(",", Role::Symbol).space();
                }
                self.put(out, &args[index], child(index, Level::Choice, None, true))?;
            }
            out.put(close, Role::Symbol);
            Some(())
        };
        match (op, args) {
            (Op::List, _) => return listed(out, 0..args.len(), ("[", "]")),
            (Op::Call, [name, ..]) => {
                self.put(out, name, child(0, Level::Atom, None, false))?;
                return listed(out, 1..args.len(), ("(", ")"));
            }
            (Op::Meaning, [Term::Label(function), _, applied @ ..]) => {
                out.put(function.as_str(), Role::Function);
                listed(out, 1..2, self.charset.pick(("⟦", "⟧"), ("[[", "]]")))?;
                let takes_store = matches!(function.as_str(), "A" | "B" | "C");
                return match applied {
                    [] => Some(()),
                    [store @ (Term::Store(_) | Term::Meta(..))] if takes_store => {
                        self.put(out, store, child(2, Level::Atom, None, false))
                    }
                    _ => listed(out, 2..3, ("(", ")")),
                };
            }
            _ => {}
        }
        let mut index = 0;
        for piece in template(op, args, self.charset) {
            let (loosest, follow, is_clause) = match *piece {
                Piece::Word(word) => {
                    out.put(word, Role::Keyword);
                    continue;
                }
                Piece::Sign(unicode, ascii) => {
                    self.symbol(out, unicode, ascii);
                    continue;
                }
                Piece::Gap => {
                    out.space();
                    continue;
                }
                Piece::Inner => (Level::Command, None, false),
                Piece::Enclosed => (Level::Choice, None, true),
                Piece::Branch => (Level::Command, None, place.is_clause),
                Piece::Body => (Level::Command, place.follow, place.is_clause),
                Piece::Last => (reach(op).unwrap_or(Level::Seq), place.follow, false),
                Piece::Tight => (Level::Atom, None, false),
            };
            self.put(out, &args[index], child(index, loosest, follow, is_clause))?;
            index += 1;
        }
        Some(())
    }

    fn put_operator(&self, out: &mut Text, op: Op, would_assign: bool) {
        let (unicode, ascii) = spelling(op);
        match op {
            Op::App => out,
            Op::Seq => out.put(";", Role::Symbol),
            Op::Renamed => out.say(" renamed to"),
            Op::Par => out.space().put("par", Role::Keyword),
            Op::Total => out.space().put("TOTAL", Role::Keyword),
            Op::Eq if would_assign => out.space().put("==", Role::Symbol),
            _ => out.space().put(self.charset.pick(unicode, ascii), Role::Symbol),
        }
        .space();
    }

    fn put_store(&self, out: &mut Text, store: &Store) -> Option<()> {
        out.put("{", Role::Symbol);
        let entries = store.entries();
        for (index, (x, n)) in entries.iter().enumerate() {
            if index > 0 {
                (out.put(",", Role::Symbol).space().width() <= self.budget).then_some(())?;
            }
            out.put(x.as_str(), Role::Variable).space();
            self.symbol(out, "↦", "->");
            out.space().show(n, Role::Number);
        }
        for (index, n) in store.printed().into_iter().enumerate() {
            match index {
                0 if entries.is_empty() => out.put("printed", Role::Keyword),
                0 => out.put(";", Role::Symbol).space().put("printed", Role::Keyword),
                _ => out.put(",", Role::Symbol),
            };
            (out.space().show(n, Role::Number).width() <= self.budget).then_some(())?;
        }
        out.put("}", Role::Symbol);
        Some(())
    }

    fn symbol(&self, out: &mut Text, unicode: &str, ascii: &str) {
        out.put(self.charset.pick(unicode, ascii), Role::Symbol);
    }
}

/// `e1'` as `e₁′`, or `σ1` as `s1`.
pub fn metavariable(name: &str, charset: Charset) -> String {
    let stem = name.trim_end_matches(|c: char| c.is_ascii_digit() || c == '\'').len();
    let typeset = |(at, c): (usize, char)| match (c, charset) {
        ('σ', Charset::Ascii) => 's',
        ('\'', Charset::Unicode) => '′',
        ('0'..='9', Charset::Unicode) if at >= stem => {
            char::from_u32('₀' as u32 + (c as u32 - '0' as u32)).unwrap_or(c)
        }
        _ => c,
    };
    name.char_indices().map(typeset).collect()
}

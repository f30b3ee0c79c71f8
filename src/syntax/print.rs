//! This module prints terms, stores and judgements, each by the template of its operator or its
//! form. What is printed parses back to the same term.

use super::classic::{Correctness, Position, is_split_as_argument, respelled};
use super::place::{Focus, SubtermPlace};
use super::symbols::{in_ascii, in_latin};
use super::{Charset, Mark, Role, Text};
use crate::model::{
    Configuration, Fixity, Half, Index, Judgement, JudgementItem, Level, Notation, OVERBAR,
    Operand, Order, Premise, Relation, Side, SidePart, Store, TemplateSymbol, Term, TermNode, deep,
    with_plain_index,
};
use rustc_hash::FxHashMap;

/// Abbreviations for stores and terms.
pub type TermAbbreviations = FxHashMap<Term, String>;

#[derive(Clone, Copy)]
pub struct Printer<'a> {
    pub charset: Charset,
    pub notation: Notation,
    pub names: Option<&'a TermAbbreviations>,
    pub position: Position,
    /// With a focus, subterms beside it that are larger than this become `…`.
    pub context: Option<u32>,
    /// The width past which a term is cut short with `…`.
    pub budget: usize,
    /// The kind of Hoare proof that is being printed, if any. Its assertions have the connectives
    /// of logic.
    pub proof: Option<Correctness>,
}

impl Default for Printer<'_> {
    fn default() -> Self {
        Printer::new(Charset::Unicode, Notation::default())
    }
}

impl<'a> Printer<'a> {
    pub fn new(charset: Charset, notation: Notation) -> Printer<'a> {
        Printer {
            charset,
            notation,
            names: None,
            position: Position::Command,
            context: None,
            budget: usize::MAX,
            proof: notation.has_assertions.then_some(Correctness::Partial),
        }
    }

    /// A printer for quoting a term in a message, which cuts a long term short.
    pub fn brief(self) -> Printer<'a> {
        Printer { budget: 60, position: Position::Expression, ..self }
    }

    pub fn at(self, position: Position) -> Printer<'a> {
        Printer { position, ..self }
    }

    /// A printer that writes these `names` for the terms that they abbreviate.
    pub fn naming<'b>(self, names: &'b TermAbbreviations) -> Printer<'b> {
        let Printer { charset, notation, position, context, budget, proof, .. } = self;
        Printer { charset, notation, names: Some(names), position, context, budget, proof }
    }

    /// A printer for a part of a program, which keeps `&&`, `||` and `!` inside a proof.
    pub fn code(self) -> Printer<'a> {
        Printer { proof: None, ..self }
    }

    /// `{P}`, or `[P]` in a proof that the program ends.
    pub fn braced(&self, assertion: &Text) -> Text {
        let mut out = Text::of(self.brace("{"), Role::Symbol);
        out.append(assertion).put(self.brace("}"), Role::Symbol);
        out
    }

    fn brace(&self, sign: &'static str) -> &'static str {
        match (sign, self.proof) {
            ("{", Some(Correctness::Total)) => "[",
            ("}", Some(Correctness::Total)) => "]",
            _ => sign,
        }
    }

    pub fn term(&self, term: &Term) -> Text {
        self.focused(term, None)
    }

    pub fn focused(&self, term: &Term, focus: Option<Focus>) -> Text {
        let mut out = if term.op().is_some() || term.as_store().is_some() {
            Text::preallocated()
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

    /// A line above the bar of a rule.
    pub fn premise(&self, premise: &Premise) -> Text {
        match premise {
            Premise::Judgement(judgement) => {
                self.at(Position::Expression).judgement(judgement, [None; 2])
            }
            Premise::Condition(condition) => self.formula(condition),
        }
    }

    pub fn store(&self, store: &Store) -> Text {
        self.term(&Term::Store(store.clone()))
    }

    pub fn configuration(&self, configuration: &Configuration, focus: Option<Focus>) -> Text {
        self.side(&self.notation.side(configuration), focus)
    }

    pub fn side(&self, side: &Side, focus: Option<Focus>) -> Text {
        let mut out = Text::preallocated();
        self.put_side(&mut out, side, focus);
        out
    }

    pub fn arrow(&self, relation: Relation) -> &'static str {
        self.notation.arrow(relation).spellings()[self.charset.pick(0, 1)]
    }

    /// Prints `judgement`. The first `focus` is for what is given, and the second for the result.
    pub fn judgement(&self, judgement: &Judgement, focus: [Option<Focus>; 2]) -> Text {
        if let Some(layout) = self.notation.layout(judgement.relation) {
            return self.declared_judgement(layout, judgement, focus, 0);
        }
        let mut out = Text::preallocated();
        for item in judgement.relation.template() {
            match *item {
                JudgementItem::Sign(sign) => self.token(&mut out, self.brace(sign), Role::Symbol),
                JudgementItem::Space => _ = out.space(),
                JudgementItem::Arrow => _ = out.put(self.arrow(judgement.relation), Role::Arrow),
                JudgementItem::Place(half, part) => match judgement.side(half) {
                    Some(side) => {
                        self.put_part(&mut out, side, part, focus[usize::from(half == Half::To)])
                    }
                    None => _ = out.put("??", Role::Symbol),
                },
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
                (_, Some(op)) => op.operator().width,
                _ => 1,
            })?;
            if is_named {
                return Some(());
            }
            term.args().iter().try_for_each(|arg| spend(printer, arg, room))
        }
        // Each level of the recursion uses up room, so a bounded room bounds the depth. A declared
        // form may use none, and print less than its template.
        let mut room = width.saturating_sub(1);
        self.context.is_none()
            && self.notation.tokens.is_none()
            && self.notation == self.notation.plain()
            && width <= 1_000
            && terms.into_iter().try_for_each(|term| spend(self, term, &mut room)).is_none()
    }

    fn put_part(&self, out: &mut Text, side: &Side, part: SidePart, focus: Option<Focus>) {
        match part {
            SidePart::Whole => self.put_side(out, side, focus),
            SidePart::Term => {
                if let Some(term) = &side.term {
                    self.put_term(out, term, focus);
                }
            }
            SidePart::State(index) => {
                self.at(Position::Expression).put_term(out, &side.state[index], None)
            }
        }
    }

    /// Prints a side. One part stands bare, and several stand in angle brackets.
    fn put_side(&self, out: &mut Text, side: &Side, focus: Option<Focus>) {
        if side.parts().nth(1).is_none() {
            if let Some(only) = side.parts().next() {
                self.put_term(out, only, focus);
            }
            return;
        }
        let (in_term, in_state) = match focus {
            Some(Focus::Store(_)) => (None, focus),
            _ => (focus, None),
        };
        let term = side.term.iter().map(|term| (term, in_term));
        let state = side.state.iter().map(|part| (part, in_state));
        let mut put = |(index, (part, focus))| {
            match index {
                0 => self.symbol(out, "⟨", "<"),
                _ => _ = out.put(",", Role::Symbol).space(),
            }
            self.put_term(out, part, focus);
        };
        match self.notation.order {
            Order::StoreFirst => state.chain(term).enumerate().for_each(&mut put),
            Order::TermFirst | Order::TermOnly => term.chain(state).enumerate().for_each(&mut put),
        }
        self.symbol(out, "⟩", ">");
    }

    fn put_term(&self, out: &mut Text, term: &Term, focus: Option<Focus>) {
        self.put_at(out, term, SubtermPlace::whole(self.position, focus));
    }

    /// Prints a term that has the whole budget to itself, and `…` if that runs out.
    pub(super) fn put_at(&self, out: &mut Text, term: &Term, place: SubtermPlace) {
        let printer = Printer { budget: self.budget.saturating_add(out.width()), ..*self };
        if printer.put(out, term, place).is_none() {
            out.mark = Mark::None;
            self.symbol(out, "…", "...");
        }
    }

    /// Prints `term` at `place`. Returns `None` once the budget is spent.
    pub(super) fn put(&self, out: &mut Text, term: &Term, mut place: SubtermPlace) -> Option<()> {
        if out.width() > self.budget {
            return None;
        }
        let outer = out.mark;
        let mark = place.focus.take_if(|(path, _)| path.is_empty()).map_or(outer, |(_, mark)| mark);
        let name = match term {
            Term::Node(_) | Term::Store(_) if place.focus.is_none() => {
                let defined =
                    self.notation.defined.name_of(term).map(|x| (x.as_str(), Role::Variable));
                let names = if place.pattern.is_none() { self.names } else { None };
                defined.or_else(|| Some((names?.get(term)?.as_str(), Role::Meta)))
            }
            _ => None,
        };
        // Down a left spine nothing is printed, but each level will take a column on the way back.
        let is_large = self.context.is_some_and(|most| term.size() > most);
        let is_elided = place.is_context && is_large || place.depth > self.budget;
        let is_bracketed = name.is_none() && !is_elided && self.needs_brackets(out, term, place);
        if is_bracketed {
            self.token(out, "(", Role::Symbol);
            place = place.bracketed();
        }
        out.mark = mark;
        match (name, term) {
            (Some((name, role)), _) => self.token(out, name, role),
            _ if is_elided => self.symbol(out, "…", "..."),
            (_, Term::Small(n, _)) => self.token(out, itoa::Buffer::new().format(*n), Role::Number),
            (_, Term::Big(n, _)) => self.token(out, &n.to_string(), Role::Number),
            (_, Term::Bool(value, _)) => _ = out.show(value, Role::Keyword),
            (_, Term::Var(x, _)) if x.literal_sort().is_some() => {
                _ = out.put(x.as_str(), Role::Number)
            }
            (_, Term::Var(x, _)) => self.token(out, x.as_str(), Role::Variable),
            (_, Term::Meta(x, _)) => self.token(out, &self.metavariable(x.as_str()), Role::Meta),
            (_, Term::Unknown(unknown)) => self.token(out, &unknown.to_string(), Role::Variable),
            (_, Term::Label(word)) => put_label(out, word.as_str()),
            (_, Term::Store(store)) => self.put_store(out, store)?,
            (_, Term::Node(node)) if self.proof.is_some() && term.is_command() => {
                deep(|| self.code().put_node(out, node, place))?
            }
            (_, Term::Node(node)) => deep(|| self.put_node(out, node, place))?,
            (_, Term::Hole) => self.symbol(out, "[·]", "[.]"),
            (_, Term::Register(..) | Term::Registers(_)) => {
                unreachable!("a symbolic term never leaves the fast paths")
            }
        }
        out.mark = outer;
        if is_bracketed {
            self.token(out, ")", Role::Symbol);
        }
        Some(())
    }

    fn needs_brackets(&self, out: &Text, term: &Term, place: SubtermPlace) -> bool {
        let is_argument = place.loosest == Level::ATOM;
        match term.op().map_or(Fixity::Closed, |op| op.operator().fixity) {
            Fixity::Declared(rank) => self.is_bracketed(term, rank, place),
            Fixity::Closed if place.opening().is_some() => self.would_subtract(out, term),
            Fixity::Closed => is_argument && is_split_as_argument(term, self.charset),
            Fixity::Phrase => is_argument,
            Fixity::Infix(level) => level < place.loosest,
            Fixity::Statement(_) if !place.is_clause => true,
            Fixity::Prefix(level) | Fixity::Statement(level) => {
                is_argument || place.follow.is_some_and(|next| next >= level)
            }
        }
    }

    fn put_node(&self, out: &mut Text, node: &TermNode, place: SubtermPlace) -> Option<()> {
        if let Fixity::Declared(_) = node.op.operator().fixity {
            return self.put_form(out, node, place);
        }
        let template =
            respelled(node.op, &node.args, self.charset, place.is_command, self.notation.lambda);
        let mut args = node.args.iter().enumerate();
        for symbol in template.unwrap_or(node.op.operator().template) {
            match *symbol {
                TemplateSymbol::Keyword(word) => _ = out.put(word, Role::Keyword),
                TemplateSymbol::Sign(code, ascii) if self.proof.is_some() => {
                    self.symbol(out, connective(code), ascii)
                }
                TemplateSymbol::Sign(unicode, ascii) => self.symbol(out, unicode, ascii),
                TemplateSymbol::Prose(word) => _ = out.put(word, Role::Prose),
                TemplateSymbol::Space => _ = out.space(),
                TemplateSymbol::Operand(operand) => {
                    let (index, arg) = args.next().expect("a node has its template's operands");
                    match self.plain_number(out, arg, &place) {
                        Some(n) => _ = out.put(itoa::Buffer::new().format(n), Role::Number),
                        None => self.put(out, arg, place.inner(node, index, operand))?,
                    }
                }
                TemplateSymbol::Operands => {
                    for (count, (index, arg)) in args.by_ref().enumerate() {
                        if count > 0 {
                            out.put(",", Role::Symbol).space();
                        }
                        self.put(out, arg, place.inner(node, index, Operand::ENCLOSED))?;
                    }
                }
                TemplateSymbol::Place(opening) => {
                    let (index, list) = args.next().expect("a node has its template's operands");
                    let openings = place.openings(opening);
                    self.put(out, list, place.argument(index).within(&openings))?
                }
                TemplateSymbol::Arrow(..) => unreachable!("only a judgement has an arrow"),
                TemplateSymbol::Function => match args.next() {
                    Some((_, Term::Label(name))) => _ = out.put(name.as_str(), Role::Function),
                    _ => unreachable!("a denotation starts with the name of its function"),
                },
            }
        }
        Some(())
    }

    /// `arg`, if it is a number that needs no mark, brackets or elision inside `outer`. Half of a
    /// term is leaves, and this spares working out a place for them.
    #[inline]
    fn plain_number(&self, out: &Text, arg: &Term, outer: &SubtermPlace) -> Option<i64> {
        let Term::Small(n @ 0.., _) = arg else { return None };
        let has_room = out.width() <= self.budget && outer.depth < self.budget;
        if has_room && outer.focus.is_none() && self.notation.tokens.is_none() {
            Some(*n)
        } else {
            None
        }
    }

    fn put_store(&self, out: &mut Text, store: &Store) -> Option<()> {
        out.put("{", Role::Symbol);
        let entries = store.entries();
        for (index, (x, n)) in entries.iter().enumerate() {
            if index > 0 {
                out.put(",", Role::Symbol).space();
                if out.width() > self.budget {
                    return None;
                }
            }
            out.put(x.as_str(), Role::Variable).space();
            self.symbol(out, "↦", "->");
            out.space().show(n, Role::Number);
        }
        let mut is_first = entries.is_empty();
        for (word, numbers) in [("input", store.input().collect()), ("printed", store.printed())] {
            for (index, n) in Vec::into_iter(numbers).enumerate() {
                match index {
                    0 if std::mem::take(&mut is_first) => out.put(word, Role::Keyword),
                    0 => out.put(";", Role::Symbol).space().put(word, Role::Keyword),
                    _ => out.put(",", Role::Symbol),
                };
                out.space().show(n, Role::Number);
                if out.width() > self.budget {
                    return None;
                }
            }
        }
        out.put("}", Role::Symbol);
        Some(())
    }

    pub(super) fn symbol(&self, out: &mut Text, unicode: &str, ascii: &str) {
        self.token(out, self.charset.pick(unicode, ascii), Role::Symbol);
    }

    #[inline(always)]
    pub(super) fn token(&self, out: &mut Text, text: &str, role: Role) {
        if let Some(declared) = self.notation.tokens {
            self.keep_apart(out, text, declared);
        }
        out.put(text, role);
    }

    /// The metavariable `name` as it is shown. In ASCII, a declared grammar spells its Greek
    /// letters out.
    pub fn metavariable(&self, name: &str) -> String {
        match (self.charset, self.notation.tokens) {
            (Charset::Ascii, Some(_)) if !self.notation.has_store() || !name.starts_with('σ') => {
                in_latin(&with_typed_index(name)).replace('…', "...")
            }
            (Charset::Ascii, _) => metavariable(&with_typed_index(name), Charset::Ascii),
            (charset, _) => metavariable(name, charset),
        }
    }

    /// The `name` of a rule as it is shown. It is respelled in ASCII only for a declared grammar,
    /// as the built-in grammar would read the `->I` of an answer as an arrow.
    pub fn rule_name(&self, name: &str) -> Text {
        let mut out = Text::default();
        self.put_rule_name(&mut out, name);
        out
    }

    pub fn put_rule_name(&self, out: &mut Text, name: &str) {
        match (self.charset, self.notation.tokens) {
            (Charset::Ascii, Some(_)) => out.put(&in_ascii(name), Role::Label),
            _ => out.put(name, Role::Label),
        };
    }
}

/// The connective of logic for a sign of code, such as `∧` for `&&`. Any other sign stays as it is.
fn connective(code: &str) -> &str {
    match code {
        "&&" => "∧",
        "||" => "∨",
        "!" => "¬",
        other => other,
    }
}

/// Spells the index or the overbar of a metavariable as it may be typed.
fn with_typed_index(name: &str) -> String {
    with_plain_index(name).replace(OVERBAR, "_bar")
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
    // A subscript or a prime takes three bytes for one.
    let mut shown = String::with_capacity(3 * name.len());
    for c in name.char_indices().map(typeset) {
        shown.push(c);
    }
    shown
}

/// Prints a word, or an index or a range such as `1..n`, whose letters are set as metavariables.
fn put_label(out: &mut Text, label: &str) {
    if label.split("..").any(|end| Index::parse(end).is_none()) {
        out.put(label, if label == "…" { Role::Symbol } else { Role::Keyword });
        return;
    }
    let class = |c: u8| (c.is_ascii_digit(), c.is_ascii_alphabetic());
    let mut rest = label;
    for run in label.as_bytes().chunk_by(|a, b| class(*a) == class(*b)) {
        let token;
        (token, rest) = rest.split_at(run.len());
        out.put(
            token,
            match class(run[0]) {
                (true, _) => Role::Number,
                (_, true) => Role::Meta,
                _ => Role::Symbol,
            },
        );
    }
}

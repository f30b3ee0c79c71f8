//! Builds the context-free grammar that the Earley parser works from: the productions, which
//! nonterminals are nullable, and the FIRST sets for its lookahead.
//!
//! ```text
//! the syntax    e ::= integer | e1 + e2
//! productions   Term(e) → Integer
//!               Term(e) → Term(e) "+" Term(e)
//!               Term(e) → "(" Term(e) ")"
//!               Term(e) → Unknown
//! ```

use super::collections::ListKind;
use super::form::{DeclaredForm, Edge, FormClass, FormPart};
use super::heads::{Heads, empties};
use super::lexicon::{Terminal, TextKind};
use super::precedence::{EdgeReachability, OperandOwner};
use super::productions::{DeclaredAlternative, Syntax};
use super::sort_analysis::{RoundList, SortAnalysis};
use super::template::Template;
use super::words::HOLES;
use crate::model::{Name, NameKind, Op, Sort, Term};
use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

/// The nonterminals of an operation on collections, from the loosest to the tightest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum SetLevel {
    /// Anything but a bare term.
    Computed,
    Sum,
    Product,
    Factor,
    /// A `dom`, an `fv`, or an operation in brackets.
    Closed,
    /// One member.
    Single,
    Empty,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum PartKind {
    /// One pair.
    Pair,
    /// One item, or an ellipsis with its two ends.
    Segment,
    /// One segment or more.
    Segments,
    /// An ellipsis, or two segments or more.
    Several,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Nonterminal {
    Term(Sort),
    /// The judgement whose form has this index. That of a function is an equation.
    Judgement(usize),
    /// Any judgement or equation.
    Goal,
    /// A premise or a side condition.
    Line,
    /// The entries of a list or a map of this sort, as `--store` gives them.
    Store(Sort),
    /// A list of this sort that is not left out.
    Items(Sort),
    /// A stretch of a list between two separators.
    Segment(Sort),
    /// The entries of a store, with commas between them.
    Entries(Sort),
    /// One entry of a store, as a list of one item.
    Listed(Sort),
    Entry(Sort),
    /// In a rule, what a bracket may follow, as the `e` of `e[v/x]` is.
    Atom(Sort),
    /// In a rule, what may follow a bracket, as the `e` of `[v/x]e` is.
    Substituted(Sort),
    /// A term of any sort.
    Any,
    /// `v/x`, `x ↦ v` or `x := v` in a substitution, by the index of its sign.
    Replacement(usize),
    /// The value of the `given` metavariable, and then a term of this sort or else a goal.
    AfterGiven(Option<Sort>),
    /// An operation on collections, or an operand of one.
    Set(SetLevel),
    /// One part of a simultaneous substitution. The number tells the kinds of part apart.
    Part(PartKind, u32),
    /// Such a pair in an update, for the kind of entry with this index in the sort.
    Update(Sort, usize),
    Sum,
    Product,
    Factor,
    Comparison,
    /// A comparison in brackets, which stands for a truth value of this sort.
    Truth(Sort),
    /// `dom(σ)`
    Domain(Sort),
    /// `fv(e)`
    FreeVariables,
}

/// A symbol on the right side of a production. In a finished table, its terminal or nonterminal is
/// a number.
#[derive(Clone, Copy, Debug)]
pub enum EarleySymbol<T = u32, N = u32> {
    Terminal(T),
    /// A nonterminal that takes at least one lexeme.
    Call(N),
    /// A nonterminal that may be left out, if it can be an empty list.
    Place(N),
}

pub type UnnumberedSymbol = EarleySymbol<Terminal, Nonterminal>;

/// How a production builds its term from what it has read.
#[derive(Clone, Debug)]
pub enum SemanticAction {
    /// The one term in round brackets.
    Grouping,
    /// A list in round brackets. If it has just one `item`, the brackets more likely group that.
    Tuple {
        op: Op,
        item: Op,
    },
    Node(Op),
    /// The term is the only argument, which may stand in brackets.
    Same,
    Constant(Term),
    Template(Template),
    Integer,
    Name(NameKind),
    Metavariable,
    Unknown(Sort),
}

/// One production.
#[derive(Debug)]
pub struct EarleyRule {
    pub symbols: Vec<EarleySymbol>,
    pub action: SemanticAction,
    /// Of two readings, the one that costs less is meant. A file's own forms cost nothing.
    pub cost: u32,
    /// The index of its form, if precedence applies to it.
    pub form: Option<usize>,
    /// For each position of the dot, what can follow it.
    pub suffixes: Vec<ProductionSuffix>,
}

/// What is known of the symbols of a production from some dot on.
#[derive(Debug)]
pub struct ProductionSuffix {
    /// The terminals that they can start with.
    pub first: FixedBitSet,
    /// Whether they may all be left out.
    pub is_nullable: bool,
}

/// The constructors that precedence refuses next to some constructor, as two sets.
#[derive(Clone, Copy, Debug, Default)]
pub struct Refusals<Set> {
    /// The constructors that cannot start its last operand.
    pub in_last_operand: Set,
    /// The constructors whose first operand cannot end in it.
    pub following: Set,
}

#[derive(Debug, Default)]
pub struct ParseTable {
    pub productions: Vec<EarleyRule>,
    /// For each nonterminal, the indices of its productions.
    pub choices: Vec<Vec<u32>>,
    /// What each nonterminal stands for when it is left out.
    pub empty: Vec<Option<Term>>,
    pub nonterminals: FxHashMap<Nonterminal, u32>,
    pub terminals: FxHashMap<Terminal, u32>,
    /// For each constructor, what precedence refuses next to it.
    pub refused: Vec<Refusals<FixedBitSet>>,
}

/// Says that the sugar whose form has the index `form` may stand for `head`, which is a sort or a
/// judgement.
#[derive(Clone, Copy, Debug)]
pub struct SugarProduction {
    pub head: Nonterminal,
    pub form: usize,
}

/// The nonterminals that the productions of one sort belong to. They differ only in a rule.
pub struct SortNonterminals {
    /// For the terms that have a place at an edge.
    pub open: Nonterminal,
    /// For the leaves, and the terms that have a token at both ends.
    pub closed: Nonterminal,
}

pub struct TableBuilder<'a> {
    pub syntax: &'a Syntax,
    pub analysis: &'a SortAnalysis,
    pub heads: &'a mut Heads,
    pub dialect: TextKind,
    table: ParseTable,
}

/// The cost of `?` as an unknown, which it is only where it is nothing else. Alone in a list it is
/// the whole list.
const UNKNOWN_COST: u32 = 100;

/// The number of [`Terminal::End`] in every table.
pub const END_TERMINAL: u32 = 0;

pub fn token(text: &str) -> UnnumberedSymbol {
    EarleySymbol::Terminal(Terminal::Token(Name::new(text)))
}

pub fn term(sort: Sort) -> UnnumberedSymbol {
    EarleySymbol::Call(Nonterminal::Term(sort))
}

impl<'a> TableBuilder<'a> {
    pub fn new(
        syntax: &'a Syntax,
        analysis: &'a SortAnalysis,
        heads: &'a mut Heads,
        dialect: TextKind,
    ) -> TableBuilder<'a> {
        let mut table = ParseTable::default();
        table.terminals.insert(Terminal::End, END_TERMINAL);
        TableBuilder { syntax, analysis, heads, dialect, table }
    }

    /// Adds the productions of the sorts, the judgements and the `sugar`.
    pub fn add_language(&mut self, sugar: &[SugarProduction]) {
        for sort in self.syntax.all() {
            self.add_sort(sort);
        }
        for (index, form) in self.syntax.forms.iter().enumerate() {
            if form.class.is_statement() {
                let judgement = Nonterminal::Judgement(index);
                self.add_form(judgement, index, 0);
                self.add(
                    Nonterminal::Goal,
                    vec![EarleySymbol::Call(judgement)],
                    SemanticAction::Same,
                    0,
                );
            }
        }
        for &SugarProduction { head, form } in sugar {
            match head {
                Nonterminal::Term(sort) => self.add_member(sort, form, 0),
                _ => self.add_form(head, form, 0),
            }
        }
    }

    pub fn nonterminals_of(&self, sort: Sort) -> SortNonterminals {
        let open = if self.syntax.list(sort).is_some() {
            Nonterminal::Segment(sort)
        } else {
            Nonterminal::Term(sort)
        };
        let closed = if self.dialect == TextKind::Rule { Nonterminal::Atom(sort) } else { open };
        SortNonterminals { open, closed }
    }

    fn add_sort(&mut self, sort: Sort) {
        let closed = self.nonterminals_of(sort).closed;
        let round_list =
            |form: usize| self.analysis.round_list(self.syntax, &self.syntax.forms[form]);
        let has_symbolic =
            self.analysis.forms(sort).any(|form| round_list(form) == Some(RoundList::Symbolic));
        if !self.syntax.is_row(sort) {
            self.add(
                closed,
                vec![token("("), term(sort), token(")")],
                SemanticAction::Grouping,
                has_symbolic.into(),
            );
        }
        let is_list = self.syntax.list(sort).is_some();
        self.add(
            Nonterminal::Term(sort),
            vec![EarleySymbol::Terminal(Terminal::Unknown)],
            SemanticAction::Unknown(sort),
            UNKNOWN_COST - u32::from(is_list),
        );
        if self.dialect == TextKind::Program {
            // A name from a glossary.
            let name = EarleySymbol::Terminal(Terminal::Metavariable(sort));
            self.add(closed, vec![name], SemanticAction::Metavariable, 0);
        }
        for member in self.analysis.members(sort) {
            let (terminal, action) = match member {
                DeclaredAlternative::Integer => (Terminal::Integer, SemanticAction::Integer),
                DeclaredAlternative::Name(kind) => {
                    (Terminal::Name(*kind), SemanticAction::Name(*kind))
                }
                DeclaredAlternative::Leaf(Term::Hole) => {
                    (Terminal::Token(Name::new(HOLES[0])), SemanticAction::Constant(Term::Hole))
                }
                DeclaredAlternative::Leaf(n) => {
                    let digits = n.as_int().expect("any other leaf is a number").to_string();
                    (Terminal::Token(Name::new(&digits)), SemanticAction::Integer)
                }
                DeclaredAlternative::Form(_) | DeclaredAlternative::Sort(_) => continue,
            };
            self.add(closed, vec![EarleySymbol::Terminal(terminal)], action, 0);
        }
        let forms: Vec<_> = self.analysis.forms(sort).collect();
        for &index in
            forms.iter().filter(|form| !self.is_subsumed(**form, &forms)).collect::<Vec<_>>()
        {
            let form = &self.syntax.forms[index];
            match (form.class, form.places().next()) {
                (FormClass::List, Some(list)) if list == sort => self.add_list(sort, index),
                (FormClass::List, Some(list)) => self.add(
                    Nonterminal::Term(sort),
                    vec![EarleySymbol::Place(Nonterminal::Term(list))],
                    SemanticAction::Same,
                    0,
                ),
                (FormClass::Sugar, _) => {}
                (FormClass::Map, Some(list)) if self.syntax.kind_of(form) != ListKind::Sequence => {
                    self.add_member(sort, index, 0);
                    let list = self.heads.lists
                        [&self.syntax.list(list).expect("a set is a list").constructor];
                    let empty = Term::node(self.heads.ops[form.constructor], [list.of([])]);
                    self.add(closed, vec![token("∅")], SemanticAction::Constant(empty), 0);
                }
                _ => self.add_member(sort, index, 0),
            }
        }
    }

    /// Whether another of `forms` reads whatever `form` does.
    fn is_subsumed(&self, form: usize, forms: &[usize]) -> bool {
        let covers = |wide: usize, narrow: usize| {
            let wide = &self.syntax.forms[wide];
            let narrow = &self.syntax.forms[narrow];
            let mut places = narrow.distinguishing_places().zip(wide.distinguishing_places());
            wide.constructor == narrow.constructor
                && places.all(|(part, whole)| self.analysis.is_part(part, whole))
        };
        forms.iter().any(|&other| {
            other != form && covers(other, form) && (other < form || !covers(form, other))
        })
    }

    fn add_list(&mut self, sort: Sort, index: usize) {
        let form = &self.syntax.forms[index];
        let list = self.heads.lists[&form.constructor];
        let items = Nonterminal::Items(sort);
        let segment = Nonterminal::Segment(sort);
        let item = form.edge(Edge::Last).expect("a list has an item");
        let empty = Term::node(list.empty, []);
        let whole = self.number(Nonterminal::Term(sort));
        self.table.empty[whole as usize] = Some(empty.clone());
        self.add(Nonterminal::Term(sort), vec![EarleySymbol::Call(items)], SemanticAction::Same, 0);
        self.add(items, vec![EarleySymbol::Call(segment)], SemanticAction::Same, 0);
        let separator = form.skeleton().flatten().map(|separator| token(separator.as_str()));
        let joined = [EarleySymbol::Call(items)]
            .into_iter()
            .chain(separator)
            .chain([EarleySymbol::Call(segment)]);
        self.push(items, joined.collect(), SemanticAction::Node(list.join), 0, Some(index));
        self.add(segment, vec![term(item)], SemanticAction::Node(list.item), 0);
        let separator: Vec<_> =
            form.skeleton().flatten().map(|separator| token(separator.as_str())).collect();
        self.add_ellipsis(segment, term(item), &separator, list.range, 0);
        let mut words: Vec<_> = empties(self.syntax, &self.analysis.constructors[form.constructor])
            .map(symbols)
            .collect();
        let cost = if words.is_empty() { UNKNOWN_COST } else { 0 };
        if words.is_empty() {
            words = vec![vec![token("∅")], vec![token("("), token(")")]];
            words.truncate(if self.syntax.is_row(sort) { 1 } else { 2 });
        }
        for word in words {
            self.add(
                self.nonterminals_of(sort).closed,
                word,
                SemanticAction::Constant(empty.clone()),
                cost,
            );
        }
    }

    /// Adds the form with the index `form` as a way to write a term of `sort`.
    pub fn add_member(&mut self, sort: Sort, form: usize, cost: u32) {
        let SortNonterminals { open, closed } = self.nonterminals_of(sort);
        let head = if self.syntax.forms[form].is_closed() { closed } else { open };
        self.add_form(head, form, cost);
    }

    /// Adds the form with this `index` as a production of `head`.
    pub fn add_form(&mut self, head: Nonterminal, index: usize, cost: u32) {
        let form = &self.syntax.forms[index];
        let op = self.heads.ops[form.constructor];
        let mut action = SemanticAction::Node(op);
        if self.analysis.round_list(self.syntax, form) == Some(RoundList::Tuple) {
            let sort = form.places().next().expect("a tuple has a place");
            let list = self.syntax.list(sort).expect("a tuple has a list");
            let separator = list.parts[1].token().expect("a tuple has a separator");
            let only = EarleySymbol::Call(Nonterminal::Segment(sort));
            self.add(
                head,
                vec![token("("), only, token(separator.as_str()), token(")")],
                action,
                cost,
            );
            action = SemanticAction::Tuple { op, item: self.heads.lists[&list.constructor].item };
        }
        let has_precedence = form.parts.len() > 1 && !form.class.is_statement();
        self.push(head, symbols(form), action, cost, has_precedence.then_some(index));
    }

    /// Adds a production of `head` to which precedence does not apply.
    pub fn add(
        &mut self,
        head: Nonterminal,
        symbols: Vec<UnnumberedSymbol>,
        action: SemanticAction,
        cost: u32,
    ) {
        self.push(head, symbols, action, cost, None);
    }

    /// Adds a production of `head`, which has the precedence of the form with the index `form`.
    pub(super) fn push(
        &mut self,
        head: Nonterminal,
        written: Vec<UnnumberedSymbol>,
        action: SemanticAction,
        cost: u32,
        form: Option<usize>,
    ) {
        let symbols = written.into_iter().map(|symbol| match symbol {
            EarleySymbol::Terminal(terminal) => {
                let next = self.table.terminals.len() as u32;
                EarleySymbol::Terminal(*self.table.terminals.entry(terminal).or_insert(next))
            }
            EarleySymbol::Call(nonterminal) => EarleySymbol::Call(self.number(nonterminal)),
            EarleySymbol::Place(nonterminal) => EarleySymbol::Place(self.number(nonterminal)),
        });
        let production =
            EarleyRule { symbols: symbols.collect(), action, cost, form, suffixes: Vec::new() };
        let head = self.number(head);
        self.table.choices[head as usize].push(self.table.productions.len() as u32);
        self.table.productions.push(production);
    }

    pub(super) fn has_productions(&mut self, head: Nonterminal) -> bool {
        let number = self.number(head);
        !self.table.choices[number as usize].is_empty()
    }

    pub(super) fn number(&mut self, nonterminal: Nonterminal) -> u32 {
        let ParseTable { nonterminals, choices, empty, .. } = &mut self.table;
        *nonterminals.entry(nonterminal).or_insert_with(|| {
            choices.push(Vec::new());
            empty.push(None);
            choices.len() as u32 - 1
        })
    }

    pub fn finish(self, reach: &EdgeReachability) -> ParseTable {
        let mut table = self.table;
        let refusing = |left: &DeclaredForm, owner| {
            let is_refused = |right: &&DeclaredForm| reach.refuses(left, right, owner);
            let mut set = FixedBitSet::with_capacity(self.analysis.constructors.len());
            set.extend(reach.constructors().filter(is_refused).map(|right| right.constructor));
            set
        };
        table.refused = reach
            .constructors()
            .map(|left| Refusals {
                in_last_operand: refusing(left, OperandOwner::Right),
                following: refusing(left, OperandOwner::Left),
            })
            .collect();
        table.find_empties();
        table.find_firsts();
        table
    }
}

fn symbols(form: &DeclaredForm) -> Vec<UnnumberedSymbol> {
    let symbol = |part: &FormPart| match *part {
        FormPart::Token(token) => EarleySymbol::Terminal(Terminal::Token(token)),
        FormPart::Place(sort) => EarleySymbol::Place(Nonterminal::Term(sort)),
    };
    form.parts.iter().map(symbol).collect()
}

impl ParseTable {
    /// The term that stands at `symbol` when it is left out, if it may be.
    pub fn left_out(&self, symbol: EarleySymbol) -> Option<&Term> {
        if let EarleySymbol::Place(nonterminal) = symbol {
            self.empty[nonterminal as usize].as_ref()
        } else {
            None
        }
    }

    /// Finds the nullable nonterminals beyond the lists: a form of only lists may be left out as
    /// well.
    fn find_empties(&mut self) {
        let empty = |table: &ParseTable, production: &u32| {
            let EarleyRule { symbols, action, .. } = &table.productions[*production as usize];
            let args: Vec<_> = symbols
                .iter()
                .map(|symbol| table.left_out(*symbol).cloned())
                .collect::<Option<_>>()?;
            Some(if let SemanticAction::Node(op) = action {
                Term::node(*op, args)
            } else {
                args[0].clone()
            })
        };
        let next = |table: &ParseTable| {
            let mut open = (0..table.choices.len()).filter(|head| table.empty[*head].is_none());
            open.find_map(|head| {
                Some((
                    head,
                    table.choices[head].iter().find_map(|production| empty(table, production))?,
                ))
            })
        };
        while let Some((head, term)) = next(self) {
            self.empty[head] = Some(term);
        }
    }

    /// Finds the FIRST set of each nonterminal as a least fixed point, and from those the suffixes
    /// of each production.
    fn find_firsts(&mut self) {
        let none = FixedBitSet::with_capacity(self.terminals.len());
        let mut firsts = vec![none.clone(); self.choices.len()];
        let mut has_grown = true;
        while std::mem::take(&mut has_grown) {
            for head in (0..self.choices.len()).rev() {
                let mut first = firsts[head].clone();
                for production in &self.choices[head] {
                    self.add_first(
                        &self.productions[*production as usize].symbols,
                        &firsts,
                        &mut first,
                    );
                }
                has_grown |= first != firsts[head];
                firsts[head] = first;
            }
        }
        for index in 0..self.productions.len() {
            let symbols = &self.productions[index].symbols;
            let suffixes = (0..=symbols.len()).map(|dot| {
                let mut first = none.clone();
                let is_nullable = self.add_first(&symbols[dot..], &firsts, &mut first);
                ProductionSuffix { first, is_nullable }
            });
            self.productions[index].suffixes = suffixes.collect();
        }
    }

    /// Adds to `first` the terminals that `symbols` can start with, given the `firsts` of the
    /// nonterminals. Returns whether all of `symbols` may be left out.
    fn add_first(
        &self,
        symbols: &[EarleySymbol],
        firsts: &[FixedBitSet],
        first: &mut FixedBitSet,
    ) -> bool {
        symbols.iter().all(|symbol| {
            match *symbol {
                EarleySymbol::Terminal(terminal) => first.insert(terminal as usize),
                EarleySymbol::Call(nonterminal) | EarleySymbol::Place(nonterminal) => {
                    first.union_with(&firsts[nonterminal as usize])
                }
            }
            self.left_out(*symbol).is_some()
        })
    }
}

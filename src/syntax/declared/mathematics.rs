//! Adds the productions that a rule has beyond the language's own: metavariables, side conditions,
//! and the operations that may stand inside a judgement.
//!
//! These overlap with one another and with the language, so each has a cost that says which is
//! meant: `p = n + m` adds, though `n + m` may be a term as well.

use super::form::{Edge, FormClass};
use super::heads::{HeadMeaning, contexts};
use super::lexicon::Terminal;
use super::productions::DeclaredAlternative;
use super::table::{
    EarleySymbol, Nonterminal, SemanticAction, SortNonterminals, TableBuilder, UnnumberedSymbol,
    term, token,
};
use crate::model::{LiteralSort, Op, Sort, Span, Term};

/// The cost of an arithmetic operator, as the file may have a function that is written alike.
const OPERATOR_COST: u32 = 1;
/// The cost of a reading that is a little less likely than whatever else the text may be.
pub const UNLIKELY: u32 = 100;
/// The cost of an operand of arithmetic that need not be an integer.
pub const NON_INTEGER_COST: u32 = 200;
/// The cost of an equation between terms.
const TERM_EQUATION_COST: u32 = 2_000;
/// The cost of arithmetic inside a judgement, which is meant only where no form of the language is
/// written so.
const INLINE_ARITHMETIC_COST: u32 = 10_000;

const COMPARISONS: [(&str, Op); 6] =
    [("=", Op::EQ), ("≠", Op::NE), ("<", Op::LT), ("≤", Op::LE), (">", Op::GT), ("≥", Op::GE)];
/// The patterns of `v/x`, `x ↦ v` and `x := v`. A `sign` is an index into them.
pub const REPLACEMENTS: [&str; 3] = ["_ / _", "_ ~ ↦ ~ _", "_ ~ := ~ _"];

pub fn call(nonterminal: Nonterminal) -> UnnumberedSymbol {
    EarleySymbol::Call(nonterminal)
}

impl<'a> TableBuilder<'a> {
    pub fn add_mathematics(&mut self) {
        let contexts = contexts(self.syntax, self.analysis);
        for sort in self.syntax.all() {
            self.add_operands(sort);
            self.add_substitutions(sort);
            self.add_environment(sort);
            self.add_equations(sort);
            if contexts[sort.index()] && self.syntax.name(sort).is_some() {
                self.add_plugging(sort);
            }
        }
        self.add_arithmetic();
        self.add_sets();
        self.add_set_operations();
        for (index, form) in self.syntax.forms.iter().enumerate() {
            if form.class == FormClass::Judgement {
                self.add(
                    Nonterminal::Line,
                    vec![call(Nonterminal::Judgement(index))],
                    SemanticAction::Same,
                    0,
                );
            }
        }
    }

    /// Adds a production of `head` that is written as `pattern`, with `operands` at its places.
    /// [`Heads::mathematics`](super::heads::Heads::mathematics) explains the patterns.
    pub fn add_pattern(
        &mut self,
        head: Nonterminal,
        pattern: &'static str,
        meaning: HeadMeaning,
        operands: &[UnnumberedSymbol],
        cost: u32,
    ) {
        let mut operands = operands.iter().copied();
        let symbol = |word| match word {
            "~" => None,
            "_" | "#" | "^" => operands.next(),
            _ => Some(token(word)),
        };
        let symbols = pattern.split(' ').filter_map(symbol).collect();
        let op = self.heads.mathematics(pattern, meaning);
        self.add(head, symbols, SemanticAction::Node(op), cost);
    }

    pub fn named_sorts(&self) -> impl Iterator<Item = Sort> + use<'a> {
        let syntax = self.syntax;
        syntax.all().filter(move |sort| syntax.name(*sort).is_some())
    }

    /// What it costs to take something of the sort `actual` as one of `wanted`, if it may be one.
    pub fn cost_as(&self, actual: Sort, wanted: Sort) -> Option<u32> {
        let is_list = |sort| self.syntax.list(sort).is_some();
        if self.analysis.is_part(actual, wanted) {
            Some(0)
        } else if self.analysis.is_part(wanted, actual) && is_list(actual) == is_list(wanted) {
            Some(UNLIKELY)
        } else {
            None
        }
    }

    /// Adds what a rule may write for a term of `sort`: metavariables, calls, arithmetic,
    /// comparisons, `generalise` and `instance`.
    fn add_operands(&mut self, sort: Sort) {
        let SortNonterminals { open, closed: atom } = self.nonterminals_of(sort);
        self.add(open, vec![call(atom)], SemanticAction::Same, 0);
        for subsort in self.named_sorts().filter(|subsort| self.analysis.is_part(*subsort, sort)) {
            self.add(
                atom,
                vec![EarleySymbol::Terminal(Terminal::Metavariable(subsort))],
                SemanticAction::Metavariable,
                0,
            );
        }
        for (index, form) in self.syntax.forms.iter().enumerate() {
            if let FormClass::Function(result) = form.class
                && let Some(cost) = self.cost_as(result, sort)
            {
                self.add_member(sort, index, cost);
            }
        }
        if self.is_calculable(sort) {
            self.add(
                open,
                vec![call(Nonterminal::Sum)],
                SemanticAction::Same,
                INLINE_ARITHMETIC_COST,
            );
        }
        if let Some(truth) = self.truth(sort) {
            self.add_pattern(
                atom,
                "( _ )",
                truth,
                &[call(Nonterminal::Comparison)],
                INLINE_ARITHMETIC_COST,
            );
        }
        let is_store =
            |part: &Sort| self.syntax.is_store(*part) && self.analysis.is_part(*part, sort);
        let store = self.syntax.all().find(is_store);
        if let Some(store) = store {
            let operands = [term(store), call(Nonterminal::Any)];
            self.add_pattern(atom, "output ( # , ~ # )", HeadMeaning::Output, &operands, UNLIKELY);
        }
        if self.syntax.name(sort).is_some() && self.analysis.is_widest(sort) {
            let is_list = self.syntax.list(sort).is_some();
            self.add(
                Nonterminal::Any,
                vec![term(sort)],
                SemanticAction::Same,
                UNLIKELY * u32::from(is_list),
            );
            let any = call(Nonterminal::Any);
            if !is_list {
                self.add_pattern(
                    atom,
                    "generalise ( # , ~ # )",
                    HeadMeaning::Generalise,
                    &[any, any],
                    0,
                );
                self.add_pattern(atom, "instance ( _ )", HeadMeaning::Instance, &[any], 0);
            }
        }
    }

    /// The words for truth and falsehood in a sort: its only two, or those of a sort inside it.
    fn truth(&self, sort: Sort) -> Option<HeadMeaning> {
        let word = |member: &DeclaredAlternative| match member {
            DeclaredAlternative::Leaf(leaf @ Term::Small(..)) => Some(leaf.clone()),
            DeclaredAlternative::Form(form) => {
                let form = &self.syntax.forms[*form];
                if form.class != FormClass::Construct || form.places().next().is_some() {
                    return None;
                }
                Some(match &form.built_in {
                    Some(template) => template.filled(&[], Span::NONE),
                    None => Term::node(self.heads.ops[form.constructor], []),
                })
            }
            _ => None,
        };
        let is_sugar = |member: &&DeclaredAlternative| match member {
            DeclaredAlternative::Form(form) => self.syntax.forms[*form].class == FormClass::Sugar,
            _ => false,
        };
        let two_words = |sort: Sort| {
            let words: Option<Vec<_>> = self
                .analysis
                .members(sort)
                .iter()
                .filter(|member| !is_sugar(member))
                .map(word)
                .collect();
            <[Term; 2]>::try_from(words?).ok()
        };
        let spelled = |text: &str| {
            let is_spelled = |word: &Term| {
                word.as_truth() == Some(text == "true")
                    || word.op().is_some_and(|op| op.description().eq_ignore_ascii_case(text))
            };
            self.analysis.members(sort).iter().filter_map(word).find(is_spelled)
        };
        let inside: Vec<_> = self
            .named_sorts()
            .filter(|subsort| self.analysis.is_part(*subsort, sort))
            .filter_map(two_words)
            .collect();
        let only =
            inside.first().filter(|first| inside.iter().all(|words| words == *first)).cloned();
        two_words(sort)
            .or(only)
            .or_else(|| Some([spelled("true")?, spelled("false")?]))
            .map(HeadMeaning::Truth)
    }

    fn add_substitutions(&mut self, sort: Sort) {
        let SortNonterminals { open, closed: atom } = self.nonterminals_of(sort);
        let substituted = Nonterminal::Substituted(sort);
        let [slash, arrow, assigned] = [0, 1, 2].map(|sign| call(Nonterminal::Replacement(sign)));
        for pattern in ["^ [ _ ]", "^ { _ }"] {
            self.add_pattern(
                atom,
                pattern,
                HeadMeaning::Substitute,
                &[call(atom), slash],
                UNLIKELY,
            );
        }
        // Where no update is written so, these are substitutions too.
        for pair in [arrow, assigned] {
            self.add_pattern(
                atom,
                "^ [ _ ]",
                HeadMeaning::Substitute,
                &[call(atom), pair],
                2 * NON_INTEGER_COST,
            );
        }
        self.add(substituted, vec![call(atom)], SemanticAction::Same, 0);
        for (pattern, pair) in
            [("[ _ ] ^", slash), ("{ _ } ^", slash), ("[ _ ] ^", arrow), ("[ _ ] ^", assigned)]
        {
            for head in [open, substituted] {
                self.add_pattern(
                    head,
                    pattern,
                    HeadMeaning::Substitute,
                    &[pair, call(substituted)],
                    UNLIKELY,
                );
            }
        }
        if !self.analysis.is_widest(sort) {
            return;
        }
        let analysis = self.analysis;
        let is_name = |name: &Sort| analysis.has_only_names(*name) && analysis.is_part(*name, sort);
        for name in self.syntax.all().filter(is_name) {
            for sign in 0..REPLACEMENTS.len() {
                self.add_pair(Nonterminal::Replacement(sign), sign, name, sort);
            }
        }
    }

    pub fn add_membership(&mut self, member: UnnumberedSymbol, set: UnnumberedSymbol, cost: u32) {
        for (pattern, meaning) in
            [("^ ~ ∈ ~ #", HeadMeaning::Member), ("^ ~ ∉ ~ #", HeadMeaning::NotMember)]
        {
            self.add_pattern(Nonterminal::Line, pattern, meaning, &[member, set], cost);
        }
    }

    /// Adds the side conditions `any n`, `x ∈ fv(e)`, `x ∉ fv(e)`, `x fresh`, `⊨ P` and
    /// `c keeps a`.
    fn add_sets(&mut self) {
        let any = call(Nonterminal::Any);
        self.add(
            Nonterminal::Line,
            vec![token("⊨"), any],
            SemanticAction::Node(Op::VALID),
            UNLIKELY,
        );
        self.add(
            Nonterminal::Line,
            vec![any, token("keeps"), any],
            SemanticAction::Node(Op::KEEPS),
            UNLIKELY,
        );
        let set = Nonterminal::FreeVariables;
        self.add_pattern(Nonterminal::Line, "any ~ _", HeadMeaning::Any, &[any], UNLIKELY);
        self.add_pattern(set, "fv ( _ )", HeadMeaning::FreeVariables, &[any], 0);
        self.add_pattern(
            set,
            "fv ( # , ~ # )",
            HeadMeaning::FreeVariables,
            &[any, any],
            2 * UNLIKELY,
        );
        let analysis = self.analysis;
        let is_name = |sort: &Sort| analysis.has_only_names(*sort);
        for name in self.named_sorts().filter(is_name).map(term) {
            self.add_membership(name, call(set), UNLIKELY);
            self.add_pattern(Nonterminal::Line, "_ ~ fresh", HeadMeaning::Fresh, &[name], UNLIKELY);
        }
    }

    /// Adds `E[e]` for the sort `context`, to each sort that has all the forms of the context.
    fn add_plugging(&mut self, context: Sort) {
        let syntax = self.syntax;
        let analysis = self.analysis;
        let constructors = |sort| {
            let forms = analysis.forms(sort).map(|form| &syntax.forms[form]);
            forms.filter(|form| form.class != FormClass::Sugar).map(|form| form.constructor)
        };
        let holds = |sort: &Sort| {
            constructors(context).all(|frame| constructors(*sort).any(|other| other == frame))
        };
        let operands = [call(Nonterminal::Atom(context)), call(Nonterminal::Any)];
        for sort in syntax.all().filter(|sort| syntax.list(*sort).is_none() && holds(sort)) {
            let atom = Nonterminal::Atom(sort);
            self.add_pattern(atom, "^ [ _ ]", HeadMeaning::Plug, &operands, UNLIKELY);
        }
    }

    /// Adds the side conditions `=` and `≠` that have a term of `sort` on one side.
    fn add_equations(&mut self, sort: Sort) {
        if self.syntax.name(sort).is_none() {
            return;
        }
        let has_operators =
            self.analysis.forms(sort).any(|form| self.syntax.forms[form].is_open(Edge::First));
        let computed = if has_operators { TERM_EQUATION_COST - UNLIKELY } else { UNLIKELY };
        let operand = term(sort);
        // What may stand on the other side, with its cost.
        let mut others = Vec::new();
        if self.analysis.is_widest(sort) {
            others.push((
                operand,
                TERM_EQUATION_COST + UNLIKELY * u32::from(self.syntax.list(sort).is_some()),
            ));
        }
        if self.is_calculable(sort) {
            others.push((call(Nonterminal::Sum), computed));
        }
        if let Some(truth) = self.truth(sort) {
            let head = Nonterminal::Truth(sort);
            self.add_pattern(head, "( _ )", truth, &[call(Nonterminal::Comparison)], 0);
            others.push((call(head), computed));
        }
        // Where there are laws, a book writes `≡` for equality up to them.
        let congruence = self.syntax.has_laws.then_some(("≡", Op::CONGRUENT));
        for (sign, op) in COMPARISONS[..2].iter().copied().chain(congruence) {
            for &(other, cost) in &others {
                self.add(
                    Nonterminal::Line,
                    vec![operand, token(sign), other],
                    SemanticAction::Node(op),
                    cost,
                );
                if !matches!(other, EarleySymbol::Call(Nonterminal::Term(_))) {
                    self.add(
                        Nonterminal::Line,
                        vec![other, token(sign), operand],
                        SemanticAction::Node(op),
                        cost,
                    );
                }
            }
        }
    }

    fn add_arithmetic(&mut self) {
        use Nonterminal::{Any, Comparison, Factor, Line, Product, Sum};
        let operators = [
            (Sum, Product, "+", Op::PLUS),
            (Sum, Product, "-", Op::MINUS),
            (Product, Factor, "*", Op::TIMES),
            (Product, Factor, "/", Op::QUOTIENT),
            (Product, Factor, "%", Op::REMAINDER),
        ];
        for (level, tighter, sign, op) in operators {
            self.add(
                level,
                vec![call(level), token(sign), call(tighter)],
                SemanticAction::Node(op),
                OPERATOR_COST,
            );
        }
        self.add(Sum, vec![call(Product)], SemanticAction::Same, 0);
        self.add(Product, vec![call(Factor)], SemanticAction::Same, 0);
        self.add(Factor, vec![token("("), call(Sum), token(")")], SemanticAction::Same, 0);
        self.add(
            Factor,
            vec![token("-"), call(Factor)],
            SemanticAction::Node(Op::NEGATIVE),
            OPERATOR_COST,
        );
        self.add(
            Factor,
            vec![EarleySymbol::Terminal(Terminal::Integer)],
            SemanticAction::Integer,
            0,
        );
        self.add_literal_factors();
        let is_plain = |sort| self.analysis.is_integer(sort) || self.analysis.has_only_names(sort);
        let costs: Vec<_> = self
            .syntax
            .all()
            .map(|sort| {
                self.is_calculable(sort).then(|| NON_INTEGER_COST * u32::from(!is_plain(sort)))
            })
            .collect();
        let cost = |sort: Sort| costs[sort.index()];
        for (sort, cost) in self.named_sorts().filter_map(|sort| Some((sort, cost(sort)?))) {
            self.add(
                Factor,
                vec![EarleySymbol::Terminal(Terminal::Metavariable(sort))],
                SemanticAction::Metavariable,
                cost,
            );
        }
        for (index, form) in self.syntax.forms.iter().enumerate() {
            if let FormClass::Function(result) = form.class
                && let Some(cost) = cost(result)
            {
                self.add_form(Factor, index, cost);
            }
        }
        for (sign, op) in COMPARISONS {
            self.add(
                Comparison,
                vec![call(Sum), token(sign), call(Sum)],
                SemanticAction::Node(op),
                0,
            );
        }
        self.add(Line, vec![call(Comparison)], SemanticAction::Same, UNLIKELY);
        // Terms of sorts that are no part of one sort, and `t = (x = y)`.
        for (sign, op) in &COMPARISONS[..2] {
            self.add(
                Comparison,
                vec![call(Any), token(sign), call(Any)],
                SemanticAction::Node(*op),
                2 * TERM_EQUATION_COST,
            );
        }
    }

    /// Tells whether arithmetic can give a term of this sort.
    fn is_calculable(&self, sort: Sort) -> bool {
        let is_literal = |kind| self.syntax.literal_sort(kind).is_some();
        self.analysis.has_integers(sort) || self.analysis.kinds(sort).any(is_literal)
    }

    /// Lets arithmetic use decimals and strings, and the size `|s|` of a string or a collection.
    fn add_literal_factors(&mut self) {
        let syntax = self.syntax;
        for kind in syntax.kinds().filter(|kind| syntax.literal_sort(*kind).is_some()) {
            let literal = EarleySymbol::Terminal(Terminal::Name(kind));
            self.add(Nonterminal::Factor, vec![literal], SemanticAction::Name(kind), 0);
        }
        let analysis = self.analysis;
        let is_string = |kind| syntax.literal_sort(kind) == Some(LiteralSort::String);
        let is_collection =
            |form: usize| matches!(syntax.forms[form].class, FormClass::List | FormClass::Map);
        let has_size = |sort: &Sort| {
            analysis.members(*sort).iter().all(|member| match member {
                DeclaredAlternative::Name(kind) => is_string(*kind),
                DeclaredAlternative::Form(form) => is_collection(*form),
                _ => false,
            })
        };
        for sort in self.named_sorts().filter(has_size) {
            let operand = [EarleySymbol::Call(Nonterminal::Atom(sort))];
            self.add_pattern(Nonterminal::Factor, "| _ |", HeadMeaning::Size, &operand, UNLIKELY);
        }
    }
}

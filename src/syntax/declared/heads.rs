//! Declares the heads of a language's terms, each with the template that prints it. It also records
//! what the other heads in a rule mean, such as those of a lookup or a substitution.

use super::brackets::Brackets;
use super::collections::{ListKind, ListStyle, SetOperator, SetRelation, ascii_spelling};
use super::form::{DeclaredForm, FormClass, FormPart, is_word};
use super::lexicon::Lexicon;
use super::precedence::PrecedenceLevels;
use super::productions::{DeclaredAlternative, Syntax};
use super::sort_analysis::SortAnalysis;
use crate::model::constructs::sign;
use crate::model::{
    Fixity, FormIdentity, Level, ListGrowth, ListSpelling, Name, Op, Opening, Operator, Purpose,
    Sort, TemplateSymbol, Term, starts_like_loop,
};
use crate::syntax::symbols::{is_closing, is_shaft};
use rustc_hash::FxHashMap;

/// What a head stands for, unless it only builds a term.
#[derive(Clone, Debug, PartialEq)]
pub enum HeadMeaning {
    /// A list of one item, with the number of the list's constructor.
    Item(usize),
    /// Two lists joined, with the number of their constructor.
    Join(usize),
    Map,
    /// A piece of sugar, with the index of its form.
    Sugar(usize),
    /// A judgement or a function's equation, with the index of its form.
    Judgement(usize),
    /// A call of a function, with the index of its form.
    Call(usize),
    /// A built-in construct, with the index of its form.
    BuiltIn(usize),
    /// `σ(x)`
    Lookup,
    /// `σ[x ↦ v]`, whose arguments are a list or a map and a [`HeadMeaning::Pair`]. It holds the
    /// head of an entry, and the number of the list's constructor.
    Update(Op, usize),
    /// `CT(C)`, which is a whole item of a list.
    ItemLookup {
        key_place: usize,
    },
    /// An operation on two collections.
    OnSets(SetOperator),
    /// A comparison of two collections.
    CompareSets(SetRelation),
    /// Brackets round an operation on collections, or round some members.
    Grouped,
    /// One member, where a collection may stand.
    Single,
    /// The result of an operation on collections, as a term of this sort.
    Collected(Sort),
    /// The entries of a map or a set with this head, where they stand among others.
    Entries(Op),
    /// `e[v/x]`: a term and a [`HeadMeaning::Pair`], or the other way round.
    Substitute,
    /// `x ↦ v`, or `v/x` if the name is not first.
    Pair {
        is_name_first: bool,
    },
    /// `E[e]`: a context, and the term for its hole.
    Plug,
    /// A comparison, as one of two words: truth, then falsehood.
    Truth([Term; 2]),
    Member,
    NotMember,
    Domain,
    FreeVariables,
    Fresh,
    /// `any n`, which says that a metavariable may have any value.
    Any,
    /// `output(σ, n)`, of a built-in store.
    Output,
    Generalise,
    Instance,
    /// `|s|`
    Size,
}

/// The heads of one kind of list.
#[derive(Clone, Copy, Debug)]
pub struct ListHeads {
    pub empty: Op,
    pub growth: ListGrowth,
    /// The head of a cell, for each [`ListGrowth`].
    cells: [Op; 2],
    pub(super) item: Op,
    pub join: Op,
    /// The head of the two ends of an ellipsis.
    pub range: Op,
}

impl ListHeads {
    pub fn cell(self) -> Op {
        self.cells[self.growth as usize]
    }

    /// Returns the list of `items`, which are in written order.
    pub fn of(self, items: impl IntoIterator<Item = Term, IntoIter: DoubleEndedIterator>) -> Term {
        let add = |list, item| Term::cell(self.cell(), list, item);
        let empty = Term::node(self.empty, []);
        match self.growth {
            ListGrowth::Front => items.into_iter().rfold(empty, add),
            ListGrowth::Back => items.into_iter().fold(empty, add),
        }
    }

    /// Returns `base` with the list `added` at the end where it grows.
    pub fn joined(self, base: Term, added: Term) -> Term {
        if base.purpose() == Purpose::EmptyList {
            return added;
        }
        let mut args = [base, added];
        args.rotate_left(self.growth.rest());
        Term::node(self.join, args)
    }

    pub fn has(self, op: Op) -> bool {
        [self.empty, self.cell(), self.join, self.range].contains(&op)
    }
}

#[derive(Clone, Debug, Default)]
pub struct Heads {
    /// How many heads have been declared.
    count: usize,
    /// The head of each constructor. That of a list is its `join`.
    pub ops: Vec<Op>,
    /// The heads of each list, by the number of its constructor.
    pub lists: FxHashMap<usize, ListHeads>,
    meanings: FxHashMap<Op, HeadMeaning>,
    /// The heads of mathematics, by how they are written and what they mean.
    mathematics: Vec<(&'static str, HeadMeaning, Op)>,
    /// The places of mathematics: between brackets, between commas, and before a bracket.
    openings: Vec<&'static Opening>,
}

/// The parts of a grammar from which the [`Operator`] of each head is made.
pub struct OperatorFactory<'a> {
    pub syntax: &'a Syntax,
    pub analysis: &'a SortAnalysis,
    pub lexicon: &'a Lexicon,
    pub brackets: &'a Brackets<'a>,
    pub levels: &'a PrecedenceLevels,
}

/// The key of the list of pairs among the lists, which are otherwise known by their constructors.
pub const PAIRS: usize = usize::MAX;

/// The fixity of a head that is never bracketed.
const UNRANKED: Fixity = Fixity::Declared(FormIdentity { index: u16::MAX, hazards: 0 });

impl Heads {
    pub fn new(factory: &OperatorFactory) -> Heads {
        let before_bracket = factory.brackets.argument(|form| !form.is_closed());
        let openings = [
            factory.brackets.argument(|_| false),
            factory.brackets.argument(|form| form.class == FormClass::List),
            Opening {
                loosest: factory.syntax.is_extension.then_some(Level::ATOM),
                ..before_bracket
            },
        ];
        let mut heads =
            Heads { openings: openings.map(Opening::interned).into(), ..Heads::default() };
        let contexts = contexts(factory.syntax, factory.analysis);
        for forms in &factory.analysis.constructors {
            let op = heads.declare_constructor(forms, &contexts, factory);
            heads.ops.push(op);
        }
        heads.declare_pairs();
        heads
    }

    pub fn meaning(&self, term: &Term) -> Option<&HeadMeaning> {
        self.meanings.get(&term.op()?)
    }

    /// The e, x and v of `e[x ↦ v]`, of `[v/x]e` and of their like, given their two arguments.
    pub fn operand_and_pair<'t>(&self, args: &'t [Term]) -> Option<[&'t Term; 3]> {
        let [operand, pair] = self.operand_and_pairs(args);
        let HeadMeaning::Pair { is_name_first } = self.meaning(pair)? else { return None };
        let name = usize::from(!is_name_first);
        (!self.is_of_pairs(&pair.args()[name]))
            .then(|| [operand, &pair.args()[name], &pair.args()[1 - name]])
    }

    /// Returns the operand of a substitution or an update, and what stands in its brackets.
    pub fn operand_and_pairs<'t>(&self, args: &'t [Term]) -> [&'t Term; 2] {
        let is_first = matches!(self.meaning(&args[0]), Some(HeadMeaning::Pair { .. }))
            || self.is_of_pairs(&args[0]);
        [&args[usize::from(is_first)], &args[usize::from(!is_first)]]
    }

    pub fn of_mathematics(&self, meaning: &HeadMeaning) -> Option<Op> {
        self.mathematics.iter().find(|(_, own, _)| own == meaning).map(|(.., op)| *op)
    }

    fn is_of_pairs(&self, term: &Term) -> bool {
        term.op().is_some_and(|op| self.lists[&PAIRS].has(op))
    }

    /// Makes a new head for `operator`, and records its `meaning`.
    fn declare(&mut self, meaning: Option<HeadMeaning>, operator: impl FnOnce() -> Operator) -> Op {
        self.count += 1;
        let op = Op::declare(Operator { position: self.count, ..operator() });
        if let Some(meaning) = meaning {
            self.meanings.insert(op, meaning);
        }
        op
    }

    /// Declares the head of the constructor that has these `forms`. `contexts` says of each sort
    /// whether it is a context.
    fn declare_constructor(
        &mut self,
        forms: &[usize],
        contexts: &[bool],
        factory: &OperatorFactory,
    ) -> Op {
        let index = forms[0];
        let form = &factory.syntax.forms[index];
        // A context that is only kept, as in `cont E`, has no form without one there.
        let holds_context = |form: &usize| {
            factory.syntax.forms[*form].distinguishing_places().any(|sort| contexts[sort.index()])
        };
        let is_frame = !forms.iter().all(holds_context);
        let operator = |purpose, template| Operator {
            is_frame,
            letter: factory.letter(forms),
            ..factory.operator(form, template).with(purpose)
        };
        let (meaning, purpose) = match form.class {
            FormClass::List => return self.declare_list(forms, &operator, factory),
            FormClass::Construct if form.built_in.is_some() => {
                (Some(HeadMeaning::BuiltIn(index)), Purpose::Ordinary)
            }
            FormClass::Construct if factory.syntax.is_extension => {
                return self.declare(None, || factory.like_built_in(form, operator));
            }
            FormClass::Construct if factory.is_configuration(form) => {
                (None, Purpose::Configuration)
            }
            FormClass::Construct => (None, Purpose::Ordinary),
            FormClass::Map if factory.syntax.kind_of(form) != ListKind::Sequence => {
                (None, Purpose::Set)
            }
            FormClass::Map => (Some(HeadMeaning::Map), Purpose::Map),
            FormClass::Judgement | FormClass::Equation => {
                (Some(HeadMeaning::Judgement(index)), Purpose::Ordinary)
            }
            FormClass::Function(_) => (Some(HeadMeaning::Call(index)), Purpose::Computed),
            FormClass::Sugar => (Some(HeadMeaning::Sugar(index)), Purpose::Ordinary),
        };
        self.declare(meaning, || {
            operator(purpose, factory.template(form, |part| factory.brackets.opening(form, part)))
        })
    }

    /// Declares the heads of the list that has these `forms`, and returns its `join`.
    fn declare_list(
        &mut self,
        forms: &[usize],
        operator: &dyn Fn(Purpose, Vec<TemplateSymbol>) -> Operator,
        factory: &OperatorFactory,
    ) -> Op {
        let form = &factory.syntax.forms[forms[0]];
        let written = |fillings: [ListSpelling; 2]| {
            let filling = |part| fillings[usize::from(part > 0)];
            factory.template(form, |part| Opening {
                filling: filling(part),
                ..factory.brackets.opening(form, part)
            })
        };
        let rest = ListSpelling::Segment;
        let item = ListSpelling::Argument;
        let cells = [(ListGrowth::Front, [item, rest]), (ListGrowth::Back, [rest, item])].map(
            |(growth, fillings)| {
                self.declare(None, || operator(Purpose::Cell(growth), written(fillings)))
            },
        );
        let join = self.declare(Some(HeadMeaning::Join(form.constructor)), || {
            operator(Purpose::Join, written([rest; 2]))
        });
        let only = || vec![TemplateSymbol::Place(Opening::default().interned())];
        let item = self.declare(Some(HeadMeaning::Item(form.constructor)), || Operator {
            fixity: UNRANKED,
            ..operator(Purpose::Ordinary, only())
        });
        let empty = self.declare(None, || {
            let word = empties(factory.syntax, forms).next();
            let template =
                word.map(|word| factory.template(word, |_| unreachable!("it has no places")));
            Operator {
                fixity: UNRANKED,
                letter: None,
                ..operator(Purpose::EmptyList, template.unwrap_or_default())
            }
        });
        let range = self.declare(None, || {
            operator(Purpose::Range, with_ellipsis(written([ListSpelling::Argument; 2])))
        });
        self.lists.insert(
            form.constructor,
            ListHeads { empty, growth: ListGrowth::Back, cells, item, join, range },
        );
        join
    }

    /// Declares the list of pairs in `e[v1/x, v2/y]`, which is no list of the language.
    fn declare_pairs(&mut self) {
        let place = TemplateSymbol::Place(self.openings[0]);
        let two = vec![place, sign(","), TemplateSymbol::Space, place];
        let mut declare = |meaning, purpose, template| {
            self.declare(meaning, || {
                Operator::new("a list of pairs", UNRANKED, TemplateSymbol::interned(template))
                    .with(purpose)
            })
        };
        let cell = declare(None, Purpose::Cell(ListGrowth::Back), two.clone());
        let list = ListHeads {
            empty: declare(None, Purpose::EmptyList, Vec::new()),
            growth: ListGrowth::Back,
            cells: [cell; 2],
            item: declare(Some(HeadMeaning::Item(PAIRS)), Purpose::Ordinary, vec![place]),
            join: declare(Some(HeadMeaning::Join(PAIRS)), Purpose::Join, two.clone()),
            range: declare(None, Purpose::Range, with_ellipsis(two)),
        };
        self.lists.insert(PAIRS, list);
    }

    /// The head that is written as `pattern` and has this `meaning`. In the pattern, `_` is a place
    /// between brackets, `#` one beside a comma or a sign, `^` one that a bracket touches, and `~`
    /// is a space.
    pub fn mathematics(&mut self, pattern: &'static str, meaning: HeadMeaning) -> Op {
        let known = self
            .mathematics
            .iter()
            .find(|(known_pattern, same, _)| *known_pattern == pattern && *same == meaning);
        if let Some((.., op)) = known {
            return *op;
        }
        let purpose = if meaning == HeadMeaning::Plug { Purpose::Plug } else { Purpose::Computed };
        let openings = self.openings.clone();
        let symbol = move |word: &'static str| match word {
            "_" => TemplateSymbol::Place(openings[0]),
            "#" => TemplateSymbol::Place(openings[1]),
            "^" => TemplateSymbol::Place(openings[2]),
            "~" => TemplateSymbol::Space,
            "↦" => TemplateSymbol::Sign(word, "|->"),
            "∈" => TemplateSymbol::Sign(word, "in"),
            "∉" => TemplateSymbol::Sign(word, "notin"),
            _ => match ascii_spelling(word) {
                Some(typed) => TemplateSymbol::Sign(word, typed),
                None if is_word(word) => TemplateSymbol::Keyword(word),
                None => sign(word),
            },
        };
        let op = self.declare(Some(meaning.clone()), || {
            let template = TemplateSymbol::interned(pattern.split(' ').map(symbol).collect());
            Operator::new(pattern, UNRANKED, template).with(purpose)
        });
        self.mathematics.push((pattern, meaning, op));
        op
    }
}

impl OperatorFactory<'_> {
    fn operator(&self, form: &DeclaredForm, template: Vec<TemplateSymbol>) -> Operator {
        let fixity = Fixity::Declared(self.brackets.rank(form));
        Operator::new(Name::new(&form.written).as_str(), fixity, TemplateSymbol::interned(template))
    }

    /// How `form` is printed. `opening` gives the opening of a place from the index of its part.
    fn template(
        &self,
        form: &DeclaredForm,
        opening: impl Fn(usize) -> Opening,
    ) -> Vec<TemplateSymbol> {
        let could_be_arrow = |part: &usize| {
            form.parts[*part].token().is_some_and(|token| !token.as_str().contains(is_closing))
        };
        // The arrow of a statement is the token before its last part.
        let arrow = (1..form.parts.len() - 1)
            .rfind(could_be_arrow)
            .filter(|at| form.class.is_statement() && form.parts[at + 1..].len() == 1);
        let shaft = arrow.and_then(|head| shaft(form, head));
        let mut template = Vec::new();
        for (index, (part, is_spaced)) in form.parts.iter().zip(&form.spaces).enumerate() {
            if *is_spaced && index > 0 {
                template.push(TemplateSymbol::Space);
            }
            template.push(match *part {
                FormPart::Place(_) => TemplateSymbol::Place(opening(index).interned()),
                FormPart::Token(token) if is_word(token.as_str()) => {
                    TemplateSymbol::Keyword(token.as_str())
                }
                FormPart::Token(token) => {
                    let is_arrow = [arrow, shaft].contains(&Some(index));
                    let symbol =
                        if is_arrow { TemplateSymbol::Arrow } else { TemplateSymbol::Sign };
                    symbol(token.as_str(), self.lexicon.in_ascii(token).as_str())
                }
            });
        }
        template
    }

    /// The operator of a new form among the built-in ones, which is bracketed by its level.
    fn like_built_in(
        &self,
        form: &DeclaredForm,
        operator: impl Fn(Purpose, Vec<TemplateSymbol>) -> Operator,
    ) -> Operator {
        let (level, association) =
            self.levels.built_in(form.constructor).unwrap_or(form.usual_level());
        let mut template = self.template(form, |part| self.brackets.opening(form, part));
        let places =
            template.iter_mut().filter(|symbol| matches!(symbol, TemplateSymbol::Place(_)));
        let parts =
            form.parts.iter().enumerate().filter_map(|(index, part)| Some((index, part.sort()?)));
        for (symbol, (part, sort)) in places.zip(parts) {
            if self.syntax.list(sort).is_none() {
                *symbol = TemplateSymbol::Operand(form.operand(part, level, association));
            }
        }
        let purpose = if starts_like_loop(&template) { Purpose::Loop } else { Purpose::Ordinary };
        Operator { fixity: form.fixity(level), ..operator(purpose, template) }
    }

    /// Whether `form` has several places, and no other form has a place for it.
    fn is_configuration(&self, form: &DeclaredForm) -> bool {
        let holds = |sort| {
            self.analysis
                .forms(sort)
                .any(|index| self.syntax.forms[index].constructor == form.constructor)
        };
        let mut others = self
            .syntax
            .forms
            .iter()
            .filter(|other| matches!(other.class, FormClass::Construct | FormClass::List));
        form.places().count() > 1 && !others.any(|other| other.places().any(holds))
    }

    /// The metavariable of the widest sort that has one of `forms` as an alternative.
    fn letter(&self, forms: &[usize]) -> Option<&'static str> {
        let has_form = |sort: &Sort| self.analysis.forms(*sort).any(|index| forms.contains(&index));
        let declares_form = |sort: &Sort| {
            forms.iter().any(|index| {
                self.syntax.alternatives(*sort).contains(&DeclaredAlternative::Form(*index))
            })
        };
        let declaring: Vec<_> =
            self.syntax.all().filter(|sort| has_form(sort) && declares_form(sort)).collect();
        let named = declaring.iter().copied().filter(|sort| self.syntax.name(*sort).is_some());
        let Some(widest) = self.analysis.widest(named.clone()) else {
            return self.letter(&self.forms_around_item(&declaring)?);
        };
        // `{t1, …, tn}` and `{T1, …, Tn}` are one constructor, and only the items tell them apart.
        let is_apart = |sort: Sort| !self.analysis.intersect(sort, widest);
        if self.has_two_ended_list(forms[0]) && named.clone().any(is_apart) {
            return None;
        }
        self.syntax.name(widest).map(Name::as_str)
    }

    fn has_two_ended_list(&self, form: usize) -> bool {
        self.syntax.forms[form]
            .places()
            .any(|sort| self.syntax.sorts[sort.index()].style == ListStyle::TwoEnded)
    }

    /// Returns the forms that have a list like `l1 : T1, …, ln : Tn` of one of these `items`, if
    /// any.
    fn forms_around_item(&self, items: &[Sort]) -> Option<Vec<usize>> {
        let is_list = |sort| {
            self.syntax
                .list(sort)
                .is_some_and(|list| list.places().skip(1).any(|item| items.contains(&item)))
        };
        let is_around = |index: &usize| {
            let form = &self.syntax.forms[*index];
            form.class == FormClass::Construct
                && self.has_two_ended_list(*index)
                && form.places().any(is_list)
        };
        Some(Vec::from_iter((0..self.syntax.forms.len()).filter(is_around)))
            .filter(|forms| !forms.is_empty())
    }
}

/// The ways to write the empty list that these forms share.
pub fn empties<'s>(
    syntax: &'s Syntax,
    forms: &'s [usize],
) -> impl Iterator<Item = &'s DeclaredForm> {
    let sorts = forms.iter().filter_map(|form| syntax.forms[*form].places().next());
    sorts.flat_map(|sort| &syntax.sorts[sort.index()].empties)
}

/// For each sort, whether each of its terms has one hole.
pub fn contexts(syntax: &Syntax, analysis: &SortAnalysis) -> Vec<bool> {
    let mut is_context = vec![true; syntax.sorts.len()];
    let is_frame = |is_context: &[bool], member: &DeclaredAlternative| match member {
        DeclaredAlternative::Form(form) if syntax.forms[*form].class == FormClass::Sugar => true,
        DeclaredAlternative::Form(form) if syntax.forms[*form].class != FormClass::List => {
            syntax.forms[*form].places().any(|sort| is_context[sort.index()])
        }
        DeclaredAlternative::Form(list) => {
            let hole = syntax.forms[*list]
                .places()
                .next()
                .and_then(|sort| syntax.sorts[sort.index()].hole);
            hole.is_some_and(|hole| is_context[hole.item.index()])
        }
        _ => *member == DeclaredAlternative::Leaf(Term::Hole),
    };
    while let Some(sort) = syntax.all().find(|sort| {
        is_context[sort.index()]
            && !analysis.members(*sort).iter().all(|member| is_frame(&is_context, member))
    }) {
        is_context[sort.index()] = false;
    }
    is_context
}

/// Where the arrow that ends at `head` starts, if it has a label inside it, as `-α->` has.
fn shaft(form: &DeclaredForm, head: usize) -> Option<usize> {
    let start = head.checked_sub(2)?;
    let [shaft, label, head] = [0, 1, 2].map(|part| form.parts[start + part].token());
    let is_line = is_shaft(shaft?.as_str());
    (is_line && label.is_none() && head?.as_str().ends_with(['>', '→', '⟶', '⇒', '⟹']))
        .then_some(start)
}

/// Puts an ellipsis between the two places of a list's template, with the separator on each side.
fn with_ellipsis(template: Vec<TemplateSymbol>) -> Vec<TemplateSymbol> {
    let (last, start) = template.split_last().expect("a list has two places");
    [start, &[TemplateSymbol::Sign("…", "...")], &start[1..], &[*last]].concat()
}

impl Heads {
    /// The heads of an entry and of a cell of `environment`, if it is a list or a map of pairs.
    pub fn update_heads(&self, environment: &Term) -> Option<[Op; 2]> {
        let head = environment.entries().op()?;
        self.mathematics.iter().find_map(|(_, meaning, _)| {
            let HeadMeaning::Update(entry, list) = meaning else { return None };
            let list = self.lists[list];
            [list.empty, list.cell()].contains(&head).then_some([*entry, list.cell()])
        })
    }
}

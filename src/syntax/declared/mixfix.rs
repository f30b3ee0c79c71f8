//! Sets up a declared grammar from the sections of a rule file, and reads texts in it.

use super::Result;
use super::brackets::Brackets;
use super::expansion::{Expansion, segments};
use super::form::{DeclaredForm, FormClass};
use super::glossary::Glossary;
use super::heads::{HeadMeaning, Heads, OperatorFactory};
use super::keys::{self, Distinct};
use super::lexer::Lexer;
use super::lexicon::{Lexicon, Spelling, TextKind};
use super::parser::Parser;
use super::precedence::{EdgeReachability, PrecedenceLevels};
use super::preferences::Preferences;
use super::productions::{BuiltInForms, SortLine, Syntax, SyntaxSection};
use super::sort_analysis::SortAnalysis;
use super::table::{Nonterminal, ParseTable, SugarProduction, TableBuilder};
use super::words::Passage;
use crate::model::{Errors, Laws, ListGrowth, LiteralSort, Name, Purpose, Term};
use rustc_hash::{FxHashMap, FxHashSet};

/// The parts of a rule file that say how things are written.
pub struct Declarations<'a> {
    pub sorts: Vec<SortLine<'a>>,
    /// The `form` lines.
    pub judgements: Vec<Passage<'a>>,
    pub functions: Vec<Passage<'a>>,
    pub sugar: Vec<Passage<'a>>,
    pub precedence: Vec<Passage<'a>>,
    /// The lists that have each key once.
    pub distinct: Vec<Passage<'a>>,
    pub laws: Vec<Passage<'a>>,
    /// The words that rules use as names, such as `this`.
    pub names: Vec<Passage<'a>>,
    /// The metavariable whose value stands in front of a program.
    pub given: Option<Passage<'a>>,
    pub spellings: Vec<Spelling>,
    /// Whether a rule has an ellipsis, an overbar or a quantified premise.
    pub has_families: bool,
    /// Tells which base sort an alternative declares, if it is not a keyword.
    pub literal_sort: &'a dyn Fn(Passage) -> Option<LiteralSort>,
    /// The reader of built-in forms, if the file's forms extend those of the built-in grammar.
    pub built_in: Option<BuiltInForms<'a>>,
}

/// A declared grammar, with all that is needed to read its texts. The default has no forms at all.
#[derive(Debug, Default)]
pub struct Mixfix {
    /// In an extension of the built-in grammar, the keywords that only its new forms have.
    pub(super) new_tokens: FxHashSet<&'static str>,
    pub syntax: Syntax,
    pub distinct: Distinct,
    pub laws: Laws,
    /// Each form that has laws, as the `laws` section writes it.
    pub forms_with_laws: Vec<Term>,
    /// The indices of the forms of the judgements, and then of each function's equation and call.
    pub(super) forms: Vec<usize>,
    pub(super) analysis: SortAnalysis,
    pub(super) levels: PrecedenceLevels,
    pub(super) preferences: Preferences,
    pub(super) lexicon: Lexicon,
    pub(super) heads: Heads,
    /// What each piece of sugar means, by the index of its form.
    pub(super) sugar: FxHashMap<usize, Term>,
    /// Where each piece of sugar may stand.
    sugar_productions: Vec<SugarProduction>,
    /// The productions for programs and stores.
    program_table: ParseTable,
    /// The productions for rules and side conditions.
    rule_table: ParseTable,
}

impl Mixfix {
    /// A line that `is_inherited` is dropped if the forms that it is about are gone. A line with an
    /// error is noted in `errors` and left out, unless nothing could be read without it.
    pub fn new<'a>(
        declarations: &Declarations<'a>,
        is_inherited: &dyn Fn(Passage) -> bool,
        errors: &Errors,
    ) -> Result<Mixfix> {
        let mut syntax = Syntax::read(
            &SyntaxSection {
                lines: &declarations.sorts,
                built_in: declarations.built_in,
                literal_sort: declarations.literal_sort,
            },
            errors,
        )?;
        syntax.has_families = declarations.has_families;
        syntax.has_laws = !declarations.laws.is_empty();
        syntax.constants =
            declarations.names.iter().map(|word| Name::new(word.unquoted())).collect();
        syntax.given = declarations.given.and_then(|word| match syntax.sort_of(word.text()) {
            Some(sort) => Some((Name::new(word.text()), sort)),
            None => errors.recover(word.refuse(
                format!("`{}` is not a metavariable", word.text()),
                "declare it under `syntax`, as in `CT ::= L …`",
            )),
        });
        let mut analysis = SortAnalysis::of(&mut syntax, &declarations.sorts)?;
        let sugar =
            declarations.sugar.iter().filter_map(|line| errors.recover(sides_of_sugar(*line)));
        let sugar: Vec<_> = sugar.collect();
        let mut forms = Vec::new();
        let judgements = declarations.judgements.iter().map(|at| (*at, Some(FormClass::Judgement)));
        let equation_and_call = |at: &Passage<'a>| [(*at, Some(FormClass::Equation)), (*at, None)];
        let functions = declarations.functions.iter().flat_map(equation_and_call);
        let sugared = sugar.iter().map(|(left, _)| (*left, Some(FormClass::Sugar)));
        let mut fatal = None;
        for (at, class) in judgements.chain(functions).chain(sugared) {
            let form =
                class.map_or_else(|| call_form(&syntax, at), |class| syntax.plain(at, class));
            match form.and_then(|form| syntax.add(at, form)) {
                Ok(index) => {
                    analysis.add_constructor(&mut syntax, index);
                    forms.push(index);
                }
                Err(error) => {
                    errors.add(error.clone());
                    fatal = Some(error);
                }
            }
        }
        if let Some(error) = fatal {
            return Err(error);
        }
        let has_inherited_levels = declarations.precedence.iter().any(|line| is_inherited(*line));
        let levels = PrecedenceLevels::read(
            &declarations.precedence,
            has_inherited_levels,
            &syntax,
            &analysis,
            errors,
        );
        let mut spellings = declarations.spellings.clone();
        let mut new_tokens = FxHashSet::default();
        if syntax.is_extension {
            spellings.extend(syntax.built_in_spellings());
            new_tokens = syntax.new_tokens();
        }
        let lexicon = Lexicon::new(&syntax, &analysis, &spellings);
        let reach = EdgeReachability::of(&syntax, &analysis, &levels);
        let heads = Heads::new(&OperatorFactory {
            syntax: &syntax,
            analysis: &analysis,
            lexicon: &lexicon,
            brackets: &Brackets::new(&reach),
            levels: &levels,
        });
        let sugar_forms = forms.split_off(forms.len() - sugar.len());
        let distinct =
            errors.recover(Distinct::read(&declarations.distinct, &syntax, &analysis, &heads));
        let preferences =
            Preferences::read(&declarations.precedence, &syntax, &analysis, &heads, errors);
        let mut mixfix = Mixfix {
            preferences,
            distinct: distinct.unwrap_or_default(),
            new_tokens,
            syntax,
            forms,
            analysis,
            levels,
            lexicon,
            heads,
            ..Mixfix::default()
        };
        mixfix.rule_table = mixfix.table(TextKind::Rule);
        for (form, (_, right)) in sugar_forms.into_iter().zip(sugar) {
            match mixfix.add_sugar(form, right) {
                Err(error) if !is_inherited(right) => errors.add(error),
                _ => {}
            }
        }
        if !mixfix.sugar_productions.is_empty() {
            mixfix.rule_table = mixfix.table(TextKind::Rule);
        }
        mixfix.program_table = mixfix.table(TextKind::Program);
        mixfix.add_laws(&declarations.laws, errors);
        Ok(mixfix)
    }

    fn table(&mut self, dialect: TextKind) -> ParseTable {
        let mut builder = TableBuilder::new(&self.syntax, &self.analysis, &mut self.heads, dialect);
        builder.add_language(&self.sugar_productions);
        match dialect {
            TextKind::Rule | TextKind::Condition => builder.add_mathematics(),
            TextKind::Program | TextKind::Store => {
                builder.add_stores();
                builder.add_given();
                builder.add_built_in_spellings();
            }
        }
        builder.finish(&EdgeReachability::of(&self.syntax, &self.analysis, &self.levels))
    }

    /// Defines the sugar with this `form` to mean the text `right`, which may use the sugar before
    /// it. The sugar may stand for each sort and judgement that `right` can be.
    fn add_sugar(&mut self, form: usize, right: Passage) -> Result<()> {
        let judgements = self
            .forms
            .iter()
            .filter(|form| self.syntax.forms[**form].class == FormClass::Judgement);
        let (lists, others): (Vec<_>, Vec<_>) =
            self.syntax.all().partition(|sort| self.syntax.list(*sort).is_some());
        let sorts = others.into_iter().chain(lists).map(Nonterminal::Term);
        let roots: Vec<_> =
            judgements.map(|form| Nonterminal::Judgement(*form)).chain(sorts).collect();
        let mut readings = self.parse(right, TextKind::Rule, &roots, None);
        if !readings.as_ref().is_ok_and(|all| all.iter().flatten().any(|term| self.is_plain(term)))
            && !self.sugar_productions.is_empty()
        {
            self.rule_table = self.table(TextKind::Rule);
            readings = self.parse(right, TextKind::Rule, &roots, None);
        }
        let readings = readings?;
        let Some(meaning) = readings.iter().flatten().find(|term| self.is_plain(term)) else {
            return right.refuse(
                "sugar cannot compute",
                "write a term of the language here, or define a `function`",
            );
        };
        let is_name = |name: &Name| {
            self.syntax.sort_of(name.as_str()).is_some_and(|sort| self.kind(sort).is_some())
        };
        for part in meaning.subterms().filter(|part| !self.syntax.forms[form].shown.contains(part))
        {
            if let Term::Meta(name, at) = part
                && !is_name(name)
            {
                let error = right.source.error(*at, format!("`{name}` is not left of `means`"));
                return Err(error.hint("only a name may be new here, and then it is a fresh one"));
            }
        }
        for (root, _) in
            roots.iter().zip(&readings).filter(|(_, reading)| reading.as_ref() == Some(meaning))
        {
            self.sugar_productions.push(SugarProduction { head: *root, form });
            if let Nonterminal::Term(sort) = root {
                self.analysis.add_sugar(*sort, form);
            }
        }
        let meaning = self.expansion(right, TextKind::Rule).desugared(meaning)?;
        self.sugar.insert(form, meaning);
        Ok(())
    }

    /// Whether `term` has no mathematics.
    fn is_plain(&self, term: &Term) -> bool {
        term.subterms().filter_map(Term::op).all(|op| {
            op.is_declared()
                && ![Purpose::Computed, Purpose::Plug, Purpose::Range]
                    .contains(&op.operator().purpose)
        })
    }
}

/// The methods that read a text.
impl Mixfix {
    /// Reads `passage` as each of `roots`, and gives `None` for a root that it is not. It fails if
    /// the passage is none of them.
    pub fn read(
        &self,
        passage: Passage,
        dialect: TextKind,
        roots: &[Nonterminal],
    ) -> Result<Vec<Option<Term>>> {
        let readings = self.parse(passage, dialect, roots, None)?.into_iter();
        readings
            .map(|reading| reading.map(|term| self.expand(&term, passage, dialect)).transpose())
            .collect()
    }

    /// As [`Mixfix::read`], but the terms are still to be [expanded](Mixfix::expand). `operator` is
    /// the token that `⊕` stands for.
    pub fn parse(
        &self,
        passage: Passage,
        dialect: TextKind,
        roots: &[Nonterminal],
        operator: Option<&str>,
    ) -> Result<Vec<Option<Term>>> {
        self.parse_with(Lexer { operator, ..self.lexer(dialect) }, passage, roots)
    }

    /// Reads a part of an answer, with the names in `glossary`, as the first of `roots` that it can
    /// be.
    pub fn read_in(
        &self,
        glossary: &dyn Glossary,
        passage: Passage,
        dialect: TextKind,
        roots: &[Nonterminal],
    ) -> Result<Term> {
        let glossary = Some(glossary);
        let readings =
            self.parse_with(Lexer { glossary, ..self.lexer(dialect) }, passage, roots)?;
        let first =
            readings.into_iter().flatten().next().expect("a text that parses has a reading");
        let term = Expansion { glossary, ..self.expansion(passage, dialect) }.of(&first)?;
        self.with_distinct_keys(
            if self.laws.is_empty() { term } else { self.laws.all_tidied(&term) },
            passage,
        )
    }

    /// Returns `term`, unless it has a key twice in a list that is declared `distinct`.
    fn with_distinct_keys(&self, term: Term, passage: Passage) -> Result<Term> {
        let Some(key) = self.distinct.repeated_key(&term) else { return Ok(term) };
        // A key that came in with a named term has its place in another text.
        let is_here = |range: &std::ops::Range<usize>| passage.piece.range().contains(&range.start);
        let at = key.span().range().filter(is_here).unwrap_or(passage.piece.range());
        let name = key.as_var().map_or("this key".into(), |name| format!("`{name}`"));
        let error = passage.source.error(at, format!("{name} stands twice in one list"));
        Err(error.hint("keep one of the two entries, or rename one"))
    }

    /// A text with spaces for what a program of this language would take as comments.
    pub fn blanked(&self, passage: Passage) -> Result<String> {
        self.lexer(TextKind::Program).blanked(passage)
    }

    fn lexer(&self, dialect: TextKind) -> Lexer<'_> {
        let Mixfix { syntax, lexicon, .. } = self;
        Lexer { syntax, lexicon, dialect, is_liberal: false, operator: None, glossary: None }
    }

    fn parse_with(
        &self,
        lexer: Lexer,
        passage: Passage,
        roots: &[Nonterminal],
    ) -> Result<Vec<Option<Term>>> {
        let table = match lexer.dialect {
            TextKind::Rule | TextKind::Condition => &self.rule_table,
            TextKind::Program | TextKind::Store => &self.program_table,
        };
        Parser {
            lexer,
            heads: &self.heads,
            levels: &self.levels,
            preferences: &self.preferences,
            table,
            passage,
            roots,
        }
        .parse()
    }

    /// The term that `term` means, which [`Mixfix::parse`] gave for `passage`.
    pub fn expand(&self, term: &Term, passage: Passage, dialect: TextKind) -> Result<Term> {
        let expanded = self.expansion(passage, dialect).of(term)?;
        match dialect {
            TextKind::Rule => Ok(expanded),
            _ if self.laws.is_empty() => self.with_distinct_keys(expanded, passage),
            _ => self.with_distinct_keys(self.laws.all_tidied(&expanded), passage),
        }
    }

    fn expansion<'a>(&'a self, passage: Passage<'a>, dialect: TextKind) -> Expansion<'a> {
        let Mixfix { syntax, analysis, heads, lexicon, sugar, .. } = self;
        Expansion { syntax, analysis, heads, lexicon, sugar, dialect, passage, glossary: None }
    }

    /// Lets each list grow at the end where these unexpanded terms add to it most. The newest entry
    /// of an environment hides the others, so one that any rule adds to at the back grows there.
    pub fn orient<'t>(&mut self, terms: impl Iterator<Item = &'t Term>) {
        // For each list, how much more often the terms add to its front than to its back.
        let mut front_bias: FxHashMap<usize, i64> = FxHashMap::default();
        let mut extended_at_back = Vec::new();
        for term in terms.flat_map(Term::subterms) {
            if let Some(HeadMeaning::Join(constructor)) = self.meaning(term) {
                let list = self.heads.lists[constructor];
                let segments = segments(list, term);
                let is_list = |end: Option<&&Term>| {
                    i64::from(end.is_some_and(|term| matches!(term, Term::Meta(..))))
                };
                let term_bias = is_list(segments.last()) - is_list(segments.first());
                *front_bias.entry(*constructor).or_default() += term_bias;
                if term_bias < 0 {
                    extended_at_back.push(*constructor);
                }
            }
        }
        for list in self.lists().filter(|list| extended_at_back.contains(&list.constructor)) {
            if !keys::entries(&self.syntax, &self.analysis, list).is_empty() {
                front_bias.remove(&list.constructor);
            }
        }
        // A map is always in order from the back.
        let maps = self.syntax.forms.iter().filter(|form| form.class == FormClass::Map);
        for list in maps.flat_map(DeclaredForm::places).filter_map(|sort| self.syntax.list(sort)) {
            front_bias.remove(&list.constructor);
        }
        front_bias.retain(|constructor, _| {
            !self.laws.0.iter().any(|law| law.op == self.heads.lists[constructor].cell())
        });
        for (constructor, _) in front_bias.into_iter().filter(|(_, front_bias)| *front_bias > 0) {
            self.heads.lists.entry(constructor).and_modify(|list| list.growth = ListGrowth::Front);
        }
    }
}

fn sides_of_sugar(line: Passage) -> Result<(Passage, Passage)> {
    let hint = "write `let x = e1 in e2 means (λx. e2) e1`";
    line.at_word("means")
        .map_or_else(|| line.refuse("expected `means` in this line of the sugar", hint), Ok)
}

/// The form of the call in a function's `form` line, such as `read(s, x) = n`.
fn call_form(syntax: &Syntax, at: Passage) -> Result<DeclaredForm> {
    let hint = "write the call, then `=` and one metavariable: `form size(e) = n`";
    let sides = at
        .piece
        .text
        .rfind('=')
        .map(|sign| (at.with(at.piece.before(sign)), at.piece.after(sign + 1)));
    let result = sides.and_then(|(call, result)| Some((call, syntax.sort_of(result.text)?)));
    let Some((call, result)) = result else {
        return at.refuse("this is not the form of a function", hint);
    };
    let form = syntax.plain(call, FormClass::Function(result))?;
    if form.parts.len() > 1 || form.is_closed() {
        Ok(form)
    } else {
        call.refuse("a call needs a token", hint)
    }
}

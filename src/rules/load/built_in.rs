//! This module reads the terms of a rule file in the built-in grammar.

use super::Result;
use super::outline::Outline;
use crate::model::{Errors, Name, NameKind, Op, Purpose, Sort, Source, Term};
use crate::rules::compile::undeclared_construct;
use crate::syntax::declared::{Passage, stem};
use crate::syntax::{
    Dialect, Grammar, MathematicsMarker, Piece, Position, Production, ProductionAlternative,
    Reading, Sorts, domain_test, ranges_over, sort_of, tokens,
};
use crate::syntax::{is_letter, plain_name};
use rustc_hash::FxHashMap;
use smallvec::smallvec;

/// What the built-in grammar makes of a rule file's `syntax` section.
pub struct BuiltInSyntax {
    /// One production for each line of `syntax`. A form that the built-in grammar lacks is
    /// `Unsorted` here.
    pub productions: Vec<Production>,
    /// The term that each built-in alternative is, by its file and its offset.
    forms: FxHashMap<(usize, usize), Term>,
    /// The sorts that have `skip` and no truth values.
    commands: Vec<Sort>,
}

/// The binary operator that is spelled so.
pub fn built_in_operator(spelling: &str) -> Option<Op> {
    let sample = Source::new("", format!("0 {spelling} 0"));
    let term = Reading::PLAIN.term(&sample, 0..sample.text.len(), Position::Expression).ok()?;
    term.op().filter(|op| *op != Op::APP && term.size() == 3)
}

impl BuiltInSyntax {
    /// Reads the `syntax` section of `outline`. An alternative that has an error is taken out of
    /// the outline.
    pub fn read(outline: &mut Outline, errors: &Errors) -> Result<BuiltInSyntax> {
        let is_command = |sort: &usize| {
            let has = |text| outline.sorts[*sort].alternatives.iter().any(|at| at.text() == text);
            has("skip") && !has("true")
        };
        let commands = (0..outline.sorts.len()).filter(is_command).map(Sort::of).collect();
        let mut syntax =
            BuiltInSyntax { productions: Vec::new(), forms: FxHashMap::default(), commands };
        // Productions mention one another, so every name is declared before any is read.
        for line in &outline.sorts {
            syntax.declare(&line.names, errors)?;
        }
        for sort in 0..outline.sorts.len() {
            for at in std::mem::take(&mut outline.sorts[sort].alternatives) {
                let Some(alternative) = errors.recover(syntax.alternative(at, outline)) else {
                    continue;
                };
                if let ProductionAlternative::Form(term) = &alternative {
                    syntax.forms.insert((outline.file_of(at), at.piece.start), term.clone());
                }
                syntax.productions[sort].alternatives.push(alternative);
                outline.sorts[sort].alternatives.push(at);
            }
        }
        Ok(syntax)
    }

    /// The term that an alternative of the outline is, unless it is a new form or a base sort.
    pub fn form(&self, at: Passage, outline: &Outline) -> Option<Term> {
        self.forms.get(&(outline.file_of(at), at.piece.start)).cloned()
    }

    /// Whether the syntax has a form that the built-in grammar cannot read.
    pub fn has_new_forms(&self) -> bool {
        self.productions
            .iter()
            .any(|production| production.alternatives.contains(&ProductionAlternative::Unsorted))
    }

    /// Adds the sort that these metavariables range over.
    fn declare(&mut self, names: &[Passage], errors: &Errors) -> Result<()> {
        let sort = Sort::of(self.productions.len());
        if sort.index() + 1 >= Sorts::MOST {
            return names[0].refuse(
                format!("this is more sorts than the limit of {}", Sorts::MOST),
                "join some",
            );
        }
        self.productions.push(Production { names: Vec::new(), alternatives: Vec::new() });
        for name in names {
            if !name.text().chars().all(char::is_alphabetic) {
                let hint = "declare `e`; rules may then use `e1`, `e2` and `e'`";
                return name.refuse("a metavariable is declared with letters only", hint);
            }
            match sort_of(&self.productions, name.text()) {
                None => self.productions[sort.index()]
                    .names
                    .push(Name::new(&name.text().replace("sigma", "σ"))),
                Some(known) if known == sort => {}
                Some(_) => errors.add(
                    name.error("this already names another sort").hint("choose another letter"),
                ),
            }
        }
        Ok(())
    }

    fn alternative(&self, at: Passage, outline: &Outline) -> Result<ProductionAlternative> {
        match at.text() {
            "variable" => return Ok(ProductionAlternative::Variable(NameKind::default())),
            "integer" => return Ok(ProductionAlternative::Integer),
            "store" => return Ok(ProductionAlternative::Store),
            "" => return missing_term(at),
            _ => {}
        }
        if outline.is_assertion(at)
            && let Some(term) = self.assertion(at)
        {
            return self.require_declared(&term, at).map(|()| ProductionAlternative::Form(term));
        }
        let grammar = outline.files[outline.file_of(at)].1;
        let Ok(term) = self.parse(at, grammar, None) else {
            return Ok(ProductionAlternative::Unsorted);
        };
        // The grammar may have rewritten a loop of another language into two copies of its body.
        let written = tokens(at.text()).filter(|word| sort_of(&self.productions, word).is_some());
        let is_rewritten =
            term.metavariables().filter(|name| self.is_declared(name)).count() > written.count();
        if is_rewritten || self.has_keyword(&term) || self.joins_commands(&term) {
            return Ok(ProductionAlternative::Unsorted);
        }
        self.require_declared(&term, at).map(|()| ProductionAlternative::Form(term))
    }

    /// Whether `term` is an undeclared word, or has one beside another term, as `int` and `ref τ`
    /// do. A single letter is more likely a metavariable that the file forgot to declare.
    fn has_keyword(&self, term: &Term) -> bool {
        let applications = term.subterms().filter(|part| part.op() == Some(Op::APP));
        applications.flat_map(Term::args).chain([term]).any(|part| match part {
            Term::Meta(name, _) if !self.is_declared(part) => {
                let letters = stem(name.as_str());
                letters.chars().count() > 1 || !letters.starts_with(char::is_lowercase)
            }
            _ => false,
        })
    }

    /// Whether `term` is a connective between commands, as `c0 or c1` and `c0 || c1` are. That is a
    /// new form, since the built-in connectives bind more tightly than `:=`.
    fn joins_commands(&self, term: &Term) -> bool {
        let Some((Op::AND | Op::OR, operands)) = term.view() else { return false };
        operands.iter().any(|operand| self.is_command(operand) || self.joins_commands(operand))
    }

    /// Whether `term` is a metavariable of a sort of commands, or has one of that sort's forms.
    fn is_command(&self, term: &Term) -> bool {
        if let Term::Meta(name, _) = term {
            let sort = sort_of(&self.productions, name.as_str());
            return sort.is_some_and(|sort| self.commands.contains(&sort));
        }
        let mut forms =
            self.commands.iter().flat_map(|sort| &self.productions[sort.index()].alternatives);
        term.op().is_some()
            && forms.any(
                |form| matches!(form, ProductionAlternative::Form(form) if form.op() == term.op()),
            )
    }

    fn is_declared(&self, metavariable: &Term) -> bool {
        let Term::Meta(name, _) = metavariable else { return true };
        sort_of(&self.productions, name.as_str()).is_some()
    }

    /// The term at this place of a rule. `operator` is what `⊕` stands for.
    pub fn term(&self, at: Passage, grammar: Grammar, operator: Option<&str>) -> Result<Term> {
        if at.text().is_empty() {
            return missing_term(at);
        }
        // Half the terms of a rule file are a lone metavariable such as `σ'`, which needs no parse.
        let is_one_letter =
            stem(at.text()).chars().count() == 1 && at.text().chars().all(is_letter);
        if is_one_letter && sort_of(&self.productions, at.text()).is_some() {
            return Ok(Term::Meta(Name::new(&plain_name(at.text())), at.piece.span()));
        }
        let term = self.parse(at, grammar, operator.and_then(built_in_operator))?;
        self.require_declared(&term, at).map(|()| term)
    }

    /// Reads an alternative under `assertions` that only an assertion can have, such as
    /// `gcd(e0, e1)`.
    fn assertion(&self, at: Passage) -> Option<Term> {
        fn with_metavariables(term: &Term) -> Term {
            match term {
                Term::Var(name, span) => Term::Meta(Name::new(&plain_name(name.as_str())), *span),
                _ => term.map_args(|_, arg| with_metavariables(arg)),
            }
        }
        let reading = Reading { dialect: Dialect::Assertion, ..Reading::PLAIN };
        let term = reading.term(at.source, at.piece.range(), Position::Expression).ok()?;
        let has_only_names = term.args().iter().all(|arg| arg.as_var().is_some());
        (term.op().is_some_and(|op| !op.is_declared() && op != Op::APP) && has_only_names)
            .then(|| with_metavariables(&term))
    }

    fn parse(&self, at: Passage, grammar: Grammar, operator: Option<Op>) -> Result<Term> {
        let reading = Reading {
            grammar,
            dialect: Dialect::Rule(operator),
            is_constructor: &|name| sort_of(&self.productions, name.as_str()).is_none(),
            is_known: &|word| sort_of(&self.productions, word).is_some(),
            ..Reading::PLAIN
        };
        reading.term(at.source, at.piece.range(), Position::Expression)
    }

    fn require_declared(&self, term: &Term, at: Passage) -> Result<()> {
        let Some(Term::Meta(name, span)) = term.subterms().find(|part| !self.is_declared(part))
        else {
            return Ok(());
        };
        let declared = self.productions.iter().flat_map(|sort| &sort.names);
        let declared = Vec::from_iter(declared.map(|name| name.as_str())).join(", ");
        let hint = format!(
            "`syntax` declares only: {declared}. Write `\"{name}\"` \
             for the variable of that name, or `{name}()` for a new construct"
        );
        Err(at.source.error(*span, format!("the metavariable `{name}` is not declared")).hint(hint))
    }

    /// A side condition, with its mathematics marked.
    pub fn condition(&self, at: Passage, operator: Option<&str>) -> Result<Term> {
        let marker = MathematicsMarker(&self.productions);
        if let Some((test, [variable, store])) = domain_test(at.piece) {
            let operand =
                |piece| Ok(marker.syntax(&self.term(at.with(piece), Grammar::Shared, operator)?));
            return Ok(Term::node_at(
                test,
                smallvec![operand(variable)?, operand(store)?],
                at.piece.span(),
            ));
        }
        let condition = self.term(at, Grammar::Shared, operator)?;
        if condition.op().is_some_and(|op| !op.is_logical() && op != Op::MEANING) {
            let hint =
                "a line with no arrow is mathematics: `p = n + m`, `n < m` or `σ' = σ[x ↦ n]`";
            return at.refuse("this side condition is neither an equation nor a test", hint);
        }
        Ok(marker.formula(&condition))
    }

    /// Whether a part of a configuration starts as a store does.
    pub fn looks_like_store(&self, part: Piece) -> bool {
        let name = part.text.split_once(['[', '(', ' ']).map_or(part.text, |(name, _)| name);
        name == "output" || ranges_over(&self.productions, name, ProductionAlternative::Store)
    }

    /// Refuses `term` if it builds a construct that the syntax lacks. Its mathematics must be
    /// marked.
    pub fn require_known_constructs(&self, term: &Term, at: Passage) -> Result<()> {
        let is_known = |construct: &Term| {
            let is_alike = |part: &Term| {
                part.op() == construct.op() && part.args().len() == construct.args().len()
            };
            self.forms.values().flat_map(Term::subterms).any(is_alike)
        };
        let is_new_form = || self.joins_commands(term) && self.has_new_forms();
        match term.op() {
            Some(Op::TRUTH) => return self.require_known_operands(&term.args()[0], at),
            Some(_)
                if term.purpose() != Purpose::Computed && (!is_known(term) || is_new_form()) =>
            {
                return Err(undeclared_construct(term, at.source));
            }
            _ => {}
        }
        term.args().iter().try_for_each(|arg| self.require_known_constructs(arg, at))
    }

    /// Refuses `formula` if an operand builds a construct that the syntax lacks. Its comparisons
    /// and connectives are not constructs.
    pub fn require_known_operands(&self, formula: &Term, at: Passage) -> Result<()> {
        if formula.op().is_some_and(Op::is_logical) {
            formula.args().iter().try_for_each(|arg| self.require_known_operands(arg, at))
        } else {
            self.require_known_constructs(formula, at)
        }
    }
}

fn missing_term<T>(at: Passage) -> Result<T> {
    at.refuse("a term is missing here", "write a metavariable or a construct")
}

/// Refuses `C⟦c⟧`. A rule may ask for the value of an expression, and must run a command itself.
pub fn refuse_command_denotation(term: &Term, at: Passage) -> Result<()> {
    let is_of_command = |part: &&Term| match part.view() {
        Some((Op::MEANING, [Term::Label(function), ..])) => {
            !["A", "B"].contains(&function.as_str())
        }
        _ => false,
    };
    match term.subterms().find(is_of_command) {
        Some(call) => Err(at
            .source
            .error(call.span(), "only A and B can be called here")
            .hint("call this function in a side condition of its own: `σ1 = C⟦c⟧σ`")),
        None => Ok(()),
    }
}

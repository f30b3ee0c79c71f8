//! What can be wrong with an answer.

use crate::model::{Diagnostic, Limit};

/// Why an answer is not correct. One that cannot be read or decided is not wrong either.
pub enum Fault {
    Unreadable(Diagnostic),
    Wrong(Mistake),
    Undecided(UndecidedLine),
}

/// A line that could be neither confirmed nor refuted.
pub struct UndecidedLine {
    pub line: usize,
    pub reason: String,
}

impl Fault {
    pub fn undecided(line: usize, reason: impl Into<String>) -> Fault {
        Fault::Undecided(UndecidedLine { line, reason: reason.into() })
    }

    /// The fault of the line on which an answer says that a limit has cut it off.
    pub fn cut_off(line: usize) -> Fault {
        Fault::undecided(line, "a limit has cut this off, so it does not show how it ends")
    }

    /// `question` could not be settled, as the search met `limit`.
    pub fn at_limit(line: usize, question: &str, limit: Limit) -> Fault {
        Fault::undecided(line, format!("it is not known {question}: {}", limit.reason().fact()))
    }
}

impl From<Diagnostic> for Fault {
    fn from(error: Diagnostic) -> Fault {
        Fault::Unreadable(error)
    }
}

impl From<Mistake> for Fault {
    fn from(mistake: Mistake) -> Fault {
        Fault::Wrong(mistake)
    }
}

pub struct Mistake {
    pub line: usize,
    pub kind: MistakeKind,
    /// What the rule requires, without giving the rest away.
    pub reason: String,
    /// The line as it should be.
    pub correction: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MistakeKind {
    OtherProgram,
    TwoSteps,
    WrongOrder,
    Arithmetic,
    Store,
    WrongRule,
    MissingPremise,
    ExtraPremise,
    PremiseOrder,
    WrongPremise,
    SideCondition,
    StoppedEarly,
    NoStep,
    WrongResult,
    WrongArrow,
    WrongCount,
    Environment,
    Types,
    Results,
    NotFresh,
    Generalisation,
    Brackets,
    EarlySubstitution,
    Capture,
    EndsInSkip,
    Skipped,
    Unnamed,
    MissingCase,
    ForgottenRule,
    NotSmaller,
    Circular,
    NameNotNew,
    DoesNotFollow,
    StopsShort,
    NoSuchCases,
}

impl MistakeKind {
    pub fn name(self) -> &'static str {
        match self {
            MistakeKind::MissingCase => "a case is missing",
            MistakeKind::ForgottenRule => "an inversion forgets a rule",
            MistakeKind::NotSmaller => "the hypothesis does not apply",
            MistakeKind::Circular => "circular reasoning",
            MistakeKind::NameNotNew => "a name is not new",
            MistakeKind::DoesNotFollow => "a fact does not follow",
            MistakeKind::StopsShort => "a case stops short",
            MistakeKind::NoSuchCases => "no such cases",
            MistakeKind::OtherProgram => "starts from another program",
            MistakeKind::TwoSteps => "two steps in one",
            MistakeKind::WrongOrder => "wrong order of evaluation",
            MistakeKind::Arithmetic => "wrong arithmetic",
            MistakeKind::Store => "the store is not updated rightly",
            MistakeKind::WrongRule => "wrong rule",
            MistakeKind::MissingPremise => "a premise is missing",
            MistakeKind::ExtraPremise => "an extra premise",
            MistakeKind::PremiseOrder => "premises out of order",
            MistakeKind::WrongPremise => "wrong premise",
            MistakeKind::SideCondition => "a side condition fails",
            MistakeKind::StoppedEarly => "stopped early",
            MistakeKind::NoStep => "not a step",
            MistakeKind::WrongResult => "wrong result",
            MistakeKind::WrongArrow => "wrong arrow",
            MistakeKind::WrongCount => "wrong number of steps",
            MistakeKind::Environment => "the environment is not extended",
            MistakeKind::Types => "two types should agree",
            MistakeKind::Results => "two results should agree",
            MistakeKind::NotFresh => "a name is not fresh",
            MistakeKind::Generalisation => "wrong generalisation",
            MistakeKind::Brackets => "dropped brackets",
            MistakeKind::EarlySubstitution => "an argument is substituted before it is a value",
            MistakeKind::Capture => "a variable is captured",
            MistakeKind::EndsInSkip => "ends in skip",
            MistakeKind::Skipped => "steps are skipped",
            MistakeKind::Unnamed => "no rule is named",
        }
    }

    pub fn at(self, line: usize, reason: impl Into<String>) -> Mistake {
        Mistake { line, kind: self, reason: reason.into(), correction: None }
    }
}

impl Mistake {
    pub fn corrected(self, correction: impl ToString) -> Mistake {
        Mistake { correction: Some(correction.to_string()), ..self }
    }

    /// The kind, and then the reason.
    pub fn explanation(&self) -> String {
        format!("{}: {}", self.kind.name(), self.reason)
    }
}

/// The fault of a line that goes on from the end of a tree.
pub fn goes_no_further(line: usize) -> Fault {
    MistakeKind::NoStep.at(line, "nothing follows what this tree ends in").into()
}

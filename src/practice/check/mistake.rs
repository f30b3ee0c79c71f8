//! What can be wrong with an answer.

use crate::model::{Diagnostic, Limit};

/// Why an answer is not correct. One that cannot be read or decided is not wrong either.
pub enum Fault {
    Unreadable(Diagnostic),
    Wrong(Mistake),
    Undecided(Doubt),
}

/// A line that could be neither confirmed nor refuted.
pub struct Doubt {
    pub line: usize,
    pub reason: String,
}

impl Fault {
    pub fn undecided(line: usize, reason: impl Into<String>) -> Fault {
        Fault::Undecided(Doubt { line, reason: reason.into() })
    }

    /// For the line on which an answer says that a limit has cut it off.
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
    pub kind: Kind,
    /// What the rule requires, without giving the rest away.
    pub reason: String,
    /// The line as it should be.
    pub correction: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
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
}

impl Kind {
    pub fn name(self) -> &'static str {
        match self {
            Kind::OtherProgram => "starts from another program",
            Kind::TwoSteps => "two steps in one",
            Kind::WrongOrder => "wrong order of evaluation",
            Kind::Arithmetic => "wrong arithmetic",
            Kind::Store => "the store is not updated rightly",
            Kind::WrongRule => "wrong rule",
            Kind::MissingPremise => "a premise is missing",
            Kind::ExtraPremise => "an extra premise",
            Kind::PremiseOrder => "premises out of order",
            Kind::WrongPremise => "wrong premise",
            Kind::SideCondition => "a side condition fails",
            Kind::StoppedEarly => "stopped early",
            Kind::NoStep => "not a step",
            Kind::WrongResult => "wrong result",
            Kind::WrongArrow => "wrong arrow",
            Kind::WrongCount => "wrong number of steps",
            Kind::Environment => "the environment is not extended",
            Kind::Types => "two types should agree",
            Kind::Results => "two results should agree",
            Kind::NotFresh => "a name is not fresh",
            Kind::Generalisation => "wrong generalisation",
            Kind::Brackets => "dropped brackets",
            Kind::EarlySubstitution => "an argument is substituted before it is a value",
            Kind::Capture => "a variable is captured",
            Kind::EndsInSkip => "ends in skip",
            Kind::Skipped => "steps are skipped",
            Kind::Unnamed => "no rule is named",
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

/// For a line that goes on from the end of a tree.
pub fn goes_no_further(line: usize) -> Fault {
    Kind::NoStep.at(line, "nothing follows what this tree ends in").into()
}

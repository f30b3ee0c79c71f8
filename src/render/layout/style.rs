//! A [`Style`] holds the choices that a layout depends on.

use super::ruler::Ruler;
use crate::model::Judgement;
use crate::syntax::{Focus, Printer, Role, Text};

#[derive(Clone, Copy)]
pub struct Style {
    pub printer: Printer<'static>,
    pub ruler: Ruler,
    /// The width of the page, in the ruler's units.
    pub width: usize,
    /// The most lines in one part of a tree.
    pub height: usize,
    pub blank: Blank,
    pub stacking: Stacking,
}

/// How premises stand when there is no room for them side by side.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Stacking {
    /// Each premise is a part of its own, as one tree above another would be read as its premise.
    Cited,
    /// Small premises stay where they are, in boxes. On a phone most parts would be one bar
    /// otherwise.
    Boxed,
}

impl Style {
    pub fn new(printer: Printer<'static>, ruler: Ruler, width: usize) -> Style {
        Style {
            printer,
            ruler,
            width,
            height: 60,
            blank: Blank::Nothing,
            stacking: Stacking::Cited,
        }
    }

    pub fn cells(printer: Printer<'static>, width: usize) -> Style {
        Style::new(printer, Ruler::Cells, width)
    }
}

/// What a worksheet leaves for the student.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[cfg_attr(feature = "terminal", derive(clap::ValueEnum))]
pub enum Blank {
    #[cfg_attr(feature = "terminal", value(skip))]
    Nothing,
    Rules,
    Results,
    /// The cases of a proof
    Cases,
}

impl Blank {
    /// A gap to fill in, which is this many characters long.
    pub fn gap(characters: usize) -> Text {
        Text::of(&"_".repeat(characters), Role::Blank)
    }

    /// A gap for the name of a rule. It is longer on paper, as writing by hand takes more room.
    pub fn for_rule(ruler: Ruler) -> Text {
        Blank::gap(if ruler == Ruler::Cells { 7 } else { 9 })
    }

    /// A judgement with a gap for each result.
    pub fn result_of(judgement: &Judgement, printer: Printer, focus: Option<Focus>) -> Text {
        let mut line = Text::default();
        for token in printer.judgement(&judgement.goal(), [focus, None]).tokens() {
            match token {
                ("??", Role::Symbol, _) => _ = line.append(&Blank::gap(12)),
                _ => line.push(token),
            }
        }
        line
    }
}

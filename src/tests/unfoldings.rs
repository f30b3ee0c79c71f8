//! What `denote` prints is what `check` accepts, by the equations on the sheet.

use super::{random, rules, shared};
use crate::denotation::{EquationalCalculation, Meaning};
use crate::engine::{EngineSearch, Posed};
use crate::model::{Configuration, Source, Term};
use crate::practice::{Checked, MarkingTask, Rigour, check};
use crate::syntax::{Charset, Position, Program};

/// The verdict on the unfolding of `start` that has these `lines`.
fn marked(meaning: &Meaning, start: &Configuration, lines: &[String]) -> Checked {
    let denotation = || Ok((meaning.clone(), Term::Store(start.store().clone())));
    let posed = Posed::at(&meaning.rules, start);
    let task = MarkingTask {
        posed: &posed,
        relation: None,
        most: None,
        rigour: Rigour::Strict,
        denotation: Some(&denotation),
    };
    let answer = Source::new("answer", lines.join("\n= "));
    check(&meaning.rules, task, &answer, Charset::Unicode)
        .unwrap_or_else(|error| panic!("{}\n{}", error.brief(), answer.text))
}

#[test]
fn an_unfolding_checks_and_one_with_a_changed_number_does_not() {
    let mut changed = 0;
    for name in ["imp", "imp-break", "calc", "assign"] {
        let language = shared(name);
        for (index, start) in random(&rules(name), 31, 40, 9).into_iter().enumerate() {
            let program = Program::of_term(&Source::new("test", ""), start.term.clone().unwrap());
            let meaning = Meaning::of(&language, &EngineSearch, &program, None).unwrap();
            let calculation =
                EquationalCalculation::of(&meaning, &Term::Store(start.store().clone()), Some(5));
            if calculation.meaning.is_err() {
                continue;
            }
            let printer = language
                .printer([Charset::Unicode, Charset::Ascii][index % 2])
                .at(Position::Expression);
            let first = printer.term(&calculation.start).to_string();
            let later = calculation
                .lines
                .iter()
                .map(|line| format!("{}   by {}", printer.term(&line.expression), line.by.name()));
            let mut lines = Vec::from_iter([first].into_iter().chain(later));
            let verdict = marked(&meaning, &start, &lines);
            assert!(
                matches!(verdict, Checked::Correct(..)),
                "{:?}\n{}",
                verdict.words(true),
                lines.join("\n")
            );

            let line = 1 + index % calculation.lines.len();
            let text = printer.term(&calculation.lines[line - 1].expression).to_string();
            let is_number = |(at, c): &(usize, char)| {
                c.is_ascii_digit() && text[..*at].ends_with([' ', '(', '⟦'])
            };
            let Some((at, _)) = text.char_indices().find(is_number) else { continue };
            lines[line].insert_str(at, "97");
            let verdict = marked(&meaning, &start, &lines);
            assert!(
                matches!(&verdict, Checked::Wrong(mistake) if mistake.line == line + 1),
                "{:?}\n{}",
                verdict.words(true),
                lines.join("\n")
            );
            changed += 1;
        }
    }
    assert!(changed > 60, "only {changed} unfoldings were changed");
}

//! The spellings of courses swallow nothing: respelled, a plain program is the same program.

use super::rules;
use crate::engine::Generator;
use crate::model::{Name, Op, Source, Term};
use crate::syntax::Charset;

/// Words that are keywords in some course, or in every one.
const WORDS: [[&str; 3]; 6] = [
    ["x", "y", "z"],
    ["write", "var", "output"],
    ["read", "input", "abort"],
    ["program", "is", "pre"],
    ["inv", "upto", "tt"],
    ["Int", "TO", "lambda"],
];

#[test]
fn a_line_break_is_a_semicolon_whatever_the_variables_are_called() {
    for name in ["imp", "imp-plus", "imp-par", "cbv"] {
        let rules = rules(name);
        let (commands, mut generator) = (rules.start_sorts()[0], Generator::new(&rules, 15));
        for round in 0..300 {
            // `read` cannot be both a command and a name.
            let names = WORDS[round % WORDS.len()].map(Name::new);
            generator.variables = names.to_vec();
            let Some(body) = generator.term(commands, 2 + round as u32 % 14) else { continue };
            let body = body.well_paired();
            // A line that gives a name a function is a definition.
            let defines = body.subterms().any(
                |own| matches!(own.view(), Some((Op::ASSIGN, [_, a])) if a.op() == Some(Op::FUN)),
            );
            let is_used = |op: Op| body.subterms().any(|own| own.op() == Some(op));
            if names[0].as_str() == "read" && (is_used(Op::READ) || is_used(Op::ABORT)) || defines {
                continue;
            }
            let set = |x: &Name| Term::node(Op::ASSIGN, [Term::var(*x), Term::int(1)]);
            let program =
                names.iter().rfold(body.clone(), |rest, x| Term::node(Op::SEQ, [set(x), rest]));
            let printed = rules.printer(Charset::Ascii).term(&program).to_string();
            // Where functions are applied, a bracket at the start of a line goes on.
            let kept = if name == "cbv" { ";\n(" } else { "\n(" };
            let text = printed.replace("; (", "\0").replace("; ", "\n").replace('\0', kept) + " .";
            let read = rules
                .parse(&Source::new("test", &text))
                .unwrap_or_else(|error| panic!("{name}: {text}\n{error}"));
            assert_eq!(read.term, program, "{name}: {text}");
        }
    }
}

//! `premise check` checks one answer, or one from each student of a class.

use super::args::{CheckArgs, InputArgs};
use super::progress::Spinner;
use super::{Console, ExitReason};
use crate::files::{Asked, Marking, Request};
use crate::files::{read, shown};
use crate::induction::{Sketches, mark_proofs};
use crate::model::{Diagnostic, limits};
use crate::practice::{Checked, Rigour};
use crate::render::json::Json;
use crate::render::{Format, FrontMatter, ReportKind};
use crate::rules::Rules;
use crate::syntax::Charset;
use crate::syntax::Text;
use crate::validity::choose_solver;
use serde_json::{Map, Value, json};
use std::path::PathBuf;
use std::rc::Rc;

/// The result of checking one answer, which is an error if the answer cannot be read.
type Marked = Result<Checked, Diagnostic>;

pub fn check(args: &CheckArgs, console: &mut Console) -> anyhow::Result<ExitReason> {
    let target = console.target(ReportKind::Answer, "check")?;
    let has_program = args.text.is_none() && args.property.is_none();
    let (file, answers) = args.files.split_at(usize::from(has_program));
    if answers.is_empty() {
        return Err(Diagnostic::new("no answer was given")
            .hint("write `premise check FILE ANSWER`")
            .into());
    }
    choose_solver(args.solving.solver()?);
    let charset = if target.format == Format::Json { Charset::Ascii } else { target.charset };
    let (rules, marks) = match &args.property {
        Some(property) => marks_of_proofs(args, property, charset, console)?,
        None => marks_of_answers(args, file.first(), answers, charset, console)?,
    };
    console.inputs.extend(answers.iter().cloned());
    let only_error = if let [Err(error)] = &marks[..] { Some(error) } else { None };
    if let Some(error) = only_error
        && target.format != Format::Json
    {
        return Err(error.clone().into());
    }
    let names: Vec<_> = answers.iter().map(|path| shown(path)).collect();
    console.emit(|out| {
        if target.format == Format::Json {
            let mut json = Json::open(out, Some(&rules))?;
            // For a class, the top level is the first answer that is not correct.
            let worst =
                marks.iter().find(|mark| status(mark) != ExitReason::Good).unwrap_or(&marks[0]);
            fields(worst, args.reveal)
                .iter()
                .try_for_each(|(name, value)| json.field(name, value))?;
            let entry = |(path, mark): (&PathBuf, _)| {
                [("file".to_string(), json!(path.to_string_lossy()))]
                    .into_iter()
                    .chain(fields(mark, args.reveal))
                    .collect::<Map<_, _>>()
            };
            json.list("answers", answers.iter().zip(&marks).map(entry))?;
            return json.close();
        }
        target.document(out, &FrontMatter::default(), |document| match &marks[..] {
            [only] => words(only, args.reveal).iter().try_for_each(|line| document.say(line)),
            _ => {
                let row = |(name, mark): (_, &Marked)| {
                    let mut words = words(mark, args.reveal);
                    if let Ok(Checked::Correct(_, omissions)) = mark {
                        words.extend(omissions.summary());
                    }
                    (String::as_str(name), Text::prose(&words.join("; ")))
                };
                document.fields(&names.iter().zip(&marks).map(row).collect::<Vec<_>>())
            }
        })
    })?;
    if let Some(error) = only_error {
        console.report(error);
    }
    // An answer that cannot be read needs the teacher most.
    let statuses = marks.iter().map(status);
    Ok(statuses
        .max_by_key(|status| (*status == ExitReason::Misuse, *status))
        .unwrap_or(ExitReason::Good))
}

/// The marks of `answers` about the program of `file`, or of `-e`, with the rules of that program.
fn marks_of_answers(
    args: &CheckArgs,
    file: Option<&PathBuf>,
    answers: &[PathBuf],
    charset: Charset,
    console: &mut Console,
) -> anyhow::Result<(Rc<Rules>, Vec<Marked>)> {
    let input = InputArgs { file: file.cloned(), text: args.text.clone() };
    let loaded = console.open(&Request { asked: Asked::Answer, ..console.required(&input)? })?;
    let judgement = args.judgement.as_deref();
    judgement.map(|name| loaded.require_judgement(name)).transpose()?;
    let rigour = if args.strict { Rigour::Strict } else { Rigour::Lenient };
    let marking = Marking { judgement, rigour, charset, most: console.most(limits::TRACE_STEPS) };
    let mark = |path: &PathBuf| loaded.mark(&read(path)?, marking);
    let marks = Spinner::during("checking", "", |_| answers.iter().map(mark).collect());
    Ok((loaded.rules.clone(), marks))
}

/// The mark of each file as a proof of `property`, with the rules that state it.
fn marks_of_proofs(
    args: &CheckArgs,
    property: &str,
    charset: Charset,
    console: &mut Console,
) -> anyhow::Result<(Rc<Rules>, Vec<Marked>)> {
    let name = console.options.rules.clone().ok_or_else(|| {
        Diagnostic::new("no rule set was named")
            .hint(format!("write `premise check --rules FILE --property {property} PROOF`"))
    })?;
    let rules = console.load_rules(&name)?;
    let sketches = if args.sketch { Sketches::FilledIn } else { Sketches::Refused };
    let answers = args.files.iter().map(|path| read(path)).collect();
    let marks = Spinner::during("checking", "", |_| {
        mark_proofs(&rules, property, answers, sketches, charset)
    })?;
    Ok((Rc::new(rules), marks))
}

fn status(mark: &Marked) -> ExitReason {
    match mark {
        Ok(Checked::Correct(..)) => ExitReason::Good,
        Ok(Checked::Wrong(_)) => ExitReason::Bad,
        Ok(Checked::Undecided(_)) => ExitReason::Unknown,
        Err(_) => ExitReason::Misuse,
    }
}

/// The lines of text that report `mark`. They give the right line too if `reveals` is set.
fn words(mark: &Marked, reveals: bool) -> Vec<String> {
    match mark {
        Ok(checked) => checked.words(reveals),
        Err(error) => vec![format!("unreadable: {}", error.brief())],
    }
}

/// The JSON fields that report `mark`. They give the right line too if `reveals` is set.
fn fields(mark: &Marked, reveals: bool) -> Map<String, Value> {
    let (verdict, line, reason, mistake) = match mark {
        Ok(Checked::Correct(..)) => ("correct", None, None, None),
        Ok(Checked::Wrong(mistake)) => {
            ("wrong", Some(mistake.line), Some(mistake.explanation()), Some(mistake))
        }
        Ok(Checked::Undecided(doubt)) => {
            ("undecided", Some(doubt.line), Some(doubt.reason.clone()), None)
        }
        Err(error) => ("unreadable", error.line(), Some(error.message.clone()), None),
    };
    let kind = mistake.map(|mistake| mistake.kind.name());
    let correction = match mistake {
        Some(mistake) if reveals => mistake.correction.as_ref(),
        _ => None,
    };
    let omitted = |index: usize| match mark {
        Ok(Checked::Correct(_, omissions)) => json!(omissions.lines()[index]),
        _ => Value::Null,
    };
    let all = [
        ("verdict", json!(verdict)),
        ("line", json!(line)),
        ("reason", json!(reason)),
        ("kind", json!(kind)),
        ("correction", json!(correction)),
        ("skipped", omitted(0)),
        ("unnamed", omitted(1)),
    ];
    all.into_iter().map(|(name, value)| (name.to_string(), value)).collect()
}

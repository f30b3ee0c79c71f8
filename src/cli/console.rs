//! A [`Console`] holds what every command shares: the global flags, the inputs that were read, and
//! where results and errors go.

use super::args::{InputArgs, Options};
use super::progress::{Spinner, is_dumb};
use crate::files::{
    LoadedProgram, ProgramOrigin, Request, RuleSet, ignore_broken_pipe, refuse_to_overwrite_edits,
    save,
};
use crate::model::{Diagnostic, Judgement};
use crate::render::{
    Blank, Colour, DocumentExtent, Format, Listing, Medium, Report, ReportKind, Target,
};
use crate::rules::Rules;
use crate::syntax::{Charset, Naming};
use crate::system::signals;
use anyhow::Result;
use clap::ColorChoice;
use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::{Path, PathBuf};

pub struct Console {
    pub options: Options,
    /// The files read so far, which are never written over.
    pub inputs: Vec<PathBuf>,
}

impl Console {
    pub fn new(mut options: Options) -> Console {
        options.output.take_if(|path| path == Path::new("-"));
        Console { options, inputs: Vec::new() }
    }

    /// The request for the program that `input` names, or `None` if it names none.
    pub fn request(&self, input: &InputArgs) -> Option<Request> {
        let origin = input
            .text
            .clone()
            .map(ProgramOrigin::Text)
            .or(input.file.as_deref().map(ProgramOrigin::of))?;
        Some(self.request_for(origin))
    }

    /// The request for the program at `origin`, under the global flags.
    pub fn request_for(&self, origin: ProgramOrigin) -> Request {
        Request {
            rules: self.options.rules.clone().map(RuleSet::Named),
            store: self.options.store.clone(),
            input: self.options.numbers.clone(),
            unset: self.options.unset,
            naming: if self.options.letters { Naming::Letters } else { Naming::Words },
            is_triple: self.options.hoare,
            ..Request::new(origin)
        }
    }

    /// The request for the program whose goal under `rules` is `goal`.
    pub fn request_of(&self, rules: &Rules, goal: &Judgement) -> Request {
        let printer = rules.printer(Charset::Ascii);
        let start = goal.from.configuration();
        if !rules.notation.is_transition(goal.relation) {
            return self
                .request_for(ProgramOrigin::Text(printer.judgement(goal, [None; 2]).to_string()));
        }
        let text = start.term.iter().map(|term| printer.term(term).to_string()).collect();
        Request {
            store: Some(printer.store(start.store()).to_string()),
            ..self.request_for(ProgramOrigin::Text(text))
        }
    }

    /// The request for the program that `input` names. It fails if `input` names none.
    pub fn required(&self, input: &InputArgs) -> Result<Request, Diagnostic> {
        let hint = "name a file or a bundled example, or write -e 'x := 1'; - reads standard input";
        self.request(input).ok_or_else(|| Diagnostic::new("no program was given").hint(hint))
    }

    pub fn load(&mut self, input: &InputArgs) -> Result<LoadedProgram> {
        self.open(&self.required(input)?)
    }

    /// Loads the program of `request`, prints its warnings, and notes the files that were read.
    pub fn open(&mut self, request: &Request) -> Result<LoadedProgram> {
        let loaded = request.load()?;
        for warning in &loaded.warnings {
            self.report(warning);
        }
        self.inputs.extend(loaded.inputs.iter().cloned());
        Ok(loaded)
    }

    pub fn load_rules(&mut self, name: &str) -> Result<Rules> {
        let (rules, warnings, inputs) = Request::load_rules(name, self.options.unset)?;
        for warning in &warnings {
            self.report(warning);
        }
        self.inputs.extend(inputs);
        Ok(rules)
    }

    /// The rules that `--rules` names, or else the built-in `imp`.
    pub fn rules_to_practise(&mut self) -> Result<Rules> {
        if let Some(name) = self.options.rules.clone() {
            return self.load_rules(&name);
        }
        let rules = crate::rules::builtin::load("imp")?;
        Ok(Rules { unset: self.options.unset.unwrap_or(rules.unset), ..rules })
    }

    /// `--max-steps`, or else `default`. `None` is no limit.
    pub fn most(&self, default: u64) -> Option<u64> {
        match self.options.max_steps.unwrap_or(default) {
            0 => None,
            most => Some(most),
        }
    }

    pub fn charset(&self) -> Charset {
        if self.options.ascii { Charset::Ascii } else { Charset::Unicode }
    }

    pub fn colour(&self, is_terminal: bool) -> Colour {
        // An old Windows console must be asked to understand the codes, and may refuse.
        let is_understood = anstyle_query::windows::enable_ansi_colors() != Some(false)
            || anstyle_query::term_supports_ansi_color();
        let is_wanted = is_terminal && is_understood && !is_dumb() && !anstyle_query::no_color();
        match self.options.color {
            ColorChoice::Always => Colour::On,
            ColorChoice::Auto if is_wanted => Colour::On,
            _ => Colour::Off,
        }
    }

    fn writes_to_terminal(&self) -> bool {
        self.options.output.is_none() && io::stdout().is_terminal()
    }

    /// Whether there is a screen and a keyboard. With the program on standard input, keys come
    /// from the terminal itself.
    pub fn is_interactive(&self, request: Option<&Request>) -> bool {
        let reads_keys = io::stdin().is_terminal()
            || request.is_some_and(|request| request.origin == ProgramOrigin::Stdin);
        self.writes_to_terminal() && reads_keys && self.options.format.is_none() && !is_dumb()
    }

    /// How to show `subject`, by the flags. It fails if a flag makes no sense for `command`.
    pub fn target(&self, subject: ReportKind, command: &str) -> Result<Target> {
        let format = self.format(subject)?;
        subject.require(format, &format!("the result of `{command}`"))?;
        if let Some((flag, hint)) = self.misplaced_flag(subject, format) {
            let message = format!("{flag} does not apply to `{command}` as {}", format.name());
            return Err(Diagnostic::new(message).hint(hint).into());
        }
        let Options { blank, latex_style, fragment, slides, width, .. } = self.options;
        let columns =
            if matches!(format, Format::Text | Format::Outline) { self.columns() } else { None };
        let width = width.map(|width| width as usize).or(columns);
        let usual = Target::new(format, subject, self.charset());
        let target = Target {
            width,
            colour: self.colour(self.writes_to_terminal()),
            blank: blank.unwrap_or(usual.blank),
            latex_style,
            medium: if slides { Medium::Slides } else { Medium::Paper },
            extent: if fragment { DocumentExtent::Fragment } else { DocumentExtent::Whole },
            ..usual
        };
        if format == Format::Pdf {
            if self.writes_to_terminal() {
                let error = Diagnostic::new("a PDF cannot be shown in a terminal");
                return Err(error.hint("name its file: -o tree.pdf").into());
            }
            target.typesetters()?;
        }
        Ok(target)
    }

    /// Refuses any other format for a `command` that prints one kind of file as it is. Such a file
    /// may have one of these `extensions`, or that of text.
    pub fn require_verbatim(&self, command: &str, extensions: &[&str]) -> Result<()> {
        let output = self.options.output.as_deref();
        let extension = output.and_then(Path::extension).unwrap_or_default();
        let is_usual = extensions.iter().any(|usual| extension.eq_ignore_ascii_case(usual));
        let is_text = match self.options.format {
            None if is_usual => true,
            _ => self.format(ReportKind::Answer).is_ok_and(|format| format == Format::Text),
        };
        let (flag, hint) = match self.misplaced_flag(ReportKind::Answer, Format::Text) {
            Some((flag, _)) => (flag.to_string(), "leave the flag out".to_string()),
            None if is_text => return Ok(()),
            None => (
                match self.options.format {
                    Some(format) if format != Format::Text => format!("--format {}", format.name()),
                    _ => format!("the extension .{}", extension.display()),
                },
                format!("it writes only plain text, as in `-o NAME.{}`", extensions[0]),
            ),
        };
        Err(Diagnostic::new(format!("{flag} does not apply to `{command}`")).hint(hint).into())
    }

    /// `--format`, or else what the output file's extension says.
    fn format(&self, subject: ReportKind) -> Result<Format, Diagnostic> {
        let by_extension = self.options.output.as_deref().map(Format::of_path);
        match (self.options.format, by_extension) {
            // Any other file can at least be opened, whatever text it holds.
            (Some(format), Some(Ok(Format::Pdf))) if format != Format::Pdf => {
                let message = format!("--format {} does not make a PDF", format.name());
                Err(Diagnostic::new(message).hint(format!(
                    "name a .{} file, or leave the flag out; --latex-style makes a PDF by LaTeX",
                    format.extension()
                )))
            }
            (Some(format), _) => Ok(format),
            (None, Some(by_extension)) => by_extension.map_err(|error| {
                error.usage(format!(
                    "use one of {}; or keep the name, and add --format text",
                    subject.extensions().join(", ")
                ))
            }),
            (None, None) => Ok(Format::Text),
        }
    }

    /// The width of the terminal that is written to, unless it is too narrow to be real.
    fn columns(&self) -> Option<usize> {
        if !self.writes_to_terminal() {
            return None;
        }
        let (columns, _) = crossterm::terminal::size().ok()?;
        (columns >= 20).then_some(usize::from(columns))
    }

    /// A flag that was given and does nothing here, with a hint.
    fn misplaced_flag(&self, subject: ReportKind, format: Format) -> Option<(&str, &str)> {
        let Options { blank, latex_style, fragment, slides, .. } = self.options;
        let has_worksheet = !matches!(subject, ReportKind::Answer | ReportKind::Syntax)
            && !matches!(format, Format::Json | Format::Dot);
        if latex_style.is_some() && !matches!(format, Format::Latex | Format::Pdf) {
            Some(("--latex-style", "add --format latex"))
        } else if fragment && !matches!(format, Format::Latex | Format::Typst) {
            Some(("--fragment", "add --format latex or --format typst"))
        } else if slides && subject != ReportKind::Derivations {
            Some(("--slides", "slides are made by trace, derive and prove"))
        } else if slides && !matches!(format, Format::Latex | Format::Typst | Format::Pdf) {
            Some(("--slides", "add --format latex, typst or pdf, or name such a file with -o"))
        } else if blank.is_some() && !has_worksheet {
            let hint = "worksheets are made by trace, derive, graph, denote, prove, rules and \
                        exercise, in any format but json and dot";
            Some(("--blank", hint))
        } else if blank == Some(Blank::Cases) && subject != ReportKind::Proofs {
            Some(("--blank", "write `--blank rules` or `--blank results`"))
        } else {
            None
        }
    }

    /// Emits `report`, which is about the `loaded` program.
    pub fn show(&self, report: Report, target: &Target, loaded: &LoadedProgram) -> Result<()> {
        let listing = Listing { name: loaded.name(), text: &loaded.program.source.text };
        self.emit(|out| report.write(out, target, &loaded.rules, Some(listing)))
    }

    /// Sends what `write` produces to the output file, or else to standard output. A closed pipe
    /// stops the writing, and is no error.
    pub fn emit(&self, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
        if self.options.output.is_some() || self.options.format == Some(Format::Pdf) {
            signals::watch()?;
        }
        if let Some(path) = &self.options.output {
            let _progress = Spinner::start("writing", "");
            return Ok(save(path, &self.inputs, write)?);
        }
        let mut out = BufWriter::with_capacity(1 << 16, io::stdout().lock());
        let written = ignore_broken_pipe(write(&mut out).and_then(|()| out.flush()));
        written.map_err(|error| error.downcast::<Diagnostic>().map_or_else(Into::into, Into::into))
    }

    /// Emits a text that is there to be edited. An earlier copy may hold the user's work by now, so
    /// a file with other contents is not replaced.
    pub fn emit_copy(&self, text: &str) -> Result<()> {
        if let Some(path) = &self.options.output {
            refuse_to_overwrite_edits(path, text.as_bytes())?;
        }
        self.emit(|out| out.write_all(text.as_bytes()))
    }

    /// Prints `diagnostic` on standard error.
    pub fn report(&self, diagnostic: &Diagnostic) {
        let text = match self.colour(io::stderr().is_terminal()) {
            Colour::On => diagnostic.coloured(),
            Colour::Off => diagnostic.to_string(),
        };
        // With standard error closed there is nobody left to tell.
        let _ = writeln!(io::stderr(), "{text}");
    }
}

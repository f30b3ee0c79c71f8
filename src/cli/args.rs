//! Declares the commands and their flags. The doc comments that clap reads are the help text.

use crate::denotation::VariableRange;
use crate::files::ProgramOrigin;
use crate::model::{Unset, limits};
use crate::render::{Blank, Format, LatexStyle};
use clap::{ArgMatches, Args, ColorChoice, FromArgMatches, Parser, Subcommand};
use std::collections::BTreeMap;
use std::path::PathBuf;

const EXAMPLES: &str = "\
Examples:
  premise                                    pick a bundled example, or type a program
  premise foo_bar                            step through the example called foo_bar
  premise run -e 'x := 6 * 7'
  premise trace factorial --trees --steps 1..3
  premise derive factorial -o tree.tex
  premise derive --rules ml --judgement typing -e 'fun x -> x'
  premise graph lattice
  premise denote countdown --iterates 6 --over x=0..5
  premise prove gauss
  premise check foo_bar answer.txt
  premise build --rules logic -e 'p /\\ q -> q /\\ p'
  premise exercise --seed 7 --steps 8..14 --using WHILE,IF-T --solutions

Exit codes:
  0 final, proved, equivalent, correct       2 bad input or usage
  1 stuck, diverges, refuted, wrong          3 a limit was reached, or undecided";

/// Step through a program's semantics, with the proof tree of every step.
#[derive(Parser)]
#[command(name = "premise", version, after_help = EXAMPLES, max_term_width = 100)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Option<CliCommand>,
    #[command(flatten)]
    pub step: StepArgs,
    #[command(flatten)]
    pub options: Options,
}

#[derive(Subcommand)]
pub enum CliCommand {
    /// Step forward and back through a program (the default)
    Step(StepArgs),
    /// Take small steps to the end; print the result and the number of steps
    Run(RunArgs),
    /// Print every configuration with its rules
    Trace(TraceArgs),
    /// Print the derivation of a goal: a big step, a typing, or any other judgement
    Derive(DeriveArgs),
    /// Explore every reachable configuration; say if it is deterministic and confluent
    Graph(InputArgs),
    /// Print the denotation, equation by equation, or the table of a loop's iterates
    Denote(DenoteArgs),
    /// Prove a Hoare triple from its invariants
    Prove(ProveArgs),
    /// Say whether two commands are equivalent
    Equiv(EquivArgs),
    /// Check a typed trace or derivation, or one from each student
    Check(CheckArgs),
    /// Build a derivation by hand, rule by rule
    Build(BuildArgs),
    /// Practise: find the redex, write the next configuration, build the tree
    Quiz(QuizArgs),
    /// Generate small programs to trace by hand, or goals to derive
    Exercise(ExerciseArgs),
    /// List the rule sets; typeset one, print its file, test it, or prove its claims
    Rules(RulesArgs),
    /// Draw the abstract syntax tree
    Ast(InputArgs),
    /// List the bundled programs, or print one
    Examples { name: Option<String> },
    /// Print a shell's completion script
    Completions { shell: clap_complete::Shell },
    /// Print the manual page, in roff
    Man,
}

#[derive(Args)]
pub struct InputArgs {
    /// A program: a file, a bundled example's name, or - for standard input
    pub file: Option<PathBuf>,
    /// The program's text, in place of FILE
    #[arg(
        short = 'e',
        long = "expression",
        value_name = "TEXT",
        allow_hyphen_values = true,
        conflicts_with = "file"
    )]
    pub text: Option<String>,
}

#[derive(Args)]
pub struct StepArgs {
    #[command(flatten)]
    pub input: InputArgs,
    /// Show the program under these rules too, side by side
    #[arg(long, value_name = "NAME|PATH")]
    pub beside: Option<String>,
}

#[derive(Args)]
pub struct RunArgs {
    #[command(flatten)]
    pub input: InputArgs,
    /// Run each term of the file by itself, and print one result a line
    #[arg(long)]
    pub each_line: bool,
}

#[derive(Args)]
pub struct TraceArgs {
    #[command(flatten)]
    pub input: InputArgs,
    /// Draw each step's derivation
    #[arg(long)]
    pub trees: bool,
    /// Only these steps, both ends included: 3..7, 3.., ..7 or 3
    #[arg(long, value_name = "A..B", value_parser = parse_step_range)]
    pub steps: Option<StepRange>,
}

#[derive(Args)]
pub struct DeriveArgs {
    #[command(flatten)]
    pub input: InputArgs,
    /// The judgement to derive of a bare program [default: big-step, else the first with a start]
    #[arg(long, value_name = "NAME")]
    pub judgement: Option<String>,
    /// List the different results of the goal, in place of one derivation
    #[arg(long)]
    pub all: bool,
}

#[derive(Args)]
pub struct DenoteArgs {
    #[command(flatten)]
    pub input: InputArgs,
    /// Tabulate the first loop's iterates, up to this one [default with --over: 6]
    #[arg(long, value_name = "N")]
    #[arg(value_parser = clap::value_parser!(u64).range(..=limits::ITERATES as u64))]
    pub iterates: Option<u64>,
    /// The stores of the table, both ends included [default: the test's first variable, 0..5]
    #[arg(long, value_name = "x=A..B", value_delimiter = ',')]
    pub over: Vec<VariableRange>,
}

#[derive(Args)]
pub struct ProveArgs {
    #[command(flatten)]
    pub input: InputArgs,
    /// Print the obligations as SMT-LIB, and do not solve them
    #[arg(long, conflicts_with = "format")]
    pub smt: bool,
    #[command(flatten)]
    pub solving: SolvingArgs,
}

#[derive(Args)]
pub struct EquivArgs {
    #[command(flatten)]
    pub origins: OrderedOrigins,
    #[command(flatten)]
    pub solving: SolvingArgs,
}

/// Files and texts in the order in which they were typed, which clap's derive does not keep.
pub struct OrderedOrigins(pub Vec<ProgramOrigin>);

#[derive(Args)]
struct FilesAndTexts {
    /// The two commands, unless -e gives them
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    /// A command's text, in place of a FILE
    #[arg(short = 'e', long = "expression", value_name = "TEXT", allow_hyphen_values = true)]
    texts: Vec<String>,
}

impl FromArgMatches for OrderedOrigins {
    fn from_arg_matches(matches: &ArgMatches) -> Result<OrderedOrigins, clap::Error> {
        let FilesAndTexts { files, texts } = FilesAndTexts::from_arg_matches(matches)?;
        let places = |id| matches.indices_of(id).into_iter().flatten();
        let files = places("files").zip(files.iter().map(|path| ProgramOrigin::of(path)));
        let texts = places("texts").zip(texts.into_iter().map(ProgramOrigin::Text));
        Ok(OrderedOrigins(BTreeMap::from_iter(files.chain(texts)).into_values().collect()))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        OrderedOrigins::from_arg_matches(matches).map(|origins| *self = origins)
    }
}

impl Args for OrderedOrigins {
    fn augment_args(command: clap::Command) -> clap::Command {
        FilesAndTexts::augment_args(command)
    }

    fn augment_args_for_update(command: clap::Command) -> clap::Command {
        FilesAndTexts::augment_args_for_update(command)
    }
}

#[derive(Args)]
pub struct SolvingArgs {
    /// The SMT solver [default: z3, else cvc5, from the PATH]
    #[arg(long, value_name = "NAME|PATH")]
    pub solver: Option<PathBuf>,
    /// How long the solver may take for each question
    #[arg(long, value_name = "SECONDS", default_value_t = 5)]
    #[arg(value_parser = clap::value_parser!(u32).range(1..=86_400))]
    pub timeout: u32,
}

#[derive(Args)]
pub struct CheckArgs {
    /// The program, unless -e gives it, and then the answers
    #[arg(value_name = "FILE ANSWER", required = true)]
    pub files: Vec<PathBuf>,
    /// The program's text, in place of FILE
    #[arg(short = 'e', long = "expression", value_name = "TEXT", allow_hyphen_values = true)]
    pub text: Option<String>,
    /// Take only an answer for this judgement [default: any that the program is a goal of]
    #[arg(long, value_name = "NAME")]
    pub judgement: Option<String>,
    /// Take each file for a written proof of this property of --rules
    #[arg(long, value_name = "NAME", conflicts_with_all = ["text", "judgement", "strict"])]
    pub property: Option<String>,
    /// Let the search do the cases that a proof calls similar
    #[arg(long, requires = "property")]
    pub sketch: bool,
    /// Want every step, and the name of a rule for each
    #[arg(long)]
    pub strict: bool,
    /// Show the right line as well
    #[arg(long)]
    pub reveal: bool,
    #[command(flatten)]
    pub solving: SolvingArgs,
}

#[derive(Args)]
pub struct BuildArgs {
    #[command(flatten)]
    pub input: InputArgs,
    /// The judgement to derive of a bare program [default: as for derive, else small-step]
    #[arg(long, value_name = "NAME")]
    pub judgement: Option<String>,
    /// Go on with a tree that was saved, in place of a program
    #[arg(long, value_name = "PATH", conflicts_with_all = ["file", "text", "judgement"])]
    pub resume: Option<PathBuf>,
    #[command(flatten)]
    pub solving: SolvingArgs,
}

#[derive(Args)]
pub struct QuizArgs {
    #[command(flatten)]
    pub input: InputArgs,
    /// Build the big-step tree instead
    #[arg(long)]
    pub big_step: bool,
    /// Build the tree of this judgement instead
    #[arg(long, value_name = "NAME", conflicts_with = "big_step")]
    pub judgement: Option<String>,
    /// With no FILE, the seed of the generated program [default: a new one each time]
    #[arg(long)]
    pub seed: Option<u64>,
}

#[derive(Args)]
pub struct ExerciseArgs {
    /// The same seed gives the same sheet
    #[arg(long, default_value_t = 1)]
    pub seed: u64,
    /// How many exercises
    #[arg(long, default_value_t = 5)]
    #[arg(value_parser = clap::value_parser!(u64).range(1..=limits::EXERCISES))]
    pub count: u64,
    /// The judgement to practise [default: small-step, else the first with a start]
    #[arg(long, value_name = "NAME")]
    pub judgement: Option<String>,
    /// How many of them have no derivation, or get stuck
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub underivable: u64,
    /// How many steps each run takes, or how many rules each derivation has, both ends included
    #[arg(long, visible_alias = "size", value_name = "A..B")]
    #[arg(default_value = "4..8", value_parser = parse_step_range)]
    pub steps: StepRange,
    /// Rules that each must use
    #[arg(long, value_name = "RULES", value_delimiter = ',')]
    pub using: Vec<String>,
    /// Add the traces or the derivations
    #[arg(long)]
    pub solutions: bool,
}

#[derive(Args)]
pub struct RulesArgs {
    /// A built-in rule set, or a rule file
    #[arg(value_name = "NAME|PATH")]
    pub name: Option<String>,
    /// Print the rule file itself, to copy and edit
    #[arg(long, conflicts_with = "test")]
    pub source: bool,
    /// Try the file's properties or run random programs, and report the smallest fault
    #[arg(long)]
    pub test: bool,
    /// Prove or refute the file's properties, or only the one of this name
    #[arg(long, value_name = "NAME", conflicts_with_all = ["source", "test"])]
    pub prove: Option<Option<String>>,
    /// The seed of the random programs
    #[arg(long, default_value_t = 1, requires = "test")]
    pub seed: u64,
    /// How many random programs to run [default: 3000], or cases of each property, however long
    /// that takes [default: 20000, within 7 s]
    #[arg(long, requires = "test")]
    pub count: Option<u32>,
}

#[derive(Args)]
#[command(next_help_heading = "Options for every command")]
pub struct Options {
    /// The rule set [default: the file's header, else its extension, else imp]
    #[arg(long, global = true, value_name = "NAME|PATH")]
    pub rules: Option<String>,
    /// The first store, such as 'x=1,y=-2'
    #[arg(long, global = true)]
    pub store: Option<String>,
    /// The numbers that the program reads, such as 3,4
    #[arg(long = "input", global = true, value_name = "NUMBERS", allow_hyphen_values = true)]
    pub numbers: Option<String>,
    /// Take every letter for a name, as in λxy.yx
    #[arg(long, global = true)]
    pub letters: bool,
    /// What reading an unset variable does
    #[arg(long, global = true)]
    pub unset: Option<Unset>,
    /// Read the program as {P} c {Q}, whatever its extension
    #[arg(long, global = true)]
    pub hoare: bool,
    /// The most steps to take; 0 is no limit
    #[arg(long, global = true, value_name = "N")]
    pub max_steps: Option<u64>,
    /// [default: from the extension of -o, else text]
    #[arg(long, global = true)]
    pub format: Option<Format>,
    /// Write to this file, whole or not at all
    #[arg(short, long, global = true, value_name = "PATH")]
    pub output: Option<PathBuf>,
    /// Fit to this many columns [default: the terminal's]
    #[arg(long, global = true, value_name = "N")]
    #[arg(value_parser = clap::value_parser!(u32).range(20..=1_000_000))]
    pub width: Option<u32>,
    /// The package that draws the trees in LaTeX [default: bussproofs]
    #[arg(long, global = true, value_name = "PACKAGE")]
    pub latex_style: Option<LatexStyle>,
    /// Write only the part of a LaTeX or Typst document to paste into another
    #[arg(long, global = true)]
    pub fragment: bool,
    /// Reveal a tree or a trace one step a slide, in LaTeX (beamer), Typst or PDF
    #[arg(long, global = true)]
    pub slides: bool,
    /// Make a worksheet, with gaps for these
    #[arg(long, global = true, value_name = "WHAT")]
    #[arg(num_args = 0..=1, default_missing_value = "cases")]
    pub blank: Option<Blank>,
    /// Use no symbols beyond ASCII
    #[arg(long, global = true)]
    pub ascii: bool,
    /// When to use colour; auto honours NO_COLOR
    #[arg(long, global = true, value_name = "WHEN", default_value = "auto")]
    pub color: ColorChoice,
}

/// A range of steps, with both ends included.
#[derive(Clone, Copy, Default)]
pub struct StepRange {
    pub first: u64,
    pub last: Option<u64>,
}

fn parse_step_range(text: &str) -> Result<StepRange, String> {
    let (low, high) = text.split_once("..=").or(text.split_once("..")).unwrap_or((text, text));
    let bound = |text: &str| match text.trim() {
        "" => Ok(None),
        number => number.parse().map(Some),
    };
    match (bound(low).map(|first| first.unwrap_or(0)), bound(high)) {
        (Ok(first), Ok(last)) if last.is_none_or(|last| first <= last) => {
            Ok(StepRange { first, last })
        }
        (Ok(_), Ok(_)) => Err("the range ends before it starts".into()),
        _ => Err("write a range of steps such as 3..7".into()),
    }
}

//! The command line: one file for each command.

mod args;
mod ast;
mod build;
mod check;
mod console;
mod denote;
mod derive;
mod equiv;
mod examples;
mod exercise;
mod graph;
mod progress;
mod prove;
mod quiz;
mod rules;
mod run;
mod shell;
mod status;
mod step;
mod trace;

use crate::model::Diagnostic;
use args::{Cli, Command};
use clap::{CommandFactory, Parser};
use console::Console;
use status::Status;
use std::process::ExitCode;

pub fn main() -> ExitCode {
    let Cli { command, step, options } = Cli::parse();
    let mut console = Console::new(options);
    let status = match dispatch(command.unwrap_or(Command::Step(step)), &mut console) {
        Ok(status) => status,
        Err(error) => {
            let error =
                error.downcast().unwrap_or_else(|other| Diagnostic::new(format!("{other:#}")));
            console.report(&error);
            Status::Misuse
        }
    };
    ExitCode::from(status as u8)
}

fn dispatch(command: Command, console: &mut Console) -> anyhow::Result<Status> {
    match command {
        Command::Step(args) => step::step(args, console),
        Command::Run(args) => run::run(&args, console),
        Command::Trace(args) => trace::trace(&args, console),
        Command::Derive(args) => derive::derive(&args, console),
        Command::Graph(input) => graph::graph(&input, console),
        Command::Denote(args) => denote::denote(&args, console),
        Command::Prove(args) => prove::prove(&args, console),
        Command::Equiv(args) => equiv::equiv(&args, console),
        Command::Check(args) => check::check(&args, console),
        Command::Build(args) => build::build(&args, console),
        Command::Quiz(args) => quiz::quiz(&args, console),
        Command::Exercise(args) => exercise::exercise(args, console),
        Command::Rules(args) => rules::rules(&args, console),
        Command::Ast(input) => ast::ast(&input, console),
        Command::Examples { name } => examples::examples(name.as_deref(), console),
        Command::Completions { shell } => {
            let extensions = ["sh", "bash", "zsh", "fish", "ps1", "elv"];
            console.require_verbatim("completions", &extensions)?;
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "premise", &mut script);
            console.emit(|out| out.write_all(&script)).map(|()| Status::Good)
        }
        Command::Man => {
            console.require_verbatim("man", &["1", "man", "roff"])?;
            console
                .emit(|out| clap_mangen::Man::new(Cli::command()).render(out))
                .map(|()| Status::Good)
        }
    }
}

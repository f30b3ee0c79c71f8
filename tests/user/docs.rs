//! Runs the examples in the README, the changelog and docs/.
//! `UPDATE_DOCS=1` rewrites what they show.
//!
//! What follows a block's opening fence says what to do with it:
//! - `console`: run each `$` line, and compare what follows. `console solver` needs z3.
//! - `text file NAME`: save it, for the commands further down the page.
//! - `text screen PROGRAM KEYS`: compare it with the stepper's screen after those keys.
//!
//! A command that writes `docs/pictures/…` must make the picture that is there.

use crate::desk::{Desk, project};
use crate::pty::Terminal;
use std::fs;
use std::path::{Path, PathBuf};

#[test]
fn examples_show_what_the_program_prints() {
    assert!(pages().map(|page| check(&page, "console")).sum::<usize>() > 20);
}

#[test]
#[ignore = "needs z3"]
fn examples_with_a_solver_show_what_the_program_prints() {
    assert!(pages().map(|page| check(&page, "console solver")).sum::<usize>() > 2);
}

#[test]
fn links_lead_to_files() {
    for page in pages() {
        let text = fs::read_to_string(&page).unwrap();
        for link in text.split("](").skip(1).filter_map(|rest| rest.split([')', '#']).next()) {
            assert!(page.parent().unwrap().join(link).exists(), "{}: {link}", page.display());
        }
    }
}

fn pages() -> impl Iterator<Item = PathBuf> {
    let docs = fs::read_dir(project("docs")).unwrap().map(|entry| entry.unwrap().path());
    docs.filter(|path| path.extension().is_some_and(|extension| extension == "md"))
        .chain(["README.md", "CHANGELOG.md"].map(project))
}

/// Gives the number of blocks that were run.
fn check(page: &Path, kind: &str) -> usize {
    let desk = Desk::new();
    let text = fs::read_to_string(page).unwrap();
    fs::create_dir_all(desk.path("docs/pictures")).unwrap();
    let mut parts = Vec::new();
    let mut count = 0;
    for (index, part) in text.split("\n```").enumerate() {
        let is_block = index % 2 == 1;
        let (info, body) =
            if is_block { part.split_once('\n').unwrap_or_default() } else { ("", "") };
        let shown = match info.split(' ').collect::<Vec<_>>()[..] {
            _ if info == kind => session(&desk, body),
            ["text", "screen", program, keys] if kind == "console" => {
                screen(&desk, program, keys, body)
            }
            ["text", "file", name] => {
                desk.write(name, format!("{body}\n"));
                body.to_string()
            }
            _ => {
                parts.push(part.to_string());
                continue;
            }
        };
        count += 1;
        assert!(
            is_updating() || shown == body,
            "{} says:\n{body}\n\nnot:\n{shown}",
            page.display()
        );
        parts.push(format!("{info}\n{shown}"));
    }
    for picture in fs::read_dir(desk.path("docs/pictures")).unwrap().map(Result::unwrap) {
        let kept = project("docs/pictures").join(picture.file_name());
        if is_updating() {
            fs::copy(picture.path(), &kept).unwrap();
        }
        assert!(fs::read(picture.path()).ok() == fs::read(&kept).ok(), "{kept:?} is out of date");
    }
    if is_updating() {
        fs::write(page, parts.join("\n```")).unwrap();
    }
    count
}

fn is_updating() -> bool {
    std::env::var_os("UPDATE_DOCS").is_some()
}

fn session(desk: &Desk, body: &str) -> String {
    let commands = body.lines().filter_map(|line| line.strip_prefix("$ "));
    let run = |line| format!("$ {line}\n{}", desk.shell(&format!("exec 2>&1; {line}")).out);
    commands.map(run).collect::<String>().trim_end().to_string()
}

fn screen(desk: &Desk, program: &str, keys: &str, body: &str) -> String {
    let mut terminal = Terminal::open(desk, &[program]);
    terminal.shows("help");
    // A key stops any search that is under way, so each waits for the one before.
    for key in keys.replace("<Tab>", "\t").replace("<Enter>", "\r").chars() {
        terminal.press(&key.to_string()).settle();
    }
    if !is_updating() {
        terminal.until(|text| text.trim_end() == body);
    }
    terminal.text().trim_end().to_string()
}

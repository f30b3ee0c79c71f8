//! Questions about where to write. A file is replaced only after a yes.

use super::{Answered, Expects, Question};
use crate::files::spare_inputs;
use crate::render::Detail;
use crate::session::View;
use crate::tui::overlays::{Transition, confirm};
use crate::tui::state::{Destination, Message, Workspace, export};
use std::path::{Path, PathBuf};

/// Asks only what it must.
pub fn save(workspace: &mut Workspace) -> Transition {
    match workspace.file.destination() {
        Destination::UpToDate => workspace.say(Message::NothingToSave),
        Destination::File(path) => workspace.save_as(&path),
        Destination::ChangedFile(path) => return replace(path, Workspace::save_as),
        Destination::Unnamed => return save_as(),
    }
    Transition::Close
}

fn save_as() -> Transition {
    let help = "a file name; its extension picks the rules";
    let question =
        Question::new("Save the program as", help, Expects::FileName, |text, workspace| {
            let path = Path::new(text);
            if path.exists() {
                return Ok(replace(path.into(), Workspace::save_as));
            }
            workspace.save_as(path);
            Ok(Transition::Close)
        });
    question.ask("")
}

pub fn export(workspace: &Workspace) -> Transition {
    let question = |label, help, detail| {
        Question::new(label, help, Expects::FileName, move |text, workspace| {
            export_to(Path::new(text), detail, workspace)
        })
    };
    let (view, stem) = (workspace.navigator.view(), workspace.stem());
    if view != View::SmallStep {
        let help = "the extension picks the format: .txt .md .pdf .tex .typ .svg .html .json";
        let suggestion = format!("{stem}-{}.txt", view.name());
        return question("Export to", help, Detail::Lines).ask(&suggestion);
    }
    let help = ".txt .md .pdf .tex .typ .svg .html .json; Tab adds the trees";
    let lines = question("Export the trace to", help, Detail::Lines);
    let help = ".txt .md .pdf .tex .typ .svg .html .json; Tab leaves the trees out";
    let trees = question("Export every tree to", help, Detail::Trees);
    lines.ask_or(Some(trees), &format!("{stem}-trace.txt"))
}

fn export_to(path: &Path, detail: Detail, workspace: &mut Workspace) -> Answered {
    if !path.exists() {
        return export::write(workspace, path, detail).map(|()| Transition::Close);
    }
    // What would be refused anyway is not asked about.
    export::format(workspace.navigator.view().subject(), path)?;
    spare_inputs(path, &workspace.file.inputs())?;
    Ok(replace(path.into(), move |workspace, path| {
        let result = export::write(workspace, path, detail);
        workspace.report(result);
    }))
}

fn replace(path: PathBuf, write: impl Fn(&mut Workspace, &Path) + 'static) -> Transition {
    confirm::ask(format!("Replace {}?", path.display()), move |workspace| {
        write(workspace, &path);
        Transition::Close
    })
}

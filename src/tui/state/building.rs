//! The files of a tree that is built by hand: saving it, opening it again, and exporting it.

use super::export::format;
use super::file::rescue;
use super::workspace::Workspace;
use crate::files::{read, save, spare_edits};
use crate::model::{Derivation, Diagnostic};
use crate::practice::Construction;
use crate::render::{Format, Report, Subject, Target};
use crate::rules::{Rules, builtin};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::rc::Rc;

impl Workspace {
    /// In braces, under a header that names the rules. `check` reads it too.
    pub fn save_tree(&self, tree: &Rc<Derivation>, path: &Path) -> Result<(), Diagnostic> {
        save(path, &self.file.inputs(), |out| self.write_tree(out, tree, path))
    }

    /// Whether the file holds this tree as it would be saved, and nothing that was typed since.
    pub fn is_saved_in(&self, tree: &Rc<Derivation>, path: &Path) -> bool {
        let mut bytes = Vec::new();
        self.write_tree(&mut bytes, tree, path).is_ok() && spare_edits(path, &bytes).is_ok()
    }

    /// Saves it under a name that is free.
    pub fn rescue_tree(&self, tree: &Rc<Derivation>) -> Result<PathBuf, Diagnostic> {
        let name = format!("{}-tree", self.stem());
        rescue(name.as_ref(), |out, path| self.write_tree(out, tree, path))
    }

    fn write_tree(
        &self,
        out: &mut dyn Write,
        tree: &Rc<Derivation>,
        path: &Path,
    ) -> io::Result<()> {
        let (rules, charset) = (&self.session().loaded.rules, self.session().printer.charset);
        writeln!(out, "// rules: {}", address(rules, path))?;
        let target = Target::new(Format::Braces, Subject::Derivations, charset);
        Report::Tree(tree).write(out, &target, rules, None)
    }

    pub fn open_tree(&self, path: &Path) -> Result<Construction, Diagnostic> {
        Construction::read(&self.session().loaded.rules, &read(path)?)
    }

    /// The extension of `path` picks the format.
    pub fn export_tree(&self, tree: &Rc<Derivation>, path: &Path) -> Result<(), Diagnostic> {
        let session = self.session();
        let target = Target::new(
            format(Subject::Derivations, path)?,
            Subject::Derivations,
            session.printer.charset,
        );
        save(path, &self.file.inputs(), |out| {
            Report::Tree(tree).write(out, &target, &session.loaded.rules, Some(session.listing()))
        })
    }
}

/// What the header of the file at `path` must say to find these rules.
fn address(rules: &Rules, path: &Path) -> String {
    let Some(file) = &rules.source.path else {
        // The rule file of a bundled example is not built in, and has only its own name.
        let is_built_in = builtin::source(&rules.name).is_some();
        return if is_built_in { rules.name.clone() } else { rules.source.name.clone() };
    };
    let whole = |own: &Path| std::path::absolute(own).unwrap_or_else(|_| own.into());
    let (file, path) = (whole(file), whole(path));
    let nearby = path.parent().and_then(|folder| file.strip_prefix(folder).ok());
    nearby.unwrap_or(&file).display().to_string()
}

//! Writing a file whole or not at all.

use crate::model::Diagnostic;
use same_file::Handle;
use std::fs;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

/// Writes beside `path` and then renames, so a failure leaves what was there.
pub fn save(
    path: &Path,
    inputs: &[PathBuf],
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<(), Diagnostic> {
    let name = path.display();
    spare_inputs(path, inputs)?;
    replace(path, write).map_err(|error| {
        let reason = error.kind().to_string();
        Diagnostic::new(format!("cannot write {name}: {reason}"))
            .hint("nothing was changed; check the folder, its permissions and the free space")
    })
}

/// Refuses a `path` that is one of `inputs`, or the file that standard input comes from.
pub fn spare_inputs(path: &Path, inputs: &[PathBuf]) -> Result<(), Diagnostic> {
    let Some(target) = path.is_file().then(|| Handle::from_path(path).ok()).flatten() else {
        return Ok(());
    };
    // Only files are opened: opening a pipe again could block.
    let files = inputs.iter().filter(|input| input.is_file()).map(Handle::from_path);
    if files.chain([Handle::stdin()]).flatten().any(|input| input == target) {
        let message = format!("{} is an input, so it will not be written over", path.display());
        return Err(Diagnostic::new(message).hint("choose another name"));
    }
    Ok(())
}

fn replace(path: &Path, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    let buffered = |file: &fs::File| {
        let mut out = BufWriter::with_capacity(1 << 16, file);
        write(&mut out).and_then(|()| out.flush())
    };
    let old = fs::metadata(path).ok();
    match &old {
        // A device or a pipe cannot be replaced, only written to.
        Some(old) if !old.is_file() => {
            return buffered(&fs::File::options().write(true).open(path)?);
        }
        Some(old) if old.permissions().readonly() => {
            return Err(io::ErrorKind::PermissionDenied.into());
        }
        _ => {}
    }
    let path = fs::canonicalize(path).unwrap_or_else(|_| path.to_path_buf());
    let folder =
        path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    // Created as any file is, so that the user's usual permissions apply.
    let draft = tempfile::Builder::new()
        .prefix(".premise-")
        .make_in(folder, |path| fs::File::create_new(path))?;
    if let Some(old) = old {
        draft.as_file().set_permissions(old.permissions())?;
    }
    buffered(draft.as_file())?;
    draft.as_file().sync_data()?;
    draft.persist(&path).map(drop).map_err(|failure| failure.error)
}

//! Writing a file whole or not at all.

use crate::model::Diagnostic;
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
    if path.is_file()
        && inputs.iter().any(|input| same_file::is_same_file(input, path).unwrap_or(false))
    {
        return Err(Diagnostic::new(format!("{name} is an input, so it will not be written over"))
            .hint("choose another name"));
    }
    replace(path, write).map_err(|error| {
        let reason = error.kind().to_string();
        Diagnostic::new(format!("cannot write {name}: {reason}"))
            .hint("nothing was changed; check the folder, its permissions and the free space")
    })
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

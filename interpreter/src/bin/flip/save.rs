//! Writing a file so that it is at every moment either all old or all new.

use std::fs::{self, File, Metadata};
use std::io::Write;
use std::path::Path;

use anyhow::{Context, Result, bail};
use tempfile::{Builder, NamedTempFile};

/// Replaces the file at `path`, or the one it links to, if it still holds `old`.
pub fn replace(path: &Path, old: &[u8], new: &[u8]) -> Result<()> {
    let metadata = fs::metadata(path)?;
    if !metadata.is_file() {
        bail!("it is not a regular file");
    }
    if metadata.permissions().readonly() {
        bail!("it is read-only");
    }
    // A rename asks only for the right to the folder, so ask for the right to the file too.
    File::options().append(true).open(path)?;

    let path = path.canonicalize()?;
    let temporary = written_beside(&path, new, &mut Builder::new())?;
    copy_owner(&metadata, temporary.as_file());
    temporary
        .as_file()
        .set_permissions(metadata.permissions())?;
    if fs::read(&path)? != old {
        bail!("it has changed since it was read");
    }
    temporary.persist(&path).map_err(|failure| failure.error)?;
    Ok(())
}

/// Makes a file where there is none.
pub fn create(path: &Path, contents: &[u8]) -> Result<()> {
    let mut builder = Builder::new();
    // What any new file gets, less the umask. A temporary file would be private.
    #[cfg(unix)]
    builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
    let temporary = written_beside(&std::path::absolute(path)?, contents, &mut builder)?;
    temporary
        .persist_noclobber(path)
        .map_err(|failure| failure.error)?;
    Ok(())
}

fn written_beside(path: &Path, contents: &[u8], builder: &mut Builder) -> Result<NamedTempFile> {
    let folder = path.parent().context("it has no folder")?;
    let mut temporary = builder
        .prefix(".flip-")
        .tempfile_in(folder)
        .map_err(|error| anyhow::anyhow!("cannot make a file in its folder: {}", error.kind()))?;
    temporary.write_all(contents)?;
    temporary.as_file().sync_all()?;
    Ok(temporary)
}

/// As far as the system allows: only root may give a file away, but any member may keep its group.
#[cfg(unix)]
fn copy_owner(from: &Metadata, to: &File) {
    use std::os::unix::fs::{MetadataExt, fchown};

    let _ = fchown(to, Some(from.uid()), Some(from.gid()))
        .or_else(|_| fchown(to, None, Some(from.gid())));
}

#[cfg(not(unix))]
fn copy_owner(_from: &Metadata, _to: &File) {}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_edit_made_meanwhile_is_kept() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("a.scm");
        fs::write(&path, "(edited)").unwrap();
        let error = replace(&path, b"(as read)", b"(rewritten)").unwrap_err();
        assert_eq!(error.to_string(), "it has changed since it was read");
        assert_eq!(fs::read_to_string(&path).unwrap(), "(edited)");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }
}

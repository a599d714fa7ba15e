//! Keeps two runs from writing to one folder.

use std::fs::{self, File, TryLockError};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use same_file::Handle;

use crate::error::{Error, Result};

/// The operating system holds the lock, so a killed run leaves none behind.
#[derive(Debug)]
pub(super) struct Lock {
    path: PathBuf,
    _held: Handle,
    /// What the file system answered, if it gave no lock.
    pub(super) refusal: Option<io::Error>,
}

impl Lock {
    pub(super) fn take(folder: &Path) -> Result<Self> {
        let path = folder.join(".fettler-lock");
        let failed = |cause| Error::cannot_write(folder, &cause);
        loop {
            let file = File::options()
                .create(true)
                .append(true)
                .open(&path)
                .map_err(failed)?;
            let refusal = match file.try_lock() {
                Ok(()) => None,
                Err(TryLockError::WouldBlock) => {
                    return Err(Error::system(format!(
                        "another run is writing to {}",
                        folder.display()
                    ))
                    .remedy("wait for it to end, or choose another folder with --out"));
                }
                // Where locks are made from `fcntl`, this too may mean that another holds it.
                Err(TryLockError::Error(cause)) if cause.kind() == ErrorKind::PermissionDenied => {
                    return Err(failed(cause));
                }
                // Some cluster file systems have no locks, and say so with ENOLCK, ENOSYS, EOPNOTSUPP
                // or a code of their own. Running beats refusing.
                Err(TryLockError::Error(cause)) => Some(cause),
            };
            // Its last holder may have removed the file between our opening and our locking it.
            let held = Handle::from_file(file).map_err(failed)?;
            match Handle::from_path(&path) {
                Ok(named) if named == held => {
                    return Ok(Self {
                        path,
                        _held: held,
                        refusal,
                    });
                }
                Err(cause) if cause.kind() != ErrorKind::NotFound => return Err(failed(cause)),
                _ => {}
            }
        }
    }
}

impl Drop for Lock {
    fn drop(&mut self) {
        // A file that stays behind is harmless.
        let _ = fs::remove_file(&self.path);
    }
}

//! The one door to the file system, which the caller may replace.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

/// What becomes of a file's earlier content when it is opened for writing. A missing file is created.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum WriteMode {
    /// It is dropped.
    Replace,
    /// Writing starts after it.
    Append,
    /// Writing starts at its beginning, and what is not overwritten stays.
    Update,
}

/// The files that a program can reach. See [`Options::use_files`](crate::Options::use_files).
///
/// Only reading has to be supplied. The other methods then describe read-only files without folders or links.
pub trait Files {
    /// Opens a file for reading.
    ///
    /// # Errors
    ///
    /// `NotFound` becomes an existence error, and any other a permission error.
    fn open(&self, path: &Path) -> io::Result<Box<dyn Read>>;

    /// Opens a file for writing.
    ///
    /// # Errors
    ///
    /// As for [`open`](Self::open).
    fn create(&self, _path: &Path, _mode: WriteMode) -> io::Result<Box<dyn Write>> {
        Err(io::ErrorKind::ReadOnlyFilesystem.into())
    }

    /// Deletes a file.
    ///
    /// # Errors
    ///
    /// As for [`open`](Self::open).
    fn remove(&self, _path: &Path) -> io::Result<()> {
        Err(io::ErrorKind::ReadOnlyFilesystem.into())
    }

    /// Whether there is a file at this path.
    fn has_file(&self, path: &Path) -> bool {
        self.open(path).is_ok()
    }

    /// Whether there is a folder at this path.
    fn has_folder(&self, _path: &Path) -> bool {
        false
    }

    /// When a file last changed, by which `make/0` knows to load it again.
    fn modified(&self, _path: &Path) -> Option<SystemTime> {
        None
    }

    /// The same path for all names of one file, by which it is loaded only once.
    fn identity(&self, path: &Path) -> PathBuf {
        path.into()
    }

    /// The folder that relative paths start from.
    fn working_folder(&self) -> PathBuf {
        PathBuf::new()
    }
}

/// The files of the operating system.
pub(crate) struct LocalFiles;

impl Files for LocalFiles {
    fn open(&self, path: &Path) -> io::Result<Box<dyn Read>> {
        Ok(Box::new(File::open(path)?))
    }

    fn create(&self, path: &Path, mode: WriteMode) -> io::Result<Box<dyn Write>> {
        let (appends, truncates) = (mode == WriteMode::Append, mode == WriteMode::Replace);
        Ok(Box::new(File::options().write(true).create(true).append(appends).truncate(truncates).open(path)?))
    }

    fn remove(&self, path: &Path) -> io::Result<()> {
        fs::remove_file(path)
    }

    fn has_file(&self, path: &Path) -> bool {
        path.is_file()
    }

    fn has_folder(&self, path: &Path) -> bool {
        path.is_dir()
    }

    fn modified(&self, path: &Path) -> Option<SystemTime> {
        path.metadata().and_then(|metadata| metadata.modified()).ok()
    }

    fn identity(&self, path: &Path) -> PathBuf {
        path.canonicalize().unwrap_or_else(|_| path.into())
    }

    fn working_folder(&self) -> PathBuf {
        std::env::current_dir().unwrap_or_default()
    }
}

/// The whole of a file, as UTF-8.
pub(crate) fn text(files: &dyn Files, path: &Path) -> io::Result<String> {
    io::read_to_string(files.open(path)?)
}

/// This thread's processor time. Linux shows that clock as a file, which is none of the program's.
pub(crate) fn cpu_nanoseconds() -> Option<f64> {
    fs::read_to_string("/proc/thread-self/schedstat").ok()?.split(' ').next()?.parse().ok()
}

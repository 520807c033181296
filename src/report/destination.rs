//! Where results go: standard output, or a file that is replaced only once it is whole.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

pub struct Destination {
    writer: BufWriter<Box<dyn Write>>,
    /// The file that is being written, and the one that it will replace.
    renaming: Option<(PathBuf, PathBuf)>,
}

impl Destination {
    pub fn open(path: Option<&Path>) -> io::Result<Self> {
        let named = |error: io::Error| {
            io::Error::new(error.kind(), format!("{}: {error}", path.unwrap_or(Path::new("-")).display()))
        };
        let (writer, renaming): (Box<dyn Write>, _) = match path.filter(|path| *path != Path::new("-")) {
            None => (Box::new(io::stdout()), None),
            // A device or a pipe cannot be replaced.
            Some(path) if path.exists() && !path.is_file() => {
                (Box::new(File::create(path).map_err(named)?), None)
            }
            Some(path) => {
                let target = path.canonicalize().unwrap_or_else(|_| path.to_owned());
                let mut partial = target.clone().into_os_string();
                partial.push(format!(".{}.partial", std::process::id()));
                (Box::new(File::create(&partial).map_err(named)?), Some((partial.into(), target)))
            }
        };
        Ok(Self { writer: BufWriter::with_capacity(1 << 16, writer), renaming })
    }

    /// Puts what was written in its place. Without this, a file stays as it was.
    pub fn commit(mut self) -> io::Result<()> {
        self.writer.flush()?;
        if let Some((partial, target)) = &self.renaming {
            fs::rename(partial, target)?;
        }
        self.renaming = None;
        Ok(())
    }
}

/// An earlier file at `path` stays as it is unless the whole text could be written.
pub fn write_file(path: &Path, text: &str) -> io::Result<()> {
    let mut file = Destination::open(Some(path))?;
    file.write_all(text.as_bytes())?;
    file.commit()
}

impl Write for Destination {
    #[inline]
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writer.write(bytes)
    }

    #[inline]
    fn write_all(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.writer.write_all(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer.flush()
    }
}

impl Drop for Destination {
    fn drop(&mut self) {
        if let Some((partial, _)) = &self.renaming {
            _ = fs::remove_file(partial);
        }
    }
}

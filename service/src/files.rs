//! Files in memory: those that came with requests, and those that a program without a disk has written.

use std::cell::RefCell;
use std::collections::HashMap;
use std::io::{self, Cursor, Read, Write};
use std::path::{Component, Path, PathBuf};
use std::rc::Rc;

use clp_core::{Files, WriteMode};

type Bytes = Rc<RefCell<Vec<u8>>>;

#[derive(Default)]
pub struct Texts(RefCell<HashMap<PathBuf, Bytes>>);

impl Texts {
    pub fn add<'a>(&self, files: impl Iterator<Item = (&'a str, &'a str)>) {
        for (name, text) in files {
            self.0.borrow_mut().insert(self.identity(Path::new(name)), Rc::new(RefCell::new(text.into())));
        }
    }

    pub fn text(&self, path: &Path) -> io::Result<String> {
        io::read_to_string(self.open(path)?)
    }
}

struct Writer {
    bytes: Bytes,
    position: u64,
}

impl Write for Writer {
    fn write(&mut self, written: &[u8]) -> io::Result<usize> {
        let mut bytes = self.bytes.borrow_mut();
        let mut cursor = Cursor::new(&mut *bytes);
        cursor.set_position(self.position);
        self.position += written.len() as u64;
        cursor.write(written)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Files for Texts {
    fn open(&self, path: &Path) -> io::Result<Box<dyn Read>> {
        let bytes = self.0.borrow().get(&self.identity(path)).map(|bytes| bytes.borrow().clone());
        Ok(Box::new(Cursor::new(bytes.ok_or(io::ErrorKind::NotFound)?)))
    }

    fn create(&self, path: &Path, mode: WriteMode) -> io::Result<Box<dyn Write>> {
        let bytes = self.0.borrow_mut().entry(self.identity(path)).or_default().clone();
        if mode == WriteMode::Replace {
            bytes.borrow_mut().clear();
        }
        let position = if mode == WriteMode::Append { bytes.borrow().len() as u64 } else { 0 };
        Ok(Box::new(Writer { bytes, position }))
    }

    fn remove(&self, path: &Path) -> io::Result<()> {
        self.0.borrow_mut().remove(&self.identity(path)).map(drop).ok_or(io::ErrorKind::NotFound.into())
    }

    fn identity(&self, path: &Path) -> PathBuf {
        path.components().filter(|part| *part != Component::CurDir).collect()
    }
}

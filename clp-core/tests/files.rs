//! A machine that is given files of its own reaches no others.

use std::cell::RefCell;
use std::collections::HashMap;
use std::io::{self, Cursor, Read, Write};
use std::path::{Path, PathBuf};
use std::rc::Rc;

use clp_core::{Files, Options, Prolog, WriteMode};

#[derive(Clone, Default)]
struct Memory(Rc<RefCell<HashMap<PathBuf, Vec<u8>>>>);

struct Appender(Memory, PathBuf);

impl Write for Appender {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.0.borrow_mut().entry(self.1.clone()).or_default().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Files for Memory {
    fn open(&self, path: &Path) -> io::Result<Box<dyn Read>> {
        Ok(Box::new(Cursor::new(self.0.borrow().get(path).ok_or(io::ErrorKind::NotFound)?.clone())))
    }

    fn create(&self, path: &Path, mode: WriteMode) -> io::Result<Box<dyn Write>> {
        if mode == WriteMode::Replace {
            self.0.borrow_mut().insert(path.into(), Vec::new());
        }
        Ok(Box::new(Appender(self.clone(), path.into())))
    }

    fn remove(&self, path: &Path) -> io::Result<()> {
        self.0.borrow_mut().remove(path).map(drop).ok_or(io::ErrorKind::NotFound.into())
    }
}

#[test]
fn programs_read_write_and_delete_only_the_files_that_they_are_given() {
    let (memory, mut options) = (Memory::default(), Options::default());
    memory.0.borrow_mut().insert("main.pl".into(), b":- include(part).".into());
    memory
        .0
        .borrow_mut()
        .insert("part.pl".into(), b"put(M, T) :- open('out.pl', M, S), write(S, T), close(S).".into());
    options.use_files(Rc::new(memory.clone()));
    let mut prolog = Prolog::new(options);
    prolog.consult("main").unwrap();
    assert!(prolog.run("put(write, 'a(1). '), put(append, 'a(2). '), consult(out), a(2)").unwrap());
    assert_eq!(memory.0.borrow()[Path::new("out.pl")], b"a(1). a(2). ");
    assert!(!Path::new("out.pl").exists() && Path::new("Cargo.toml").exists());
    assert!(prolog.run("delete_file('out.pl'), \\+ exists_file('out.pl')").unwrap());
    assert!(!prolog.run("exists_file('Cargo.toml') ; exists_directory(src)").unwrap());
    assert!(prolog.run("open('Cargo.toml', read, _)").is_err());
}

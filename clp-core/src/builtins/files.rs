//! Files and folders, as `library/system/files.pl` needs them.

use std::hash::BuildHasher;
use std::io;
use std::path::{Component, Path, PathBuf};
use std::time::UNIX_EPOCH;

use crate::files::Files;
use crate::machine::{Builtin, Machine, det};
use crate::term::error::{Error, Res};
use crate::term::{Term, atom};

pub(super) const BUILTINS: &[Builtin] = &[
    det("exists_file", 1, |m, a| Ok(m.loader.file_system.has_file(&path(m, a[0])?))),
    det("exists_directory", 1, |m, a| Ok(m.loader.file_system.has_folder(&path(m, a[0])?))),
    det("delete_file", 1, |m, a| act(m, ["delete", "file"], a[0], Files::remove).map(|()| true)),
    det("rename_file", 2, |m, a| {
        let to = path(m, a[1])?;
        act(m, ["rename", "file"], a[0], |files, from| files.rename(from, &to)).map(|()| true)
    }),
    det("make_directory", 1, |m, a| {
        act(m, ["create", "directory"], a[0], Files::create_folder).map(|()| true)
    }),
    det("delete_directory", 1, |m, a| {
        act(m, ["delete", "directory"], a[0], Files::remove_folder).map(|()| true)
    }),
    det("$change_directory", 1, |m, a| {
        act(m, ["enter", "directory"], a[0], Files::set_working_folder).map(|()| true)
    }),
    det("directory_files", 2, |m, a| {
        let mut names = act(m, ["read", "file"], a[0], Files::list)?;
        names.sort_unstable();
        let names = m.heap.list_of([".", ".."].into_iter().chain(names.iter().map(String::as_str)));
        Ok(m.heap.unify(a[1], names))
    }),
    det("size_file", 2, |m, a| {
        let size = act(m, ["read", "file"], a[0], Files::size)?;
        m.heap.answer(a[1], size as i64)
    }),
    det("time_file", 2, |m, a| {
        let time =
            m.loader.file_system.modified(&path(m, a[0])?).ok_or_else(|| Error::existence("file", a[0]))?;
        let seconds = time
            .duration_since(UNIX_EPOCH)
            .map_or_else(|before| -before.duration().as_secs_f64(), |since| since.as_secs_f64());
        m.heap.answer(a[1], seconds)
    }),
    det("same_file", 2, |m, a| {
        let files = &m.loader.file_system;
        Ok(files.identity(&path(m, a[0])?) == files.identity(&path(m, a[1])?))
    }),
    det("read_link", 3, |m, a| {
        let link = path(m, a[0])?;
        let Some(target) = m.loader.file_system.link_target(&link) else { return Ok(false) };
        let last = m.loader.file_system.identity(&link);
        Ok(m.heap.answer(a[1], &*target.to_string_lossy())?
            && m.heap.answer(a[2], &*last.to_string_lossy())?)
    }),
    // `'$temporary_path'(Stem, Path)`. The name is hard to guess, and does not depend on the program's random seed.
    det("$temporary_path", 2, |m, a| {
        let number = std::hash::RandomState::new().hash_one(fd_solver::clock::since_epoch());
        let name = format!("hornbeam_{}_{number:016x}", m.text(a[0])?);
        m.heap.answer(a[1], &*m.loader.file_system.temporary_folder().join(name).to_string_lossy())
    }),
    det("$path_text", 2, |m, a| m.heap.answer(a[1], m.path_text(a[0])?)),
    det("$absolute_path", 2, |m, a| {
        let mut absolute = PathBuf::new();
        for part in m.loader.file_system.working_folder().join(path(m, a[0])?).components() {
            if part == Component::ParentDir {
                absolute.pop();
            } else {
                absolute.push(part);
            }
        }
        m.heap.answer(a[1], &*absolute.to_string_lossy())
    }),
];

fn path(m: &Machine, name: Term) -> Res<PathBuf> {
    m.path_text(name).map(PathBuf::from)
}

/// Does something with a file or a folder. An error names the action and the kind, and gives the system's reason.
fn act<T>(
    m: &mut Machine,
    [action, kind]: [&'static str; 2],
    name: Term,
    run: impl FnOnce(&(dyn Files + 'static), &Path) -> io::Result<T>,
) -> Res<T> {
    run(&*m.loader.file_system, &path(m, name)?).map_err(|error| {
        if error.kind() == io::ErrorKind::NotFound {
            return Error::existence(kind, name);
        }
        let formal = [m.heap.term(action), m.heap.term(kind), name];
        let context = [m.heap.new_var(), m.heap.term(error.to_string())];
        let (formal, context) = (m.heap.make("permission_error", &formal), m.heap.make("context", &context));
        Error::ball(m.heap.pair(atom::ERROR, formal, context))
    })
}

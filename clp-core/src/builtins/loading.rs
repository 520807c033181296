//! Loading files and libraries, and the directives that need the loader.

use crate::machine::{Builtin, Machine, det, nested};
use crate::term::error::{Error, Res};
use crate::term::{Tag, Term, atom};

pub(super) const BUILTINS: &[Builtin] = &[
    nested("consult", 1, |m, a| load(m, a, false, false)).meta(0),
    nested("ensure_loaded", 1, |m, a| load(m, a, true, false)).meta(0),
    nested("use_module", 1, |m, a| load(m, a, true, false)).meta(0),
    nested("use_module", 2, |m, a| load(m, a, true, false)).meta(0),
    nested("reexport", 1, |m, a| load(m, a, true, true)).meta(0),
    nested("reexport", 2, |m, a| load(m, a, true, true)).meta(0),
    nested("$load_text", 2, |m, a| {
        let (module, name) = m.heap.strip_module(atom::USER, a[0]);
        let (owner, text) = (m.heap.expect_atom(name)?, m.text(a[1])?);
        m.load_text(std::path::Path::new(&*m.text(name)?), owner, &text, module).map(|()| true)
    }),
    nested("make", 0, |m, _| m.reload_changed().map(|()| true)),
    nested("export", 1, |m, a| {
        let items = m.declared_items(atom::USER, a[0])?;
        items.into_iter().try_for_each(|(module, item)| m.export(module, item)).map(|()| true)
    })
    .meta(0),
    // It fails if no file is being read.
    det("$after_load", 1, |m, a| {
        let goal = m.heap.record(&[a[0]]);
        Ok(m.loader.reading.last_mut().map(|reading| reading.after_load.push((goal, reading.line))).is_some())
    }),
    det("$forget_main", 0, |m, _| {
        m.loader.main = None;
        Ok(true)
    }),
    det("$set_main", 1, |m, a| {
        m.loader.main = Some(m.heap.record(&[a[0]]));
        Ok(true)
    }),
    // `'$loading'(File, Line, Module)`.
    det("$loading", 3, |m, a| {
        let Some(reading) = m.loader.reading.last() else { return Ok(false) };
        let (file, line, module) = (reading.owner, reading.line as usize, reading.module);
        Ok(m.heap.answer(a[0], file)? && m.heap.answer(a[1], line)? && m.heap.answer(a[2], module)?)
    }),
    det("$set_source_module", 1, |m, a| {
        let module = m.heap.expect_atom(a[0])?;
        Ok(m.loader.reading.last_mut().map(|reading| reading.module = module).is_some())
    }),
    // `'$inherit'(Module, Outer)` has a module look in another, before `user`, for what it does not define.
    det("$inherit", 2, |m, a| {
        m.loader.outer.insert(m.heap.expect_atom(a[0])?, m.heap.expect_atom(a[1])?);
        Ok(true)
    }),
    det("$expand_goals", 0, |m, _| {
        m.loader.expands_goals = true;
        Ok(true)
    }),
    nested("$use_sicstus", 1, |m, a| m.use_sicstus(m.heap.expect_atom(a[0])?).map(|()| true)),
    // `'$library_exports'(Spec, Indicators)` fails unless the library is bundled.
    det("$library_exports", 2, |m, a| {
        let Some(id) = m.bundled_library(a[0])? else { return Ok(false) };
        let header = m.library.header(&mut m.heap, id);
        let exports = m.heap.list_of(header.exports.iter().copied());
        Ok(m.heap.unify(a[1], exports))
    }),
    det("$source_files", 1, |m, a| {
        let files =
            m.heap.list_of(m.loader.files.iter().map(|file| file.path.to_string_lossy().into_owned()));
        Ok(m.heap.unify(a[0], files))
    }),
    // A term `module(Name, Files, Exports)` for each module that the program declared. One from a stream has no file.
    det("$modules", 1, |m, a| {
        let mut modules = Vec::new();
        for (&module, exports) in &m.loader.exports {
            let own = m.loader.files.iter().filter(|file| file.declared == Some(module));
            let files = m.heap.list_of(own.map(|file| file.path.to_string_lossy().into_owned()));
            let exports = m.heap.list_of(exports.iter().copied());
            modules.push(m.heap.make("module", &[Term::atom(module), files, exports]));
        }
        m.heap.answer(a[0], modules)
    }),
    det("style_check", 1, |m, a| {
        let (on, off) = (m.heap.matches(a[0], atom::PLUS), m.heap.matches(a[0], atom::MINUS));
        let [style] = on.or(off).ok_or_else(|| Error::expected("style_check", a[0]))?;
        match &*m.heap.expect_name(style)? {
            "singleton" => m.flags.warn_singletons = on.is_some(),
            "discontiguous" => m.flags.warn_discontiguous = on.is_some(),
            // These warnings are never given, so they can only be turned off.
            _ if on.is_some() => return Err(Error::unsupported("style_check", a[0])),
            _ => {}
        }
        Ok(true)
    }),
];

fn load(m: &mut Machine, a: &[Term], once: bool, reexport: bool) -> Res<bool> {
    let (module, specs) = m.heap.strip_module(atom::USER, a[0]);
    for spec in if specs.is(Tag::List) || specs == Term::NIL { m.heap.items(specs)? } else { vec![specs] } {
        let imported = m.use_module(module, spec, a.get(1).copied(), once)?;
        if reexport {
            m.loader.exports.entry(module).or_default().extend(imported);
        }
    }
    Ok(true)
}

//! Loads source files: finds them, reads their terms, and runs their directives.

mod clauses;
mod modules;
mod rules;

use std::io;
use std::path::{Path, PathBuf};

use crate::machine::Machine;
use crate::machine::sources::{Branch, LoadedFile, Reading};
use crate::syntax::ReadTerm;
use crate::term::error::{Error, Res};
use crate::term::{Atom, Functor, Term, atom};

impl Machine {
    fn reading(&mut self) -> &mut Reading {
        self.loader.reading.last_mut().expect("a file is being read")
    }

    /// The path that a term such as `utils`, `'utils.pl'` or `lib/utils` names.
    pub fn path_text(&self, mut spec: Term) -> Res<String> {
        let mut path = String::new();
        while let Some([folder, last]) = self.heap.matches(spec, atom::SLASH).filter(|_| path.len() < 4096) {
            (path, spec) = (format!("/{}{path}", self.text(last)?), folder);
        }
        Ok(format!("{}{path}", self.any_text(spec)?))
    }

    /// Looks beside the file that is being read and then in the working folder, with each extension.
    pub fn find_source(&self, name: &Path) -> PathBuf {
        let beside =
            self.loader.reading.last().and_then(|reading| reading.path.parent()).map(|dir| dir.join(name));
        let with_extension = |path: PathBuf| {
            [".pl", ".prolog", ""].map(|extension| {
                let mut extended = path.clone().into_os_string();
                extended.push(extension);
                PathBuf::from(extended)
            })
        };
        let mut candidates = beside.into_iter().chain([name.to_path_buf()]).flat_map(with_extension);
        candidates.find(|path| self.loader.file_system.has_file(path)).unwrap_or(name.to_path_buf())
    }

    /// The file for a name, or for `Alias(Name)` through `file_search_path/2`.
    pub fn source_path(&mut self, spec: Term) -> Res<PathBuf> {
        if self.heap.functor(spec).is_none_or(|functor| functor.arity() != 1) {
            return Ok(self.find_source(Path::new(&self.path_text(spec)?)));
        }
        let found = self.heap.new_var();
        let goal = self.heap.make("$source_path", &[spec, found]);
        if !self.once(goal)? {
            return Err(Error::existence("source_sink", spec));
        }
        Ok(PathBuf::from(&*self.text(self.heap.deref(found))?))
    }

    fn read_source(&mut self, path: &Path) -> Res<String> {
        (self.loader.read)(path).map_err(|error| {
            let name = self.heap.term(&*path.to_string_lossy());
            self.file_error(name, &error)
        })
    }

    /// The error for a file that cannot be opened, with the system's reason.
    pub fn file_error(&mut self, name: Term, error: &io::Error) -> Error {
        let formal = match error.kind() {
            io::ErrorKind::NotFound => return Error::existence("source_sink", name),
            _ => [self.heap.term("open"), self.heap.term("source_sink"), name],
        };
        let context = [self.heap.new_var(), self.heap.term(error.to_string())];
        let (formal, context) =
            (self.heap.make("permission_error", &formal), self.heap.make("context", &context));
        Error::ball(self.heap.pair(atom::ERROR, formal, context))
    }

    /// Loads a file into a module, unless `once` is set and it is loaded. Returns the module it declares.
    pub fn load_file(&mut self, path: &Path, into: Atom, once: bool) -> Res<Option<Atom>> {
        let full = self.loader.file_system.identity(path);
        let known = self.loader.files.iter().position(|file| file.path == full);
        let owner = self.heap.intern(&full.to_string_lossy());
        let is_being_read = self.loader.reading.iter().any(|reading| reading.owner == owner);
        if let Some(index) = known.filter(|_| once || is_being_read) {
            return Ok(self.loader.files[index].declared);
        }
        let text = self.read_source(path)?;
        let file = LoadedFile {
            modified: self.loader.file_system.modified(&full),
            path: full.clone(),
            into,
            declared: None,
        };
        match known {
            Some(index) => self.loader.files[index] = file,
            None => self.loader.files.push(file),
        }
        self.load_reading(
            Reading { replaces_dynamic: known.is_none(), ..Reading::new(path.into(), owner, into) },
            &text,
        )?;
        Ok(self.loader.files.iter().find(|file| file.path == full).and_then(|file| file.declared))
    }

    /// Erases the clauses that a file gave. A static predicate that has no others becomes unknown.
    fn forget_clauses(&mut self, owner: Atom) {
        for id in self.db.ids() {
            let before = self.db[id].clauses.count;
            self.erase_where(id, |clause| clause.source.as_ref().is_some_and(|source| source.file == owner));
            let pred = &self.db[id];
            let is_declared = pred.dynamic || pred.multifile || pred.discontiguous;
            if before > 0 && pred.clauses.count == 0 && (self.loader.taken_over.remove(&id) || !is_declared) {
                self.db.undefine(id);
            }
        }
        self.tables.abolish();
    }

    pub fn unload_file(&mut self, path: &Path) {
        let full = self.loader.file_system.identity(path);
        let owner = self.heap.intern(&full.to_string_lossy());
        self.loader.files.retain(|file| file.path != full);
        self.forget_clauses(owner);
    }

    /// Loads a text, in place of what was loaded under the same owner before.
    pub fn load_text(&mut self, path: &Path, owner: Atom, text: &str, module: Atom) -> Res<()> {
        self.load_reading(Reading::new(path.to_path_buf(), owner, module), text)
    }

    fn load_reading(&mut self, reading: Reading, text: &str) -> Res<()> {
        let module = reading.module;
        self.forget_clauses(reading.owner);
        self.loader.reading.push(reading);
        let dialect = self.flags.dialect;
        let flags = (self.flags.double_quotes, self.flags.warn_singletons, self.flags.warn_discontiguous);
        let result = self.load_marker("begin_of_file").and_then(|()| {
            self.load_terms(text)?;
            self.load_marker("end_of_file")?;
            self.load_rules().or_else(|error| self.report(error))?;
            self.import_exports(module)?;
            self.reading().module = module;
            for (goal, line) in std::mem::take(&mut self.reading().after_load) {
                self.reading().line = line;
                let goal = self.heap.recall(&goal);
                self.directive_goal(goal).or_else(|error| self.report(error))?;
            }
            Ok(())
        });
        self.loader.reading.pop();
        // As in SWI-Prolog, these flags last to the end of the file.
        (self.flags.double_quotes, self.flags.warn_singletons, self.flags.warn_discontiguous) = flags;
        self.flags.dialect = dialect;
        result
    }

    /// Loads again each file that has changed.
    pub fn reload_changed(&mut self) -> Res<()> {
        let changed = self
            .loader
            .files
            .iter()
            .filter(|file| self.loader.file_system.modified(&file.path) != file.modified);
        for (path, into) in changed.map(|file| (file.path.clone(), file.into)).collect::<Vec<_>>() {
            self.load_file(&path, into, false)?;
        }
        Ok(())
    }

    fn load_terms(&mut self, text: &str) -> Res<()> {
        if let Some(inspect) = self.loader.inspector.clone() {
            return inspect(self, text);
        }
        // As in SWI-Prolog, a first line that starts with `#` is no part of the program.
        let is_remark = text.starts_with("#!") || text.starts_with("# ") || text.starts_with("##");
        let skipped = if is_remark { text.find('\n').unwrap_or(text.len()) } else { 0 };
        let (mut position, mut counted, mut line) = (skipped, 0, 1);
        loop {
            let top = self.heap.top();
            let (read, end) = self.reader_in(self.source_module()).read(&mut self.heap, text, position);
            let is_odd = text[position..end].contains(": -");
            let read = is_odd.then(|| crate::syntax::split_neck(text, position)).flatten().map_or(read, Err);
            position = end;
            let start = match &read {
                Ok(None) => return Ok(()),
                Ok(Some(read)) if read.term == Term::atom(atom::END_OF_FILE) => return Ok(()),
                Ok(Some(read)) => read.start,
                Err(error) => error.position.max(counted),
            };
            line += text.as_bytes()[counted..start].iter().filter(|&&byte| byte == b'\n').count() as u32;
            let [characters, _, column] = self.reading().offsets;
            let passed = &text[counted..start];
            let column = passed.rsplit_once('\n').map_or((column, passed), |(_, last)| (0, last));
            self.reading().offsets =
                [characters + passed.chars().count(), start, column.0 + column.1.chars().count()];
            (counted, self.reading().line) = (start, line);
            match read {
                Ok(Some(read)) => match self.load_term(&read, &text[start..end]) {
                    // Every later clause would be refused as well.
                    Err(error) if error.is_resource() => return Err(error),
                    loaded => loaded.or_else(|error| self.report(error))?,
                },
                Err(error) if !self.is_skipping() => self.report_syntax(text, &error)?,
                _ => {}
            }
            self.reading().term = None;
            self.heap.woken.clear();
            self.heap.truncate(top);
        }
    }

    /// Shows the hooks of term expansion that a file starts or ends, and loads what they make of that.
    fn load_marker(&mut self, name: &str) -> Res<()> {
        let (top, term) = (self.heap.top(), self.heap.term(name));
        if !self.needs_expansion(term) {
            return Ok(());
        }
        let read = ReadTerm { term, variables: Vec::new(), start: 0, has_dots: false };
        let loaded = self.expand_and_load(&read).or_else(|error| self.report(error));
        self.reading().term = None;
        self.heap.truncate(top);
        loaded
    }

    /// The list of `Name = Variable` for a term that was read.
    pub fn names_of(&mut self, read: &ReadTerm) -> Term {
        let pairs: Vec<Term> = read
            .variables
            .iter()
            .map(|named| self.heap.pair(atom::UNIFY, Term::atom(named.name), named.var))
            .collect();
        self.heap.list(&pairs)
    }

    fn note_term(&mut self, read: &ReadTerm) {
        let names = self.names_of(read);
        self.reading().term = Some((read.term, names));
    }

    fn is_skipping(&mut self) -> bool {
        self.reading().conditions.iter().any(|&branch| branch != Branch::Taken)
    }

    fn load_term(&mut self, read: &ReadTerm, text: &str) -> Res<()> {
        let directive = self.heap.matches(read.term, atom::NECK).map(|[directive]| directive);
        if directive.map_or(Ok(false), |directive| self.conditional(directive))? || self.is_skipping() {
            return Ok(());
        }
        if directive.is_none() {
            self.warn_of_singletons(read)?;
            self.warn_of_swallowed_directive(read.term, text)?;
        }
        self.expand_and_load(read)
    }

    fn expand_and_load(&mut self, read: &ReadTerm) -> Res<()> {
        if !read.has_dots && !self.needs_expansion(read.term) || read.has_dots && self.is_for_chr(read.term) {
            return self.load_expanded(read.term, read);
        }
        self.note_term(read);
        // The query stays open, so that nothing that it bound outlives this term.
        let (module, terms) = (Term::atom(self.reading().module), self.heap.new_var());
        let goal = self.heap.make("$expand", &[module, read.term, terms]);
        let barrier = self.open_query()?;
        let expanded = self.first_solution(goal).map(|_| self.heap.record(&[terms]));
        self.close_query(barrier, expanded.is_ok())?;
        let terms = self.heap.recall(&expanded?);
        self.heap.items(terms)?.into_iter().try_for_each(|term| self.load_expanded(term, read))
    }

    fn needs_expansion(&mut self, term: Term) -> bool {
        let is_hooked = |module| {
            let hooks = [atom::TERM_EXPANSION, atom::GOAL_EXPANSION].into_iter();
            let mut functors = hooks.flat_map(|hook| [2, 4].map(|arity| Functor::new(hook, arity)));
            functors.any(|functor| self.own_pred(module, functor).is_some())
        };
        self.db.may_expand
            && self.lineage(self.source_module()).into_iter().chain([atom::SYSTEM]).any(is_hooked)
            || self.loader.expands_goals
                && self.heap.functor(term).is_some_and(|functor| functor.name() == atom::NECK)
            || self.heap.matches::<2>(term, atom::GRAMMAR).is_some()
            || self.heap.matches::<2>(term, atom::SSU).is_some()
    }

    fn load_expanded(&mut self, term: Term, read: &ReadTerm) -> Res<()> {
        if matches!(self.heap.shape(term), Some(("begin_of_file" | "end_of_file", 0))) {
            return Ok(());
        }
        if self.is_for_chr(term) {
            let rule = (self.heap.record(&[term]), self.reading().line);
            self.reading().rules.push(rule);
            return Ok(());
        }
        let Some([directive]) = self.heap.matches(term, atom::NECK).or(self.heap.matches(term, atom::QUERY))
        else {
            return self.load_clause(term, read);
        };
        if let Some([name, exports]) = self.heap.named(directive, "module") {
            self.start_module(name, exports)
        } else if let Some([spec]) = self.heap.named(directive, "include") {
            self.include(spec)
        } else {
            self.note_term(read);
            let module = Term::atom(self.reading().module);
            let goal = self.heap.pair(atom::COLON, module, directive);
            self.directive_goal(goal)
        }
    }

    /// Loads a term that a hook or a directive has made, apart from the run of clauses that is being read.
    pub fn load_auxiliary(&mut self, term: Term) -> Res<()> {
        let (previous, noted) = (self.reading().previous, self.reading().term);
        let warns = std::mem::replace(&mut self.flags.warn_discontiguous, false);
        let loaded =
            self.load_expanded(term, &ReadTerm { term, variables: Vec::new(), start: 0, has_dots: false });
        self.flags.warn_discontiguous = warns;
        (self.reading().previous, self.reading().term) = (previous, noted);
        loaded
    }

    fn directive_goal(&mut self, goal: Term) -> Res<()> {
        // All queries return to one address, so an earlier one's last call would pass for this one's.
        self.aids.last_call = Default::default();
        if self.succeeds(goal)? {
            return Ok(());
        }
        let goal = self.show(self.heap.strip_module(atom::USER, goal).1);
        self.warn(&format!("the directive failed: {goal}"))
    }

    pub(crate) fn include(&mut self, spec: Term) -> Res<()> {
        let path = self.source_path(spec)?;
        let files = &self.loader.file_system;
        let same = |reading: &Reading| files.identity(&reading.path) == files.identity(&path);
        if self.loader.reading.iter().any(same) {
            return Err(Error::permission("include", "enclosing_file", spec));
        }
        let text = self.read_source(&path)?;
        let Reading { owner, module, .. } = *self.reading();
        let seen = std::mem::take(&mut self.reading().seen);
        self.loader.reading.push(Reading { seen, ..Reading::new(path, owner, module) });
        let result = self.load_terms(&text);
        if let Some(included) = self.loader.reading.pop() {
            self.reading().seen = included.seen;
            self.reading().declared.extend(included.declared);
            self.reading().after_load.extend(included.after_load);
            self.reading().rules.extend(included.rules);
        }
        result
    }

    /// Handles `if`, `elif`, `else` and `endif`. Returns whether the directive was one of them.
    fn conditional(&mut self, directive: Term) -> Res<bool> {
        let before = match self.heap.shape(directive) {
            Some(("if", 1)) => Some(if self.is_skipping() { Branch::Passed } else { Branch::Waiting }),
            Some(("elif", 1) | ("else", 0)) => self.reading().conditions.pop(),
            Some(("endif", 0)) => return Ok(self.reading().conditions.pop().is_some()),
            _ => None,
        };
        let branch = match before {
            None => return Ok(false),
            Some(Branch::Waiting) if directive.is_compound() => {
                let (module, test) = (Term::atom(self.reading().module), self.heap.arg(directive, 0));
                let goal = self.heap.pair(atom::COLON, module, test);
                let holds = self.succeeds(goal).or_else(|error| self.report(error).map(|()| false))?;
                if holds { Branch::Taken } else { Branch::Waiting }
            }
            Some(Branch::Waiting) => Branch::Taken,
            Some(_) => Branch::Passed,
        };
        self.reading().conditions.push(branch);
        Ok(true)
    }
}

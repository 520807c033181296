//! What an editor needs to know of a model: all its faults, and its names with their declarations and uses.

use std::path::Path;

use hornbeam_analysis::{Analysis, Kind, Place, Symbol};
use rustc_hash::FxHashMap;

use crate::check::{self, Findings, Usage};
use crate::eval::builtins::{self, Native};
use crate::library::{Library, is_internal};
use crate::load::{Files, Loaded, Survey, survey};
use crate::source::{Sources, Span};
use crate::syntax::KEYWORDS;
use crate::syntax::ast::{Base, Definition, Expr, ExprKind, Function, Item, Name};

pub(crate) fn analyse(files: &Files, settings: &check::Settings) -> Analysis {
    let mut sources = Sources::default();
    let (loaded, Survey { mut faults, unread, extents }) = survey(files, &mut sources);
    let is_data = |path: &Path| path.extension().is_some_and(|it| it == "dzn" || it == "json");
    let mut index =
        Index { analysis: Analysis::new(library), sources: &sources, extents, globals: Default::default() };
    for file in 0..sources.count() {
        index.analysis.add_source(Path::new(sources.name(file)), sources.whole(file));
    }
    match loaded {
        Ok(Loaded::MiniZinc(items, included)) => {
            let mut findings = Findings::default();
            // Data alone has only its syntax to get wrong.
            if !files.inputs.iter().all(|input| is_data(&input.0)) {
                findings = check::examine(&items, included, settings, unread);
            }
            faults.append(&mut findings.faults);
            index.add(&items, findings);
        }
        Ok(Loaded::FlatZinc(model)) => faults.extend(check::flatzinc::check(&model, settings).err()),
        Err(fault) => faults.push(fault),
    }
    let mut analysis = index.analysis;
    analysis.diagnostics.extend(faults.into_iter().map(|fault| fault.diagnostic(&sources)));
    analysis.sort();
    analysis
}

struct Index<'a> {
    analysis: Analysis,
    sources: &'a Sources,
    /// The span of each item, in order.
    extents: Vec<Span>,
    /// A value and a function may share a name.
    globals: FxHashMap<(Name, Usage), usize>,
}

fn place(span: Span) -> Place {
    Place::new(span.file as usize, span.start as usize..span.end as usize)
}

/// A declaration on one line.
fn squeezed(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ").replace("( ", "(").replace(" )", ")")
}

/// The text of a function, or of a declaration, up to its annotations and its body.
fn head(text: &str) -> String {
    let (text, mut depth) = (crate::syntax::without_comments(text), 0);
    let is_quoted = |at: usize| text[..at].matches('\'').count() % 2 == 1;
    let end = text.char_indices().find(|&(at, letter)| {
        depth += i32::from("([{".contains(letter)) - i32::from(")]}".contains(letter));
        depth == 0 && ("=;".contains(letter) || text[at..].starts_with("::")) && !is_quoted(at)
    });
    squeezed(&text[..end.map_or(text.len(), |end| end.0)])
}

impl Index<'_> {
    fn add(&mut self, items: &[Item], findings: Findings) {
        self.extents.sort_by_key(|span| (span.file, span.start));
        items.iter().for_each(|item| self.declare(item, &findings));
        for item in items {
            if let Item::Assignment(name, span, _) = item {
                self.mention(name, *span, Usage::Value);
            }
        }
        for (name, span, usage) in &findings.uses {
            self.mention(name, *span, *usage);
        }
        let mut locals: Vec<_> = findings.locals.into_iter().collect();
        locals.sort_by_key(|((name, span), _)| std::cmp::Reverse((place(*span), name.clone())));
        for ((name, declared), (ty, uses)) in locals {
            let extent = self.extent(declared);
            // Of a generator, only the place of its set is kept. Its names come before that.
            let before = self.sources.text(Span { end: declared.start + name.len() as u32, ..extent });
            let is_word = |letter: char| letter.is_alphanumeric() || letter == '_';
            let is_whole = |&(at, _): &(usize, &str)| {
                !before[..at].ends_with(is_word)
                    && !self.sources.text(extent).get(at + name.len()..).unwrap_or("").starts_with(is_word)
            };
            let Some((at, _)) = before.rmatch_indices(&*name).find(is_whole) else { continue };
            let start = extent.start as usize + at;
            let mut symbol = Symbol::new(&*name, Kind::Variable);
            symbol.signatures.extend(ty.map(|ty| format!("{ty}: {name}")));
            symbol.definitions.push(Place::new(extent.file as usize, start..start + name.len()));
            symbol.uses = uses.into_iter().filter_map(|span| self.name_at(&name, span)).collect();
            symbol.scope = Some(place(extent));
            self.analysis.symbols.push(symbol);
        }
    }

    /// The item that a span is in.
    fn extent(&self, span: Span) -> Span {
        let after = self.extents.partition_point(|it| (it.file, it.start) <= (span.file, span.start));
        let found = after.checked_sub(1).map(|at| self.extents[at]);
        found.filter(|it| it.file == span.file && span.start < it.end).unwrap_or(span)
    }

    /// The place of a name at the start of a span. Nothing if the compiler has made the name up.
    fn name_at(&self, name: &str, span: Span) -> Option<Place> {
        let text = self.sources.text(span);
        let quotes = usize::from(text.starts_with('\''));
        let start = span.start as usize + quotes;
        text[quotes..].starts_with(name).then(|| Place::new(span.file as usize, start..start + name.len()))
    }

    fn global(&mut self, name: &Name, usage: Usage, kind: Kind) -> &mut Symbol {
        let symbols = &mut self.analysis.symbols;
        let at = *self.globals.entry((name.clone(), usage)).or_insert_with(|| {
            symbols.push(Symbol::new(&**name, kind));
            symbols.len() - 1
        });
        &mut symbols[at]
    }

    fn mention(&mut self, name: &Name, span: Span, usage: Usage) {
        // An annotation is called without brackets.
        let usage = if self.globals.contains_key(&(name.clone(), usage)) { usage } else { Usage::Call };
        if let Some(place) = self.name_at(name, span) {
            self.global(name, usage, Kind::Function).uses.push(place);
        }
    }

    fn declare(&mut self, item: &Item, findings: &Findings) {
        match item {
            Item::Declaration(it) => {
                let ty = findings.types.get(&it.name);
                let kind =
                    if ty.is_some_and(|ty| ty.contains("var ")) { Kind::Variable } else { Kind::Parameter };
                let inferred = ty.filter(|_| matches!(it.type_inst.base, Base::Inferred));
                self.define(&it.name, it.span, kind, inferred.map(|ty| format!("{ty}: {}", it.name)));
            }
            Item::Function(Function { name, span, .. }) => self.define(name, *span, Kind::Function, None),
            Item::Synonym(name, span, _) => self.define(name, *span, Kind::Type, None),
            Item::Enum(name, span, cases) => {
                self.define(name, *span, Kind::Type, None);
                cases.iter().for_each(|cases| self.declare_cases(name, cases, findings));
            }
            Item::Assignment(name, _, Definition::Expr(cases)) => self.declare_cases(name, cases, findings),
            _ => {}
        }
    }

    fn declare_cases(&mut self, name: &Name, cases: &Expr, findings: &Findings) {
        if findings.types.contains_key(name) {
            return;
        }
        for part in cases.operands("++") {
            let (ExprKind::Set(cases) | ExprKind::Array(_, cases)) = &part.kind else { continue };
            for (case, span) in cases.iter().filter_map(|it| Some((it.as_name()?, it.span))) {
                if findings.types.get(case).is_some_and(|ty| *ty == **name) {
                    self.define(case, span, Kind::Case, Some(format!("{name}: {case}")));
                }
            }
        }
    }

    fn define(&mut self, name: &Name, span: Span, kind: Kind, signature: Option<String>) {
        let (Some(at), extent) = (self.name_at(name, span), self.extent(span)) else { return };
        let (source, text) = (&self.analysis.sources[at.file], self.sources.text(extent));
        // A remark after a declaration is about it too, and more surely than one that heads a group.
        let (line, through) = source.locate(extent.end as usize);
        let remark =
            source.line(line).get(through.len()..).and_then(|rest| rest.trim_start().strip_prefix('%'));
        let doc = remark.map_or_else(|| source.comment_above(extent.start as usize), |it| it.trim().into());
        let is_short = kind != Kind::Function && text.len() <= 100 && !text.contains('\n');
        let signature = signature
            .unwrap_or_else(|| if is_short { squeezed(text.trim_end_matches(';')) } else { head(text) });
        let symbol = self.global(name, if kind == Kind::Function { Usage::Call } else { Usage::Value }, kind);
        symbol.definitions.push(at);
        symbol.signatures.push(signature);
        if symbol.doc.is_empty() {
            symbol.doc = doc;
        }
    }
}

/// The functions of the library and the built-in ones, and the keywords.
fn library() -> Vec<Symbol> {
    let mut symbols = FxHashMap::<&str, Symbol>::default();
    for (name, text, doc) in Library::documented() {
        let symbol = symbols.entry(name).or_insert_with(|| Symbol::new(name, Kind::Function));
        symbol.signatures.push(head(text));
        if !symbol.doc.contains(&doc) {
            symbol.doc = format!("{}\n{doc}", symbol.doc).trim().into();
        }
    }
    for native in Native::all() {
        let symbol = symbols.entry(native.name).or_insert_with(|| Symbol::new(native.name, Kind::Function));
        symbol.signatures.push(head(&native.declaration()));
    }
    for builtin in builtins::all() {
        let symbol = symbols.entry(builtin.name).or_insert_with(|| Symbol::new(builtin.name, Kind::Function));
        symbol.signatures.extend(check::describe_signatures(builtin.name, builtin.signatures));
    }
    let mut symbols: Vec<_> = symbols.into_values().filter(|it| !is_internal(&it.name)).collect();
    symbols.sort_by(|a, b| a.name.cmp(&b.name));
    symbols.extend(KEYWORDS.split(' ').map(|word| Symbol::new(word, Kind::Keyword)));
    symbols
}

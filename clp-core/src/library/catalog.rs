//! The bundled modules. A new library is one file and one line here.

pub(crate) struct Bundled {
    /// What may follow `library(`, with spaces between. The first names the module, with `_` for `/`.
    paths: &'static str,
    pub(super) texts: &'static [&'static str],
    /// Whether its exports can be called without loading it.
    pub(super) is_autoloaded: bool,
    /// The exports for which that holds anyway.
    pub(super) always: &'static [&'static str],
    /// Whether a file of this name in the program's own folders of libraries comes first.
    pub(super) gives_way: bool,
}

const fn autoloaded(paths: &'static str, texts: &'static [&'static str]) -> Bundled {
    Bundled { paths, texts, is_autoloaded: true, always: &[], gives_way: false }
}

pub(crate) const fn explicit(paths: &'static str, texts: &'static [&'static str]) -> Bundled {
    Bundled { paths, texts, is_autoloaded: false, always: &[], gives_way: false }
}

impl Bundled {
    /// For a library that a released program may have had to bring itself.
    const fn giving_way(self) -> Self {
        Self { gives_way: true, ..self }
    }

    /// As a checkout with CRLF line ends has it.
    #[cfg(test)]
    pub(super) fn with_crlf(&self) -> &'static Self {
        let texts = self
            .texts
            .iter()
            .map(|text| &*text.lines().flat_map(|line| [line, "\r\n"]).collect::<String>().leak());
        Box::leak(Box::new(Self { texts: texts.collect::<Vec<_>>().leak(), ..*self }))
    }

    pub(super) fn paths(&self) -> impl Iterator<Item = &'static str> {
        self.paths.split_ascii_whitespace()
    }

    pub(super) fn path(&self) -> &'static str {
        self.paths().next().unwrap_or_default()
    }

    pub(super) fn module(&self) -> String {
        self.path().replace('/', "_")
    }
}

/// A name that no module imports is sought in this order, so the libraries most in use come first.
pub(crate) const BUNDLED: &[Bundled] = &[
    // The other names are those of libraries whose predicates are built in.
    autoloaded(
        "system dif freeze iso_ext prolog_stack tabling when",
        &[
            include_str!("system/control.pl"),
            include_str!("system/arithmetic.pl"),
            include_str!("system/solutions.pl"),
            include_str!("system/database.pl"),
            include_str!("system/declarations.pl"),
            include_str!("system/modules.pl"),
            include_str!("system/loading.pl"),
            include_str!("system/terms.pl"),
            include_str!("system/dicts.pl"),
            include_str!("system/text.pl"),
            include_str!("system/streams.pl"),
            include_str!("system/files.pl"),
            include_str!("system/dates.pl"),
            include_str!("system/threads.pl"),
            include_str!("system/flags.pl"),
            include_str!("system/expansion.pl"),
            include_str!("system/coroutines.pl"),
            include_str!("system/tabling.pl"),
            include_str!("system/interpreter.pl"),
            include_str!("system/tracer.pl"),
            include_str!("system/queries.pl"),
            include_str!("system/sld.pl"),
            include_str!("system/unfolding.pl"),
            include_str!("system/counting.pl"),
            include_str!("system/own_labeling.pl"),
        ],
    ),
    autoloaded("lists", &[include_str!("lists.pl")]),
    autoloaded("apply", &[include_str!("apply.pl")]),
    autoloaded("error", &[include_str!("error.pl")]),
    autoloaded("pairs", &[include_str!("pairs.pl")]),
    autoloaded("aggregate", &[include_str!("aggregate.pl")]),
    autoloaded("yall", &[include_str!("yall.pl")]),
    autoloaded("assoc", &[include_str!("assoc.pl")]),
    autoloaded("ordsets", &[include_str!("ordsets.pl")]),
    autoloaded("random", &[include_str!("random.pl")]),
    autoloaded("solution_sequences", &[include_str!("solution_sequences.pl")]),
    autoloaded("occurs", &[include_str!("occurs.pl")]),
    autoloaded("option", &[include_str!("option.pl")]),
    autoloaded("terms", &[include_str!("terms.pl")]),
    autoloaded("varnumbers", &[include_str!("varnumbers.pl")]),
    autoloaded("sort", &[include_str!("sort.pl")]),
    autoloaded("check", &[include_str!("check.pl")]).giving_way(),
    autoloaded("gensym", &[include_str!("gensym.pl")]),
    autoloaded("debug", &[include_str!("debug.pl")]),
    autoloaded("statistics", &[include_str!("statistics.pl")]),
    autoloaded("time", &[include_str!("time.pl")]),
    autoloaded("heaps", &[include_str!("heaps.pl")]),
    autoloaded("nb_set", &[include_str!("nb_set.pl")]),
    autoloaded("rbtrees", &[include_str!("rbtrees.pl")]),
    autoloaded("ugraphs", &[include_str!("ugraphs.pl")]),
    autoloaded("readutil", &[include_str!("readutil.pl")]),
    autoloaded("plunit", &[include_str!("plunit.pl")]),
    autoloaded("main", &[include_str!("main.pl")]),
    autoloaded("listing", &[include_str!("listing.pl")]),
    autoloaded("strings", &[include_str!("strings.pl")]),
    autoloaded("help", &[include_str!("help.pl")]),
    autoloaded("readln", &[include_str!("readln.pl")]),
    autoloaded("writef", &[include_str!("writef.pl")]),
    autoloaded("ctypes", &[include_str!("ctypes.pl")]),
    autoloaded("codesio", &[include_str!("codesio.pl")]),
    autoloaded("charsio", &[include_str!("charsio.pl")]),
    autoloaded("prolog_code", &[include_str!("prolog_code.pl")]),
    autoloaded("backcomp", &[include_str!("backcomp.pl")]),
    autoloaded("edinburgh", &[include_str!("edinburgh.pl")]),
    autoloaded("quintus", &[include_str!("quintus.pl")]),
    autoloaded("arithmetic", &[include_str!("arithmetic.pl")]),
    autoloaded("apply_macros", &[include_str!("apply_macros.pl")]),
    autoloaded("dialect", &[include_str!("dialect.pl")]),
    autoloaded("dicts", &[include_str!("dicts.pl")]),
    autoloaded("pure_input pio", &[include_str!("pure_input.pl")]),
    autoloaded("lazy_lists", &[include_str!("lazy_lists.pl")]),
    autoloaded("csv", &[include_str!("csv.pl")]),
    autoloaded("pcre", &[include_str!("pcre.pl")]),
    autoloaded("thread", &[include_str!("thread.pl")]),
    autoloaded("ansi_term", &[include_str!("ansi_term.pl")]).giving_way(),
    autoloaded("date", &[include_str!("date.pl")]).giving_way(),
    autoloaded("filesex", &[include_str!("filesex.pl")]).giving_way(),
    autoloaded("md5", &[include_str!("md5.pl")]).giving_way(),
    autoloaded("sha", &[include_str!("sha.pl")]).giving_way(),
    autoloaded("base64", &[include_str!("base64.pl")]).giving_way(),
    autoloaded("operators", &[include_str!("operators.pl")]).giving_way(),
    autoloaded("modules", &[include_str!("modules.pl")]).giving_way(),
    autoloaded("table", &[include_str!("table.pl")]).giving_way(),
    Bundled {
        always: &["atom", "float", "integer", "number"],
        ..explicit("dcg/basics", &[include_str!("dcg_basics.pl")])
    },
    Bundled { always: &["foreach"], ..explicit("dcg/high_order", &[include_str!("dcg_high_order.pl")]) },
    explicit("json http/json", &[include_str!("json.pl")]).giving_way(),
    explicit("record", &[include_str!("record.pl")]).giving_way(),
    explicit("persistency", &[include_str!("persistency.pl")]).giving_way(),
    explicit("simplex", &[include_str!("simplex.pl")]).giving_way(),
    explicit("clpqr/dump clp/clpqr/dump", &[include_str!("clpqr_dump.pl")]).giving_way(),
    explicit("dcgs", &[include_str!("scryer/dcgs.pl")]),
    explicit("format", &[include_str!("scryer/format.pl")]),
    explicit("si", &[include_str!("scryer/si.pl")]).giving_way(),
    explicit("lambda", &[include_str!("scryer/lambda.pl")]).giving_way(),
    explicit("scryer/charsio", &[include_str!("scryer/charsio.pl")]),
    explicit("scryer/debug", &[include_str!("scryer/debug.pl")]),
    explicit("scryer/error", &[include_str!("scryer/error.pl")]),
    explicit("scryer/pio", &[include_str!("scryer/pio.pl")]),
    explicit("scryer/random", &[include_str!("scryer/random.pl")]),
    explicit("scryer/lists", &[include_str!("scryer/lists.pl")]),
    explicit("file_systems", &[include_str!("sicstus/file_systems.pl")]).giving_way(),
    explicit("reif", &[include_str!("reif.pl")]),
    explicit("between", &[include_str!("between.pl")]),
    explicit("sicstus", &[include_str!("sicstus/dialect.pl"), include_str!("sicstus/loops.pl")]),
    explicit("sicstus/lists", &[include_str!("sicstus/lists.pl")]),
    explicit("sicstus/samsort", &[include_str!("sicstus/samsort.pl")]),
    explicit("sicstus/timeout", &[include_str!("sicstus/timeout.pl")]),
    explicit("scryer/iso_ext", &[include_str!("scryer/iso_ext.pl")]),
];

% Declarations, and the directives that load files.

% Raises the error for an option that one of the patterns subsumes.
'$refuse_options'(Options, Patterns) :-
    must_be(list, Options),
    (   member(Option, Options), member(Pattern, Patterns), subsumes_term(Pattern, Option)
    ->  '$not_supported'(option, Option)
    ;   true
    ).

'$not_supported'(Kind, Culprit) :- throw(error(not_supported(Kind, Culprit), _)).

:- meta_predicate thread_local(:).
thread_local(Names) :- dynamic(Names).

% These inform tools, saved states or the memory manager, and say nothing about what a program does.
public(_).

mode(_).

volatile(_).

license(_).

set_prolog_stack(_, _).

% In `user` it changes nothing, since a goal without a module belongs there.
:- meta_predicate module_transparent(:).
module_transparent(Qualified) :-
    strip_module(Qualified, Module, Names),
    ( Module == user -> true ; '$not_supported'(declaration, module_transparent(Names)) ).

% The encoding of a source file is found from its bytes.
encoding(Name) :-
    (   memberchk(Name,
                  [utf8, 'UTF-8', 'utf-8', text, ascii, iso_latin_1, 'ISO-8859-1', utf16be, utf16le,
                   unicode_be, unicode_le])
    ->  true
    ;   '$not_supported'(encoding, Name)
    ).

% The predicate becomes one clause that calls its renamed clauses, and throws if they fail.
:- meta_predicate det(:).
det(Qualified) :-
    strip_module(Qualified, Module, Names),
    (   is_list(Names) -> forall(member(Name, Names), det(Module:Name))
    ;   nonvar(Names), Names = (First, Rest) -> det(Module:First), det(Module:Rest)
    ;   pi_head(Names, Head),
        Error = error(determinism_error(Module:Names, det, fail, property_declaration), _),
        '$wrap'(Module, Head, ' det', Inner, ( Inner *-> true ; throw(Error) ))
    ).

% Makes `Head :- Body` a predicate's only clause. Those that it has or gets are called as Inner.
'$wrap'(Module, Head, Suffix, Inner, Body) :-
    Head =.. [Name|Args], atom_concat(Name, Suffix, Renamed), Inner =.. [Renamed|Args], length(Args, Arity),
    (   has_hook_(Module, Inner) -> Earlier = []
    ;   has_hook_(Module, Head)
    ->  ( predicate_property(Module:Head, dynamic)
        -> '$not_supported'(declaration_of_dynamic_predicate, Name/Arity) ; true ),
        findall(Module:(Inner :- Own), clause(Module:Head, Own), Earlier)
    ;   Earlier = []
    ),
    '$make_tabled'(Module:(Head :- Body), Renamed), discontiguous(Module:Renamed/Arity),
    maplist('$add_clause', Earlier).

:- meta_predicate autoload(:), autoload(:, +).
autoload(File) :- use_module(File).
autoload(File, Imports) :- use_module(File, Imports).

:- meta_predicate load_files(:), load_files(:, +).
load_files(Files) :- consult(Files).
load_files(Files, Options) :-
    '$refuse_options'(Options, [redefine_module(ask), format(qlf), sandboxed(true)]),
    ( memberchk(encoding(Name), Options) -> encoding(Name) ; true ),
    (   memberchk(module(Module), Options)
    ->  strip_module(Files, _, Plain), Target = Module:Plain
    ;   Target = Files
    ),
    (   memberchk(stream(Stream), Options) -> read_string(Stream, _, Text), '$load_text'(Target, Text)
    ;   memberchk(if(exists), Options), strip_module(Files, _, File), \+ exists_source(File) -> true
    ;   memberchk(reexport(true), Options) -> reexport(Target)
    ;   memberchk(imports(Imports), Options), Imports \== all -> use_module(Target, Imports)
    ;   memberchk(if(Condition), Options), Condition \== true -> ensure_loaded(Target)
    ;   consult(Target)
    ).

'[|]'(File, Files) :- consult(user:[File|Files]).

:- meta_predicate initialization(0), initialization(0, +).
initialization(Goal) :- ( '$after_load'(Goal) -> true ; once(Goal) ).
initialization(Goal, When) :-
    must_be(atom, When),
    (   When == main -> '$set_main'(Goal)
    ;   When == now -> once(Goal)
    ;   memberchk(When, [after_load, program, restore, restore_state]) -> initialization(Goal)
    ;   When == prepare_state -> true
    ;   domain_error(initialization_type, When)
    ).

prolog_load_context(Key, Value) :-
    '$loading'(File, _, Module),
    file_directory_name(File, Directory), current_prolog_flag(emulated_dialect, Dialect),
    member(Key-Value, [module-Module, file-File, source-File, directory-Directory, dialect-Dialect]).

source_location(File, Line) :- '$loading'(File, Line, _).

source_file(File) :- '$source_files'(Files), member(File, Files).

% Declarations.

% Raises the error for an option that one of the patterns subsumes.
'$refuse_options'(Options, Patterns) :-
    must_be(list, Options),
    (   member(Option, Options), member(Pattern, Patterns), subsumes_term(Pattern, Option)
    ->  '$not_supported'(option, Option)
    ;   true
    ).

'$not_supported'(Kind, Culprit) :- throw(error(not_supported(Kind, Culprit), _)).

:- meta_predicate thread_local(:).
thread_local(Names) :- dynamic(Names), forall(declared_head_(Names, Module:Head), note_thread_local_(Module, Head)).

note_thread_local_(Module, Head) :-
    functor(Head, Name, Arity),
    ( '$thread_local'(Module, Name, Arity) -> true ; assertz('$thread_local'(Module, Name, Arity)) ).

declared_head_(Qualified, Head) :-
    strip_module(Qualified, Module, Names),
    (   is_list(Names) -> member(Name, Names), declared_head_(Module:Name, Head)
    ;   Names = (First, Rest) -> ( declared_head_(Module:First, Head) ; declared_head_(Module:Rest, Head) )
    ;   Names = (Inner as _) -> declared_head_(Module:Inner, Head)
    ;   indicated_head_(Module:Names, Head)
    ).

% These inform tools, saved states or the memory manager, and say nothing about what a program does.
public(_).

mode(_).

volatile(_).

license(_).

set_prolog_stack(_, _).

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
    ;   '$properties'(Module:Head, Properties), memberchk(implementation_module(Module), Properties)
    ->  ( predicate_property(Module:Head, dynamic)
        -> '$not_supported'(declaration_of_dynamic_predicate, Name/Arity) ; true ),
        findall(Module:(Inner :- Own), clause(Module:Head, Own), Earlier)
    ;   Earlier = []
    ),
    '$make_tabled'(Module:(Head :- Body), Renamed), discontiguous(Module:Renamed/Arity),
    maplist('$add_clause', Earlier).

:- meta_predicate dynamic(:, +).
dynamic(Names, Options) :-
    must_be(list, Options), dynamic(Names),
    forall(( member(Option, Options), Option =.. [Name, Value], Value \== false, Name \== thread ),
           dynamic(Names as Name)).

% The database, records and flags.

:- meta_predicate retractall(:).
retractall(Head) :- '$ensure_dynamic'(Head), Clause = (Head :- _), \+ ( retract(Clause), fail ).

:- meta_predicate abolish(:, +).
abolish(Qualified, Arity) :- strip_module(Qualified, Module, Name), abolish(Module:Name/Arity).

:- meta_predicate clause(:, ?, ?).
clause(Head, Body, Reference) :-
    (   nonvar(Reference)
    ->  '$clause_source'(Reference, _:(Plain :- Body), _), strip_module(Head, _, Plain)
    ;   '$properties'(Head, Properties),
        memberchk('$id'(Id), Properties),
        '$clause'(Head, Body, Order),
        Reference = '<clause>'(Id, Order)
    ).

instance(Reference, Term) :-
    '$clause_source'(Reference, _:(Head :- Body), _),
    (   Head = '$record'(_, Value) -> Term = Value, Body
    ;   Body == true -> Term = Head
    ;   Term = (Head :- Body)
    ).

:- meta_predicate current_predicate(:), current_predicate(?, :).
current_predicate(Qualified) :-
    context_(Qualified, Module0, Indicator),
    (   ( Indicator = Name0/Arity ; Indicator = Name0//Arity0, integer(Arity0), Arity is Arity0 + 2 ),
        ( nonvar(Name0), Name0 = Module:Name -> true ; Module = Module0, Name = Name0 ),
        ( var(Name) ; atom(Name) ),
        ( var(Arity) ; integer(Arity) )
    ->  (   atom(Module), atom(Name), integer(Arity)
        ->  between(0, 1024, Arity), functor(Head, Name, Arity), '$is_visible'(Module:Head)
        ;   '$predicates'(Name, All), member(Module:Name/Arity, All),
            functor(Head, Name, Arity), '$is_visible'(Module:Head)
        )
    ;   type_error(predicate_indicator, Indicator)
    ).
current_predicate(Name, Qualified) :-
    context_(Qualified, Module, Head),
    ( nonvar(Head) -> functor(Head, Name, Arity) ; true ),
    (   nonvar(Head), nonvar(Module) -> callable(Head), '$properties'(Module:Head, _)
    ;   current_predicate(Module:Name/Arity), functor(Head, Name, Arity)
    ).

% Like strip_module/3, but the module may be a variable.
context_(Qualified, Module, Plain) :-
    strip_module(Qualified, Outer, Term),
    (   nonvar(Term), Term = Inner:Rest, var(Inner)
    ->  Module = Inner, Plain = Rest
    ;   Module = Outer, Plain = Term
    ).

:- meta_predicate predicate_property(:, ?).
predicate_property(Qualified, Property) :-
    context_(Qualified, Module, Head),
    ( nonvar(Head), nonvar(Module) -> true ; current_predicate(_, Module:Head) ),
    (   '$properties'(Module:Head, Properties)
    ->  (   nonvar(Property) -> once(has_property_(Property, Head, Properties))
        ;   has_property_(Property, Head, Properties), Property \= '$id'(_)
        )
    ;   nonvar(Property), Property = implementation_module(Module)
    ).

% The clauses of a rule with => end in one of ours, and those of a tabled or a transparent predicate have another name.
has_property_(number_of_clauses(Count), Head, Properties) :-
    memberchk(number_of_clauses(All), Properties),
    ( has_property_(ssu, Head, Properties) -> Count is All - 1 ; Count = All ).
has_property_(Property, _, Properties) :- member(Property, Properties), Property \= number_of_clauses(_).
has_property_(interpreted, _, Properties) :- \+ memberchk(foreign, Properties), \+ memberchk(built_in, Properties).
has_property_(number_of_rules(Count), Head, Properties) :-
    \+ memberchk(built_in, Properties),
    findall(x, ( own_body_(Head, Properties, Body), Body \== true, Body \= '$no_matching_rule'(_) ), Rules),
    length(Rules, Count).
has_property_(ssu, Head, Properties) :-
    memberchk(static, Properties), \+ memberchk(built_in, Properties),
    memberchk(implementation_module(Home), Properties), functor(Head, Name, Arity), functor(General, Name, Arity),
    \+ \+ clause(Home:General, '$no_matching_rule'(_)).
has_property_(thread_local, Head, Properties) :-
    memberchk(implementation_module(Home), Properties), functor(Head, Name, Arity), '$thread_local'(Home, Name, Arity).
has_property_(implementation_module(system), _, Properties) :- memberchk(foreign, Properties).

own_body_(Head, Properties, Body) :-
    memberchk(implementation_module(Home), Properties), functor(Head, Name, Arity),
    (   member(Suffix, [' tabled', ' transparent']), atom_concat(Name, Suffix, Stored), functor(General, Stored, Arity),
        '$properties'(Home:General, _)
    ->  true
    ;   functor(General, Name, Arity)
    ),
    clause(Home:General, Body).

:- dynamic '$thread_local'/3.

:- meta_predicate nth_clause(:, ?, ?).
nth_clause(Qualified, Index, Reference) :-
    strip_module(Qualified, Module, Head),
    (   nonvar(Reference) -> '$clause_source'(Reference, Home:(Found :- _), _)
    ;   must_be(callable, Head), Home:Found = Module:Head
    ),
    most_general_goal(Found, General), findall(Each, clause(Home:General, _, Each), All),
    ( Head = General -> true ; Head = Home:General ),
    nth1(Index, All, Reference).

clause_property(Reference, Property) :-
    (   '$clause_source'(Reference, Module:(Head :- Body), source(File, Line, _))
    ->  functor(Head, Name, Arity),
        (   File \== [], member(Property, [line_count(Line), file(File), source(File)])
        ;   Body == true, Property = fact
        ;   member(Property, [predicate(Module:Name/Arity), module(Module)])
        )
    ;   Property = erased
    ).

:- meta_predicate copy_predicate_clauses(:, :).
copy_predicate_clauses(Source, Target) :-
    indicated_head_(Source, From:Old), indicated_head_(Target, To:New), Old =.. [_|Args],
    ( New =.. [_|Args] -> true ; domain_error(compatible_predicate, Target) ),
    ( '$properties'(From:Old, _) -> dynamic(Target) ; existence_error(procedure, Source) ),
    forall(clause(From:Old, Body), assertz(From:(To:New :- Body))).

indicated_head_(Qualified, Module:Head) :-
    strip_module(Qualified, Outer, Indicator), pi_head(Indicator, Inner), strip_module(Outer:Inner, Module, Head).

:- meta_predicate compile_predicates(:).
compile_predicates(Qualified) :-
    strip_module(Qualified, Outer, Indicators), must_be(list, Indicators),
    forall(( member(Indicator, Indicators), indicated_head_(Outer:Indicator, Module:Head) ),
           ( findall(Module:(Head :- Body), clause(Module:Head, Body), Clauses),
             ( Clauses == [] -> true ; abolish(Outer:Indicator), maplist('$add_clause', Clauses) ) )).

:- dynamic '$record'/2.

:- dynamic '$flag'/2.

get_flag(Key, Value) :- must_be(nonvar, Key), ( '$flag'(Key, Stored) -> Value = Stored ; Value = 0 ).

set_flag(Key, Value) :- must_be(nonvar, Key), ignore(retract('$flag'(Key, _))), assertz('$flag'(Key, Value)).

flag(Key, Old, New) :- get_flag(Key, Old), ( atom(New) -> Value = New ; Value is New ), set_flag(Key, Value).

nb_current(Name, Value) :-
    '$global_names'(Names), member(Name, Names), catch(nb_getval(Name, Value), error(_, _), fail).

nb_linkval(Name, Value) :- nb_setval(Name, Value).

recorda(Key, Value) :- recorda(Key, Value, _).
recorda(Key, Value, Reference) :- record_clause_(Key, Value, Clause), asserta(system:Clause, Reference).

recordz(Key, Value) :- recordz(Key, Value, _).
recordz(Key, Value, Reference) :- record_clause_(Key, Value, Clause), assertz(system:Clause, Reference).

% A clause drops attributes, so its body gives the value its constraints again.
record_clause_(Key, Value, ('$record'(Key, Copy) :- Body)) :-
    must_be(nonvar, Key), copy_term(Value, Copy, Goals),
    ( Goals == [] -> Body = true ; Body = ignore('$call_each'(Goals)) ).

recorded(Key, Value) :- '$record'(Key, Value).
recorded(Key, Value, Reference) :- clause('$record'(Key, Value), Body, Reference), call(system:Body).

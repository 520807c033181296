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
    ->  '$predicates'(Name, All),
        member(Module:Name/Arity, All),
        functor(Head, Name, Arity),
        \+ ( '$properties'(Module:Head, Properties), memberchk(static, Properties),
             memberchk(number_of_clauses(0), Properties) )
    ;   type_error(predicate_indicator, Indicator)
    ).
current_predicate(Name, Qualified) :-
    context_(Qualified, Module, Head),
    ( nonvar(Head) -> functor(Head, Name, Arity) ; true ),
    current_predicate(Module:Name/Arity),
    functor(Head, Name, Arity).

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
    '$properties'(Module:Head, Properties),
    (   nonvar(Property)
    ->  memberchk(Property, Properties)
    ;   member(Property, Properties), Property \= '$id'(_)
    ).

current_module(Module) :-
    '$predicates'(_, All),
    findall(Name, member(Name:_, [user:_, system:_|All]), Names),
    sort(Names, Sorted),
    member(Module, Sorted).

module_property(Module, Property) :-
    (   nonvar(Property), \+ memberchk(Property, [class(_), file(_), exports(_)])
    ->  '$not_supported'(module_property, Property)
    ;   '$modules'(Modules), msort(Modules, Sorted), member(module(Module, Files, Exports), Sorted),
        findall(file(File), member(File, Files), Places),
        member(Property, [class(user), exports(Exports)|Places])
    ).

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

% Runs the goal of a trial on copies of the program's predicates, which count what a person would count.
%
% A call is a goal of the program, whatever a library then does for it. A node is a solution of a generator: see
% choices.rs. The global variable '$node' has the depth of the latest node, or is `sealed` within a test or a generator.
% The copies are compiled like any clause, and leave the originals to clause/2 and listing/1.

:- dynamic '$copied'/3.

count_goal_(Goal, Depth) :-
    unnoticed_(forget_copies_), b_setval('$node', Depth), start_probe_, '$counted'(user:Goal), probe_.

% The copies are no side effect of the goal.
unnoticed_(Goal) :- '$trial_changes'(Before), call(system:Goal), '$trial_changes'(Before).

% A copy has the role that its predicate had in the run that made it.
forget_copies_ :-
    retract('$copied'(Home, Name, Arity)),
    functor(Goal, Name, Arity), copies_(Goal, _, Entry, Clauses), retractall(Home:Entry), retractall(Home:Clauses),
    fail.
forget_copies_.

% What a goal calls in its stead, and the head of the copied clause with this number.
copies_(Goal, Number, Entry, Clauses) :-
    Goal =.. [Name|Args], atom_concat('$call ', Name, EntryName), atom_concat('$clauses ', Name, ClausesName),
    Entry =.. [EntryName|Args], append(Args, [Number], More), Clauses =.. [ClausesName|More].

% A goal or a closure that is known only when it is called.
'$counted'(Qualified) :-
    strip_module(Qualified, Module, Goal), must_be(callable, Goal),
    counted_scope_(Goal, in(Module, ''), Body), call(Module:Body).
'$counted'(Closure, A) :- counted_closure_(Closure, [A]).
'$counted'(Closure, A, B) :- counted_closure_(Closure, [A, B]).
'$counted'(Closure, A, B, C) :- counted_closure_(Closure, [A, B, C]).
'$counted'(Closure, A, B, C, D) :- counted_closure_(Closure, [A, B, C, D]).
'$counted'(Closure, A, B, C, D, E) :- counted_closure_(Closure, [A, B, C, D, E]).
'$counted'(Closure, A, B, C, D, E, F) :- counted_closure_(Closure, [A, B, C, D, E, F]).

counted_closure_(Qualified, Extra) :-
    strip_module(Qualified, Module, Closure), must_be(callable, Closure),
    Closure =.. Own, append(Own, Extra, All), Goal =.. All, '$counted'(Module:Goal).

counted_phrase_(Qualified, List, Rest) :-
    strip_module(Qualified, Module, Body), must_be(nonvar, Body),
    dcg_body_(Body, S0, S, Goal), S0 = List, S = Rest, '$counted'(Module:Goal).

% A body that ends in `fail` is a loop over its solutions, and no test of them.
counted_scope_(Body0, In, Body) :-
    (   before_fail_(Body0, Loop0)
    ->  counted_body_(Loop0, In, Loop),
        Ending = (system:probe_, '$trial_test_complete', '$trial_count', '$trial_loop'(Start), fail),
        Body = (system:seal_(_), '$trial_now'(Start), Loop, Ending)
    ;   counted_body_(Body0, In, Body)
    ).

before_fail_(Body, Before) :-
    nonvar(Body), Body = (First, Rest),
    ( ( Rest == fail ; Rest == false ) -> Before = First ; before_fail_(Rest, Others), Before = (First, Others) ).

% `In` is in(Module, Caller), where the caller is '' unless its choices are those of the body.
counted_body_(Goal, in(Module, _), system:'$counted'(Module:Goal)) :- var(Goal), !.
counted_body_(!, _, ('$trial_test_complete', !)) :- !.
counted_body_(true, _, true) :- !.
counted_body_((A0, B0), In, (A, B)) :- !, counted_body_(A0, In, A), counted_body_(B0, In, B).
counted_body_((A0 ; B0), In, Body) :- !,
    (   branches_on_(Var, (A0 ; B0))
    ->  note_use_(In, '(;)/2'), counted_branches_((A0 ; B0), Var, In, Body)
    ;   counted_scope_(A0, In, A), counted_scope_(B0, In, B), Body = (A ; B)
    ).
counted_body_((If0 -> Then0), In, (If -> Then)) :- !, counted_test_(If0, In, If), counted_scope_(Then0, In, Then).
counted_body_((If0 *-> Then0), In, (If *-> Then)) :- !, counted_body_(If0, In, If), counted_scope_(Then0, In, Then).
counted_body_(\+ Goal0, In, \+ Goal) :- !, counted_test_(Goal0, In, Goal).
counted_body_(not(Goal0), In, \+ Goal) :- !, counted_test_(Goal0, In, Goal).
counted_body_(once(Goal0), In, once((Goal, '$trial_test_complete'))) :- !, counted_scope_(Goal0, In, Goal).
counted_body_(forall(Each0, Test0), in(Module, _), Body) :- !,
    counted_body_(Each0, in(Module, ''), Each), counted_test_(Test0, in(Module, ''), Test),
    Loop = forall((system:seal_(_), system:tested_(Module:Each)), (Test, '$trial_loop'(Start))),
    Body = ('$trial_count', '$trial_now'(Start), Loop).
counted_body_(Module:Goal0, in(_, Caller), Module:Goal) :- atom(Module), !,
    counted_body_(Goal0, in(Module, Caller), Goal).
counted_body_(Goal, In, Body) :-
    In = in(Module, _),
    (   callable(Goal), Goal \= _:_, '$properties'(Module:Goal, Properties)
    ->  counted_goal_(Goal, Properties, In, Body)
    ;   Body = ('$trial_count', Goal)
    ).

counted_test_(Goal0, in(Module, _), (system:seal_(Depth), Goal, system:unseal_(Depth))) :-
    counted_scope_(Goal0, in(Module, ''), Goal).

% Before the first node there is nothing to test, so the search itself may lie within.
seal_(Depth) :- b_getval('$node', Depth), ( Depth == 0 -> true ; b_setval('$node', sealed) ).
unseal_(Depth) :- ( Depth == 0 -> '$trial_test_complete' ; b_setval('$node', Depth) ).

counted_goal_(Goal, Properties, In, Entry) :-
    In = in(Module, _), memberchk(implementation_module(Home), Properties),
    \+ memberchk(built_in, Properties), \+ memberchk(tabled, Properties), \+ '$chr_declared'(Home, Goal),
    ( memberchk(transparent, Properties) -> Home == Module ; true ), !,
    functor(Goal, Name, Arity), predicate_key_(Home, Name, Arity, Key), note_use_(In, Key),
    ( '$copied'(Home, Name, Arity) -> true ; unnoticed_(copy_predicate_(Home, Name, Arity, Properties)) ),
    copies_(Goal, _, Plain, _), Entry = Home:Plain.
counted_goal_(Goal, _, in(Module, _), system:Counted) :-
    Goal =.. [call, Closure|Extra], length(Extra, Count), Count =< 6, !,
    Counted =.. ['$counted', Module:Closure|Extra].
counted_goal_(phrase(Body, List), _, in(Module, _), system:counted_phrase_(Module:Body, List, [])) :- !.
counted_goal_(phrase(Body, List, Rest), _, in(Module, _), system:counted_phrase_(Module:Body, List, Rest)) :- !.
counted_goal_(Params>>Goal, _, in(Module, _), Params>>(system:'$counted'(Module:Goal))) :- !.
counted_goal_(Goal0, _, in(Module, _), Goal) :-
    Goal0 =.. [>>, Params, Body|Args], !, Goal =.. [>>, Params, system:'$counted'(Module:Body)|Args].
counted_goal_(Goal, _, In, ('$trial_count', system:library_generator_(Key, Goal))) :-
    \+ \+ generates_(Goal, _), !,
    functor(Goal, Name, Arity), predicate_key_(user, Name, Arity, Key), note_use_(In, Key).
counted_goal_(A #= B, _, in(Module, _), ('$trial_count', ( system:gives_value_(A, B) -> A = B ; Module:(A #= B) ))) :-
    var(A), var(B), !.
counted_goal_(Goal, _, _, ('$trial_count', '$trial_finds'(values, ''), Goal)) :- gives_values_(Goal), !.
counted_goal_(Goal0, _, in(Module, _), ('$trial_count', system:collecting_(Key, Module:Goal))) :-
    collects_(Goal0, Place), !, collecting_key_(Goal0, Place, Key),
    Goal0 =.. [Name|Args0], nth1(Place, Args0, Inner0, Others), nth1(Place, Args, Inner, Others), Goal =.. [Name|Args],
    (   memberchk(Name, [bagof, setof, aggregate_all]) -> collected_argument_(Inner0, Module, Inner)
    ;   collected_goal_(Inner0, Module, Inner)
    ).
counted_goal_(Goal0, Properties, in(Module, _), (Check, '$trial_count', Goal)) :-
    ( '$trial_probes' -> Check = system:probe_ ; Check = '$trial_test_complete' ),
    (   memberchk(meta_predicate(Modes), Properties)
    ->  Goal0 =.. [Name|Args0], Modes =.. [_|Marks], maplist(counted_argument_(Module), Marks, Args0, Args),
        Goal =.. [Name|Args]
    ;   Goal = Goal0
    ).

counted_argument_(Module, Mark, Arg0, Arg) :-
    (   Mark == (^), nonvar(Arg0), Arg0 = Var^Inner0
    ->  counted_argument_(Module, Mark, Inner0, Inner), Arg = Var^Inner
    ;   ( integer(Mark), Mark =< 6 ; Mark == (^), nonvar(Arg0) )
    ->  Arg = system:'$counted'(Module:Arg0)
    ;   Arg = Arg0
    ).

collected_argument_(Goal0, Module, Goal) :-
    (   var(Goal0) -> Goal = Goal0
    ;   Goal0 = Var^Inner0 -> collected_argument_(Inner0, Module, Inner), Goal = Var^Inner
    ;   collected_goal_(Goal0, Module, Goal)
    ).

collected_goal_(Goal, Module, system:collected_(system:'$counted'(Module:Goal))).

predicate_key_(Home, Name, Arity, Key) :-
    ( Home == user -> atomic_list_concat([Name, /, Arity], Key) ; atomic_list_concat([Home, :, Name, /, Arity], Key) ).

note_use_(in(_, Caller), Key) :- ( Caller == '' -> true ; '$trial_uses'(Caller, Key) ).

% The clauses of a dynamic predicate may change, so it is called as it is.
copy_predicate_(Home, Name, Arity, Properties) :-
    assertz('$copied'(Home, Name, Arity)),
    functor(Goal, Name, Arity), copies_(Goal, Number, Entry, Clauses), predicate_key_(Home, Name, Arity, Key),
    (   memberchk(dynamic, Properties)
    ->  Work = Goal
    ;   Work = Clauses, functor(Clauses, Copy, More), dynamic(Home:Copy/More),
        findall(Goal-Body, clause(Home:Goal, Body), Originals), foldl(copy_clause_(Home, Key), Originals, 1, _)
    ),
    '$trial_role'(Key, Role),
    (   Role == generator, only_unifies_(Home:Goal) -> Call = system:unifying_generator_(Key, Goal, Home:Work)
    ;   Role == generator -> Call = system:generator_(Key, Goal, Home:Work)
    ;   Role == watched, only_unifies_(Home:Goal) -> Call = system:watched_(Key, Goal, Home:Work, _)
    ;   Role == watched -> Call = system:watched_(Key, Goal, Home:Work, Number)
    ;   Call = Work
    ),
    assertz(Home:(Entry :- '$trial_count', Call)).

copy_clause_(Home, Key, Head-Body0, Number, Next) :-
    Next is Number + 1, copies_(Head, Number, _, Copy), counted_scope_(Body0, in(Home, Key), Body),
    assertz(Home:(Copy :- Body)).

% A survey notes the predicates that give one call solutions by different clauses, or by any if the number is unbound.
watched_(Key, Goal, Work, Number) :-
    (   b_getval('$node', Depth), integer(Depth), \+ ground(Goal)
    ->  First = first(none), call(Work), arg(1, First, Earlier),
        (   Earlier == none -> ( var(Number) -> nb_setarg(1, First, any) ; nb_setarg(1, First, Number) )
        ;   Earlier == Number -> true
        ;   '$trial_chooses'(Key)
        )
    ;   call(Work)
    ).

before_choice_ :- probe_generator_, '$trial_test_assigned'.

generator_(Key, Goal, Work) :-
    b_getval('$node', Depth),
    (   integer(Depth), \+ ground(Goal), \+ is_beside_labeling_(none)
    ->  '$trial_chooses'(Key), before_choice_, b_setval('$node', sealed), call(Work), node_(Depth)
    ;   call(Work)
    ).

% It does the same whatever constraints its arguments have, so the values that those reject can be counted too.
only_unifies_(Home:Goal) :-
    functor(Goal, Name, Arity), forall(clause(Home:Goal, Body), only_unifies_(Body, Name, Arity)).
only_unifies_(Body, Name, Arity) :-
    nonvar(Body),
    (   ( Body = (A, B) ; Body = (A ; B) )
    ->  only_unifies_(A, Name, Arity), only_unifies_(B, Name, Arity)
    ;   ( Body == true ; Body = (_ = _) ; Body = (X #= Y), var(X), var(Y) ; functor(Body, Name, Arity) )
    ->  true
    ).

unifying_generator_(Key, Goal, Work) :-
    (   b_getval('$node', Depth), integer(Depth), term_attvars(Goal, [_|_])
    ->  copy_term_nat(Goal-Work, Free-FreeWork), generator_(Key, Free, FreeWork), Goal = Free
    ;   generator_(Key, Goal, Work)
    ).

node_(Above) :-
    Depth is Above + 1, b_setval('$node', Depth),
    ( '$trial_choose'(Depth) ; '$trial_unchoose', fail ).

% The library's generators, and when a call of one is more than a test.
generates_(member(X, _), \+ ground(X)).
generates_(between(_, _, X), var(X)).
generates_(select(X, List, _), ( \+ ground(X) -> true ; var(List) )).
generates_(permutation(Xs, Ys), \+ ground(Xs-Ys)).
generates_(nth0(Place, _, _), var(Place)).
generates_(nth1(Place, _, _), var(Place)).
generates_(append(Front, _, Whole), ( var(Front), is_list(Whole) )).

library_generator_(Key, Goal) :-
    b_getval('$node', Depth),
    (   integer(Depth), generates_(Goal, Condition), call(Condition), \+ is_beside_labeling_(Goal)
    ->  '$trial_chooses'(Key), before_choice_, library_nodes_(Goal, Depth)
    ;   call(lists:Goal)
    ).

% A value that a variable's constraints reject has been tried all the same.
library_nodes_(permutation(Xs, Ys), _) :- is_list(Xs), !, same_length(Xs, Ys), each_selected_(Xs, Ys).
library_nodes_(Goal, Depth) :-
    Goal =.. [Name|Args], ( memberchk(Name, [between, nth0, nth1]) -> Place = 3 ; Place = 1 ),
    nth1(Place, Args, X, Others), attvar(X), !,
    nth1(Place, Fresh, Value, Others), Free =.. [Name|Fresh], call(lists:Free), node_(Depth), X = Value.
library_nodes_(Goal, Depth) :- call(lists:Goal), node_(Depth).

each_selected_([], []).
each_selected_([X|Xs], [Y|Ys]) :-
    library_generator_('permutation/2', select(Y, [X|Xs], Rest)), each_selected_(Rest, Ys).

% A disjunction is a choice if each side starts by saying something of one variable, as in `X #= 1 ; X #\= 1, ...`.
branches_on_(Var, Body) :-
    nonvar(Body),
    (   Body = (Left ; Right)
    ->  branches_on_(Var, Left), branches_on_(Other, Right), Other == Var
    ;   ( Body = (First, _) -> nonvar(First) ; First = Body ),
        First =.. [Name, Var, _], var(Var), memberchk(Name, [=, #=, #\=, #<, #>, #=<, #>=])
    ).

counted_branches_((A0 ; B0), Var, In, (A ; B)) :- !,
    counted_branches_(A0, Var, In, A), counted_branches_(B0, Var, In, B).
counted_branches_((First0, Rest0), Var, In, (First, Rest)) :- !,
    counted_branches_(First0, Var, In, First), counted_scope_(Rest0, In, Rest).
counted_branches_(Goal, Var, in(Module, _), ('$trial_count', system:branch_(Var, Module:Goal))).

% As in a labeling, a branch that leaves the variable several values is no node.
branch_(Var, Goal) :-
    b_getval('$node', Depth),
    (   integer(Depth), var(Var)
    ->  '$trial_chooses'('(;)/2'), before_choice_,
        ( Goal \= _:(_ = _), '$fd_recording' -> throw(needs_propagation) ; true ),
        ( call(Goal) *-> ( var(Var) -> true ; node_(Depth) ) ; node_(Depth), fail )
    ;   call(Goal)
    ).

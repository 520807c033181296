% Clause selection must not change the answers. Random heads, opening tests and cuts are called in many ways, some
% with goals that wake, and held against the same clauses with their heads as equations that selection cannot see.

check(First, Last) :- forall(between(First, Last, Seed), ( agrees(Seed) -> true ; throw(disagrees(Seed)) )).

agrees(Seed) :-
    set_random(seed(Seed)), random_between(1, 3, Arity), random_between(2, 5, Count),
    findall(Args-Body, ( between(1, Count, Number), random_clause(Arity, Number, Args, Body) ), Parts),
    findall((Head :- Body), ( member(Args-Body, Parts), Head =.. [selected|Args] ), Selected),
    findall((plain(Given) :- same(Given, Args), Body), member(Args-Body, Parts), Plain),
    atom_concat(selection, Seed, Module),
    append([[(:- module(Module, []))], Selected, Plain], Clauses),
    with_output_to(string(Text), maplist(portray_clause, Clauses)),
    open_string(Text, Stream), load_files(user:Module, [stream(Stream)]), close(Stream),
    forall(between(1, 25, _), same_answers(Module, Parts)).

same(X, X).

random_clause(Arity, Number, [Number|Args], Body) :-
    length(Vars, 3), length(Args, Arity), maplist(term(2, Vars), Args), test(Vars, A), test(Vars, B),
    random_member(Body, [true, !, A, (A, !), (A, !), (A, !, B), (A, B, !), (!, A), (A -> B ; true)]).

term(Depth, Vars, Term) :-
    Deeper is Depth - 1,
    (   maybe(0.5) -> random_member(Term, Vars)
    ;   ( Depth =:= 0 ; maybe(0.5) ) -> random_member(Term, [a, a, 1, 1, 2, [], 1.0, 2.0, "s"])
    ;   random_member(Term, [f(_), f(_, _), [_|_], [_|_]]), Term =.. [_|Args], maplist(term(Deeper, Vars), Args)
    ).

test(Vars, Test) :-
    random_member(V, Vars), random_member(W, Vars), term(1, Vars, X),
    random_member(Test,
                  [var(V), nonvar(V), atom(V), atomic(V), integer(V), number(V), compound(V), V == W, V \== W,
                   V == 1, V = X, V < W, V >= W, V =:= 1, 1 < V, V @> 1, arg(1, V, X), arg(W, V, _),
                   functor(V, _, W), compare(_, V, W)]).

% Most calls are near a head, so that they get past it.
same_answers(Module, Parts) :-
    Vars = [X, Y, _], random_member([_|Own]-_, Parts), copy_term(Own, Near), term_variables(Near, Holes),
    maplist(term(1, Vars), Holes), maplist(perhaps_other(Vars), Near, Rest), Args = [_|Rest],
    random_member(Setup, [true, true, true, freeze(X, fail), freeze(X, member(_, [1, 2])), freeze(X, Y = 1)]),
    Goal =.. [selected|Args],
    answers(Args, ( Setup, Module:Goal ), Found), answers(Args, ( Setup, Module:plain(Args) ), Expected),
    ( Found =@= Expected -> true ; print(Parts-Setup-Goal-Found-Expected), nl, fail ).

perhaps_other(Vars, Near, Arg) :- ( maybe(0.7) -> Arg = Near ; term(1, Vars, Arg) ).

answers(Args, Goal, Answers) :-
    findall(Answer, catch(( Goal, copy_term_nat(Args, Answer) ), error(_, _), Answer = error), Answers).

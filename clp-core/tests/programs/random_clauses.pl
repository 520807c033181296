% Random programs must give the same answers compiled as under a plain interpreter. Goals that wake and
% garbage collections in the middle of clauses check that the compiler keeps what is live.

check(First, Last) :- forall(between(First, Last, Seed), ( agrees(Seed) -> true ; throw(disagrees(Seed)) )).

agrees(Seed) :-
    set_random(seed(Seed)),
    atom_concat(program, Seed, Module),
    findall(Clause, ( between(0, 2, Level), between(1, 3, _), random_clause(Level, Clause) ), Clauses),
    atom_concat(Module, '.pl', File),
    with_output_to(string(Text),
                   forall(member(Clause, [(:- module(Module, []))|Clauses]), portray_clause(Clause))),
    load_text(File, Text),
    forall(between(1, 4, _), same_answers(Module, Clauses)).

same_answers(Module, Clauses) :-
    length(Vars, 3),
    goal(2, Vars, Goal),
    answers(Vars, Module:Goal, Compiled),
    answers(Vars, prove_call(Goal, Clauses), Interpreted),
    (   Compiled =@= Interpreted -> true
    ;   maplist(portray_clause, Clauses), print(Goal), nl, print(Compiled), nl, print(Interpreted), nl, fail
    ).

answers(Vars, Goal, Answers) :-
    findall(Plain, ( limit(30, catch(Goal, error(_, _), fail)), copy_term_nat(Vars, Plain) ), Answers).

random_clause(Level, (Head :- Body)) :-
    random_member(Count, [3, 4, 6, 6, 45]), length(Vars, Count),
    goal(Level, Vars, Head),
    body(3, Level, Vars, Body).

goal(Level, Vars, Goal) :-
    atom_concat(p, Level, Name), length(Args, 3), maplist(term(2, Vars), Args), Goal =.. [Name|Args].

term(Depth, Vars, Term) :-
    Deeper is Depth - 1,
    (   maybe(0.7) -> random_member(Term, Vars)
    ;   ( Depth =:= 0 ; maybe(0.5) ) -> random_member(Term, [0, 1, 2, a, [], 1.5])
    ;   random_member(Term, [f(_), g(_, _), [_|_], h(_, _, _)]), Term =.. [_|Args],
        maplist(term(Deeper, Vars), Args)
    ).

body(Depth, Level, Vars, Body) :-
    Deeper is Depth - 1,
    (   Depth > 0, maybe(0.7)
    ->  random_member(Body,
                      [(_, _), (_, _), (_, _), (_, _), (_ ; _), (_ -> _ ; _), (_ -> _ ; _), (_ *-> _ ; _),
                       \+ _]),
        term_variables(Body, Parts), maplist(body(Deeper, Level, Vars), Parts)
    ;   Level > 0, maybe(0.3) -> Lower is random(Level), goal(Lower, Vars, Body)
    ;   term(1, Vars, X), term(1, Vars, Y), random_member(V, Vars), random_member(W, Vars),
        random_member(Body,
                      [X = Y, X = Y, V = X, X \= Y, X == Y, var(V), nonvar(V), atom(V), integer(V), !, !,
                       true, garbage_collect,
                             ( integer(V) -> W is V + 1 ; true ), ( integer(V), integer(W), V < W ),
                             member(V, [0, X]),
                             freeze(V, garbage_collect), findall(X, member(V, [1, 2]), W), length(Vars, _)])
    ).

prove_call(Goal, Clauses) :-
    copy_term(Clauses, Fresh), member((Goal :- Body), Fresh),
    prove(Body, Clauses, Rest),
    ( Rest = cut(After) -> !, prove_opaque(After, Clauses) ; true ).

prove_opaque(Body, Clauses) :-
    prove(Body, Clauses, Rest), ( Rest = cut(After) -> !, prove_opaque(After, Clauses) ; true ).

prove(!, _, cut(true)) :- !.
prove((A, B), Clauses, Rest) :-
    !, prove(A, Clauses, First), ( First = cut(After) -> Rest = cut((After, B)) ; prove(B, Clauses, Rest) ).
prove((If -> Then ; Else), Clauses, Rest) :-
    !, ( prove_opaque(If, Clauses) -> prove(Then, Clauses, Rest) ; prove(Else, Clauses, Rest) ).
prove((If *-> Then ; Else), Clauses, Rest) :-
    !, ( prove_opaque(If, Clauses) *-> prove(Then, Clauses, Rest) ; prove(Else, Clauses, Rest) ).
prove((A ; B), Clauses, Rest) :- !, ( prove(A, Clauses, Rest) ; prove(B, Clauses, Rest) ).
prove(\+ Goal, Clauses, done) :- !, \+ prove_opaque(Goal, Clauses).
prove(Goal, Clauses, done) :-
    ( functor(Goal, Name, _), memberchk(Name, [p0, p1, p2]) -> prove_call(Goal, Clauses) ; call(Goal) ).

load_text(Name, Text) :- open_string(Text, Stream), load_files(user:Name, [stream(Stream)]), close(Stream).

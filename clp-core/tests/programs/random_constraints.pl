% Random constraints must label to exactly the solutions that enumeration with is/2 finds.
:- use_module(library(clpfd)).

check(First, Last) :- forall(between(First, Last, Seed), ( agrees(Seed) -> true ; throw(disagrees(Seed)) )).

agrees(Seed) :-
    set_random(seed(Seed)),
    random_between(2, 4, Count),
    length(Vars, Count),
    maplist(domain, Vars, Domains),
    random_between(1, 3, Size),
    length(Formulas, Size),
    maplist(formula(2, Vars), Formulas),
    aliasings(Vars, Aliasings),
    append([Domains, Formulas, Aliasings], Goals),
    findall(Vars, ( maplist(enumerate, Domains), maplist(call, Aliasings), maplist(holds, Formulas) ),
            Expected),
    % Without domains, a huge constant can lead to numbers that no machine can hold.
    (   sub_term(N, Goals), integer(N), abs(N) > 100
    ->  Shuffled = Goals
    ;   random_permutation(Goals, Shuffled)
    ),
    random_member(Route, [called, compiled, copied, shown, optimised, free]),
    findall(Vars, solve(Route, Shuffled, Vars), Found),
    msort(Found, Sorted),
    ( Sorted == Expected -> true ; print(Route-Shuffled), nl, print(Expected-Sorted), nl, fail ).

solve(called, Goals, Vars) :- maplist(post, Goals), options(Options), labeling(Options, Vars).
solve(compiled, Goals, Vars) :-
    exclude(is_truth, Goals, Constraints), comma_list(Body, Constraints),
    retractall(compiled(_)), assertz((compiled(Vars) :- Body)),
    compiled(Vars), include(is_truth, Goals, Truths), maplist(post, Truths), label(Vars).
solve(copied, Goals, Vars) :-
    findall(Copy, ( copy_term(Goals-Vars, Fresh-Copy), maplist(post, Fresh) ), [Vars]), label(Vars).
solve(shown, Goals, Vars) :-
    findall(Copy-Residuals,
            ( copy_term(Goals-Vars, Fresh-Own), maplist(post, Fresh), copy_term(Own, Copy, Residuals) ),
            [Vars-Shown]),
    maplist(call, Shown), label(Vars).
solve(optimised, Goals, Vars) :- maplist(post, Goals), Vars = [X, Y|_], labeling([max(X - Y)], Vars).
solve(free, Goals, Vars) :- maplist(post, Goals), labeling([free], Vars).

:- dynamic compiled/1.

is_truth(Goal) :- integer(Goal).

post(Goal) :- ( integer(Goal) -> Goal =:= 1 ; call(Goal) ).

options([Selection, Direction, Branching]) :-
    random_member(Selection, [leftmost, ff, ffc, min, max]),
    random_member(Direction, [up, down]),
    random_member(Branching, [step, enum, bisect]).

domain(X, X in Low..Middle \/ High) :-
    random_between(-4, 1, Low), Middle is Low + random(4), High is Middle + 1 + random(3).

enumerate(X in Low..Middle \/ High) :- ( between(Low, Middle, X) ; X = High ).

aliasings(Vars, Goals) :-
    ( maybe(0.3) -> random_member(X, Vars), random_member(Y, Vars), Goals = [X = Y] ; Goals = [] ).

formula(Depth, Vars, Formula) :-
    Deeper is Depth - 1,
    (   Depth > 0, maybe(0.45)
    ->  random_member(Name/Arity, [(#\)/1, (#\)/2, (#/\)/2, (#\/)/2, (#==>)/2, (#<==)/2, (#<==>)/2]),
        length(Parts, Arity), maplist(formula(Deeper, Vars), Parts), Formula =.. [Name|Parts]
    ;   maybe(0.1) -> random_member(X, Vars), domain(X, Formula)
    ;   Depth =:= 2, maybe(0.2) -> global(Vars, Formula)
    ;   random_member(Name, [#=, #\=, #<, #>, #=<, #>=]),
        expression(2, Vars, Left), expression(1, Vars, Right), Formula =.. [Name, Left, Right]
    ).

global(Vars, Goal) :-
    length(Xs, 3), maplist(operand(Vars), Xs), operand(Vars, A), operand(Vars, B), Xs = [X, Y, Z],
    random_member(Goal, [all_different(Xs), all_distinct(Xs), element(A, Xs, B), sum(Xs, #=<, A), circuit(Xs),
                         lex_chain([[X, Y], [Z, A]]), tuples_in([[X, Y]], [[0, 1], [1, 1], [-1, 2], [2, 0]]),
                         global_cardinality(Xs, [0-A, 1-B, 2-1]), serialized([X, Y, Z], [1, 2, 0])]).

operand(Vars, X) :- ( maybe(0.75) -> random_member(X, Vars) ; random_between(-3, 4, X) ).

expression(Depth, Vars, Expression) :-
    Deeper is Depth - 1,
    (   maybe(0.02) -> random_member(Power, [31, 59, 60, 63, 70]),
        Expression is (2 * random(2) - 1) * 2 ^ Power
    ;   ( Depth =:= 0 ; maybe(0.3) ) -> operand(Vars, Expression)
    ;   maybe(0.1) -> random_member(Name, [^, >>, <<]), expression(Deeper, Vars, X), operand(Vars, Y),
        Expression =.. [Name, X, Y]
    ;   random_member(Name/Arity,
                      [(+)/2, (+)/2, (-)/2, (-)/2, (*)/2, (*)/2, (//)/2, (div)/2, (mod)/2, (rem)/2, min/2,
                       max/2,
                                   abs/1, (-)/1, (\)/1, (xor)/2, (/\)/2]),
        length(Parts, Arity), maplist(expression(Deeper, Vars), Parts), Expression =.. [Name|Parts]
    ).

holds(#\ P) :- \+ holds(P).
holds(P #\ Q) :- \+ holds(P #<==> Q).
holds(P #/\ Q) :- holds(P), holds(Q).
holds(P #\/ Q) :- ( holds(P) -> true ; holds(Q) ).
holds(P #==> Q) :- ( holds(P) -> holds(Q) ; true ).
holds(P #<== Q) :- holds(Q #==> P).
holds(P #<==> Q) :- ( holds(P) -> holds(Q) ; \+ holds(Q) ).
holds(X in Domain) :- once(enumerate(X in Domain)).
holds(X #= Y) :- compares(=:=, X, Y).
holds(X #\= Y) :- compares(=\=, X, Y).
holds(X #< Y) :- compares(<, X, Y).
holds(X #> Y) :- compares(>, X, Y).
holds(X #=< Y) :- compares(=<, X, Y).
holds(X #>= Y) :- compares(>=, X, Y).
holds(all_different(Xs)) :- is_set(Xs).
holds(all_distinct(Xs)) :- is_set(Xs).
holds(element(Index, Xs, X)) :- nth1(Index, Xs, X).
holds(sum(Xs, #=<, Most)) :- sum_list(Xs, Sum), Sum =< Most.
holds(circuit(Xs)) :- memberchk(Xs, [[2, 3, 1], [3, 1, 2]]).
holds(lex_chain([A, B])) :- A @=< B.
holds(tuples_in([Tuple], Rows)) :- memberchk(Tuple, Rows).
holds(global_cardinality(Xs, Counts)) :-
    forall(member(X, Xs), memberchk(X-_, Counts)),
    forall(member(Key-Count, Counts), aggregate_all(count, member(Key, Xs), Count)).
holds(serialized(Starts, Durations)) :-
    pairs_keys_values(Tasks, Starts, Durations),
    forall(( append(_, [S-D|Later], Tasks), member(T-E, Later) ), ( S + D =< T ; T + E =< S )).

compares(Test, X, Y) :- value(X, A), value(Y, B), call(Test, A, B).

% An expression has no value if any part of it divides by zero or is a fraction.
value(Expression, Value) :-
    (   integer(Expression) -> Value = Expression
    ;   mapargs(value, Expression, Operation), catch(Value is Operation, error(evaluation_error(_), _), fail),
        integer(Value)
    ).

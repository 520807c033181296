% Posts a random constraint on small values, and again with all values moved beyond the solver's range.
% The solutions must move along. So must the domains, where the constraint is on one variable.
:- use_module(library(clpfd)).

check(From, To) :- forall(between(From, To, Seed), check_one(Seed)).

check_one(Seed) :-
    outcome(Seed, 0, Goal, Near),
    forall(( member(Size, [10 ^ 20, -(10 ^ 20), 2 ^ 60 - 3, -(2 ^ 60) - 1]), Shift is Size ),
           (   outcome(Seed, Shift, Moved, Far),
               ( Near == Far -> true ; print([Goal, Near, Moved, Far]), fail )
           )).

outcome(Seed, Shift, Goal, Domains-Solutions) :-
    set_random(seed(Seed)),
    Xs = [X, _, _], maplist(random_domain(Shift), Xs, Declarations),
    findall(Kind, clause(constraint(Kind, _, _, _), _), Kinds), random_member(Kind, Kinds),
    constraint(Kind, Shift, Xs, Goal),
    random_permutation([Goal|Declarations], Goals),
    findall(Values, ( Kind = unary(_), maplist(call, Goals), values_left(Shift, X, Values) ), Domains),
    findall(Values, ( maplist(call, Goals), label(Xs), maplist(plus(Shift), Values, Xs) ), Solutions).

values_left(Shift, X, Size-Values) :-
    fd_size(X, Size), fd_set(X, Set), fdset_to_list(Set, List), maplist(plus(Shift), Values, List).

random_domain(Shift, X, X in A \/ B \/ C..D) :- maplist(value(Shift), [A, B, C]), D is C + 1.

value(Shift, Value) :- random_between(0, 4, Offset), Value is Shift + Offset.

values(Shift, Count, Values) :- length(Values, Count), maplist(value(Shift), Values).

constraint(unary(differs), S, [X|_], X #\= A) :- value(S, A).
constraint(unary(above), S, [X|_], X #> A) :- value(S, A).
constraint(unary(either), S, [X|_], X #= A #\/ B #= X) :- values(S, 2, [A, B]).
constraint(unary(distance), S, [X|_], abs(X - A) #= D) :- value(S, A), value(0, D).
constraint(unary(square), S, [X|_], (X - A) ^ 2 #= 4) :- value(S, A).
constraint(comparison, S, Xs, Goal) :- comparison(S, Xs, Goal).
constraint(formula, S, Xs, Goal) :-
    comparison(S, Xs, P), comparison(S, Xs, Q), random_member(Goal, [#\ P, P #\/ Q, P #<==> Q]).
constraint(distinct, _, Xs, all_distinct(Xs)).
constraint(element, S, [X, Y, Z], element(_, [X, A, Y], Z)) :- value(S, A).
constraint(table, S, [X, Y, Z], tuples_in([[X, Y], [Y, Z]], Rows)) :- length(Rows, 9), maplist(values(S, 2), Rows).
constraint(cardinality, S, Xs, global_cardinality(Xs, [A-1, B-_, C-_])) :- value(S, A), B is A + 1, C is A - 1.
constraint(lex, S, [X, Y, Z], lex_chain([[X, Y], [Z, A], [B, X]])) :- values(S, 2, [A, B]).
constraint(serialized, _, Xs, serialized(Xs, Durations)) :- length(Durations, 3), maplist(random_between(0, 2), Durations).
constraint(cumulative, _, Xs, cumulative(Tasks, [limit(3)])) :- maplist(task, Xs, Tasks).
constraint(rectangles, S, [X, Y, Z], disjoint2([r(X, 2, Y, 1), r(Z, 1, A, 2)])) :- value(S, A).
constraint(automaton, S, Xs, automaton(Xs, [source(a), sink(b)], [arc(a, A, a), arc(a, B, b), arc(b, C, b)])) :-
    value(S, A), B is A + 1, value(S, C).

task(Start, task(Start, Duration, _, Demand, _)) :- random_between(1, 3, Duration), random_between(0, 3, Demand).

comparison(Shift, [X, Y, _], Goal) :-
    values(Shift, 2, [A, B]), random_between(-2, 4, K), P = X - A, Q = B - Y,
    random_member(Left, [P, abs(P), abs(Q), max(P, 1), min(P, Q), P * Q, P * P, P mod 3, P // 2, P + Q, 2 * P]),
    random_member(Relation, [#=, #\=, #<, #>=]), Goal =.. [Relation, Left, K].

% A chain of sums that soon leave the solver's range, posted before their first two values are known.
:- use_module(library(clpfd)).

main :- length(Xs, 600), chained(Xs), append(_, [1, 1], Xs), Xs = [X|_], Check is X mod 1000003, writeln(Check).

chained([_, _]).
chained([C, B, A|Rest]) :- C #= A + B, chained([B, A|Rest]).

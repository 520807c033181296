% Two ways to put the numbers 1 to N in order, of which only one looks before it leaps.
%
%     hornbeam run models/sorting.pl -g main
%     hornbeam compare models/sorting.pl -g 'by_permutation(N)' -g 'by_constraints(N)' --sweep N=5..8
:- use_module(library(clpfd)).

main :- by_permutation(5), by_constraints(5), writeln(sorted).

by_permutation(N) :- by_permutation(N, _).
by_constraints(N) :- by_constraints(N, _).

% Generate and test: try every order, and keep the one that ascends.
by_permutation(N, Order) :- numlist(1, N, Numbers), permutation(Numbers, Order), ascending(Order).

ascending([_]).
ascending([A, B|Rest]) :- A < B, ascending([B|Rest]).

% Constrain and generate: say that the order ascends, and only then look for values.
by_constraints(N, Order) :- length(Order, N), Order ins 1..N, chain(Order, #<), label(Order).

% Proves that two adder circuits are the same, and counts without searching.
%
%     hornbeam run models/adder.pl -g main
%     hornbeam run models/adder.pl --query 'full_adder(A, B, 0, 0, Carry)'

:- use_module(library(clpb)).

full_adder(A, B, In, Sum, Out) :- sat(Sum =:= A # B # In), sat(Out =:= card([2, 3], [A, B, In])).

% The same from nine NAND gates.
nand_adder(A, B, In, Sum, Out) :-
    nand(A, B, P), nand(A, P, Q), nand(B, P, R), nand(Q, R, S),
    nand(S, In, T), nand(S, T, U), nand(In, T, V), nand(U, V, Sum), nand(T, P, Out).

nand(X, Y, Z) :- sat(Z =:= ~(X * Y)).

no_neighbours([_], 1).
no_neighbours([X, Y|Xs], ~(X * Y) * Rest) :- no_neighbours([Y|Xs], Rest).

main :-
    full_adder(A, B, In, Sum1, Out1), nand_adder(A, B, In, Sum2, Out2),
    taut((Sum1 =:= Sum2) * (Out1 =:= Out2), Same), format("The adders agree: ~w~n", [Same]),
    length(Bits, 100), no_neighbours(Bits, Formula), sat_count(Formula, Count),
    format("Rows of 100 bits without two ones together: ~d~n", [Count]).

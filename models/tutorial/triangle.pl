% Put the numbers 1 to 6 on the corners and sides of a triangle, so that every side adds up to 10.
%
%         A
%       F   B
%     E   D   C
%
% docs/tutorial.md goes through these three ways to do it.
:- use_module(library(clpfd)).

% Plain Prolog: try every order of the numbers, and keep those that add up.
by_trying([A, B, C, D, E, F]) :-
    permutation([1, 2, 3, 4, 5, 6], [A, B, C, D, E, F]),
    A + B + C =:= 10,
    C + D + E =:= 10,
    E + F + A =:= 10.

% What makes a triangle magic. This states the rules, and tries no number.
magic([A, B, C, D, E, F]) :-
    all_different([A, B, C, D, E, F]),
    A + B + C #= 10,
    C + D + E #= 10,
    E + F + A #= 10.

places(Places) :- length(Places, 6), Places ins 1..6.

generate_and_test(Places) :- places(Places), label(Places), magic(Places).

constrain_and_generate(Places) :- places(Places), magic(Places), label(Places).

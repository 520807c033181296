% SEND + MORE = MONEY, where different letters are different digits.
%
%     hornbeam run models/sendmore.pl -g main
:- use_module(library(clpfd)).

main :- puzzle(Send, More, Money), format("~d + ~d = ~d~n", [Send, More, Money]).

puzzle(Send, More, Money) :-
    Digits = [S, E, N, D, M, O, R, Y],
    Digits ins 0..9,
    all_different(Digits),
    spelled([S, E, N, D], Send),
    spelled([M, O, R, E], More),
    spelled([M, O, N, E, Y], Money),
    Send + More #= Money,
    label(Digits).

spelled([First|Rest], Number) :- First #> 0, foldl(shifted, Rest, First, Expression), Number #= Expression.

shifted(Digit, Before, 10 * Before + Digit).

% Float arithmetic: the points of a grid that stay in the Mandelbrot set, and a sum of roots.
main :-
    aggregate_all(count, ( between(0, 249, I), between(0, 249, J), stays(I, J) ), Count),
    roots(1, 0.0, Sum), format("~d ~4f~n", [Count, Sum]).

stays(I, J) :- X is I / 100.0 - 2.0, Y is J / 100.0 - 1.25, iterate(100, 0.0, 0.0, X, Y).

iterate(Left, A, B, X, Y) :-
    (   Left =:= 0 -> true
    ;   A * A + B * B < 4.0, C is A * A - B * B + X, D is 2.0 * A * B + Y,
        Fewer is Left - 1, iterate(Fewer, C, D, X, Y)
    ).

roots(N, Sum0, Sum) :-
    ( N > 1000000 -> Sum = Sum0 ; Sum1 is Sum0 + sqrt(N) * sin(N), Next is N + 1, roots(Next, Sum1, Sum) ).

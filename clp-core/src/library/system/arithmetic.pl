% Arithmetic as predicates.

plus(X, Y, Z) :- ( var(X) -> X is Z - Y ; var(Y) -> Y is Z - X ; Z is X + Y ).

truncate(X, Y) :- Y is truncate(X).

divmod(X, Y, Quotient, Remainder) :- Quotient is X div Y, Remainder is X mod Y.

nth_integer_root_and_remainder(N, Number, Root, Remainder) :-
    must_be(positive_integer, N),
    must_be(integer, Number),
    (   Number =:= 0 -> Root = 0
    ;   Number < 0, N mod 2 =:= 0 -> throw(error(evaluation_error(undefined), _))
    ;   Size is abs(Number),
        Guess is 1 << (msb(Size) // N + 1),
        newton_root_(N, Size, Guess, Found),
        Root is sign(Number) * Found
    ),
    Remainder is Number - Root ^ N.

newton_root_(N, Number, Guess, Root) :-
    Next is ((N - 1) * Guess + Number // Guess ^ (N - 1)) // N,
    ( Next >= Guess -> Root = Guess ; newton_root_(N, Number, Next, Root) ).

% Checks arithmetic on random fractions against the same on pairs of integers.

check(From, To) :- forall(between(From, To, Seed), ( set_random(seed(Seed)), check_one )).

check_one :-
    fraction(A, B, X), fraction(C, D, Y),
    (   is_ratio(X + Y, A * D + C * B, B * D), is_ratio(X - Y, A * D - C * B, B * D), is_ratio(X * Y, A * C, B * D),
        ( C =:= 0 -> true ; is_ratio(X rdiv Y, A * D, B * C) ),
        Sum is A + C, Other is A - (0 - C), Sum == Other, Twice is B + B, Doubled is B << 1, Twice == Doubled,
        random_member(Small, [1, 3, 1152921504606846975]), Product is A * Small, Back is -(A * -Small),
        Product == Back, Left is A * D, Right is C * B, compare(Order, Left, Right), compare(Order, X, Y),
        floor(X) =:= A div B, truncate(X) =:= A // B, ceiling(X) =:= -(-A div B),
        ( integer(X) -> true ; is_ratio((X ** 3) ** 1r3, A, B), is_ratio(X ** -3, B ^ 3, A ^ 3) ),
        term_to_atom(f(X), Text), term_to_atom(Read, Text), Read == f(X),
        Float is float(X), Float =:= float(rationalize(Float)), Float =:= rational(Float)
    ->  true
    ;   print(X-Y), nl, fail
    ).

fraction(Above, Below, Fraction) :-
    random_member(Bits, [3, 30, 61, 64, 128, 200, 960, 2000]), Most is 1 << Bits, Least is -Most,
    random_between(Least, Most, Above), random_between(1, Most, Below), Fraction is Above rdiv Below.

is_ratio(Expression, Above, Below) :-
    Value is Expression, rational(Value, N, D), D > 0, gcd(N, D) =:= 1, N * Below =:= D * Above.

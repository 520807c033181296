% Big integers: a Fibonacci number, a factorial, and digits of pi by Machin's formula.
main :-
    fibonacci(100000, 0, 1, F), factorial(10000, 1, G), Scale is 10 ^ 5000,
    arctangent(5, Scale, A), arctangent(239, Scale, B),
    Check is (F + G + 16 * A - 4 * B) mod 1000003, writeln(Check).

fibonacci(N, A, B, F) :- ( N =:= 0 -> F = A ; C is A + B, M is N - 1, fibonacci(M, B, C, F) ).

factorial(N, P, F) :- ( N =:= 0 -> F = P ; Q is P * N, M is N - 1, factorial(M, Q, F) ).

% Scale times the arctangent of 1/X.
arctangent(X, Scale, Sum) :- Power is Scale // X, series(Power, X, 1, 0, Sum).

series(Power, X, K, Sum0, Sum) :-
    (   Power =:= 0 -> Sum = Sum0
    ;   Sum1 is Sum0 + Power // K, Next is -Power // (X * X), L is K + 2, series(Next, X, L, Sum1, Sum)
    ).

% Sums, small multiples and parts, negations and comparisons of big integers have paths of their own. They must
% agree with evaluating a term, also where carries run far and where the result is a small integer.

check(From, To) :- forall(between(From, To, Seed), ( set_random(seed(Seed)), check_one )).

check_one :-
    operand(A), operand(C), random_member(Near, [C, A + C, C - A, A, -A, A + 2 ^ 60, 2 ^ 60 - A]), B is Near,
    random_between(1, 59, Bits), Any is 1 + random(2 ^ Bits),
    random_member(Small, [1, 2, 1000003, 1152921504606846975, Any, Any]),
    Sum is A + B, Difference is A - B, Multiple is A * Small, Part is A // Small, Whole is Multiple // Small,
    Negation is -B, ( A < B -> Sign = -1 ; A =:= B -> Sign = 0 ; Sign = 1 ),
    (   maplist(is, Values, [A + B, A - B, A * Small, A // Small, A, -B, sign(A - B)]),
        Values == [Sum, Difference, Multiple, Part, Whole, Negation, Sign] -> true
    ;   print(A-B-Small), nl, fail
    ).

% A few powers of two with signs give long runs of equal bits.
operand(Value) :-
    random_member(Bits, [62, 130, 400, 1100]), random_between(1, 4, Count), length(Parts, Count),
    maplist(part(Bits), Parts), sum_list(Parts, Value).

part(Bits, Part) :-
    random_between(0, Bits, Any), random_member(Power, [0, Any, Any // 60 * 60, Any // 64 * 64]),
    random_member(Factor, [1, -1, 1, -1, random(2 ^ Any)]), Part is Factor << Power.

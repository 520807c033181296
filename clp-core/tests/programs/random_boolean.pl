% Checks random Boolean constraints against their truth tables.
:- use_module(library(clpb)).

check(From, To) :-
    forall(between(From, To, Seed), ( set_random(seed(Seed)), check_one -> true ; print(Seed), nl, fail )).

check_one :-
    random_between(2, 7, Size), length(Xs, Size), random_between(1, 4, Count), length(Formulas, Count),
    maplist(formula(Xs, 3), Formulas), formula(Xs, 2, Other), random_member(X, Xs), random_member(Y, [0, 1|Xs]),
    solutions(Xs, *([X =:= Y|Formulas]), Solutions), solutions(Xs, *([Other, X =:= Y|Formulas]), Fewer),
    copy_term(Xs, Plain),
    (   maplist(sat, Formulas), X = Y
    ->  Solutions \== [], labels_to(Xs, Solutions), propagates(Xs, Solutions),
        sat_count(+[1|Xs], Number), length(Solutions, Number),
        ( taut(Other, Truth) -> ( Truth =:= 1 -> Fewer == Solutions ; Fewer == [] )
        ; Fewer \== [], Fewer \== Solutions ),
        findall(Xs, true, [Copy]), labels_to(Copy, Solutions),
        copy_term(Xs, Plain, Goals), maplist(call, Goals), labels_to(Plain, Solutions),
        \+ \+ ( Copy = Xs, labels_to(Xs, Solutions) ),
        \+ \+ ( random_labeling(Size, Xs), memberchk(Xs, Solutions) ),
        maximum_agrees(Xs, Solutions)
    ;   Solutions == []
    ).

formula(Xs, Depth, Formula) :-
    Less is Depth - 1, ( Depth =:= 0 -> Kind = leaf ; random_member(Kind, [leaf, not, card, list, two, two, two]) ),
    length(Three, 3),
    (   Kind == leaf -> random_member(Formula, Xs)
    ;   maplist(formula(Xs, Less), Three), Three = [A, B, _],
        (   Kind == not -> Formula = ~A
        ;   Kind == card -> random_between(0, 3, N), random_member(Counts, [[N], [N-2], [0, N-3]]),
            Formula = card(Counts, Three)
        ;   Kind == list -> random_member(Formula, [+(Three), *(Three)])
        ;   random_member(Name, [+, +, *, #, =:=, =\=, =<, >=, <, >]), Formula =.. [Name, A, B]
        )
    ).

solutions(Xs, Formula, Solutions) :- findall(Xs, ( maplist(between(0, 1), Xs), value(Formula, 1) ), Solutions).

value(Formula, Value) :-
    (   integer(Formula) -> Found = Formula
    ;   Formula = ~A -> value(A, X), Found is 1 - X
    ;   Formula = +(List) -> maplist(value, List, Values), max_list(Values, Found)
    ;   Formula = *(List) -> maplist(value, List, Values), min_list(Values, Found)
    ;   Formula = card(Counts, List)
    ->  maplist(value, List, Values), sum_list(Values, Sum),
        ( member(Count, Counts), ( Count = Low-High -> between(Low, High, Sum) ; Count =:= Sum ) -> Found = 1
        ; Found = 0 )
    ;   Formula =.. [Name, A, B], value(A, X), value(B, Y),
        (   Name == (+) -> Found is X \/ Y
        ;   Name == (*) -> Found is X /\ Y
        ;   Name == (#) -> Found is X xor Y
        ;   call(Name, X, Y) -> Found = 1
        ;   Found = 0
        )
    ),
    Value = Found.

labels_to(Xs, Solutions) :- findall(Xs, labeling(Xs), Found), msort(Found, Solutions).

% Variables that agree in all solutions are one, and a variable with one value has it.
propagates(Xs, Solutions) :-
    forall(( nth1(I, [0, 1|Xs], X), nth1(J, [0, 1|Xs], Y), X \== Y ),
           ( member(Solution, Solutions), nth1(I, [0, 1|Solution], A), nth1(J, [0, 1|Solution], B), A =\= B )).

maximum_agrees(Xs, Solutions) :-
    same_length(Xs, Weights), maplist(random_between(-2, 2), Weights),
    findall(Sum-Solution, ( member(Solution, Solutions), foldl(add_weight, Weights, Solution, 0, Sum) ), Weighed),
    max_member(Most-_, Weighed), findall(Most-Best, member(Most-Best, Weighed), Expected),
    findall(Maximum-Xs, weighted_maximum(Weights, Xs, Maximum), Found), msort(Found, Expected).

add_weight(Weight, X, Sum0, Sum) :- Sum is Sum0 + Weight * X.

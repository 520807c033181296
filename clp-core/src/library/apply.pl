% library(apply) and library(yall).

:- meta_predicate maplist(1, ?), maplist(2, ?, ?), maplist(3, ?, ?, ?), maplist(4, ?, ?, ?, ?),
    maplist(5, ?, ?, ?, ?, ?), maplist(6, ?, ?, ?, ?, ?, ?).
maplist(_, []).
maplist(Goal, [A|As]) :- call(Goal, A), maplist(Goal, As).
maplist(_, [], []).
maplist(Goal, [A|As], [B|Bs]) :- call(Goal, A, B), maplist(Goal, As, Bs).
maplist(_, [], [], []).
maplist(Goal, [A|As], [B|Bs], [C|Cs]) :- call(Goal, A, B, C), maplist(Goal, As, Bs, Cs).
maplist(_, [], [], [], []).
maplist(Goal, [A|As], [B|Bs], [C|Cs], [D|Ds]) :- call(Goal, A, B, C, D), maplist(Goal, As, Bs, Cs, Ds).
maplist(_, [], [], [], [], []).
maplist(Goal, [A|As], [B|Bs], [C|Cs], [D|Ds], [E|Es]) :-
    call(Goal, A, B, C, D, E), maplist(Goal, As, Bs, Cs, Ds, Es).
maplist(_, [], [], [], [], [], []).
maplist(Goal, [A|As], [B|Bs], [C|Cs], [D|Ds], [E|Es], [F|Fs]) :-
    call(Goal, A, B, C, D, E, F), maplist(Goal, As, Bs, Cs, Ds, Es, Fs).

:- meta_predicate foldl(3, ?, ?, ?), foldl(4, ?, ?, ?, ?), foldl(5, ?, ?, ?, ?, ?),
    foldl(6, ?, ?, ?, ?, ?, ?).
foldl(_, [], V, V).
foldl(Goal, [A|As], V0, V) :- call(Goal, A, V0, V1), foldl(Goal, As, V1, V).
foldl(_, [], [], V, V).
foldl(Goal, [A|As], [B|Bs], V0, V) :- call(Goal, A, B, V0, V1), foldl(Goal, As, Bs, V1, V).
foldl(_, [], [], [], V, V).
foldl(Goal, [A|As], [B|Bs], [C|Cs], V0, V) :- call(Goal, A, B, C, V0, V1), foldl(Goal, As, Bs, Cs, V1, V).
foldl(_, [], [], [], [], V, V).
foldl(Goal, [A|As], [B|Bs], [C|Cs], [D|Ds], V0, V) :-
    call(Goal, A, B, C, D, V0, V1), foldl(Goal, As, Bs, Cs, Ds, V1, V).

:- meta_predicate scanl(3, ?, ?, ?), scanl(4, ?, ?, ?, ?).
scanl(_, [], V, [V]).
scanl(Goal, [A|As], V0, [V0|Vs]) :- call(Goal, A, V0, V1), scanl(Goal, As, V1, Vs).
scanl(_, [], [], V, [V]).
scanl(Goal, [A|As], [B|Bs], V0, [V0|Vs]) :- call(Goal, A, B, V0, V1), scanl(Goal, As, Bs, V1, Vs).

:- meta_predicate include(1, +, -).
include(_, [], []).
include(Test, [Item|Items], Kept) :-
    ( call(Test, Item) -> Kept = [Item|Rest] ; Kept = Rest ), include(Test, Items, Rest).

:- meta_predicate exclude(1, +, -).
exclude(_, [], []).
exclude(Test, [Item|Items], Kept) :-
    ( call(Test, Item) -> Kept = Rest ; Kept = [Item|Rest] ), exclude(Test, Items, Rest).

:- meta_predicate partition(1, +, -, -), partition(2, +, -, -, -).
partition(_, [], [], []).
partition(Test, [Item|Items], Yes, No) :-
    ( call(Test, Item) -> Yes = [Item|Yes1], No = No1 ; Yes = Yes1, No = [Item|No1] ),
    partition(Test, Items, Yes1, No1).
partition(_, [], [], [], []).
partition(Compare, [Item|Items], Less, Equal, Greater) :-
    call(Compare, Item, Order),
    (   Order == (<) -> Less = [Item|Rest], partition(Compare, Items, Rest, Equal, Greater)
    ;   Order == (=) -> Equal = [Item|Rest], partition(Compare, Items, Less, Rest, Greater)
    ;   Order == (>) -> Greater = [Item|Rest], partition(Compare, Items, Less, Equal, Rest)
    ;   must_be(oneof([<, =, >]), Order)
    ).

:- meta_predicate convlist(2, +, -).
convlist(_, [], []).
convlist(Goal, [A|As], Results) :-
    ( call(Goal, A, B) -> Results = [B|Bs] ; Results = Bs ), convlist(Goal, As, Bs).

:- meta_predicate '>>'(?, 0), '>>'(?, :, ?), '>>'(?, :, ?, ?), '>>'(?, :, ?, ?, ?), '>>'(?, :, ?, ?, ?, ?),
    '>>'(?, :, ?, ?, ?, ?, ?), '>>'(?, :, ?, ?, ?, ?, ?, ?), '>>'(?, :, ?, ?, ?, ?, ?, ?, ?).
'>>'(Params, Body) :- lambda_(Params, Body, []).
'>>'(Params, Body, A) :- lambda_(Params, Body, [A]).
'>>'(Params, Body, A, B) :- lambda_(Params, Body, [A, B]).
'>>'(Params, Body, A, B, C) :- lambda_(Params, Body, [A, B, C]).
'>>'(Params, Body, A, B, C, D) :- lambda_(Params, Body, [A, B, C, D]).
'>>'(Params, Body, A, B, C, D, E) :- lambda_(Params, Body, [A, B, C, D, E]).
'>>'(Params, Body, A, B, C, D, E, F) :- lambda_(Params, Body, [A, B, C, D, E, F]).
'>>'(Params, Body, A, B, C, D, E, F, G) :- lambda_(Params, Body, [A, B, C, D, E, F, G]).

% Each call works on a copy, in which the variables before the slash stay shared.
lambda_(Params, Body, Args) :-
    ( var(Params) -> instantiation_error(Params) ; true ),
    copy_lambda_(Params, Body, Fresh, Goal),
    bind_parameters_(Fresh, Args, Goal).

copy_lambda_(Free/Params, Body, Fresh, Goal) :- !, copy_term_nat(Free/Params-Body, Free/Fresh-Goal).
copy_lambda_(Params, Body, Fresh, Goal) :- copy_term_nat(Params-Body, Fresh-Goal).

bind_parameters_([], Extra, Goal) :- !, ( Extra == [] -> Goal ; apply(Goal, Extra) ).
bind_parameters_([Param|Params], [Arg|Args], Goal) :- !, Param = Arg, bind_parameters_(Params, Args, Goal).
bind_parameters_(Params, _, Goal) :- must_be(list, Params), domain_error(lambda_parameters, Params>>Goal).

:- meta_predicate '/'(?, 0), '/'(?, 1, ?), '/'(?, 2, ?, ?), '/'(?, 3, ?, ?, ?).
'/'(Free, Body) :- lambda_(Free/[], Body, []).
'/'(Free, Body, A) :- lambda_(Free/[], Body, [A]).
'/'(Free, Body, A, B) :- lambda_(Free/[], Body, [A, B]).
'/'(Free, Body, A, B, C) :- lambda_(Free/[], Body, [A, B, C]).

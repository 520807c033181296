% Calling a goal on each item of a list.
:- module(apply, [
    maplist/2, maplist/3, maplist/4, maplist/5, maplist/6, maplist/7, foldl/4, foldl/5, foldl/6, foldl/7,
    scanl/4, scanl/5, scanl/6, scanl/7, include/3, exclude/3, partition/4, partition/5, convlist/3
]).

%!  maplist(:Goal, ?As) is nondet.
%!  maplist(:Goal, ?As, ?Bs) is nondet.
%!  maplist(:Goal, ?As, ?Bs, ?Cs) is nondet.
%!  maplist(:Goal, ?As, ?Bs, ?Cs, ?Ds) is nondet.
%!  maplist(:Goal, ?As, ?Bs, ?Cs, ?Ds, ?Es) is nondet.
%!  maplist(:Goal, ?As, ?Bs, ?Cs, ?Ds, ?Es, ?Fs) is nondet.
%   Goal holds for the items at each position of the lists.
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

%!  foldl(:Goal, ?As, ?V0, ?V) is nondet.
%!  foldl(:Goal, ?As, ?Bs, ?V0, ?V) is nondet.
%!  foldl(:Goal, ?As, ?Bs, ?Cs, ?V0, ?V) is nondet.
%!  foldl(:Goal, ?As, ?Bs, ?Cs, ?Ds, ?V0, ?V) is nondet.
%   Goal takes the items at each position and a value to the next value, from V0 to V.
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

%!  scanl(:Goal, ?As, ?V0, ?Vs) is nondet.
%!  scanl(:Goal, ?As, ?Bs, ?V0, ?Vs) is nondet.
%!  scanl(:Goal, ?As, ?Bs, ?Cs, ?V0, ?Vs) is nondet.
%!  scanl(:Goal, ?As, ?Bs, ?Cs, ?Ds, ?V0, ?Vs) is nondet.
%   Vs has each value that foldl/4 and its kin pass through, from V0 on.
:- meta_predicate scanl(3, ?, ?, ?), scanl(4, ?, ?, ?, ?), scanl(5, ?, ?, ?, ?, ?),
    scanl(6, ?, ?, ?, ?, ?, ?).
scanl(_, [], V, [V]).
scanl(Goal, [A|As], V0, [V0|Vs]) :- call(Goal, A, V0, V1), scanl(Goal, As, V1, Vs).
scanl(_, [], [], V, [V]).
scanl(Goal, [A|As], [B|Bs], V0, [V0|Vs]) :- call(Goal, A, B, V0, V1), scanl(Goal, As, Bs, V1, Vs).
scanl(_, [], [], [], V, [V]).
scanl(Goal, [A|As], [B|Bs], [C|Cs], V0, [V0|Vs]) :-
    call(Goal, A, B, C, V0, V1), scanl(Goal, As, Bs, Cs, V1, Vs).
scanl(_, [], [], [], [], V, [V]).
scanl(Goal, [A|As], [B|Bs], [C|Cs], [D|Ds], V0, [V0|Vs]) :-
    call(Goal, A, B, C, D, V0, V1), scanl(Goal, As, Bs, Cs, Ds, V1, Vs).

%!  include(:Test, +Items, -Kept) is det.
%   Kept has the items that pass Test.
:- meta_predicate include(1, +, -).
include(_, [], []).
include(Test, [Item|Items], Kept) :-
    ( call(Test, Item) -> Kept = [Item|Rest] ; Kept = Rest ), include(Test, Items, Rest).

%!  exclude(:Test, +Items, -Kept) is det.
%   Kept has the items that fail Test.
:- meta_predicate exclude(1, +, -).
exclude(_, [], []).
exclude(Test, [Item|Items], Kept) :-
    ( call(Test, Item) -> Kept = Rest ; Kept = [Item|Rest] ), exclude(Test, Items, Rest).

%!  partition(:Test, +Items, -Yes, -No) is det.
%!  partition(:Compare, +Items, -Less, -Equal, -Greater) is semidet.
%   Shares out the items by a test, or by the order that Compare gives for each.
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

%!  convlist(:Goal, +Items, -Results) is det.
%   Results has what Goal gives for the items on which it succeeds.
:- meta_predicate convlist(2, +, -).
convlist(_, [], []).
convlist(Goal, [A|As], Results) :-
    ( call(Goal, A, B) -> Results = [B|Bs] ; Results = Bs ), convlist(Goal, As, Bs).

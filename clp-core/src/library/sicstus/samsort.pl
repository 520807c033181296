% SICStus Prolog's library(samsort): stable sorts that keep repeats.
:- module(sicstus_samsort, [samsort/2, samsort/3, samkeysort/2, merge/3, merge/4, keymerge/3]).

%!  samsort(+List, -Sorted) is det.
%!  samsort(:AtMost, +List, -Sorted) is det.
%   Sorts in the standard order, or so that AtMost holds of each item and the next.
:- meta_predicate samsort(2, +, -).
samsort(List, Sorted) :- msort(List, Sorted).
samsort(AtMost, List, Sorted) :-
    length(List, Length),
    (   Length < 2 -> Sorted = List
    ;   Half is Length // 2, length(Front, Half), append(Front, Back, List),
        samsort(AtMost, Front, Left), samsort(AtMost, Back, Right), merge(AtMost, Left, Right, Sorted)
    ).

%!  samkeysort(+Pairs, -Sorted) is det.
%   Sorts Key-Value pairs by their keys.
samkeysort(Pairs, Sorted) :- keysort(Pairs, Sorted).

%!  merge(+Xs, +Ys, -Merged) is det.
%!  merge(:AtMost, +Xs, +Ys, -Merged) is det.
%   Merges two sorted lists.
:- meta_predicate merge(2, +, +, -).
merge(Xs, Ys, Merged) :- merge(@=<, Xs, Ys, Merged).
merge(AtMost, Xs0, Ys0, Merged) :-
    (   Xs0 = [X|Xs], Ys0 = [Y|Ys]
    ->  (   \+ call(AtMost, X, Y), call(AtMost, Y, X) -> Merged = [Y|Rest], merge(AtMost, Xs0, Ys, Rest)
        ;   Merged = [X|Rest], merge(AtMost, Xs, Ys0, Rest)
        )
    ;   append(Xs0, Ys0, Merged)
    ).

%!  keymerge(+Xs, +Ys, -Merged) is det.
%   Merges two lists of pairs that are sorted by their keys.
keymerge(Xs, Ys, Merged) :- append(Xs, Ys, All), keysort(All, Merged).

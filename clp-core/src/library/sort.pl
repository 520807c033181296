% Sorting by a predicate.
:- module(sort, [predsort/3, locale_sort/2]).

%!  predsort(:Compare, +List, -Sorted) is semidet.
%   Sorts by the order that Compare gives, and drops each item that it finds equal to another.
:- meta_predicate predsort(3, +, -).
predsort(Compare, List, Sorted) :-
    length(List, Length), merge_sort_(Length, Compare, List, _, Found), !, Sorted = Found.

merge_sort_(0, _, Rest, Rest, []) :- !.
merge_sort_(1, _, [Item|Rest], Rest, [Item]) :- !.
merge_sort_(Length, Compare, List, Rest, Sorted) :-
    Half is Length // 2, Other is Length - Half,
    merge_sort_(Half, Compare, List, Middle, Left),
    merge_sort_(Other, Compare, Middle, Rest, Right),
    merge_by_(Left, Right, Compare, Sorted).

merge_by_([], Ys, _, Ys) :- !.
merge_by_(Xs, [], _, Xs) :- !.
merge_by_([X|Xs], [Y|Ys], Compare, Merged) :-
    call(Compare, Order, X, Y), !,
    (   Order == (<) -> Merged = [X|Rest], merge_by_(Xs, [Y|Ys], Compare, Rest)
    ;   Order == (>) -> Merged = [Y|Rest], merge_by_([X|Xs], Ys, Compare, Rest)
    ;   Order == (=) -> merge_by_([X|Xs], Ys, Compare, Merged)
    ).

%!  locale_sort(+Texts, -Sorted) is det.
%   Sorts texts as the C locale does, by their codes.
locale_sort(Texts, Sorted) :-
    map_list_to_pairs(atom_codes, Texts, Pairs), keysort(Pairs, InOrder), pairs_values(InOrder, Sorted).

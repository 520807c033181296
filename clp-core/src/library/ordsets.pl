% library(ordsets).

is_ordset(Term) :- is_list(Term), sort(Term, Sorted), Sorted == Term.

list_to_ord_set(List, Set) :- sort(List, Set).

ord_empty([]).

ord_seteq(A, B) :- A == B.

ord_memberchk(Item, [First|Rest]) :- ( Item == First -> true ; Item @> First, ord_memberchk(Item, Rest) ).

ord_add_element(Set0, Item, Set) :- ord_union(Set0, [Item], Set).

ord_insert(Set0, Item, Set) :- ord_union(Set0, [Item], Set).

ord_del_element(Set0, Item, Set) :- ord_subtract(Set0, [Item], Set).

ord_selectchk(Item, Set0, Set) :- ord_memberchk(Item, Set0), ord_subtract(Set0, [Item], Set).

ord_union(Sets, Union) :- append(Sets, Items), sort(Items, Union).
ord_union(A, B, Union) :- combine_sets_(A, B, keep(true, true, true), Union).
ord_union(A, B, Union, New) :- ord_union(A, B, Union), ord_subtract(B, A, New).

ord_intersection([First|Sets], Common) :- foldl(ord_intersection, Sets, First, Common).
ord_intersection([], []).
ord_intersection(A, B, Common) :- combine_sets_(A, B, keep(false, true, false), Common).
ord_intersection(A, B, Common, OnlyB) :- ord_intersection(A, B, Common), ord_subtract(B, A, OnlyB).

ord_intersect(A, B) :- ord_intersection(A, B, [_|_]).
ord_intersect(A, B, Common) :- ord_intersection(A, B, Common).

ord_disjoint(A, B) :- ord_intersection(A, B, []).

ord_subtract(A, B, Difference) :- combine_sets_(A, B, keep(true, false, false), Difference).

ord_symdiff(A, B, Difference) :- combine_sets_(A, B, keep(true, false, true), Difference).

ord_subset(A, B) :- ord_subtract(A, B, []).

% keep(OnlyLeft, Both, OnlyRight) says which items of a merge are kept.
combine_sets_([], Ys, keep(_, _, Right), Set) :- !, ( Right == true -> Set = Ys ; Set = [] ).
combine_sets_(Xs, [], keep(Left, _, _), Set) :- !, ( Left == true -> Set = Xs ; Set = [] ).
combine_sets_(Xs0, Ys0, Keep, Set) :-
    Xs0 = [X|Xs], Ys0 = [Y|Ys], Keep = keep(Left, Both, Right),
    (   X @< Y -> ( Left == true -> Set = [X|Rest] ; Set = Rest ), combine_sets_(Xs, Ys0, Keep, Rest)
    ;   X == Y -> ( Both == true -> Set = [X|Rest] ; Set = Rest ), combine_sets_(Xs, Ys, Keep, Rest)
    ;   ( Right == true -> Set = [Y|Rest] ; Set = Rest ), combine_sets_(Xs0, Ys, Keep, Rest)
    ).

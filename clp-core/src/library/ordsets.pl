% Sets as sorted lists without repeats.
:- module(ordsets, [
    is_ordset/1, list_to_ord_set/2, ord_empty/1, ord_seteq/2, ord_memberchk/2, ord_add_element/3,
    ord_insert/3, ord_del_element/3, ord_selectchk/3, ord_union/2, ord_union/3, ord_union/4,
    ord_intersection/2, ord_intersection/3, ord_intersection/4, ord_intersect/2, ord_intersect/3,
    ord_disjoint/2, ord_subtract/3, ord_symdiff/3, ord_subset/2
]).

%!  is_ordset(@Term) is semidet.
%   Term is a list in strictly rising order.
is_ordset(Term) :- is_list(Term), sort(Term, Sorted), Sorted == Term.

%!  list_to_ord_set(+List, -Set) is det.
%   Set has the items of List.
list_to_ord_set(List, Set) :- sort(List, Set).

%!  ord_empty(?Set) is semidet.
%   Set is empty.
ord_empty([]).

%!  ord_seteq(+A, +B) is semidet.
%   The two sets have the same items.
ord_seteq(A, B) :- A == B.

%!  ord_memberchk(+Item, +Set) is semidet.
%   Set has an item identical to Item.
ord_memberchk(Item, [First|Rest]) :- ( Item == First -> true ; Item @> First, ord_memberchk(Item, Rest) ).

%!  ord_add_element(+Set0, +Item, -Set) is det.
%   Set is Set0 with Item.
ord_add_element(Set0, Item, Set) :- ord_union(Set0, [Item], Set).

%!  ord_insert(+Set0, +Item, -Set) is det.
%   An older name for ord_add_element/3.
ord_insert(Set0, Item, Set) :- ord_union(Set0, [Item], Set).

%!  ord_del_element(+Set0, +Item, -Set) is det.
%   Set is Set0 without Item.
ord_del_element(Set0, Item, Set) :- ord_subtract(Set0, [Item], Set).

%!  ord_selectchk(?Item, ?Set0, ?Set) is semidet.
%   Set is Set0 without the item that unifies with Item; either set may be unbound.
ord_selectchk(Item, Set0, Set) :-
    (   \+ is_list(Set0), is_list(Set) -> \+ ord_memberchk(Item, Set), ord_add_element(Set, Item, Set0)
    ;   Set0 = [First|Rest],
        ( First = Item -> Set = Rest ; Set = [First|Others], ord_selectchk(Item, Rest, Others) )
    ).

%!  ord_union(+Sets, -Union) is det.
%!  ord_union(+A, +B, -Union) is det.
%!  ord_union(+A, +B, -Union, -New) is det.
%   Union has the items of any of the sets, and New those that only B has.
ord_union(Sets, Union) :- append(Sets, Items), sort(Items, Union).
ord_union(A, B, Union) :- combine_sets_(A, B, keep(true, true, true), Union).
ord_union(A, B, Union, New) :- ord_union(A, B, Union), ord_subtract(B, A, New).

%!  ord_intersection(+Sets, -Common) is det.
%!  ord_intersection(+A, +B, -Common) is det.
%!  ord_intersection(+A, +B, -Common, -OnlyB) is det.
%   Common has the items that all the sets have.
ord_intersection([], []).
ord_intersection([First|Sets], Common) :- foldl(ord_intersection, Sets, First, Common).
ord_intersection(A, B, Common) :- combine_sets_(A, B, keep(false, true, false), Common).
ord_intersection(A, B, Common, OnlyB) :- ord_intersection(A, B, Common), ord_subtract(B, A, OnlyB).

%!  ord_intersect(+A, +B) is semidet.
%!  ord_intersect(+A, +B, -Common) is det.
%   The sets share an item, or share those of Common.
ord_intersect(A, B) :- ord_intersection(A, B, [_|_]).
ord_intersect(A, B, Common) :- ord_intersection(A, B, Common).

%!  ord_disjoint(+A, +B) is semidet.
%   The sets share no item.
ord_disjoint(A, B) :- ord_intersection(A, B, []).

%!  ord_subtract(+A, +B, -Difference) is det.
%   Difference has the items that only A has.
ord_subtract(A, B, Difference) :- combine_sets_(A, B, keep(true, false, false), Difference).

%!  ord_symdiff(+A, +B, -Difference) is det.
%   Difference has the items that exactly one of the sets has.
ord_symdiff(A, B, Difference) :- combine_sets_(A, B, keep(true, false, true), Difference).

%!  ord_subset(+A, +B) is semidet.
%   B has each item of A.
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

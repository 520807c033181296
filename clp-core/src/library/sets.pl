% library(ordsets) and library(heaps).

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

% A pairing heap: heap(Tree, Size), where a tree is nil or t(Key, Priority, Subtrees).

empty_heap(heap(nil, 0)).

singleton_heap(heap(t(Key, Priority, []), 1), Priority, Key).

is_heap(Term) :- nonvar(Term), Term = heap(_, Size), integer(Size).

heap_size(heap(_, Size), Size).

add_to_heap(Heap0, Priority, Key, Heap) :- merge_heaps(Heap0, heap(t(Key, Priority, []), 1), Heap).

merge_heaps(heap(A, SizeA), heap(B, SizeB), heap(Tree, Size)) :- meld_(A, B, Tree), Size is SizeA + SizeB.

min_of_heap(heap(t(Key, Priority, _), _), Priority, Key).

get_from_heap(heap(t(Key, Priority, Trees), Size0), Priority, Key, heap(Tree, Size)) :-
    meld_pairs_(Trees, Tree), Size is Size0 - 1.

delete_from_heap(Heap0, Priority, Key, Heap) :-
    heap_to_list(Heap0, Pairs0), selectchk(Priority-Key, Pairs0, Pairs), list_to_heap(Pairs, Heap).

list_to_heap(Pairs, Heap) :- foldl(add_pair_to_heap_, Pairs, heap(nil, 0), Heap).

add_pair_to_heap_(Priority-Key, Heap0, Heap) :- add_to_heap(Heap0, Priority, Key, Heap).

heap_to_list(Heap, Pairs) :-
    (   get_from_heap(Heap, Priority, Key, Rest)
    ->  Pairs = [Priority-Key|More], heap_to_list(Rest, More)
    ;   Pairs = []
    ).

meld_(nil, Tree, Tree) :- !.
meld_(Tree, nil, Tree) :- !.
meld_(A, B, Tree) :-
    A = t(KeyA, PriorityA, TreesA), B = t(KeyB, PriorityB, TreesB),
    (   PriorityA @< PriorityB
    ->  Tree = t(KeyA, PriorityA, [B|TreesA])
    ;   Tree = t(KeyB, PriorityB, [A|TreesB])
    ).

meld_pairs_([], nil).
meld_pairs_([A|Trees], Tree) :-
    ( Trees = [B|More] -> meld_(A, B, Pair), meld_pairs_(More, Rest), meld_(Pair, Rest, Tree) ; Tree = A ).

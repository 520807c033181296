% Priority queues, as pairing heaps: heap(Tree, Size), where a tree is nil or t(Key, Priority, Subtrees).
:- module(heaps, [
    empty_heap/1, singleton_heap/3, is_heap/1, heap_size/2, add_to_heap/4, merge_heaps/3, min_of_heap/3,
    min_of_heap/5, get_from_heap/4, delete_from_heap/4, list_to_heap/2, heap_to_list/2
]).

%!  empty_heap(?Heap) is semidet.
%   Heap has no entries.
empty_heap(heap(nil, 0)).

%!  singleton_heap(?Heap, ?Priority, ?Key) is semidet.
%   Heap has just this entry.
singleton_heap(heap(t(Key, Priority, []), 1), Priority, Key).

%!  is_heap(@Term) is semidet.
%   Term is a heap.
is_heap(Term) :- nonvar(Term), Term = heap(_, Size), integer(Size).

%!  heap_size(+Heap, -Size) is det.
%   Heap has Size entries.
heap_size(heap(_, Size), Size).

%!  add_to_heap(+Heap0, +Priority, ?Key, -Heap) is det.
%   Heap is Heap0 with one more entry.
add_to_heap(Heap0, Priority, Key, Heap) :- merge_heaps(Heap0, heap(t(Key, Priority, []), 1), Heap).

%!  merge_heaps(+A, +B, -Heap) is det.
%   Heap has the entries of both.
merge_heaps(heap(A, SizeA), heap(B, SizeB), heap(Tree, Size)) :- meld_(A, B, Tree), Size is SizeA + SizeB.

%!  min_of_heap(+Heap, ?Priority, ?Key) is semidet.
%!  min_of_heap(+Heap, ?Priority1, ?Key1, ?Priority2, ?Key2) is semidet.
%   The entry with the least priority, or the two least.
min_of_heap(heap(t(Key, Priority, _), _), Priority, Key).
min_of_heap(Heap, Priority1, Key1, Priority2, Key2) :-
    get_from_heap(Heap, Priority1, Key1, Rest), min_of_heap(Rest, Priority2, Key2).

%!  get_from_heap(+Heap0, ?Priority, ?Key, -Heap) is semidet.
%   Heap is Heap0 without the entry with the least priority.
get_from_heap(heap(t(Key, Priority, Trees), Size0), Priority, Key, heap(Tree, Size)) :-
    meld_pairs_(Trees, Tree), Size is Size0 - 1.

%!  delete_from_heap(+Heap0, ?Priority, ?Key, -Heap) is semidet.
%   Heap is Heap0 without the first entry that unifies.
delete_from_heap(Heap0, Priority, Key, Heap) :-
    heap_to_list(Heap0, Pairs0), selectchk(Priority-Key, Pairs0, Pairs), list_to_heap(Pairs, Heap).

%!  list_to_heap(+Pairs, -Heap) is det.
%   Heap has the Priority-Key pairs.
list_to_heap(Pairs, Heap) :- foldl(add_pair_to_heap_, Pairs, heap(nil, 0), Heap).

add_pair_to_heap_(Priority-Key, Heap0, Heap) :- add_to_heap(Heap0, Priority, Key, Heap).

%!  heap_to_list(+Heap, -Pairs) is det.
%   Pairs has Priority-Key, least first.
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

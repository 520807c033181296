% Sets that backtracking leaves as they are. One is nb_set(Size, Tree), where the tree branches on the bits of
% a hash and is nil or t(Key, Even, Odd).
:- module(nb_set, [
    empty_nb_set/1, add_nb_set/2, add_nb_set/3, size_nb_set/2, nb_set_to_list/2, gen_nb_set/2
]).

%!  empty_nb_set(?Set) is semidet.
%   Set is a new or an empty set.
empty_nb_set(Set) :- ( var(Set) -> duplicate_term(nb_set(0, nil), Set) ; Set = nb_set(0, _) ).

%!  add_nb_set(+Key, !Set) is det.
%!  add_nb_set(+Key, !Set, ?IsNew) is semidet.
%   Adds a copy of Key; IsNew says whether no variant of it was there.
add_nb_set(Key, Set) :- add_nb_set(Key, Set, _).
add_nb_set(Key, Set, IsNew) :-
    '$variant_hash'(Key, Hash),
    (   free_branch_(2, Set, Key, Hash, Index, Parent)
    ->  IsNew = true, nb_setarg(Index, Parent, t(Key, nil, nil)),
        arg(1, Set, Size), Larger is Size + 1, nb_setarg(1, Set, Larger)
    ;   IsNew = false
    ).

free_branch_(Index0, Parent0, Key, Hash, Index, Parent) :-
    arg(Index0, Parent0, Tree),
    (   Tree = t(Other, _, _)
    ->  Other \=@= Key, Next is 2 + Hash mod 2, Rest is Hash >> 1,
        free_branch_(Next, Tree, Key, Rest, Index, Parent)
    ;   Index = Index0, Parent = Parent0
    ).

%!  size_nb_set(+Set, -Size) is det.
%   Set has Size keys.
size_nb_set(nb_set(Size, _), Size).

%!  nb_set_to_list(+Set, -Keys) is det.
%   Keys are the keys, sorted.
nb_set_to_list(nb_set(_, Tree), Sorted) :- branch_keys_(Tree, Keys, []), sort(Keys, Sorted).

branch_keys_(nil, Tail, Tail).
branch_keys_(t(Key, Even, Odd), [Key|Keys], Tail) :-
    branch_keys_(Even, Keys, Rest), branch_keys_(Odd, Rest, Tail).

%!  gen_nb_set(+Set, ?Key) is nondet.
%   Key is in Set.
gen_nb_set(Set, Key) :- nb_set_to_list(Set, Keys), member(Key, Keys).

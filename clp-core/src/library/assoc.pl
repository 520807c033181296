% AVL trees. A tree is t, or t(Key, Value, Height, Left, Right).
:- module(assoc, [
    empty_assoc/1, is_assoc/1, get_assoc/3, get_assoc/5, put_assoc/4, del_assoc/4, del_min_assoc/4,
    del_max_assoc/4, min_assoc/3, max_assoc/3, list_to_assoc/2, ord_list_to_assoc/2, assoc_to_list/2,
    assoc_to_keys/2, assoc_to_values/2, gen_assoc/3, map_assoc/2, map_assoc/3
]).

%!  empty_assoc(?Assoc) is semidet.
%   Assoc has no keys.
empty_assoc(t).

%!  is_assoc(@Term) is semidet.
%   Term is an association list.
is_assoc(Term) :- nonvar(Term), ( Term == t -> true ; Term = t(_, _, _, _, _) ).

%!  get_assoc(+Key, +Assoc, ?Value) is semidet.
%!  get_assoc(+Key, +Assoc0, ?Old, -Assoc, ?New) is semidet.
%   Key has this value; with five arguments, Assoc has New in its place.
get_assoc(Key, Assoc, Value) :-
    ( is_assoc(Assoc) -> find_key_(Assoc, Key, Value) ; must_be(nonvar, Assoc), type_error(assoc, Assoc) ).
get_assoc(Key, Assoc0, Old, Assoc, New) :- get_assoc(Key, Assoc0, Old), put_assoc(Key, Assoc0, New, Assoc).

find_key_(t(K, V, _, Left, Right), Key, Value) :-
    ( Key == K -> Value = V ; Key @< K -> find_key_(Left, Key, Value) ; find_key_(Right, Key, Value) ).

%!  put_assoc(+Key, +Assoc0, ?Value, -Assoc) is det.
%   Assoc is Assoc0 with Value for Key.
put_assoc(Key, Assoc0, Value, Assoc) :-
    (   is_assoc(Assoc0)
    ->  put_key_(Assoc0, Key, Value, Assoc)
    ;   must_be(nonvar, Assoc0), type_error(assoc, Assoc0)
    ).

put_key_(t, Key, Value, t(Key, Value, 1, t, t)).
put_key_(t(K, V, Height, Left, Right), Key, Value, Tree) :-
    (   Key == K -> Tree = t(K, Value, Height, Left, Right)
    ;   Key @< K -> put_key_(Left, Key, Value, New), balanced_(K, V, New, Right, Tree)
    ;   put_key_(Right, Key, Value, New), balanced_(K, V, Left, New, Tree)
    ).

height_(t, 0).
height_(t(_, _, Height, _, _), Height).

node_(Key, Value, Left, Right, t(Key, Value, Height, Left, Right)) :-
    height_(Left, L), height_(Right, R), Height is max(L, R) + 1.

% Joins two trees whose heights differ by at most two.
balanced_(Key, Value, Left, Right, Tree) :-
    height_(Left, L), height_(Right, R),
    (   L > R + 1 -> lift_left_(Left, Key, Value, Right, Tree)
    ;   R > L + 1 -> lift_right_(Right, Key, Value, Left, Tree)
    ;   Height is max(L, R) + 1, Tree = t(Key, Value, Height, Left, Right)
    ).

lift_left_(t(K, V, _, Outer, Inner), Key, Value, Right, Tree) :-
    height_(Outer, O), height_(Inner, I),
    (   O >= I
    ->  node_(Key, Value, Inner, Right, Lower), node_(K, V, Outer, Lower, Tree)
    ;   Inner = t(IK, IV, _, A, B),
        node_(K, V, Outer, A, Low), node_(Key, Value, B, Right, High), node_(IK, IV, Low, High, Tree)
    ).

lift_right_(t(K, V, _, Inner, Outer), Key, Value, Left, Tree) :-
    height_(Outer, O), height_(Inner, I),
    (   O >= I
    ->  node_(Key, Value, Left, Inner, Lower), node_(K, V, Lower, Outer, Tree)
    ;   Inner = t(IK, IV, _, A, B),
        node_(Key, Value, Left, A, Low), node_(K, V, B, Outer, High), node_(IK, IV, Low, High, Tree)
    ).

%!  del_assoc(+Key, +Assoc0, ?Value, -Assoc) is semidet.
%   Assoc is Assoc0 without Key, which had Value.
del_assoc(Key, t(K, V, _, Left, Right), Value, Tree) :-
    (   Key @< K -> del_assoc(Key, Left, Value, New), balanced_(K, V, New, Right, Tree)
    ;   Key @> K -> del_assoc(Key, Right, Value, New), balanced_(K, V, Left, New, Tree)
    ;   Value = V,
        (   del_min_assoc(Right, Next, NextValue, New)
        ->  balanced_(Next, NextValue, Left, New, Tree)
        ;   Tree = Left
        )
    ).

%!  del_min_assoc(+Assoc0, ?Key, ?Value, -Assoc) is semidet.
%   Assoc is Assoc0 without its smallest key.
del_min_assoc(t(K, V, _, Left, Right), Key, Value, Tree) :-
    (   Left == t
    ->  Key = K, Value = V, Tree = Right
    ;   del_min_assoc(Left, Key, Value, New), balanced_(K, V, New, Right, Tree)
    ).

%!  del_max_assoc(+Assoc0, ?Key, ?Value, -Assoc) is semidet.
%   Assoc is Assoc0 without its largest key.
del_max_assoc(t(K, V, _, Left, Right), Key, Value, Tree) :-
    (   Right == t
    ->  Key = K, Value = V, Tree = Left
    ;   del_max_assoc(Right, Key, Value, New), balanced_(K, V, Left, New, Tree)
    ).

%!  min_assoc(+Assoc, ?Key, ?Value) is semidet.
%   Key is the smallest key.
min_assoc(t(K, V, _, Left, _), Key, Value) :-
    ( Left == t -> Key = K, Value = V ; min_assoc(Left, Key, Value) ).

%!  max_assoc(+Assoc, ?Key, ?Value) is semidet.
%   Key is the largest key.
max_assoc(t(K, V, _, _, Right), Key, Value) :-
    ( Right == t -> Key = K, Value = V ; max_assoc(Right, Key, Value) ).

%!  list_to_assoc(+Pairs, -Assoc) is det.
%   Assoc has the Key-Value pairs, whose keys must differ.
list_to_assoc(Pairs, Assoc) :-
    keysort(Pairs, Sorted),
    sort(1, @<, Sorted, Unique),
    (   same_length(Sorted, Unique)
    ->  ord_list_to_assoc(Sorted, Assoc)
    ;   domain_error(unique_key_pairs, Pairs)
    ).

%!  ord_list_to_assoc(+Pairs, -Assoc) is det.
%   Like list_to_assoc/2, for pairs in the order of their keys.
ord_list_to_assoc(Pairs, Assoc) :-
    length(Pairs, Count),
    ( has_rising_keys_(Pairs) -> build_tree_(Count, Pairs, [], Assoc) ; domain_error(key_ordered_pairs, Pairs) ).

has_rising_keys_([]).
has_rising_keys_([Key-_|Pairs]) :- ( Pairs = [Next-_|_] -> Key @< Next ; true ), has_rising_keys_(Pairs).

build_tree_(Count, Pairs, Rest, Tree) :-
    (   Count =:= 0 -> Tree = t, Rest = Pairs
    ;   Before is Count // 2, After is Count - Before - 1,
        build_tree_(Before, Pairs, [Key-Value|More], Left),
        build_tree_(After, More, Rest, Right),
        node_(Key, Value, Left, Right, Tree)
    ).

%!  assoc_to_list(+Assoc, -Pairs) is det.
%   Pairs has Key-Value in the order of the keys.
assoc_to_list(Assoc, Pairs) :- tree_pairs_(Assoc, Pairs, []).

tree_pairs_(t, Tail, Tail).
tree_pairs_(t(Key, Value, _, Left, Right), Pairs, Tail) :-
    tree_pairs_(Left, Pairs, [Key-Value|More]), tree_pairs_(Right, More, Tail).

%!  assoc_to_keys(+Assoc, -Keys) is det.
%   Keys are the keys, in order.
assoc_to_keys(Assoc, Keys) :- tree_pairs_(Assoc, Pairs, []), pairs_keys(Pairs, Keys).

%!  assoc_to_values(+Assoc, -Values) is det.
%   Values are the values, in the order of their keys.
assoc_to_values(Assoc, Values) :- tree_pairs_(Assoc, Pairs, []), pairs_values(Pairs, Values).

%!  gen_assoc(?Key, +Assoc, ?Value) is nondet.
%   Key has Value; keys come in order.
gen_assoc(Key, Assoc, Value) :-
    ( ground(Key) -> get_assoc(Key, Assoc, Value) ; tree_pairs_(Assoc, Pairs, []), member(Key-Value, Pairs) ).

%!  map_assoc(:Goal, +Assoc) is semidet.
%!  map_assoc(:Goal, +Assoc0, ?Assoc) is semidet.
%   Goal holds for each value, or relates it to the value in Assoc.
:- meta_predicate map_assoc(1, +), map_assoc(2, +, ?).
map_assoc(Goal, Assoc) :- assoc_to_values(Assoc, Values), maplist(Goal, Values).
map_assoc(_, t, t).
map_assoc(Goal, t(Key, Value0, Height, Left0, Right0), t(Key, Value, Height, Left, Right)) :-
    map_assoc(Goal, Left0, Left), call(Goal, Value0, Value), map_assoc(Goal, Right0, Right).

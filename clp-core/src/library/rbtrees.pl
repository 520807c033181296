% Balanced trees, which here are those of library(assoc).
:- module(rbtrees, [
    rb_new/1, rb_empty/1, is_rbtree/1, rb_lookup/3, rb_in/3, rb_min/3, rb_max/3, rb_next/4, rb_previous/4,
    rb_insert/4, rb_insert_new/4, rb_update/4, rb_update/5, rb_apply/4, rb_delete/3, rb_delete/4,
    rb_del_min/4, rb_del_max/4, rb_visit/2, rb_keys/2, rb_size/2, rb_map/2, rb_map/3, rb_partial_map/4,
    rb_clone/3, rb_fold/4, list_to_rbtree/2, ord_list_to_rbtree/2
]).

%!  rb_new(-Tree) is det.
%   Tree is a new empty tree.
rb_new(t).

%!  rb_empty(?Tree) is semidet.
%   Tree has no keys.
rb_empty(t).

%!  is_rbtree(@Term) is semidet.
%   Term is a tree.
is_rbtree(Tree) :- is_assoc(Tree).

%!  rb_lookup(+Key, ?Value, +Tree) is semidet.
%   Key has Value.
rb_lookup(Key, Value, Tree) :- get_assoc(Key, Tree, Value).

%!  rb_in(?Key, ?Value, +Tree) is nondet.
%   Key has Value; keys come in order.
rb_in(Key, Value, Tree) :- gen_assoc(Key, Tree, Value).

%!  rb_min(+Tree, ?Key, ?Value) is semidet.
%   Key is the smallest key.
rb_min(Tree, Key, Value) :- min_assoc(Tree, Key, Value).

%!  rb_max(+Tree, ?Key, ?Value) is semidet.
%   Key is the largest key.
rb_max(Tree, Key, Value) :- max_assoc(Tree, Key, Value).

%!  rb_next(+Tree, +Key, -Next, -Value) is semidet.
%   Next is the key after Key, which is in the tree.
rb_next(Tree, Key, Next, Value) :- rb_lookup(Key, _, Tree), nearest_(Tree, >, Key, none, Next-Value).

%!  rb_previous(+Tree, +Key, -Previous, -Value) is semidet.
%   Previous is the key before Key, which is in the tree.
rb_previous(Tree, Key, Previous, Value) :-
    rb_lookup(Key, _, Tree), nearest_(Tree, <, Key, none, Previous-Value).

nearest_(t, _, _, Nearest, Nearest).
nearest_(t(K, V, _, Left, Right), Side, Key, Best, Nearest) :-
    ( Side == (>) -> Inward = Left, Outward = Right ; Inward = Right, Outward = Left ),
    (   compare(Side, K, Key)
    ->  nearest_(Inward, Side, Key, K-V, Nearest)
    ;   nearest_(Outward, Side, Key, Best, Nearest)
    ).

%!  rb_insert(+Tree0, +Key, ?Value, -Tree) is det.
%   Tree is Tree0 with Value for Key.
rb_insert(Tree0, Key, Value, Tree) :- put_assoc(Key, Tree0, Value, Tree).

%!  rb_insert_new(+Tree0, +Key, ?Value, -Tree) is semidet.
%   Like rb_insert/4, for a key that is not there yet.
rb_insert_new(Tree0, Key, Value, Tree) :- \+ get_assoc(Key, Tree0, _), put_assoc(Key, Tree0, Value, Tree).

%!  rb_update(+Tree0, +Key, ?New, -Tree) is semidet.
%!  rb_update(+Tree0, +Key, ?Old, ?New, -Tree) is semidet.
%   Tree has New for a key that Tree0 has.
rb_update(Tree0, Key, Value, Tree) :- get_assoc(Key, Tree0, _, Tree, Value).
rb_update(Tree0, Key, Old, New, Tree) :- get_assoc(Key, Tree0, Old, Tree, New).

%!  rb_apply(+Tree0, +Key, :Goal, -Tree) is semidet.
%   Tree has Goal's result in place of the value of Key.
:- meta_predicate rb_apply(+, +, 2, -).
rb_apply(Tree0, Key, Goal, Tree) :-
    get_assoc(Key, Tree0, Old), call(Goal, Old, New), put_assoc(Key, Tree0, New, Tree).

%!  rb_delete(+Tree0, +Key, -Tree) is semidet.
%!  rb_delete(+Tree0, +Key, ?Value, -Tree) is semidet.
%   Tree is Tree0 without Key.
rb_delete(Tree0, Key, Tree) :- del_assoc(Key, Tree0, _, Tree).
rb_delete(Tree0, Key, Value, Tree) :- del_assoc(Key, Tree0, Value, Tree).

%!  rb_del_min(+Tree0, ?Key, ?Value, -Tree) is semidet.
%   Tree is Tree0 without its smallest key.
rb_del_min(Tree0, Key, Value, Tree) :- del_min_assoc(Tree0, Key, Value, Tree).

%!  rb_del_max(+Tree0, ?Key, ?Value, -Tree) is semidet.
%   Tree is Tree0 without its largest key.
rb_del_max(Tree0, Key, Value, Tree) :- del_max_assoc(Tree0, Key, Value, Tree).

%!  rb_visit(+Tree, -Pairs) is det.
%   Pairs has Key-Value in the order of the keys.
rb_visit(Tree, Pairs) :- assoc_to_list(Tree, Pairs).

%!  rb_keys(+Tree, -Keys) is det.
%   Keys are the keys, in order.
rb_keys(Tree, Keys) :- assoc_to_keys(Tree, Keys).

%!  rb_size(+Tree, -Size) is det.
%   Tree has Size keys.
rb_size(Tree, Size) :- assoc_to_list(Tree, Pairs), length(Pairs, Size).

%!  rb_map(+Tree, :Goal) is semidet.
%!  rb_map(+Tree0, :Goal, -Tree) is semidet.
%   Goal holds for each value, or relates it to the value in Tree.
:- meta_predicate rb_map(+, 1), rb_map(+, 2, -).
rb_map(Tree, Goal) :- map_assoc(Goal, Tree).
rb_map(Tree0, Goal, Tree) :- map_assoc(Goal, Tree0, Tree).

%!  rb_partial_map(+Tree0, +Keys, :Goal, -Tree) is semidet.
%   Like rb_map/3, for the values of the given keys only.
:- meta_predicate rb_partial_map(+, +, 2, -).
rb_partial_map(Tree0, Keys, Goal, Tree) :- foldl(apply_at_(Goal), Keys, Tree0, Tree).

apply_at_(Goal, Key, Tree0, Tree) :-
    ( rb_lookup(Key, _, Tree0) -> rb_apply(Tree0, Key, Goal, Tree) ; Tree = Tree0 ).

%!  rb_clone(+Tree, -Clone, -Pairs) is det.
%   Clone has the keys of Tree with new variables as values, which Pairs lists.
rb_clone(Tree, Clone, Pairs) :- rb_keys(Tree, Keys), pairs_keys(Pairs, Keys), ord_list_to_assoc(Pairs, Clone).

%!  rb_fold(:Goal, +Tree, +State0, -State) is nondet.
%   Passes a state through each Key-Value, in order.
:- meta_predicate rb_fold(3, +, +, -).
rb_fold(Goal, Tree, State0, State) :- assoc_to_list(Tree, Pairs), foldl(Goal, Pairs, State0, State).

%!  list_to_rbtree(+Pairs, -Tree) is det.
%   Tree has the Key-Value pairs.
list_to_rbtree(Pairs, Tree) :- sort(1, @<, Pairs, Sorted), ord_list_to_assoc(Sorted, Tree).

%!  ord_list_to_rbtree(+Pairs, -Tree) is det.
%   Like list_to_rbtree/2, for pairs in the order of their keys.
ord_list_to_rbtree(Pairs, Tree) :- length(Pairs, Count), assoc:build_tree_(Count, Pairs, [], Tree).

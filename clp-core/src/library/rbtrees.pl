% library(rbtrees), on the trees of library(assoc), and library(nb_set).

rb_new(t).

rb_empty(t).

is_rbtree(Tree) :- is_assoc(Tree).

rb_lookup(Key, Value, Tree) :- get_assoc(Key, Tree, Value).

rb_in(Key, Value, Tree) :- gen_assoc(Key, Tree, Value).

rb_min(Tree, Key, Value) :- min_assoc(Tree, Key, Value).

rb_max(Tree, Key, Value) :- max_assoc(Tree, Key, Value).

rb_insert(Tree0, Key, Value, Tree) :- put_assoc(Key, Tree0, Value, Tree).

rb_insert_new(Tree0, Key, Value, Tree) :- \+ get_assoc(Key, Tree0, _), put_assoc(Key, Tree0, Value, Tree).

rb_update(Tree0, Key, Value, Tree) :- get_assoc(Key, Tree0, _, Tree, Value).
rb_update(Tree0, Key, Old, New, Tree) :- get_assoc(Key, Tree0, Old, Tree, New).

:- meta_predicate rb_apply(+, +, 2, -).
rb_apply(Tree0, Key, Goal, Tree) :-
    get_assoc(Key, Tree0, Old), call(Goal, Old, New), put_assoc(Key, Tree0, New, Tree).

rb_delete(Tree0, Key, Tree) :- del_assoc(Key, Tree0, _, Tree).
rb_delete(Tree0, Key, Value, Tree) :- del_assoc(Key, Tree0, Value, Tree).

rb_del_min(Tree0, Key, Value, Tree) :- del_min_assoc(Tree0, Key, Value, Tree).

rb_del_max(Tree0, Key, Value, Tree) :- del_max_assoc(Tree0, Key, Value, Tree).

rb_visit(Tree, Pairs) :- assoc_to_list(Tree, Pairs).

rb_keys(Tree, Keys) :- assoc_to_keys(Tree, Keys).

rb_size(Tree, Size) :- assoc_to_list(Tree, Pairs), length(Pairs, Size).

:- meta_predicate rb_map(+, 1), rb_map(+, 2, -).
rb_map(Tree, Goal) :- map_assoc(Goal, Tree).
rb_map(Tree0, Goal, Tree) :- map_assoc(Goal, Tree0, Tree).

:- meta_predicate rb_fold(3, +, +, -).
rb_fold(Goal, Tree, State0, State) :- assoc_to_list(Tree, Pairs), foldl(Goal, Pairs, State0, State).

list_to_rbtree(Pairs, Tree) :- sort(1, @<, Pairs, Sorted), ord_list_to_assoc(Sorted, Tree).

ord_list_to_rbtree(Pairs, Tree) :- ord_list_to_assoc(Pairs, Tree).

% A set is nb_set(Size, Tree). The tree branches on the bits of a hash, and is nil or t(Key, Even, Odd).

empty_nb_set(Set) :- ( var(Set) -> duplicate_term(nb_set(0, nil), Set) ; Set = nb_set(0, _) ).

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

size_nb_set(nb_set(Size, _), Size).

nb_set_to_list(nb_set(_, Tree), Sorted) :- branch_keys_(Tree, Keys, []), sort(Keys, Sorted).

branch_keys_(nil, Tail, Tail).
branch_keys_(t(Key, Even, Odd), [Key|Keys], Tail) :-
    branch_keys_(Even, Keys, Rest), branch_keys_(Odd, Rest, Tail).

gen_nb_set(Set, Key) :- nb_set_to_list(Set, Keys), member(Key, Keys).

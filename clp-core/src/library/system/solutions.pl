% All solutions.

:- meta_predicate findall(?, 0, -), findall(?, 0, -, ?).
findall(Template, Goal, List) :- findall(Template, Goal, List).
findall(Template, Goal, List, Tail) :-
    '$open_bag',
    \+ ( Goal, '$add_to_bag'(Template), fail ),
    '$close_bag'(List, Tail).

:- meta_predicate findnsols(+, ?, 0, -), findnsols(+, ?, 0, -, ?).
findnsols(Count, Template, Goal, List) :-
    must_be(nonneg, Count),
    Chunk = chunk(0, []),
    (   Count > 0,
        copy_term(Template-Goal, Solution-Copy),
        call_det_(Copy, Last),
        arg(1, Chunk, Size0),
        Size is Size0 + 1,
        nb_setarg(1, Chunk, Size),
        nb_push_(2, Chunk, Solution),
        ( Last == true -> ! ; Size =:= Count )
    ;   true
    ),
    arg(2, Chunk, Reversed),
    nb_setarg(1, Chunk, 0),
    nb_setarg(2, Chunk, []),
    reverse(Reversed, List).
findnsols(Count, Template, Goal, List, Tail) :-
    findnsols(Count, Template, Goal, Found), append(Found, Tail, List).

% Puts a copy of an item before the list in an argument, for good, without copying that list.
nb_push_(Index, Term, Item) :-
    arg(Index, Term, Items), nb_setarg(Index, Term, [Item]),
    arg(Index, Term, Cell), '$link_arg'(2, Cell, Items).

call_det_(Goal, Last) :-
    '$choice_height'(Before), Goal, '$choice_height'(After),
    ( Before == After -> Last = true ; Last = false ).

:- meta_predicate bagof(?, ^, -).
bagof(Template, Quantified, Bag) :-
    must_be(list_or_partial_list, Bag),
    unquantified_(Quantified, user, Goal, Template, Bound),
    free_variables_(Goal, Bound, Free),
    (   Free == []
    ->  findall(Template, Goal, [First|Rest]), Bag = [First|Rest]
    ;   findall(Free-Template, Goal, Pairs),
        share_witness_variables_(Pairs, _),
        keysort(Pairs, Sorted),
        group_pairs_by_key(Sorted, Groups),
        member(Free-Bag, Groups)
    ).

% Takes the `Var^` prefixes off a goal, and collects their variables.
unquantified_(Goal, Module, Plain, Bound0, Bound) :-
    (   var(Goal) -> Plain = Module:Goal, Bound = Bound0
    ;   Goal = Vars^Inner -> unquantified_(Inner, Module, Plain, Vars-Bound0, Bound)
    ;   Goal = Prefix:Inner, atom(Prefix) -> unquantified_(Inner, Prefix, Plain, Bound0, Bound)
    ;   Plain = Module:Goal, Bound = Bound0
    ).

free_variables_(Term, Bound, Free) :-
    term_variables(Bound, Known),
    term_variables(Known-Term, All),
    append(Known, Free, All).

% Makes witnesses that are variants of each other identical.
share_witness_variables_([], _).
share_witness_variables_([Witness-_|Pairs], Shared) :-
    term_variables(Witness, Vars),
    append(Vars, _, Shared),
    share_witness_variables_(Pairs, Shared).

:- meta_predicate setof(?, ^, -).
setof(Template, Goal, Set) :-
    must_be(list_or_partial_list, Set),
    bagof(Template, Goal, Bag),
    sort(Bag, Set).

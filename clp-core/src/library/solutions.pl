% All solutions, library(aggregate) and library(solution_sequences).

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

:- meta_predicate aggregate_all(?, 0, -), aggregate_all(?, ?, 0, -).
aggregate_all(Spec, Goal, Result) :-
    (   Spec == count, labeled_variables_(Goal, Xs), '$fd_finite'(Xs), '$count_labelings'(Xs, Count)
    ->  Result = Count
    ;   Spec == count
    ->  count_solutions_(Goal, Result)
    ;   nonvar(Spec), Spec = sum(Term)
    ->  Total = total(0),
        forall(Goal, ( arg(1, Total, Sum0), Sum is Sum0 + Term, nb_setarg(1, Total, Sum) )),
        arg(1, Total, Result)
    ;   findall(Spec, Goal, Rows),
        aggregate_rows_(Spec, Rows, Result)
    ).
aggregate_all(Spec, Discriminator, Goal, Result) :-
    findall(Discriminator-Spec, Goal, Pairs),
    sort(Pairs, Distinct),
    pairs_values(Distinct, Rows),
    aggregate_rows_(Spec, Rows, Result).

% Several threads can count the solutions of a goal that is only clpfd's labeling.
labeled_variables_(Goal, Xs) :-
    strip_module(Goal, Module, Plain),
    nonvar(Plain),
    (   Plain = label(Xs)
    ;   Plain = labeling(Options, Xs), is_list(Options), ground(Options), subset(Options, [ff, ffc, leftmost])
    ),
    is_list(Xs),
    '$properties'(Module:Plain, Properties),
    memberchk(built_in, Properties).

count_solutions_(Goal, Count) :-
    Total = total(0),
    forall(Goal, ( Total = total(Count0), Count1 is Count0 + 1, nb_setarg(1, Total, Count1) )),
    Total = total(Count).

:- meta_predicate aggregate(?, ^, -), aggregate(?, ?, ^, -).
aggregate(Spec, Goal, Result) :- bagof(Spec, Goal, Rows), aggregate_rows_(Spec, Rows, Result).
aggregate(Spec, Discriminator, Goal, Result) :-
    setof(Discriminator-Spec, Goal, Pairs),
    pairs_values(Pairs, Rows),
    aggregate_rows_(Spec, Rows, Result).

aggregate_rows_(Spec, _, _) :- var(Spec), !, instantiation_error(Spec).
aggregate_rows_(count, Rows, Count) :- !, length(Rows, Count).
aggregate_rows_(sum(_), Rows, Sum) :- !, maplist(arg(1), Rows, Terms), sum_list(Terms, Sum).
aggregate_rows_(bag(_), Rows, Bag) :- !, maplist(arg(1), Rows, Bag).
aggregate_rows_(set(_), Rows, Set) :- !, maplist(arg(1), Rows, Bag), sort(Bag, Set).
aggregate_rows_(max(_), Rows, Max) :- !, best_row_(Rows, >, Max, _).
aggregate_rows_(min(_), Rows, Min) :- !, best_row_(Rows, <, Min, _).
aggregate_rows_(max(_, _), Rows, max(Max, Witness)) :- !, best_row_(Rows, >, Max, max(_, Witness)).
aggregate_rows_(min(_, _), Rows, min(Min, Witness)) :- !, best_row_(Rows, <, Min, min(_, Witness)).
aggregate_rows_(Spec, Rows, Result) :-
    ( compound(Spec) -> true ; type_error(aggregate_template, Spec) ),
    Spec =.. [Name|Specs],
    foldl(aggregate_column_(Rows), Specs, Results, 1, _),
    Result =.. [Name|Results].

aggregate_column_(Rows, Spec, Result, Index, Next) :-
    maplist(arg(Index), Rows, Column),
    aggregate_rows_(Spec, Column, Result),
    Next is Index + 1.

% Values compare as numbers where they can be evaluated, and else in the standard order.
best_row_([Row|Rows], Order, Value, Best) :-
    row_value_(Row, First),
    foldl(better_row_(Order), Rows, First-Row, Value-Best).

row_value_(Row, Value) :-
    arg(1, Row, Term),
    ( number(Term) -> Value = Term ; catch(Value is Term, error(_, _), Value = Term) ).

better_row_(Order, Row, Value0-Row0, Best) :-
    row_value_(Row, Value),
    ( compare(Order, Value, Value0) -> Best = Value-Row ; Best = Value0-Row0 ).

:- meta_predicate foreach(0, 0), foreach(0, //, ?, ?), foreach(0, //, //, ?, ?).
foreach(Generator, Goal) :-
    term_variables(Generator, Varying),
    free_variables_(Goal, Varying, Shared),
    findall(Varying, Generator, Instances),
    maplist(call_instance_(Varying-Shared-Goal), Instances).
% The nonterminals of library(dcg/high_order).
foreach(Generator, Element, S0, S) :- foreach(Generator, Element, [], S0, S).
foreach(Generator, Element, Separator, S0, S) :-
    findall(Element, Generator, Elements), separated_(Elements, Separator, S0, S).

separated_([], _, S, S).
separated_([Element|Elements], Separator, S0, S) :-
    call_dcg(Element, S0, S1),
    ( Elements == [] -> S = S1 ; call_dcg(Separator, S1, S2), separated_(Elements, Separator, S2, S) ).

call_instance_(Pattern, Values) :-
    Pattern = _-Shared-_,
    copy_term_nat(Pattern, Values-Shared-Goal),
    Goal.

:- meta_predicate call_nth(0, ?).
call_nth(Goal, Nth) :-
    ( var(Nth) -> true ; must_be(nonneg, Nth), Nth > 0 ),
    Seen = seen(0),
    Goal,
    arg(1, Seen, Count0),
    Count is Count0 + 1,
    nb_setarg(1, Seen, Count),
    ( Nth == Count -> ! ; Nth = Count ).

:- meta_predicate limit(+, 0).
limit(Limit, Goal) :-
    ( Limit == infinite -> Goal ; Limit > 0, call_nth(Goal, Nth), ( Nth >= Limit -> ! ; true ) ).

:- meta_predicate offset(+, 0).
offset(Offset, Goal) :- must_be(nonneg, Offset), call_nth(Goal, Nth), Nth > Offset.

:- dynamic '$seen'/3.

:- meta_predicate distinct(0), distinct(?, 0).
distinct(Goal) :- distinct(Goal, Goal).
distinct(Witness, Goal) :-
    flag('$distinct', Id, Id + 1),
    call_cleanup(first_occurrences_(Id, Witness, Goal), retractall('$seen'(_, Id, _))).

first_occurrences_(Id, Witness, Goal) :-
    Goal,
    copy_term_nat(Witness, Copy),
    '$variant_hash'(Id-Copy, Hash),
    \+ ( '$seen'(Hash, Id, Earlier), Earlier =@= Copy ),
    assertz('$seen'(Hash, Id, Copy)).

:- meta_predicate order_by(+, 0).
order_by(Orders, Goal) :-
    term_variables(Goal, Vars),
    findall(Orders-Vars, Goal, Rows),
    sort_by_orders_(Orders, 1, Rows, Sorted),
    member(_-Vars, Sorted).

sort_by_orders_([], _, Rows, Rows).
sort_by_orders_([Order|Orders], Index, Rows0, Rows) :-
    (   Order = asc(_)
    ->  Sense = (@=<)
    ;   Order = desc(_)
    ->  Sense = (@>=)
    ;   domain_error(order_specifier, Order)
    ),
    Next is Index + 1,
    sort_by_orders_(Orders, Next, Rows0, Rows1),
    map_list_to_pairs(order_key_(Index), Rows1, Keyed),
    sort(1, Sense, Keyed, Sorted),
    pairs_values(Sorted, Rows).

order_key_(Index, Orders-_, Key) :- nth1(Index, Orders, Key).

:- meta_predicate group_by(?, ?, 0, -).
group_by(By, Template, Goal, Bag) :-
    free_variables_(Goal, By-Template, Others),
    Quantified = Others^Goal,
    bagof(Template, Quantified, Bag).

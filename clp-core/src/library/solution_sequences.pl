% Changing the order and number of a goal's solutions.
:- module(solution_sequences, [
    call_nth/2, limit/2, offset/2, distinct/1, distinct/2, reduced/1, reduced/3, order_by/2, group_by/4
]).

%!  call_nth(:Goal, ?Nth) is nondet.
%   Goal succeeds for the Nth time.
:- meta_predicate call_nth(0, ?).
call_nth(Goal, Nth) :-
    ( var(Nth) -> true ; must_be(nonneg, Nth), Nth > 0 ),
    Seen = seen(0),
    Goal,
    arg(1, Seen, Count0),
    Count is Count0 + 1,
    nb_setarg(1, Seen, Count),
    ( Nth == Count -> ! ; Nth = Count ).

%!  limit(+Limit, :Goal) is nondet.
%   The first Limit solutions of Goal.
:- meta_predicate limit(+, 0).
limit(Limit, Goal) :-
    ( Limit == infinite -> Goal ; Limit > 0, call_nth(Goal, Nth), ( Nth >= Limit -> ! ; true ) ).

%!  offset(+Offset, :Goal) is nondet.
%   The solutions of Goal after the first Offset.
:- meta_predicate offset(+, 0).
offset(Offset, Goal) :- must_be(nonneg, Offset), call_nth(Goal, Nth), Nth > Offset.

:- dynamic '$seen'/3.

%!  distinct(:Goal) is nondet.
%!  distinct(?Witness, :Goal) is nondet.
%   The solutions of Goal, without those that repeat an earlier one or its Witness.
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

%!  reduced(:Goal) is nondet.
%!  reduced(?Witness, :Goal, +Options) is nondet.
%   Like distinct/1,2. It may let repeats through, and here never does.
:- meta_predicate reduced(0), reduced(?, 0, +).
reduced(Goal) :- distinct(Goal).
reduced(Witness, Goal, Options) :- must_be(list, Options), distinct(Witness, Goal).

%!  order_by(+Orders, :Goal) is nondet.
%   The solutions of Goal, sorted by a list of `asc(Term)` and `desc(Term)`.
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

%!  group_by(?By, ?Template, :Goal, -Bag) is nondet.
%   Bag has Template for the solutions that share a value of By.
:- meta_predicate group_by(?, ?, 0, -).
group_by(By, Template, Goal, Bag) :-
    free_variables_(Goal, By-Template, Others),
    Quantified = Others^Goal,
    bagof(Template, Quantified, Bag).

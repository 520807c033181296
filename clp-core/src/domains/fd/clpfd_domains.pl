% library(clpfd): reflection and fdsets. Both work on lists of Low-High, which may be inf and sup.

%!  fd_var(@X) is semidet.
%   X is a variable with a domain.
fd_var(X) :- '$fd_var'(X).

%!  fd_inf(?X, -Low) is det.
%   Low is the least value of X, or `inf`.
fd_inf(X, Low) :- bounds_(X, Found, _), Low = Found.

%!  fd_sup(?X, -High) is det.
%   High is the greatest value of X, or `sup`.
fd_sup(X, High) :- bounds_(X, _, Found), High = Found.

bounds_(X, Low, High) :-
    (   integer(X) -> Low = X, High = X
    ;   nonvar(X) -> type_error(integer, X)
    ;   get_attr(X, '$big', '$big'(Low1, High1, _))
    ->  '$fd_bounds'(X, Low2, High2), larger_(Low1, Low2, Low), smaller_(High1, High2, High)
    ;   '$fd_bounds'(X, Low, High)
    ).

%!  fd_dom(?X, -Domain) is det.
%   Domain is the domain of X, as in/2 takes it.
fd_dom(X, Domain) :-
    (   integer(X) -> Domain = X..X
    ;   nonvar(X) -> type_error(integer, X)
    ;   get_attr(X, '$big', _) -> intervals_of_(X, Intervals), intervals_domain_(Intervals, Domain)
    ;   '$fd_dom'(X, Domain)
    ).

intervals_of_(X, Intervals) :-
    (   integer(X) -> Intervals = [X-X]
    ;   '$fd_dom'(X, Domain), domain_parts_(Domain, Known, []),
        (   get_attr(X, '$big', '$big'(_, _, Exact)) -> intersect_intervals_(Known, Exact, Intervals)
        ;   Intervals = Known
        )
    ).

%!  fd_size(?X, -Size) is det.
%   X has Size values left, or `sup`.
fd_size(X, Size) :-
    fd_dom(X, Domain), domain_intervals_(Domain, Intervals), foldl(add_size_, Intervals, 0, Size).

add_size_(Low-High, Size0, Size) :-
    ( integer(Low), integer(High), integer(Size0) -> Size is Size0 + High - Low + 1 ; Size = sup ).

%!  fd_degree(?X, -Degree) is det.
%   Degree constraints still watch X.
fd_degree(X, Degree) :- integer_or_var_(X), '$fd_degree'(X, Degree).

%!  fd_set(?X, -Set) is det.
%   Set is the domain of X as an fdset.
fd_set(X, Set) :- fd_dom(X, Domain), range_to_fdset(Domain, Set).

at_most_(A, B) :- ( ( A == inf ; B == sup ) -> true ; integer(A), integer(B), A =< B ).

larger_(A, B, Max) :- ( at_most_(A, B) -> Max = B ; Max = A ).

smaller_(A, B, Min) :- ( at_most_(A, B) -> Min = A ; Min = B ).

domain_intervals_(Domain, Intervals) :-
    must_be(ground, Domain),
    (   domain_parts_(Domain, Parts, [])
    ->  merge_intervals_(Parts, Intervals)
    ;   domain_error(clpfd_domain, Domain)
    ).

domain_parts_(N, [N-N|Tail], Tail) :- integer(N), !.
domain_parts_(Low..High, Parts, Tail) :-
    ( integer(Low) ; Low == inf ), ( integer(High) ; High == sup ), !,
    ( at_most_(Low, High) -> Parts = [Low-High|Tail] ; Parts = Tail ).
domain_parts_(A \/ B, Parts, Tail) :- domain_parts_(A, Parts, Middle), domain_parts_(B, Middle, Tail).
domain_parts_((A, B), Parts, Tail) :- domain_parts_(A \/ B, Parts, Tail).
domain_parts_(A /\ B, Parts, Tail) :-
    domain_intervals_(A, As), domain_intervals_(B, Bs), intersect_intervals_(As, Bs, Both),
    append(Both, Tail, Parts).
domain_parts_({A}, Parts, Tail) :- domain_parts_(A, Parts, Tail).
domain_parts_(\ A, Parts, Tail) :-
    domain_intervals_(A, Inside), complement_intervals_(Inside, Outside), append(Outside, Tail, Parts).

merge_intervals_(Parts, Intervals) :-
    partition(is_unbounded_below_, Parts, Unbounded, Bounded),
    msort(Bounded, Sorted),
    append(Unbounded, Sorted, InOrder),
    join_intervals_(InOrder, Intervals).

is_unbounded_below_(inf-_).

join_intervals_([], []).
join_intervals_([Low-High|Rest], Intervals) :-
    (   Rest = [Next-End|More], ( at_most_(Next, High) ; Next =:= High + 1 )
    ->  larger_(High, End, Top), join_intervals_([Low-Top|More], Intervals)
    ;   Intervals = [Low-High|Later], join_intervals_(Rest, Later)
    ).

complement_intervals_(Intervals, Gaps) :- gaps_from_(Intervals, inf, Gaps).

gaps_from_([], From, [From-sup]).
gaps_from_([Low-High|Intervals], From, Gaps) :-
    ( Low == inf -> Gaps = Later ; Below is Low - 1, Gaps = [From-Below|Later] ),
    ( High == sup -> Later = [] ; Above is High + 1, gaps_from_(Intervals, Above, Later) ).

unite_intervals_(A, B, Union) :- append(A, B, Parts), merge_intervals_(Parts, Union).

subtract_intervals_(A, B, Rest) :- complement_intervals_(B, NotB), intersect_intervals_(A, NotB, Rest).

intersect_intervals_(As, Bs, Common) :-
    (   As = [LowA-HighA|RestA], Bs = [LowB-HighB|RestB]
    ->  larger_(LowA, LowB, Low), smaller_(HighA, HighB, High),
        ( at_most_(Low, High) -> Common = [Low-High|Later] ; Common = Later ),
        ( High == HighA -> intersect_intervals_(RestA, Bs, Later) ; intersect_intervals_(As, RestB, Later) )
    ;   Common = []
    ).

intervals_domain_([], 1..0).
intervals_domain_([Low-High|Rest], Domain) :-
    (   Rest == []
    ->  Domain = Low..High
    ;   interval_part_(Low-High, First), foldl(add_interval_part_, Rest, First, Domain)
    ).

interval_part_(Low-High, Part) :- ( Low == High -> Part = Low ; Part = Low..High ).

add_interval_part_(Interval, Domain, Domain \/ Part) :- interval_part_(Interval, Part).

% An fdset is empty, from_to(Low, High) or split(Hole, Left, Right), with n/1 around each integer bound.
intervals_set_([], empty).
intervals_set_([Low-High|Rest], Set) :-
    set_bound_(From, Low), set_bound_(To, High),
    (   Rest == [] -> Set = from_to(From, To)
    ;   Hole is High + 1, Set = split(Hole, from_to(From, To), Right), intervals_set_(Rest, Right)
    ).

set_bound_(Bound, Value) :-
    ( Bound = n(Value), integer(Value) -> true ; Bound = Value, memberchk(Value, [inf, sup]) ).

set_intervals_(Set, Intervals) :-
    ( is_fdset(Set) -> set_parts_(Set, Intervals, []) ; must_be(ground, Set), type_error(fdset, Set) ).

set_parts_(empty, Tail, Tail).
set_parts_(from_to(From, To), [Low-High|Tail], Tail) :- set_bound_(From, Low), set_bound_(To, High).
set_parts_(split(_, Left, Right), Parts, Tail) :-
    set_parts_(Left, Parts, Middle), set_parts_(Right, Middle, Tail).

combine_fdsets_(Operation, A, B, Set) :-
    set_intervals_(A, As), set_intervals_(B, Bs), call(clpfd:Operation, As, Bs, Intervals),
    intervals_set_(Intervals, Found), Set = Found.

%!  in_set(?X, +Set) is semidet.
%   X is an integer of the fdset.
in_set(X, Set) :- fdset_to_range(Set, Domain), X in Domain.

%!  is_fdset(@Set) is semidet.
%   Set is an fdset.
is_fdset(Set) :- ground(Set), set_parts_(Set, _, []).

%!  empty_fdset(?Set) is semidet.
%   Set has no integers.
empty_fdset(empty).

%!  empty_interval(+Low, +High) is semidet.
%   No integer lies from Low to High.
empty_interval(Low, High) :- ( Low == sup ; High == inf ; \+ at_most_(Low, High) ), !.

%!  fdset_parts(?Set, ?Low, ?High, ?Rest) is semidet.
%   Set is the interval from Low to High, and above it Rest.
fdset_parts(Set, Low, High, Rest) :-
    (   nonvar(Set)
    ->  set_intervals_(Set, [Low-High|Others]), intervals_set_(Others, Rest)
    ;   fdset_interval(First, Low, High), fdset_union(First, Rest, Set), fdset_parts(Set, Low, High, _)
    ).

%!  fdset_interval(?Set, ?Low, ?High) is semidet.
%   Set is the interval from Low to High.
fdset_interval(Set, Low, High) :-
    ( var(Set) -> range_to_fdset(Low..High, Set), Set \== empty ; set_intervals_(Set, [Low-High]) ).

%!  fdset_singleton(?Set, ?Value) is semidet.
%   Set has only Value.
fdset_singleton(Set, Value) :- fdset_interval(Set, Value, Value).

%!  fdset_min(+Set, -Low) is semidet.
%   Low is the least integer of Set, or `inf`.
fdset_min(Set, Low) :- set_intervals_(Set, [Low-_|_]).

%!  fdset_max(+Set, -High) is semidet.
%   High is the greatest integer of Set, or `sup`.
fdset_max(Set, High) :- set_intervals_(Set, Intervals), last(Intervals, _-High).

%!  fdset_size(+Set, -Size) is det.
%   Set has Size integers, or `sup`.
fdset_size(Set, Size) :- set_intervals_(Set, Intervals), foldl(add_size_, Intervals, 0, Size).

%!  list_to_fdset(+List, -Set) is det.
%   Set has the integers of List.
list_to_fdset(List, Set) :-
    must_be(list(integer), List), pairs_keys_values(Parts, List, List), merge_intervals_(Parts, Intervals),
    intervals_set_(Intervals, Set).

%!  fdset_to_list(+Set, -List) is det.
%   List has the integers of a finite Set, in order.
fdset_to_list(Set, List) :-
    set_intervals_(Set, Intervals), maplist(interval_values_, Intervals, Lists), append(Lists, List).

interval_values_(Low-High, Values) :-
    ( integer(Low), integer(High) -> numlist(Low, High, Values) ; instantiation_error(Low-High) ).

%!  range_to_fdset(+Domain, -Set) is det.
%   Set has the integers of a domain as in/2 takes it.
range_to_fdset(Domain, Set) :- domain_intervals_(Domain, Intervals), intervals_set_(Intervals, Set).

%!  fdset_to_range(+Set, -Domain) is det.
%   Domain is Set as in/2 takes it.
fdset_to_range(Set, Domain) :-
    set_intervals_(Set, Intervals),
    ( Intervals = [Only] -> interval_part_(Only, Domain) ; intervals_domain_(Intervals, Domain) ).

%!  fdset_add_element(+Set0, +Value, -Set) is det.
%   Set is Set0 with Value.
fdset_add_element(Set0, Value, Set) :- list_to_fdset([Value], One), fdset_union(Set0, One, Set).

%!  fdset_del_element(+Set0, +Value, -Set) is det.
%   Set is Set0 without Value.
fdset_del_element(Set0, Value, Set) :- list_to_fdset([Value], One), fdset_subtract(Set0, One, Set).

%!  fdset_disjoint(+A, +B) is semidet.
%   The sets share no integer.
fdset_disjoint(A, B) :- fdset_intersection(A, B, empty).

%!  fdset_intersect(+A, +B) is semidet.
%   The sets share an integer.
fdset_intersect(A, B) :- \+ fdset_disjoint(A, B).

%!  fdset_intersection(+A, +B, -Set) is det.
%   Set has the integers that both have.
fdset_intersection(A, B, Set) :- combine_fdsets_(intersect_intervals_, A, B, Set).

%!  fdset_subtract(+A, +B, -Set) is det.
%   Set has the integers that only A has.
fdset_subtract(A, B, Set) :- combine_fdsets_(subtract_intervals_, A, B, Set).

%!  fdset_union(+Sets, -Set) is det.
%!  fdset_union(+A, +B, -Set) is det.
%   Set has the integers of any of the sets.
fdset_union(Sets, Set) :- foldl(fdset_union, Sets, empty, Set).
fdset_union(A, B, Set) :- combine_fdsets_(unite_intervals_, A, B, Set).

%!  fdset_complement(+Set, -Complement) is det.
%   Complement has the integers that Set lacks.
fdset_complement(Set, Complement) :- fdset_subtract(from_to(inf, sup), Set, Complement).

%!  fdset_member(?Value, +Set) is nondet.
%   Value is an integer of Set.
fdset_member(Value, Set) :- Value in_set Set, indomain(Value).

%!  fdset_eq(+A, +B) is semidet.
%   The sets have the same integers.
fdset_eq(A, B) :- set_intervals_(A, Intervals), set_intervals_(B, Intervals).

%!  fdset_subset(+A, +B) is semidet.
%   B has each integer of A.
fdset_subset(A, B) :- fdset_subtract(A, B, empty).

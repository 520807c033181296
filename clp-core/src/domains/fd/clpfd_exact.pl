% library(clpfd): constraints on integers beyond the solver's range.
%
% A variable that needs such values has the attribute '$big', whose value is '$big'(Low, High, Intervals). The solver
% is told a domain that holds those intervals. Each comparison on the variable, or with a big constant, is a
% propagator that narrows domains by '$revise'/3, and is decided once it is ground.

% Takes over the constraints on some variables, and some further comparisons.
'$make_big'(Xs, Goals) :-
    foldl(mark_big_, Xs, Lists, []), append(Lists, All), sort(All, Distinct),
    holding_queue_(( '$post_all'(Distinct), maplist(clpfd:post_exactly_, Goals) )).

mark_big_(X, Lists, Tail) :-
    (   var(X), \+ get_attr(X, '$big', _)
    ->  '$fd_constraints'(X, Goals), '$fd_restrict'(X, inf..sup),
        put_attr(X, '$big', '$big'(inf, sup, [inf-sup])), Lists = [Goals|Tail]
    ;   Lists = Tail
    ).

post_exactly_(Goal) :- '$post_exactly'(Goal, 1).

big_woken_('$big'(_, _, Intervals), Value) :-
    '$make_big'([Value], []), integer_or_var_(Value), within_intervals_(Intervals, Value).

'$big_domain'(Xs, Domain) :-
    maplist(integer_or_var_, Xs), domain_intervals_(Domain, Intervals),
    maplist(within_intervals_(Intervals), Xs).

within_intervals_(Allowed, X) :-
    intervals_of_(X, Old), intersect_intervals_(Old, Allowed, New),
    (   New = [Only-Only] -> X = Only
    ;   ( get_attr(X, '$big', '$big'(_, _, Stored)) -> New == Stored ; New == Old ) -> true
    ;   New \== [], maplist(solver_interval_, New, Told),
        (   Told == New, \+ get_attr(X, '$big', _) -> intervals_domain_(New, Domain), X in Domain
        ;   '$make_big'([X], []), narrow_big_(X, New)
        )
    ).

'$post_bit_operation'(X, Operation) :- '$post_exactly'(X #= Operation, 1).

'$post_exactly'(Given, Truth) :-
    mapargs(plain_expression_, Given, Goal),
    (   '$fd_recording' -> test_exactly_(Goal, Truth)
    ;   Truth == 1, scaled_down_(Goal, Relaxation) -> '$post_all'(Relaxation), exact_at_last_(Goal)
    ;   exact_propagator_(Goal, Truth)
    ).

% An expression without what only another dialect has.
plain_expression_(Given, Plain) :-
    (   \+ compound(Given) -> Plain = Given
    ;   '$fd_rewritten'(Given, Rewritten) -> plain_expression_(Rewritten, Plain)
    ;   must_be(acyclic, Given), mapargs(plain_expression_, Given, Plain)
    ).

% A sum of small variables with big coefficients prunes nearly as well without their low bits, in the solver.
% Each term then errs by less than its variable's magnitude, and Slack is the sum of those.
scaled_down_(Goal, [Sum in Low..High, scalar_product(Scaled, Xs, #=, Sum)]) :-
    Goal =.. [Relation, Left, Right],
    memberchk(Relation-Sides, [(#=)-both, (#<)-above, (#=<)-above, (#>)-below, (#>=)-below]),
    linear_parts_(Left - Right, 1, Pairs, [], 0, Constant),
    pairs_keys_values(Pairs, Coefficients, Xs),
    Xs = [_, _|_],
    foldl(add_magnitude_, Xs, 1, Slack),
    Slack < 1 << 20,
    foldl(larger_magnitude_, Coefficients, Constant, Largest),
    Shift is max(0, msb(abs(Largest) + 1) - 38),
    maplist(shifted_(Shift), Coefficients, Scaled),
    Base is -Constant >> Shift,
    ( Sides == above -> Low = inf ; Low is Base - Slack ),
    ( Sides == below -> High = sup ; High is Base + Slack ).

% K times a linear expression, as Coefficient-Variable pairs and a constant that is added to C0.
linear_parts_(X, K, [K-X|Tail], Tail, C, C) :- var(X), !.
linear_parts_(N, K, Tail, Tail, C0, C) :- integer(N), !, C is C0 + K * N.
linear_parts_(A + B, K, Pairs, Tail, C0, C) :-
    linear_parts_(A, K, Pairs, Middle, C0, C1), linear_parts_(B, K, Middle, Tail, C1, C).
linear_parts_(A - B, K, Pairs, Tail, C0, C) :- linear_parts_(A + -1 * B, K, Pairs, Tail, C0, C).
linear_parts_(A * B, K0, Pairs, Tail, C0, C) :-
    ( integer(A) -> K is K0 * A, Rest = B ; integer(B), K is K0 * B, Rest = A ),
    linear_parts_(Rest, K, Pairs, Tail, C0, C).

add_magnitude_(X, Sum0, Sum) :-
    bounds_(X, Low, High), integer(Low), integer(High), Sum is Sum0 + max(-Low, High).

larger_magnitude_(A, B, Max) :- Max is max(abs(A), abs(B)).

shifted_(Shift, N, Shifted) :- Shifted is N >> Shift.

% The exact comparison waits until at most one of its variables is left.
exact_at_last_(Goal) :-
    term_variables(Goal, Vars),
    (   Vars = [_, _|_]
    ->  reverse(Vars, [X, Y|_]), wait_on_([X, Y], waiting(_, clpfd:exact_at_last_(Goal)))
    ;   exact_propagator_(Goal, 1)
    ).

% The state is runs(Left, IsQueued). The count ends propagation that would creep along a huge domain.
exact_propagator_(Goal, Truth) :-
    Propagator = propagator('$exact'(Goal, Truth, runs(300, false)), _),
    term_variables(Goal-Truth, Vars),
    maplist(attach_to_(Propagator), Vars),
    enqueue_(Propagator).

attach_to_(Propagator, X) :- init_propagator(X, Propagator).

% The queue is queue(Urgent, Later, Latest), where Latest is reversed. A comparison with one variable left is
% urgent: it settles that variable, whereas bounds that travel along a chain must often travel again.
enqueue_(Propagator) :-
    Propagator = propagator('$exact'(Goal, _, Runs), _),
    (   \+ '$global'('$exact_queue', queue(_, _, _)) -> holding_queue_(enqueue_(Propagator))
    ;   '$global'('$exact_queue', Queue),
        (   \+ term_variables(Goal, [_, _|_]) -> arg(1, Queue, Urgent), setarg(1, Queue, [Propagator|Urgent])
        ;   arg(2, Runs, true) -> true
        ;   setarg(2, Runs, true), arg(3, Queue, Latest), setarg(3, Queue, [Propagator|Latest])
        )
    ).

:- meta_predicate holding_queue_(0).
holding_queue_(Goal) :-
    (   '$global'('$exact_queue', queue(_, _, _)) -> Goal
    ;   Queue = queue([], [], []), b_setval('$exact_queue', Queue), Goal, run_queue_(Queue),
        b_setval('$exact_queue', idle)
    ).

run_queue_(Queue) :-
    (   ( Place = 1 ; Place = 2 ), arg(Place, Queue, [Propagator|Rest])
    ->  setarg(Place, Queue, Rest), run_exact_(Propagator), run_queue_(Queue)
    ;   arg(3, Queue, [Last|Earlier])
    ->  reverse([Last|Earlier], InOrder), setarg(2, Queue, InOrder), setarg(3, Queue, []), run_queue_(Queue)
    ;   true
    ).

run_exact_(propagator('$exact'(Goal, Truth, Runs), State)) :-
    setarg(2, Runs, false),
    (   nonvar(State) -> true
    ;   '$revise'(Goal, Truth, Verdict),
        (   Verdict == true -> State = dead, Truth = 1
        ;   Verdict == false -> State = dead, Truth = 0
        ;   Verdict == [] -> true
        ;   arg(1, Runs, Left), ( Left > 0 ; Verdict = [Only-Only-_] )
        ->  Fewer is Left - 1, setarg(1, Runs, Fewer), maplist(apply_change_, Verdict)
        ;   true
        )
    ).

apply_change_(Low-High-X) :- narrow_variable_(X, Low, High).
apply_change_(gap(Low, High, X)) :- X in \ (Low..High).

narrow_variable_(X, Min, Max) :-
    bounds_(X, Low0, High0),
    larger_(Low0, Min, Low), smaller_(High0, Max, High), at_most_(Low, High),
    (   Low == High -> X = Low
    ;   Low == Low0, High == High0 -> true
    ;   ( High == sup, is_vast_(Low0) ; Low == inf, is_vast_(High0) ) -> true
    ;   within_intervals_([Low-High], X)
    ).

% An infinite domain is narrowed no further from such a bound, which might otherwise square itself for ever.
is_vast_(Bound) :- integer(Bound), msb(abs(Bound) + 1) > 256.

% The interval that the solver is told of, which holds the true one.
solver_interval_(Low-High, From-To) :-
    Top is (1 << 60) - 2, Bottom is -Top,
    ( at_most_(Bottom, Low) -> smaller_(Low, Top, From) ; From = inf ),
    ( at_most_(High, Top) -> larger_(High, Bottom, To) ; To = sup ).

% Taking over the constraints on X may have narrowed it, or bound it.
narrow_big_(X, Allowed) :-
    (   get_attr(X, '$big', '$big'(_, _, Old))
    ->  intersect_intervals_(Old, Allowed, New), New = [Low-_|_], last(New, _-High),
        put_attr(X, '$big', '$big'(Low, High, New)),
        maplist(solver_interval_, New, Told), intervals_domain_(Told, Domain), '$fd_restrict'(X, Domain),
        (   Low == High -> X = Low
        ;   get_attr(X, '$propagators', Propagators) -> '$run_propagators'(Propagators)
        ;   true
        )
    ;   within_intervals_(Allowed, X)
    ).

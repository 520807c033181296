% library(clpfd): labeling during a trial, under the strategy that is being tried and with every node counted.
%
% The way is generate, backtrack (with or without looking ahead), propagate (with or without learning),
% as_written or survey. The global variable
% '$trial_call' has the number of the latest call whose result is in force, or is `searching`.

trial_label_(_, Xs, Order, [], _) :-
    '$trial_is_own', !, must_be(list, Xs), maplist(must_be_finite_, Xs), own_label_(Xs, Order).
trial_label_(Way, Xs, Written, Objectives, Free) :-
    trial_order_(Written, Order), system:probe_labeling_(Xs),
    ignore('$fd_finite'(Xs)), b_getval('$trial_call', Latest),
    (   Latest == searching
    ->  % A goal that a search has woken goes on with that search.
        trial_costs_(Xs, Objectives, Signed), trial_result_(Way, Xs, Order, Signed, Free)
    ;   '$trial_back_to'(Latest), b_getval('$trial_names', Names), '$trial_names'(Names),
        setup_call_cleanup('$trial_open'(Xs, Objectives, Call),
                           offered_(Call, Way, Xs, Order, Objectives, Free),
                           '$trial_leave'(Call))
    ).

% Within a labeling that the program has written itself: see own_labeling.pl.
own_label_(Xs, Order) :-
    term_variables(Xs, Vars),
    (   Vars == []
    ->  true
    ;   arg(1, Order, Selection), ( Selection == leftmost -> true ; '$trial_reordered' ),
        (   '$fd_recording' -> Vars = [X|_]
        ;   map_list_to_pairs(rank_(Selection), Vars, Ranked), keysort(Ranked, [_-X|_])
        ),
        system:labeled_value_(X, clpfd:big_value_(X, Order)), own_label_(Vars, Order)
    ).

rank_(Selection, X, Rank) :-
    (   Selection == min -> fd_inf(X, Rank)
    ;   Selection == max -> fd_sup(X, High), Rank is -High
    ;   Selection == anti_first_fail -> fd_size(X, Size), Rank is -Size
    ;   Selection == ffc -> fd_size(X, Size), fd_degree(X, Degree), Fewer is -Degree, Rank = Size-Fewer
    ;   Selection == leftmost -> Rank = 0
    ;   fd_size(X, Rank)
    ).

trial_order_(order(Selection0, Direction0, Branching0), order(Selection, Direction, Branching)) :-
    '$trial_order'(Selection, Direction),
    ( nonvar(Direction) -> Branching = step ; Direction = Direction0, Branching = Branching0 ),
    ignore(Selection = Selection0).

offered_(Call, Way, Xs, Order, Objectives, Free) :-
    '$trial_declare'(Xs, Order),
    trial_costs_(Xs, Objectives, Signed),
    ( Signed = [Sign * Cost|_] -> '$trial_objective'(Sign, Cost) ; true ),
    (   '$fd_finite'(Xs)
    ->  true
    ;   term_variables(Xs, Vars), foldl(times_size_, Vars, 1, Size), '$trial_size'(Size)
    ),
    b_setval('$trial_call', searching),
    trial_result_(Way, Xs, Order, Signed, Free),
    b_setval('$trial_call', Call),
    convlist(objective_value_, Signed, Optima),
    ( '$trial_offer'(Xs, Optima) ; '$trial_is_done'(Call), !, fail ).
offered_(_, _, _, _, _, _) :- '$trial_exhausted', fail.

trial_costs_(Xs, Objectives, Signed) :-
    ( '$fd_finite'(Xs) -> true ; maplist(must_be_finite_, Xs) ),
    maplist(objective_cost_, Objectives, Costs), maplist(signed_cost_, Objectives, Costs, Signed).

times_size_(X, Product0, Product) :- fd_size(X, Size), Product is Product0 * Size.

signed_cost_(min(_), Cost, 1 * Cost).
signed_cost_(max(_), Cost, -1 * Cost).

objective_value_(Sign * Cost, Value) :- integer(Cost), Value is Sign * Cost.

trial_result_(survey, Xs, Order, _, _) :- !, counted_(survey, Xs, Order, none).
trial_result_(as_written, Xs, Order, Signed, Free) :-
    ( Signed \== [] ; Free == true ), !,
    maplist(arg(2), Signed, Costs), optimise_(Costs, Xs, Order, Free, true).
trial_result_(Way, Xs, Order, Signed, Free) :-
    ( Free == true -> '$trial_reordered' ; true ),
    ( Signed == [] -> counted_(Way, Xs, Order, none) ; counted_best_first_(Signed, Way, Xs, Order) ).

counted_(Way, Xs, Order, Cost) :-
    (   '$fd_finite'(Xs)
    ->  '$trial_search'(Xs, Order, Cost, Outcome),
        ( Outcome == paused -> counted_(Way, Xs, Order, Cost) ; Outcome == solved -> '$test_record' ; true )
    ;   term_variables(Xs, Vars), '$trial_depth'(Depth),
        ( counted_big_(Way, Vars, Order, Depth) ; '$trial_refute', fail )
    ).

% Beyond the solver's range, variables are taken from left to right.
counted_big_(Way, Vars, Order, Depth) :-
    (   Way == generate
    ->  big_values_(Vars, Order, Depth, Values), Vars = Values, '$test_record'
    ;   Vars = [X|Later],
        ( Way == backtrack -> big_value_(X, Order, Value) ; big_value_left_(X, Order, Value) ),
        big_node_(Depth, Later, _), X = Value,
        counted_(Way, Later, Order, none)
    ).

big_values_([], _, _, []).
big_values_([X|Xs], Order, Depth, [Value|Values]) :-
    big_value_(X, Order, Value), big_node_(Depth, Xs, Deeper),
    ( Xs == [] -> true ; '$trial_depth'(_) ),
    big_values_(Xs, Order, Deeper, Values).

big_node_(Depth, Later, Deeper) :-
    Deeper is Depth + 1, ( Later == [] -> '$trial_node'(Deeper, true) ; '$trial_node'(Deeper, false) ).

big_value_(X, Order, Value) :-
    fd_dom(X, Domain), domain_intervals_(Domain, Rising),
    ( arg(2, Order, up) -> Intervals = Rising ; reverse(Rising, Intervals) ),
    member(Low-High, Intervals), Width is High - Low, counted_up_(0, Width, Step),
    ( arg(2, Order, up) -> Value is Low + Step ; Value is High - Step ).

counted_up_(From, To, N) :- ( N = From ; From < To, Next is From + 1, counted_up_(Next, To, N) ).

% Each value that propagation leaves once those before it are ruled out.
big_value_left_(X, Order, Value) :-
    bounds_(X, Low, High),
    (   arg(2, Order, up)
    ->  ( Value = Low ; X #> Low, big_value_left_(X, Order, Value) )
    ;   ( Value = High ; X #< High, big_value_left_(X, Order, Value) )
    ).

% One search finds the optimum of each cost, and the last of them gives the first result too.
counted_best_first_([], Way, Xs, Order) :- counted_(Way, Xs, Order, none), '$trial_leaf'(worse).
counted_best_first_([Sign * Cost|Later], Way, Xs, Order) :-
    (   integer(Cost)
    ->  counted_best_first_(Later, Way, Xs, Order)
    ;   '$trial_depth'(Depth), counted_optimum_(Way, Xs, Order, Sign * Cost, Least-Row),
        (   Later == [], Cost = Least, Xs = Row, '$test_record'
        ;   '$trial_return'(Depth), Cost = Least, counted_best_first_(Later, Way, Xs, Order),
            ( Later == [] -> Xs \== Row ; true )
        ;   '$trial_return'(Depth), Cost #> Least, counted_best_first_([Sign * Cost|Later], Way, Xs, Order)
        )
    ).

counted_optimum_(Way, Xs, Order, Signed, Optimum) :-
    Best = best(none), Signed = _ * Cost,
    (   '$fd_finite'(Xs), '$trial_is_plain'([Cost|Xs])
    ->  forall(counted_(Way, Xs, Order, Cost), note_leaf_(Best, Signed, Xs))
    ;   Way == propagate
    ->  '$trial_depth'(Depth), improve_by_restarts_(Best, Signed, Xs, Order, Depth)
    ;   forall(counted_(Way, Xs, Order, none), note_leaf_(Best, Signed, Xs))
    ),
    arg(1, Best, Optimum), Optimum \== none.

% Where goals take part in the constraints, only a new search can be told of the bound.
improve_by_restarts_(Best, Signed, Xs, Order, Depth) :-
    Signed = _ * Cost,
    (   \+ \+ ( ( arg(1, Best, Least-_) -> Cost #< Least ; true ),
                counted_(propagate, Xs, Order, none), note_leaf_(Best, Signed, Xs) )
    ->  '$trial_return'(Depth), improve_by_restarts_(Best, Signed, Xs, Order, Depth)
    ;   true
    ).

note_leaf_(Best, Sign * Cost, Xs) :-
    must_be(integer, Cost),
    (   arg(1, Best, Least-_), Cost >= Least
    ->  '$trial_leaf'(worse)
    ;   nb_setarg(1, Best, Cost-Xs), Value is Sign * Cost, '$trial_leaf'(Value)
    ).

% Without propagation, a comparison that the solver cannot take is tested once it is ground, or defines a variable.
test_exactly_(Goal, Truth) :-
    (   Truth == 1, Goal = (X #= Definition), var(X), \+ get_attr(X, '$big', _), fd_size(X, sup),
        \+ ( term_variables(Definition, Vars), member(Var, Vars), Var == X )
    ->  when(ground(Definition), clpfd:exact_propagator_(Goal, 1))
    ;   when(ground(Goal), clpfd:exact_propagator_(Goal, Truth))
    ).

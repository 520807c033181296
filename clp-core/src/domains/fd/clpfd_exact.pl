% library(clpfd): constraints on integers beyond the solver's range.
%
% A variable that needs such bounds keeps them in its attribute '$big'. Each comparison on it, or with a
% big constant, is a propagator that narrows intervals over its expression and is decided once it is ground.

'$make_big'(X) :-
    (   var(X), \+ get_attr(X, '$big', _)
    ->  '$fd_constraints'(X, Goals), X in inf..sup, put_attr(X, '$big', inf-sup), '$post_all'(Goals)
    ;   true
    ).

big_woken_(Low-High, Value) :- '$make_big'(Value), integer_or_var_(Value), narrow_variable_(Value, Low, High).

'$big_domain'(Xs, Domain) :-
    maplist(integer_or_var_, Xs), domain_intervals_(Domain, Intervals),
    maplist(within_intervals_(Intervals), Xs).

within_intervals_(Intervals, X) :-
    Intervals = [Low-_|Rest], last(Intervals, _-High),
    narrow_variable_(X, Low, High),
    ( Rest == [] -> true ; foldl(or_within_(X), Intervals, 0, Formula), '$enforce'(Formula) ).

'$post_bit_operation'(X, Operation) :- '$post_exactly'(X #= Operation, 1).

'$post_exactly'(Goal, Truth) :-
    (   '$fd_recording', \+ ground(Goal) -> representation_error(big_integer_or_bit_operation_to_compare)
    ;   Truth == 1, scaled_down_(Goal, Relaxation) -> '$post_all'(Relaxation), exact_at_last_(Goal)
    ;   exact_propagator_(Goal, Truth)
    ).

% A sum of small variables with big coefficients prunes nearly as well without their low bits, in the solver.
scaled_down_(Goal, [Sum in Low..High, scalar_product(Scaled, Xs, #=, Sum)]) :-
    Goal =.. [Relation, Left, Right],
    allowed_range_(Relation, Min, Max),
    linear_parts_(Left - Right, 1, Pairs, [], 0, Constant),
    pairs_keys_values(Pairs, Coefficients, Xs),
    Xs = [_, _|_],
    foldl(add_magnitude_, Xs, 1, Slack),
    Slack < 1 << 20,
    foldl(larger_magnitude_, Coefficients, Constant, Largest),
    Shift is max(0, msb(abs(Largest) + 1) - 38),
    maplist(shifted_(Shift), Coefficients, Scaled),
    Base is -Constant >> Shift,
    ( Min == inf -> Low = inf ; Low is Base - Slack ),
    ( Max == sup -> High = sup ; High is Base + Slack ).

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

exact_at_last_(Goal) :-
    term_variables(Goal, Vars),
    (   Vars = [_, _|_]
    ->  reverse(Vars, [X, Y|_]), wait_on_([X, Y], waiting(_, exact_at_last_(Goal)))
    ;   exact_propagator_(Goal, 1)
    ).

% The budget ends propagation that would creep along a huge or infinite domain.
exact_propagator_(Goal, Truth) :-
    Propagator = propagator('$exact'(Goal, Truth, budget(300)), _),
    term_variables(Goal-Truth, Vars),
    maplist(attach_to_(Propagator), Vars),
    '$run_propagators'([Propagator]).

attach_to_(Propagator, X) :- init_propagator(X, Propagator).

run_exact_(Goal, Truth, Budget, State) :-
    Goal =.. [Relation, Left, Right],
    (   ranged_(Left - Right, Tree)
    ->  Tree = range(Low, High, _),
        (   ground(Goal) -> State = dead, ( sign_holds_(Relation, Low) -> Truth = 1 ; Truth = 0 )
        ;   allowed_range_(Relation, From, To), at_most_(From, Low), at_most_(High, To),
            is_total_(Left - Right) -> State = dead, Truth = 1
        ;   var(Truth)
        ->  ( allowed_range_(Relation, Min, Max), \+ ( at_most_(Low, Max), at_most_(Min, High) )
            -> State = dead, Truth = 0 ; true )
        ;   Truth == 0, \+ is_total_(Left - Right) -> true
        ;   ( Truth == 1 -> Wanted = Relation ; opposite_relation_(Relation, Wanted) ),
            Budget = budget(Runs),
            (   allowed_range_(Wanted, Min, Max),
                ( Runs > 0 ; term_variables(Goal, [Only]), occurrences_of_var(Only, Goal, 1) )
            ->  Fewer is Runs - 1, setarg(1, Budget, Fewer), narrow_tree_(Tree, Min, Max)
            ;   true
            )
        )
    ;   State = dead, Truth = 0
    ).

sign_holds_(#\=, Value) :- !, Value =\= 0.
sign_holds_(Relation, Value) :-
    allowed_range_(Relation, Min, Max), at_most_(Min, Value), at_most_(Value, Max).

allowed_range_(#=, 0, 0).
allowed_range_(#<, inf, -1).
allowed_range_(#=<, inf, 0).
allowed_range_(#>, 1, sup).
allowed_range_(#>=, 0, sup).

opposite_relation_(#=, #\=).
opposite_relation_(#\=, #=).
opposite_relation_(#<, #>=).
opposite_relation_(#=<, #>).
opposite_relation_(#>, #=<).
opposite_relation_(#>=, #<).

is_total_(Expression) :-
    \+ ( sub_term(Part, Expression), compound(Part), functor(Part, Name, _),
         \+ memberchk(Name, [+, -, *, abs, min, max, #, ?]) ).

% An expression as a tree of range(Low, High, Node). It fails where an operation on integers is undefined.
ranged_(X, range(Low, High, leaf(X))) :- ( var(X) ; integer(X) ), !, bounds_(X, Low, High).
ranged_(X, Tree) :- ( X = #(Inner) ; X = ?(Inner) ), !, integer_or_var_(Inner), ranged_(Inner, Tree).
ranged_(-X, Tree) :- !, ranged_(-1 * X, Tree).
ranged_(X - Y, Tree) :- !, ranged_(X + -1 * Y, Tree).
ranged_(X * Y, Tree) :- var(X), X == Y, !, ranged_(X ^ 2, Tree).
ranged_(X + Y, range(Low, High, A + B)) :- !,
    ranged_(X, A), ranged_(Y, B), A = range(L1, H1, _), B = range(L2, H2, _),
    plus_bound_(L1, L2, Low), plus_bound_(H1, H2, High).
ranged_(Operation, range(Low, High, Node)) :-
    ( compound(Operation) -> true ; domain_error(clpfd_expression, Operation) ),
    mapargs(ranged_, Operation, Node),
    (   mapargs(fixed_value_, Node, Known)
    ->  '$apply'(Known, Low), High = Low
    ;   operation_range_(Node, Low0, High0) -> Low = Low0, High = High0
    ;   mapargs(unit_for_, Node, Sample), '$apply'(Sample, _), Low = inf, High = sup
    ).

fixed_value_(range(Value, High, _), Value) :- Value == High.

unit_for_(_, 1).

operation_range_(range(A, B, _) * range(C, D, _), Low, High) :- corners_(times_bound_, A, B, C, D, Low, High).
operation_range_(abs(range(A, B, _)), Low, High) :- magnitudes_(A, B, Low, High).
operation_range_(min(range(A, B, _), range(C, D, _)), Low, High) :- smaller_(A, C, Low), smaller_(B, D, High).
operation_range_(max(range(A, B, _), range(C, D, _)), Low, High) :- larger_(A, C, Low), larger_(B, D, High).
operation_range_(range(A, B, _) ^ range(C, D, _), Low, High) :-
    (   at_most_(1, A), at_most_(0, C) -> power_bound_(A, C, 1, Low), power_bound_(B, D, sup, High)
    ;   C == D, C >= 0,
        ( C mod 2 =:= 0 -> magnitudes_(A, B, From, To) ; From = A, To = B ),
        power_bound_(From, C, inf, Low), power_bound_(To, C, sup, High)
    ).
operation_range_(Node, Low, High) :-
    Node =.. [Name, range(A, B, _), range(C, D, _)],
    (   memberchk(Name, [//, div])
    ->  (   C == D, C > 0 -> divide_bound_(Name, A, C, Low), divide_bound_(Name, B, C, High)
        ;   magnitudes_(A, B, _, High), times_bound_(-1, High, Low)
        )
    ;   memberchk(Name, [mod, rem])
    ->  magnitudes_(C, D, _, Size), plus_bound_(Size, -1, High),
        (   ( Name == mod, at_most_(0, C) ; Name == rem, at_most_(0, A) )
        ->  Low = 0
        ;   times_bound_(-1, High, Low)
        )
    ;   memberchk(Name, [/\, \/, xor]), at_most_(0, A), at_most_(0, C), Low = 0,
        ( Name == (/\) -> smaller_(B, D, High) ; plus_bound_(B, D, High) )
    ).

plus_bound_(A, B, Sum) :- ( \+ integer(A) -> Sum = A ; \+ integer(B) -> Sum = B ; Sum is A + B ).

times_bound_(A, B, Product) :-
    (   integer(A), integer(B) -> Product is A * B
    ;   ( A == 0 ; B == 0 ) -> Product = 0
    ;   ( at_most_(0, A) -> at_most_(0, B) ; at_most_(B, 0) ) -> Product = sup
    ;   Product = inf
    ).

divide_bound_(Name, A, Divisor, Quotient) :-
    ( integer(A) -> Operation =.. [Name, A, Divisor], Quotient is Operation ; Quotient = A ).

% A power too large to be worth knowing is replaced by a weaker bound.
power_bound_(Base, Exponent, Weaker, Power) :-
    (   integer(Base), integer(Exponent), msb(abs(Base) + 1) * Exponent < 100000
    ->  Power is Base ^ Exponent
    ;   Power = Weaker
    ).

magnitudes_(Low, High, Least, Most) :-
    times_bound_(-1, Low, Below), times_bound_(-1, High, Above),
    larger_(Below, High, Most), larger_(Low, Above, Nearest), larger_(0, Nearest, Least).

corners_(Operation, A, B, C, D, Low, High) :-
    maplist(system:Operation, [A, A, B, B], [C, D, C, D], Corners),
    foldl(smaller_, Corners, sup, Low), foldl(larger_, Corners, inf, High).

narrow_tree_(range(Low0, High0, Node), Min, Max) :-
    larger_(Low0, Min, Low), smaller_(High0, Max, High), at_most_(Low, High),
    ( Low == Low0, High == High0 -> true ; narrow_node_(Node, Low, High) ).

narrow_node_(leaf(X), Low, High) :- !, narrow_variable_(X, Low, High).
narrow_node_(A + B, Low, High) :- !, narrow_addend_(A, B, Low, High), narrow_addend_(B, A, Low, High).
narrow_node_(A * B, Low, High) :- !, narrow_factor_(A, B, Low, High), narrow_factor_(B, A, Low, High).
narrow_node_(abs(A), _, High) :- !, times_bound_(-1, High, Low), narrow_tree_(A, Low, High).
narrow_node_(min(A, B), Low, _) :- !, narrow_tree_(A, Low, sup), narrow_tree_(B, Low, sup).
narrow_node_(max(A, B), _, High) :- !, narrow_tree_(A, inf, High), narrow_tree_(B, inf, High).
narrow_node_(A ^ range(N, N, _), Low, High) :- N > 0, !,
    magnitudes_(Low, High, Least, Most),
    (   integer(Most)
    ->  nth_integer_root_and_remainder(N, Most, Top, _), Bottom is -Top
    ;   Top = sup, Bottom = inf
    ),
    A = range(From, _, _),
    (   at_most_(0, From)
    ->  nth_integer_root_and_remainder(N, Least, Root, Rest), Start is Root + sign(Rest),
        narrow_tree_(A, Start, Top)
    ;   narrow_tree_(A, Bottom, Top)
    ).
narrow_node_(range(Base, Base, _) ^ B, Low, High) :- Base > 1, integer(High), High > 0, !,
    integer_logarithm_(Base, High, Most),
    (   at_most_(Low, 1)
    ->  Least = 0
    ;   Below is Low - 1, integer_logarithm_(Base, Below, Short), Least is Short + 1
    ),
    narrow_tree_(B, Least, Most).
narrow_node_(Node, Low, High) :- Node =.. [Name, A, range(N, N, _)], memberchk(Name, [//, div]), N > 0, !,
    times_bound_(Low, N, From), times_bound_(High, N, To), Slack is N - 1, plus_bound_(To, Slack, Top),
    (   ( Name == div ; at_most_(1, Low) )
    ->  Bottom = From
    ;   Negative is -Slack, plus_bound_(From, Negative, Bottom)
    ),
    narrow_tree_(A, Bottom, Top).
narrow_node_(_, _, _).

integer_logarithm_(Base, Number, Log) :-
    (   Number < Base
    ->  Log = 0
    ;   Rest is Number // Base, integer_logarithm_(Base, Rest, Less), Log is Less + 1
    ).

narrow_addend_(Tree, range(OtherLow, OtherHigh, _), Low, High) :-
    times_bound_(-1, OtherHigh, Down), times_bound_(-1, OtherLow, Up),
    plus_bound_(Low, Down, Min), plus_bound_(High, Up, Max),
    narrow_tree_(Tree, Min, Max).

narrow_factor_(Tree, range(C, D, _), Low, High) :-
    (   at_most_(1, C) -> narrow_quotient_(Tree, Low, High, C, D)
    ;   at_most_(D, -1)
    ->  maplist(times_bound_(-1), [High, Low, D, C], [From, To, Least, Most]),
        narrow_quotient_(Tree, From, To, Least, Most)
    ;   at_most_(Low, 0), at_most_(0, High) -> true
    ;   at_most_(0, C) -> at_most_(1, D), narrow_quotient_(Tree, Low, High, 1, D)
    ;   magnitudes_(Low, High, _, Most), times_bound_(-1, Most, Least), narrow_tree_(Tree, Least, Most)
    ).

% The tree times something in Least..Most, which is positive, lies in Low..High.
narrow_quotient_(Tree, Low, High, Least, Most) :-
    greatest_quotient_(High, Least, Most, Max),
    times_bound_(-1, Low, Mirrored), greatest_quotient_(Mirrored, Least, Most, Found),
    times_bound_(-1, Found, Min),
    narrow_tree_(Tree, Min, Max).

greatest_quotient_(High, Least, Most, Max) :-
    (   High == sup
    ->  Max = sup
    ;   High >= 0
    ->  Max is High div Least
    ;   Most == sup
    ->  Max = -1
    ;   Max is High div Most
    ).

narrow_variable_(X, Min, Max) :-
    bounds_(X, Low0, High0),
    larger_(Low0, Min, Low), smaller_(High0, Max, High), at_most_(Low, High),
    (   Low == High -> X = Low
    ;   Low == Low0, High == High0 -> true
    ;   ( High == sup, is_vast_(Low0) ; Low == inf, is_vast_(High0) ) -> true
    ;   solver_range_(Low, High, From, To),
        ( From == Low, To == High -> X in From..To ; '$make_big'(X), narrow_big_(X, Low, High, From..To) )
    ).

% An infinite domain is narrowed no further from such a bound, which might otherwise square itself without
% end.
is_vast_(Bound) :- integer(Bound), msb(abs(Bound) + 1) > 256.

% The range that the solver is told of, which holds the true one.
solver_range_(Low, High, From, To) :-
    Top is (1 << 60) - 2, Bottom is -Top,
    ( at_most_(Bottom, Low) -> smaller_(Low, Top, From) ; From = inf ),
    ( at_most_(High, Top) -> larger_(High, Bottom, To) ; To = sup ).

narrow_big_(X, Low, High, Range) :-
    (   get_attr(X, '$big', Low0-High0)
    ->  larger_(Low0, Low, Min), smaller_(High0, High, Max), at_most_(Min, Max),
        put_attr(X, '$big', Min-Max),
        X in Range,
        (   Min == Max
        ->  X = Min
        ;   get_attr(X, '$propagators', Propagators)
        ->  '$run_propagators'(Propagators)
        ;   true
        )
    ;   narrow_variable_(X, Low, High)
    ).

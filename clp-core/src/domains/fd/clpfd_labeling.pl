% library(clpfd): labeling and optimisation.

%!  indomain(?X) is nondet.
%   X takes each of its values, least first.
indomain(X) :- label([X]).

%!  label(+Xs) is nondet.
%   The variables take each of their solutions, from left to right and least first.
label(Xs) :- label_by_(Xs, order(leftmost, up, step), [], false).

%!  labeling(+Options, +Xs) is nondet.
%   Like label/1, with the options leftmost ff ffc min max, up down, step enum bisect, min(E) max(E) and free.
%   Under `time_out(Milliseconds, Flag)` with an objective it gives one solution, the best so far, and Flag is
%   `optimality`, `success` or `time_out`. `on_improvement(Goal)` is called on each better solution.
:- meta_predicate labeling(:, +).
labeling(Qualified, Xs) :-
    strip_module(Qualified, Module, Options), must_be(list, Options), labeling_(Options, Xs, extras(Module, _, _)).

labeling_(Options, Xs, Extras) :-
    select(Option, Options, Others), is_random_option_(Option), !, arg(1, Option, Seed),
    set_random(seed(Seed)), label_randomly_(Option, Others, Xs, Extras).
labeling_(Options, Xs, Extras) :-
    Order = order(Selection, Direction, Branching),
    foldl(labeling_option_(Options, Order, Free, Extras), Options, Objectives, []),
    ignore(Selection = leftmost), ignore(Direction = up), ignore(Branching = step), ignore(Free = false),
    label_with_(Extras, Xs, Order, Objectives, Free).

is_random_option_(Option) :- ground(Option), memberchk(Option, [random_variable(_), random_value(_)]).

% The variables are shuffled, or each value is drawn; the other options then apply.
label_randomly_(random_variable(_), Options, Xs, Extras) :-
    random_permutation(Xs, Shuffled), labeling_(Options, Shuffled, Extras).
label_randomly_(random_value(_), Options, Xs, Extras) :-
    '$trial'(_), !, '$trial_reordered', labeling_(Options, Xs, Extras).
label_randomly_(random_value(_), Options, Xs, Extras) :-
    must_be(list, Xs), maplist(must_be_finite_, Xs),
    ( memberchk(random_variable(_), Options) -> random_permutation(Xs, Ordered) ; Ordered = Xs ),
    exclude(is_random_option_, Options, Plain),
    foldl(labeling_option_(Options, order(_, _, _), _, Extras), Plain, Objectives, []),
    label_with_(Extras, Ordered, order(leftmost, up, step), Objectives, random).

random_value_(X) :-
    (   integer(X) -> true
    ;   fd_size(X, Size), fd_dom(X, Domain), domain_intervals_(Domain, Intervals),
        Place is random(Size), value_at_(Intervals, Place, Value),
        ( X = Value ; X #\= Value, random_value_(X) )
    ).

value_at_([Low-High|Intervals], Place, Value) :-
    Later is Place - (High - Low + 1),
    ( Later < 0 -> Value is Low + Place ; value_at_(Intervals, Later, Value) ).

labeling_option_(All, Order, Free, Extras, Option, Objectives, Tail) :-
    (   var(Option) -> instantiation_error(Option)
    ;   ( Option = min(_) ; Option = max(_) ) -> Objectives = [Option|Tail]
    ;   Objectives = Tail,
        (   Option == free -> Free = true
        ;   ( Option == upto_ground ; Option == upto_in ) -> true
        ;   option_place_(Option, Place) -> arg(Place, Order, Given), set_option_(Given, Option, All)
        ;   Option = time_out(_, _) -> arg(2, Extras, Given), set_option_(Given, Option, All)
        ;   Option = on_improvement(_) -> arg(3, Extras, Given), set_option_(Given, Option, All)
        ;   domain_error(labeling_option, Option)
        )
    ).

option_place_(leftmost, 1).
option_place_(ff, 1).
option_place_(ffc, 1).
option_place_(min, 1).
option_place_(max, 1).
option_place_(up, 2).
option_place_(down, 2).
option_place_(step, 3).
option_place_(enum, 3).
option_place_(bisect, 3).

set_option_(Given, Option, All) :-
    (   var(Given) -> Given = Option
    ;   Given == Option -> domain_error(nonrepeating_labeling_options, All)
    ;   domain_error(consistent_labeling_options, All)
    ).

% The extras are a module, and the options time_out/2 and on_improvement/1 where they are given.
label_with_(extras(_, Limit, Watch), Xs, Order, Objectives, Free) :-
    var(Limit), var(Watch), !, label_by_(Xs, Order, Objectives, Free).
label_with_(Extras, Xs, Order, Objectives, Free) :- label_watched_(Extras, Xs, Order, Objectives, Free).

label_watched_(extras(_, Limit, Watch), Xs, Order, [], Free) :- !,
    ( var(Watch) -> true ; '$hint'("this option needs an objective"), domain_error(labeling_option, Watch) ),
    Limit = time_out(Milliseconds, Flag),
    (   '$trial'(_) -> label_by_(Xs, Order, [], Free), Flag = success
    ;   sicstus_timeout:time_out(clpfd:label_by_(Xs, Order, [], Free), Milliseconds, Flag)
    ).
label_watched_(extras(_, Limit, _), Xs, Order, Objectives, Free) :- '$trial'(_), !,
    label_by_(Xs, Order, Objectives, Free), ( var(Limit) -> true ; !, arg(2, Limit, optimality) ).
label_watched_(extras(Module, Limit, Watch), Xs, Order, Objectives, Free) :-
    must_be(list, Xs), maplist(must_be_finite_, Xs), maplist(objective_cost_, Objectives, Costs),
    ignore(Watch = on_improvement(true)), Watch = on_improvement(Goal),
    Best = best(none), Note = clpfd:note_better_(Best, Costs-Xs, Module:Goal),
    (   var(Limit) -> optimise_(Costs, Xs, Order, Free, Note)
    ;   best_in_time_(Limit, clpfd:least_costs_(Costs, Xs, Order, Note), Best, Costs-Xs)
    ).

label_by_(Xs, Order, Objectives, Free) :- '$trial'(Way), !, trial_label_(Way, Xs, Order, Objectives, Free).
label_by_(Xs, Order, Objectives, Free) :-
    ( '$fd_finite'(Xs) -> true ; maplist(must_be_finite_, Xs) ),
    (   Objectives == [], Free == false -> label_plainly_(Xs, Order)
    ;   maplist(objective_cost_, Objectives, Costs), optimise_(Costs, Xs, Order, Free, true)
    ).

% Keeps a solution if its costs are the least so far.
note_better_(Best, Costs-Xs, Goal) :-
    (   arg(1, Best, Least-_), Least @=< Costs -> true
    ;   copy_term_nat(Costs-Xs, Found), nb_setarg(1, Best, Found), \+ \+ ignore(Goal)
    ).

% Runs a goal that keeps what it finds in Best, and unifies Found with the last of that.
best_in_time_(Limit, Goal, Best, Found) :-
    (   Limit = time_out(Milliseconds, Flag) -> sicstus_timeout:time_out(\+ \+ ignore(Goal), Milliseconds, Outcome)
    ;   \+ \+ ignore(Goal)
    ),
    (   arg(1, Best, none) -> Outcome == time_out, Flag = time_out
    ;   arg(1, Best, Found), ( Outcome == time_out -> Flag = success ; Flag = optimality )
    ).

must_be_finite_(X) :-
    (   bounds_(X, Low, High), integer(Low), integer(High)
    ->  true
    ;   '$hint'("a variable needs both bounds before it is labeled, as from X in 1..9"), instantiation_error(X)
    ).

objective_cost_(min(Expression), Cost) :- Cost #= Expression.
objective_cost_(max(Expression), Cost) :- Cost #= -Expression.

label_plainly_(Xs, Order) :-
    (   '$fd_finite'(Xs)
    ->  '$label'(Xs, Order, Outcome),
        ( Outcome == solved -> true ; label_plainly_(Xs, Order) )
    ;   label_big_(Xs, Order)
    ).

% Beyond the solver's range, variables are taken from left to right.
label_big_(Xs, Order) :-
    term_variables(Xs, [X|_]),
    bounds_(X, Low, High),
    (   arg(3, Order, bisect)
    ->  Middle is (Low + High) div 2,
        ( arg(2, Order, up) -> ( X #=< Middle ; X #> Middle ) ; ( X #> Middle ; X #=< Middle ) )
    ;   arg(2, Order, up) -> ( X = Low ; X #> Low )
    ;   ( X = High ; X #< High )
    ),
    label_plainly_(Xs, Order).

% All the searches of one labeling are on one copy of the constraints, so each has what the earlier ones learnt.
optimise_([], Xs, Order, Free, _) :- !, best_first_([], Xs, Order, Free).
optimise_(Costs, Xs, Order, Free, Note) :- with_copy_(Costs, Xs, Order, Note, Kept), best_first_(Costs, Xs, Kept, Free).

with_copy_(Costs, Xs, order(Selection, Direction, Branching), Note, order(Selection, Direction, Branching, Copy, Judge)) :-
    append(Costs, Xs, Vars), judge_(Vars, Note, Judge), '$keep_copy'(Vars, Copy).

% Proves the least of each cost in turn. If none of them takes a search, any solution is the best.
least_costs_(Costs, Xs, Order, Note) :-
    with_copy_(Costs, Xs, Order, Note, Kept),
    ( ground(Costs) -> once(label_learning_(Xs, Order, 1)), call(Note) ; maplist(least_of_(Xs, Kept), Costs) ).

least_of_(Xs, Order, Cost) :- ( integer(Cost) -> true ; least_cost_(Xs, Order, Cost, Least), Cost = Least ).

% Yields the solutions at the least cost, and then goes on above it.
best_first_([], Xs, Order, Free) :-
    (   Free == random -> maplist(random_value_, Xs)
    ;   Free == true -> label_learning_(Xs, Order, 1)
    ;   \+ '$fd_finite'(Xs) -> label_plainly_(Xs, Order)
    ;   arg(1, Order, leftmost) -> label_leftmost_(Xs, Order)
    ;   labels_quickly_(Xs, Order, 200000) -> label_plainly_(Xs, Order)
    ;   label_learning_(Xs, Order, 1)
    ).
best_first_([Cost|Costs], Xs, Order, Free) :-
    (   integer(Cost) -> best_first_(Costs, Xs, Order, Free)
    ;   least_cost_(Xs, Order, Cost, Least),
        (   Cost = Least, best_first_(Costs, Xs, Order, Free)
        ;   Cost #> Least, best_first_([Cost|Costs], Xs, Order, Free)
        )
    ).

% So many nodes of plain search find a first solution, or that there is none.
labels_quickly_(Xs, Order, Nodes) :-
    within_(Nodes, Order, Short), ( \+ \+ label_plainly_(Xs, Short) -> true ; has_nodes_left_(Short) ).

% The same order, for plain searches that take so many nodes in all.
within_(Nodes, Order, order(Selection, Direction, Branching, Left, Judge)) :-
    Order =.. [order, Selection, Direction, Branching|Kept], ( Kept = [_, Judge] -> true ; Judge = none ),
    Left = within(_), nb_setarg(1, Left, Nodes).

has_nodes_left_(Order) :- \+ arg(4, Order, within(0)).

% From left to right, the order of solutions is lexicographic. Where plain search is slow to find the
% first, each variable in turn is one more cost, whose best value a free search proves.
label_leftmost_(Xs, Order) :-
    (   labels_quickly_(Xs, Order, 300)
    ->  label_plainly_(Xs, Order)
    ;   term_variables(Xs, [X|Later]),
        ( arg(2, Order, up) -> Cost = X ; Cost = -X ),
        '$optimum'([X|Later], Order, Cost, Least), Least \== unsupported
    ->  integer(Least), '$last_best'(Later, Values),
        (   Cost #= Least, follow_witness_(Later, Values, Order)
        ;   Cost #> Least, label_leftmost_([X|Later], Order)
        )
    ;   label_plainly_(Xs, Order)
    ).

% Values is a solution. While it gives a variable its first value, that needs no search to prove.
follow_witness_([], _, _).
follow_witness_([X|Xs], [Value|Values], Order) :-
    (   integer(X) -> follow_witness_(Xs, Values, Order)
    ;   ( arg(2, Order, up) -> fd_inf(X, Value) ; fd_sup(X, Value) )
    ->  ( X = Value, follow_witness_(Xs, Values, Order) ; X #\= Value, label_leftmost_([X|Xs], Order) )
    ;   label_leftmost_([X|Xs], Order)
    ).

% Goals prune a plain search and not a learning one, so with goals a little plain search comes first.
least_cost_(Xs, Order, Cost, Least) :-
    (   arg(5, Order, Judge), has_goals_(Judge), within_(20000, Order, Short),
        catch(plain_optimum_(Xs, Short, Cost, Result), error(instantiation_error, _), fail), has_nodes_left_(Short)
    ->  true
    ;   '$fd_finite'([Cost|Xs]), '$optimum'(Xs, Order, Cost, Result), Result \== unsupported -> true
    ;   plain_optimum_(Xs, Order, Cost, Result)
    ),
    integer(Result), Least = Result.

plain_optimum_(Xs, Order, Cost, Least) :-
    ( cost_below_(sup, Xs, Order, Cost, First) -> improve_cost_(First, Xs, Order, Cost, Least) ; Least = none ).

cost_below_(Bound, Xs, Order, Cost, Found) :-
    findall(Cost, ( ( Bound == sup -> true ; Cost #< Bound ), once(label_plainly_(Xs, Order)),
                    must_be(integer, Cost), note_in_(Order) ), [Found]).

note_in_(Order) :- ( arg(5, Order, Judge), compound(Judge) -> arg(1, Judge, Note), call(Note) ; true ).

improve_cost_(Best, Xs, Order, Cost, Least) :-
    (   cost_below_(Best, Xs, Order, Cost, Better)
    ->  improve_cost_(Better, Xs, Order, Cost, Least)
    ;   Least = Best
    ).

% The search runs again for ever larger batches, without the solutions so far. A kept copy would go on excluding those where
% a goal has another answer.
label_learning_(Xs, Order, Batch) :-
    judge_(Xs, true, Judge), term_variables(Xs, Vars), Order =.. [order, Selection, Direction, Branching|Kept],
    ( Kept = [Copy, Earlier], \+ has_goals_(Earlier), Judge == none -> true ; Copy = none ),
    (   '$fd_finite'(Vars), \+ ( has_goals_(Judge), Batch == 1, labels_quickly_(Vars, Order, 300) ),
        '$solutions'(Vars, order(Selection, Direction, Branching, Copy, Judge), Batch, Rows), Rows \== unsupported
    ->  (   member(Vars, Rows)
        ;   length(Rows, Batch), Vars \== [],
            maplist(exclude_row_(Vars), Rows),
            Larger is Batch * 8,
            label_learning_(Vars, Order, Larger)
        )
    ;   label_plainly_(Vars, Order)
    ).

exclude_row_(Vars, Row) :- foldl(or_differs_, Vars, Row, 0, Formula), '$enforce'(Formula).

or_differs_(X, Value, Others, Others #\/ X #\= Value).

% Constraints over the integers.
:- module(clpfd, [
    op(760, yfx, #<==>), op(750, xfy, #==>), op(750, yfx, #<==), op(740, yfx, #\/), op(730, yfx, #\),
    op(720, yfx, #/\), op(710, fy, #\), op(700, xfx, [#>, #<, #>=, #=<, #=, #\=, in, ins, in_set]),
    op(450, xfx, ..), (#=)/2, (#\=)/2, (#<)/2, (#>)/2, (#=<)/2, (#>=)/2, (#\)/1, (#\)/2, (#/\)/2, (#\/)/2,
    (#==>)/2, (#<==)/2, (#<==>)/2, (in)/2, (ins)/2, all_different/1, all_distinct/1, sum/3, scalar_product/4,
    element/3, tuples_in/2, global_cardinality/2, global_cardinality/3, circuit/1, cumulative/1, cumulative/2,
    serialized/2, disjoint2/1, lex_chain/1, chain/2, zcompare/3, automaton/3, automaton/8, transpose/2,
    make_propagator/2, init_propagator/2, trigger_once/1, trigger_prop/1, do_queue/0, kill/1, fd_var/1,
    fd_inf/2, fd_sup/2, fd_dom/2, fd_size/2, fd_degree/2, fd_set/2, (in_set)/2, is_fdset/1, empty_fdset/1,
    empty_interval/2, fdset_parts/4, fdset_interval/3, fdset_singleton/2, fdset_min/2, fdset_max/2,
    fdset_size/2, list_to_fdset/2, fdset_to_list/2, range_to_fdset/2, fdset_to_range/2, fdset_add_element/3,
    fdset_del_element/3, fdset_disjoint/2, fdset_intersect/2, fdset_intersection/3, fdset_subtract/3,
    fdset_union/2, fdset_union/3, fdset_complement/2, fdset_member/2, fdset_eq/2, fdset_subset/2, indomain/1,
    label/1, labeling/2, fd_conflict/2, fd_conflict/3
]).

%!  '#='(?X, ?Y) is semidet.
%   The two expressions have the same value.
'#='(X, Y) :- '$check_monotonic'(X #= Y), '$compare'(#=, X, Y).

%!  '#\\='(?X, ?Y) is semidet.
%   The two expressions have different values.
'#\\='(X, Y) :- '$check_monotonic'(X #\= Y), '$compare'(#\=, X, Y).

%!  '#<'(?X, ?Y) is semidet.
%   X is less than Y.
'#<'(X, Y) :- '$check_monotonic'(X #< Y), '$compare'(#<, X, Y).

%!  '#>'(?X, ?Y) is semidet.
%   X is greater than Y.
'#>'(X, Y) :- '$check_monotonic'(X #> Y), '$compare'(#>, X, Y).

%!  '#=<'(?X, ?Y) is semidet.
%   X is at most Y.
'#=<'(X, Y) :- '$check_monotonic'(X #=< Y), '$compare'(#=<, X, Y).

%!  '#>='(?X, ?Y) is semidet.
%   X is at least Y.
'#>='(X, Y) :- '$check_monotonic'(X #>= Y), '$compare'(#>=, X, Y).

%!  '#\\'(?P) is semidet.
%!  '#\\'(?P, ?Q) is semidet.
%   P does not hold, or exactly one of P and Q does.
'#\\'(P) :- enforce_(#\ P).
'#\\'(P, Q) :- enforce_(P #\ Q).

%!  '#/\\'(?P, ?Q) is semidet.
%   Both constraints hold.
'#/\\'(P, Q) :- enforce_(P #/\ Q).

%!  '#\\/'(?P, ?Q) is semidet.
%   At least one of the constraints holds.
'#\\/'(P, Q) :- enforce_(P #\/ Q).

%!  '#==>'(?P, ?Q) is semidet.
%   If P holds, so does Q.
'#==>'(P, Q) :- enforce_(P #==> Q).

%!  '#<=='(?P, ?Q) is semidet.
%   If Q holds, so does P.
'#<=='(P, Q) :- enforce_(P #<== Q).

%!  '#<==>'(?P, ?Q) is semidet.
%   Both hold or neither does; either may be a variable for 0 or 1.
'#<==>'(P, Q) :- enforce_(P #<==> Q).

%!  in(?X, +Domain) is semidet.
%   X is an integer of Domain: `Low..High`, an integer, or a union by `\/`.
in(X, Domain) :- '$in'(X, Domain).

%!  ins(+Xs, +Domain) is semidet.
%   Each of Xs is an integer of Domain.
ins(Xs, Domain) :- '$ins'(Xs, Domain).


% Goals of ours, which the flag clpfd_monotonic does not concern.
'$post_all'([]).
'$post_all'([Goal|Goals]) :-
    (   Goal =.. [Name, Left, Right], memberchk(Name, [#=, #\=, #<, #>, #=<, #>=])
    ->  '$compare'(Name, Left, Right)
    ;   functor(Goal, Name, _), memberchk(Name, [#\, #\/, #==>, #<==>]) -> '$enforce'(Goal)
    ;   call(clpfd:Goal)
    ),
    '$post_all'(Goals).

% Gives a copy its constraints. Posting them anew may show that they have no solution, which the original
% had not noticed. Copying must not fail, so the copy then notices when one of its variables is bound.
'$repost'(Goals) :-
    (   '$post_all'(Goals) -> true
    ;   include(subsumes_term(_ in _), Goals, Domains), ignore('$post_all'(Domains)),
        term_variables(Goals, Vars), wait_on_(Vars, waiting(_, clpfd:'$post_all'(Goals)))
    ).

% Posts the constraints of the dormant variables in a goal, and calls it.
'$call_awake'(Goal) :- term_variables(Goal, Vars), maplist(awaken_variable_, Vars), call(clpfd:Goal).

awaken_variable_(X) :- ( get_attr(X, '$dormant', Goal) -> '$awaken'(Goal) ; true ).

'$awaken'(Goal) :- term_variables(Goal, Vars), maplist(not_dormant_, Vars), call(clpfd:Goal).

not_dormant_(X) :- del_attr(X, '$dormant').

'$exact_quotient'(X, Y, Z) :- Y #\= 0, Z * Y #= X.

'$chosen'(Condition, Then, Else, Value) :-
    '$enforce'(Condition #<==> Truth), Value #= Else + Truth * (Then - Else).

enforce_(Formula) :- '$check_monotonic'(Formula), '$enforce'(Formula).

'$post_equal'(X, Expression) :- '$compare'(#=, X, Expression).

'$post_equivalent'(Formula, Truth) :- '$enforce'(Formula #<==> Truth).

'$post_rewritten'(Formula, Truth) :- as_connectives_(Formula, Rewritten), '$enforce'(Rewritten #<==> Truth).

as_connectives_(X in_set Set, X in Domain) :- fdset_to_range(Set, Domain).
as_connectives_(X in Domain, Formula) :-
    domain_intervals_(Domain, Intervals), foldl(or_within_(X), Intervals, 0, Formula).
as_connectives_(tuples_in(Tuples, Rows), Formula) :-
    must_be(list(list), Tuples), must_be(list(list(integer)), Rows),
    foldl(and_some_row_(Rows), Tuples, 1, Formula).

or_within_(X, Low-High, Others, Others #\/ (Above #/\ Below)) :-
    ( Low == inf -> Above = 1 ; Above = (#(X) #>= Low) ),
    ( High == sup -> Below = 1 ; Below = (#(X) #=< High) ).

and_some_row_(Rows, Tuple, Others, Others #/\ Formula) :- foldl(or_row_(Tuple), Rows, 0, Formula).

or_row_(Tuple, Row, Others, Others #\/ Formula) :-
    ( foldl(and_equal_, Tuple, Row, 1, Equal) -> Formula = Equal ; Formula = 0 ).

and_equal_(X, Value, Others, Others #/\ #(X) #= Value).

'$count'(Xs, Value, Count) :- maplist(equals_truth_(Value), Xs, Truths), sum(Truths, #=, Count).

equals_truth_(Value, X, Truth) :- '$enforce'(X #= Value #<==> Truth).

integer_or_var_(X) :- ( var(X) -> true ; integer(X) -> true ; type_error(integer, X) ).

%!  all_different(+Xs) is semidet.
%   The variables take different values; a value that one takes is removed from the others.
all_different(Xs) :- '$all_different'(Xs).

%!  all_distinct(+Xs) is semidet.
%   Like all_different/1, and removes every value that is in no solution.
all_distinct(Xs) :- '$all_distinct'(Xs).

%!  sum(+Xs, +Relation, ?Expression) is semidet.
%   The sum of Xs stands in Relation to Expression.
sum(Xs, Relation, Expression) :-
    must_be(list, Xs), ones_(Xs, Ones), '$scalar_product'(Ones, Xs, Relation, Expression).

ones_([], []).
ones_([_|Xs], [1|Ones]) :- ones_(Xs, Ones).

%!  scalar_product(+Coefficients, +Xs, +Relation, ?Expression) is semidet.
%   The weighted sum of Xs stands in Relation to Expression.
scalar_product(Coefficients, Xs, Relation, Expression) :-
    '$scalar_product'(Coefficients, Xs, Relation, Expression).

%!  element(?Index, +Xs, ?Value) is semidet.
%   Value is the item of Xs at Index, counted from 1.
element(Index, Xs, Value) :-
    (   integer(Index), is_list(Xs)
    ->  nth1(Index, Xs, X), integer_or_var_(X), integer_or_var_(Value), '$compare'(#=, X, Value)
    ;   '$element'(Index, Xs, Value)
    ).

%!  tuples_in(+Tuples, +Rows) is semidet.
%   Each list of variables equals one of the rows of integers.
tuples_in(Tuples, Rows) :- '$tuples_in'(Tuples, Rows).

%!  global_cardinality(+Xs, +Pairs) is semidet.
%!  global_cardinality(+Xs, +Pairs, +Options) is semidet.
%   For each Key-Count, Count of Xs equal Key. The options are `consistency(value)` and `cost(Cost, Matrix)`.
global_cardinality(Xs, Pairs) :- global_cardinality(Xs, Pairs, []).
global_cardinality(Xs, Pairs, Options) :-
    must_be(list, Pairs), must_be(list, Options),
    maplist(key_count_, Pairs, Keys, Counts),
    ( is_set(Keys) -> true ; domain_error(gcc_unique_key_pairs, Pairs) ),
    ( memberchk(consistency(value), Options) -> Consistency = value ; Consistency = domain ),
    length(Xs, Length),
    Counts ins 0..Length,
    '$cardinality'(Xs, Keys, Counts, Consistency),
    sum(Counts, #=, Length),
    (   memberchk(cost(Cost, Matrix), Options)
    ->  maplist(cost_of_key_(Keys), Xs, Matrix, Costs), sum(Costs, #=, Cost)
    ;   true
    ).

key_count_(Pair, Key, Count) :-
    must_be(nonvar, Pair), ( Pair = Key-Count -> must_be(integer, Key) ; domain_error(gcc_pair, Pair) ).

cost_of_key_(Keys, X, Row, Cost) :- element(Index, Keys, X), element(Index, Row, Cost).

%!  circuit(+Successors) is semidet.
%   The successors, counted from 1, make one cycle through all positions.
circuit(Xs) :- '$circuit'(Xs).

%!  cumulative(+Tasks) is semidet.
%!  cumulative(+Tasks, +Options) is semidet.
%   The task(Start, Duration, End, Demand, Id) that run at any time demand at most 1, or `limit(Limit)`.
cumulative(Tasks) :- cumulative(Tasks, [limit(1)]).
cumulative(Tasks, Options) :-
    must_be(list, Tasks), must_be(list, Options),
    (   Options == [] -> Limit = 1
    ;   Options = [limit(Limit)] -> must_be(integer, Limit)
    ;   domain_error(cumulative_options_empty_or_limit, Options)
    ),
    maplist(task_parts_, Tasks, Starts, Durations, Demands),
    ( Tasks == [] -> true ; '$cumulative'(Starts, Durations, Demands, Limit) ).

task_parts_(task(Start, Duration, End, Demand, _), Start, Duration, Demand) :-
    #(Duration) #> 0, #(Demand) #>= 0, #(End) #= #(Start) + Duration.

%!  serialized(+Starts, +Durations) is semidet.
%   No two of the tasks overlap.
serialized(Starts, Durations) :- must_be(list(integer), Durations), '$serialized'(Starts, Durations).

%!  disjoint2(+Rectangles) is semidet.
%   No two of the rectangles F(X, Width, Y, Height) overlap.
disjoint2(Rectangles) :-
    must_be(list, Rectangles),
    maplist(rectangle_parts_, Rectangles, Parts),
    ( maplist(has_area_, Parts) -> '$no_overlap'(Parts) ; each_pair_(apart_, Parts) ).

rectangle_parts_(Rectangle, [X, Width, Y, Height]) :- Rectangle =.. [_, X, Width, Y, Height].

has_area_([_, Width, _, Height]) :- fd_inf(Width, W), fd_inf(Height, H), integer(W), integer(H), W > 0, H > 0.

% On some axis, neither rectangle starts within the other.
apart_([X1, W1, Y1, H1], [X2, W2, Y2, H2]) :-
    starts_apart_(X1, W1, X2, W2, Across), starts_apart_(Y1, H1, Y2, H2, Along), '$enforce'(Across #\/ Along).

starts_apart_(A, SizeA, B, SizeB, (B #< A #\/ A + SizeA #=< B) #/\ (A #< B #\/ B + SizeB #=< A)).

%!  lex_chain(+Lists) is semidet.
%   The lists are in lexicographic order, where two may be equal.
lex_chain(Lists) :-
    must_be(list(list), Lists), ( Lists = [First|Rest] -> foldl(lex_before_, Rest, First, _) ; true ).

lex_before_(Next, Previous, Next) :- '$lex'(Previous, Next, false).

%!  chain(+Xs, +Relation) is semidet.
%   Each of Xs stands in Relation to the next.
chain(Xs, Relation) :-
    must_be(list, Xs), maplist(integer_or_var_, Xs), must_be(ground, Relation),
    ( memberchk(Relation, [#=, #<, #=<, #>, #>=]) -> true ; domain_error(chain_relation, Relation) ),
    ( Xs = [First|Rest] -> foldl(chain_link_(Relation), Rest, First, _) ; true ).

chain_link_(Relation, Next, Previous, Next) :- '$compare'(Relation, Previous, Next).

%!  zcompare(?Order, ?X, ?Y) is semidet.
%   Order is `<`, `=` or `>`, as the integers X and Y compare.
zcompare(Order, X, Y) :-
    integer_or_var_(X), integer_or_var_(Y),
    (   nonvar(Order) -> memberchk(Order-Relation, [(<)-(#<), (=)-(#=), (>)-(#>)]), '$compare'(Relation, X, Y)
    ;   integer(X), integer(Y) -> compare(Order, X, Y)
    ;   X == Y -> Order = (=)
    ;   '$enforce'(( X #< Y #<==> Less ) #/\ ( X #> Y #<==> Greater )), Sign #= Greater - Less,
        when((nonvar(Order) ; nonvar(Sign) ; ?=(X, Y)), clpfd:order_known_(Order, Sign, X, Y))
    ).

order_known_(Order, Sign, X, Y) :-
    ( var(Sign) -> zcompare(Order, X, Y) ; compare(Found, Sign, 0), Order = Found ).

%!  automaton(+Xs, +Nodes, +Arcs) is semidet.
%!  automaton(?Sequence, ?Template, +Signature, +Nodes, +Arcs, +Counters, +Initials, ?Finals) is semidet.
%   The arcs lead along the list from a source to a sink, and update any counters on the way.
automaton(Xs, Nodes, Arcs) :- automaton(Xs, _, Xs, Nodes, Arcs, [], [], _).
automaton(Sequence, Template, Signature, Nodes, Arcs, Counters, Initials, Finals) :-
    must_be(list, Signature), must_be(list, Nodes), must_be(list, Arcs), must_be(list, Counters),
    ( var(Sequence) -> Sequence = Signature ; true ),
    findall(State, ( member(Node, Nodes), arg(1, Node, State)
                   ; member(Arc, Arcs), ( arg(1, Arc, State) ; arg(3, Arc, State) ) ), Named),
    sort(Named, States),
    findall(N, ( member(source(State), Nodes), state_number_(States, State, N) ), Sources),
    findall(N, ( member(sink(State), Nodes), state_number_(States, State, N) ), Sinks),
    maplist(arc_move_(States), Arcs, Moves),
    (   Counters == [], Sources = [Source]
    ->  Finals = [], '$regular'(Signature, Source, Sinks, Moves)
    ;   foldl(number_move_, Moves, Rows, 1, _),
        element(_, Sources, First),
        foldl(automaton_step_(Template-Counters-Arcs, Rows), Sequence, Signature, First-Initials,
              Last-Finals),
        element(_, Sinks, Last)
    ).

state_number_(States, State, Number) :- once(nth0(Number, States, State)).

arc_move_(States, Arc, [From, Label, To]) :-
    (   ( Arc = arc(Source, Label, Target) ; Arc = arc(Source, Label, Target, _) )
    ->  true
    ;   domain_error(automaton_arc, Arc)
    ),
    state_number_(States, Source, From), state_number_(States, Target, To).

number_move_(Move, [Number|Move], Number, Next) :- Next is Number + 1.

% Each counter takes the value that the chosen arc gives it.
automaton_step_(Pattern, Rows, Item, Symbol, From-Values0, To-Values) :-
    tuples_in([[Chosen, From, Symbol, To]], Rows),
    copy_term_nat(Pattern, Item-Values0-Arcs),
    foldl(arc_updates_(Chosen, Values0), Arcs, Updates, 1, _),
    (   Values0 == []
    ->  Values = []
    ;   transpose(Updates, ByCounter), maplist(element(Chosen), ByCounter, Values)
    ).

arc_updates_(Chosen, Values0, Arc, Values, Number, Next) :-
    Next is Number + 1, ( Arc = arc(_, _, _, Update) -> true ; Update = Values0 ),
    updated_(Update, Chosen #= Number, Values0, Values).

% An update is a list of expressions, or `Condition -> List` with others after `;`. The first condition that holds
% counts, and if none does the arc cannot be taken.
updated_(Update, IsTaken, Values0, Values) :-
    must_be(nonvar, Update),
    (   Update == Values0 -> Values = Values0
    ;   is_list(Update)
    ->  ( same_length(Update, Values0) -> maplist('$compare'(#=), Values, Update) ; domain_error(arc_update, Update) )
    ;   Update = ((A ; B) ; C) -> updated_((A ; B ; C), IsTaken, Values0, Values)
    ;   Update = (Condition -> Then) -> condition_truth_(Condition, Truth), '$enforce'(IsTaken #==> Truth),
        updated_(Then, IsTaken, Values0, Values)
    ;   Update = (Condition -> Then ; Else)
    ->  condition_truth_(Condition, Truth), updated_(Then, IsTaken #/\ Truth, Values0, Yes),
        updated_(Else, IsTaken #/\ #\ Truth, Values0, No), '$compare'(#=, Place, 2 - Truth),
        maplist(one_of_two_(Place), Yes, No, Values)
    ;   domain_error(arc_update, Update)
    ).

condition_truth_(Condition, Truth) :- ( Condition == true -> Truth = 1 ; '$enforce'(Condition #<==> Truth) ).

one_of_two_(Place, First, Second, Value) :- element(Place, [First, Second], Value).

%!  transpose(+Rows, ?Columns) is semidet.
%   Columns are the columns of a list of equally long lists.
transpose(Rows, Columns) :-
    must_be(list(list), Rows),
    (   Rows = [First|Rest]
    ->  maplist(same_length(First), Rest), foldl(take_column_, First, Columns, Rows, _)
    ;   Columns = []
    ).

take_column_(_, Column, Rows, Rests) :- split_heads_(Rows, Column, Rests).

split_heads_([], [], []).
split_heads_([[Head|Tail]|Rows], [Head|Heads], [Tail|Tails]) :- split_heads_(Rows, Heads, Tails).

% A residual goal, in the form that a program would post it.
public_constraint_(clpfd:Goal, clpfd:Shown) :-
    ( public_form_(Goal, Public) -> Shown = Public ; Shown = Goal ).

public_form_('$subcircuit'(Xs), subcircuit(Xs)).
public_form_('$serialized'(Starts, Durations), serialized(Starts, Durations)) :- ground(Durations).
public_form_('$cumulative'(Starts, Durations, Demands, Limit), cumulative(Tasks, [limit(Limit)])) :-
    integer(Limit), maplist(public_task_, Starts, Durations, Demands, Tasks).
public_form_('$no_overlap'(Parts), disjoint2(Rectangles)) :- maplist(public_rectangle_, Parts, Rectangles).
public_form_('$regular'(Xs, Source, Sinks, Moves), automaton(Xs, [source(Source)|Nodes], Arcs)) :-
    findall(sink(Sink), member(Sink, Sinks), Nodes),
    findall(arc(From, Label, To), member([From, Label, To], Moves), Arcs).

public_task_(Start, Duration, Demand, task(Start, Duration, _, Demand, _)) :-
    fd_inf(Duration, Least), at_most_(1, Least).

public_rectangle_([X, Width, Y, Height], r(X, Width, Y, Height)).

%!  make_propagator(+Constraint, -Propagator) is det.
%   Propagator runs the program's clpfd:run_propagator/2 on Constraint.
% Custom propagators. A propagator runs whenever one of its variables loses a value, until it is killed.
make_propagator(Constraint, propagator(Constraint, _)).

%!  init_propagator(?X, +Propagator) is det.
%   Has the propagator run whenever X loses a value.
init_propagator(X, Propagator) :-
    (   var(X)
    ->  '$fd_restrict'(X, inf..sup),
        ( get_attr(X, '$propagators', Others) -> true ; Others = [] ),
        put_attr(X, '$propagators', [Propagator|Others])
    ;   true
    ).

%!  trigger_once(+Propagator) is semidet.
%   Runs the propagator now.
trigger_once(Propagator) :- '$run_propagators'([Propagator]).

%!  trigger_prop(+Propagator) is semidet.
%   Another name for trigger_once/1.
trigger_prop(Propagator) :- '$run_propagators'([Propagator]).

%!  do_queue is det.
%   Runs the propagators that are due, of which there never are any between two goals.
do_queue.

%!  kill(+State) is det.
%   Keeps the propagator with this state from running again.
kill(dead).

'$run_propagators'([]).
'$run_propagators'([propagator(Constraint, State)|Propagators]) :-
    (   nonvar(State) -> true
    ;   Constraint = '$exact'(_, _, _) -> enqueue_(propagator(Constraint, State))
    ;   call(clpfd:run_propagator(Constraint, State))
    ),
    '$run_propagators'(Propagators).

propagators_woken_(Propagators, Value) :-
    maplist(init_propagator(Value), Propagators), '$run_propagators'(Propagators).

% The first of a propagator's variables reports it.
propagator_goal_(Var, propagator(Constraint, State), Goals, Tail) :-
    (   var(State), term_variables(Constraint, Vars), member(First, Vars), get_attr(First, '$propagators', _)
    ->  (   First \== Var -> Goals = Tail
        ;   Constraint = '$exact'(Goal, Truth, _)
        ->  ( Truth == 1 -> Goals = [clpfd:Goal|Tail] ; Goals = [clpfd:(Goal #<==> Truth)|Tail] )
        ;   Goals = [Constraint|Tail]
        )
    ;   Goals = Tail
    ).

% library(clpfd): the constraints.

'#='(X, Y) :- '$compare'(#=, X, Y).
'#\\='(X, Y) :- '$compare'(#\=, X, Y).
'#<'(X, Y) :- '$compare'(#<, X, Y).
'#>'(X, Y) :- '$compare'(#>, X, Y).
'#=<'(X, Y) :- '$compare'(#=<, X, Y).
'#>='(X, Y) :- '$compare'(#>=, X, Y).

'#\\'(P) :- '$enforce'(#\ P).
'#\\'(P, Q) :- '$enforce'(P #\ Q).
'#/\\'(P, Q) :- '$enforce'(P #/\ Q).
'#\\/'(P, Q) :- '$enforce'(P #\/ Q).
'#==>'(P, Q) :- '$enforce'(P #==> Q).
'#<=='(P, Q) :- '$enforce'(P #<== Q).
'#<==>'(P, Q) :- '$enforce'(P #<==> Q).

in(X, Domain) :- '$in'(X, Domain).

ins(Xs, Domain) :- '$ins'(Xs, Domain).

% What posting leaves to Prolog.

'$post_all'([]).
'$post_all'([Goal|Goals]) :- call(system:Goal), '$post_all'(Goals).

'$post_equal'(X, Expression) :- '$compare'(#=, X, Expression).

'$post_equivalent'(Formula, Truth) :- Formula #<==> Truth.

'$post_rewritten'(Formula, Truth) :- as_connectives_(Formula, Rewritten), Rewritten #<==> Truth.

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

'$pairwise_different'([]).
'$pairwise_different'([X|Xs]) :- integer_or_var_(X), maplist(#\=(X), Xs), '$pairwise_different'(Xs).

'$count'(Xs, Value, Count) :- maplist(equals_truth_(Value), Xs, Truths), sum(Truths, #=, Count).

equals_truth_(Value, X, Truth) :- X #= Value #<==> Truth.

integer_or_var_(X) :- ( var(X) -> true ; integer(X) -> true ; type_error(integer, X) ).

all_different(Xs) :- '$all_different'(Xs).

all_distinct(Xs) :- '$all_distinct'(Xs).

sum(Xs, Relation, Expression) :-
    must_be(list, Xs), ones_(Xs, Ones), '$scalar_product'(Ones, Xs, Relation, Expression).

ones_([], []).
ones_([_|Xs], [1|Ones]) :- ones_(Xs, Ones).

scalar_product(Coefficients, Xs, Relation, Expression) :-
    '$scalar_product'(Coefficients, Xs, Relation, Expression).

element(Index, Xs, Value) :-
    (   integer(Index), is_list(Xs)
    ->  nth1(Index, Xs, X), integer_or_var_(X), integer_or_var_(Value), '$compare'(#=, X, Value)
    ;   '$element'(Index, Xs, Value)
    ).

tuples_in(Tuples, Rows) :- '$tuples_in'(Tuples, Rows).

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

circuit(Xs) :- '$circuit'(Xs).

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

serialized(Starts, Durations) :- must_be(list(integer), Durations), '$serialized'(Starts, Durations).

disjoint2(Rectangles) :-
    must_be(list, Rectangles),
    maplist(rectangle_parts_, Rectangles, Parts),
    ( maplist(has_area_, Parts) -> '$no_overlap'(Parts) ; pairwise_apart_(Parts) ).

rectangle_parts_(Rectangle, [X, Width, Y, Height]) :- Rectangle =.. [_, X, Width, Y, Height].

has_area_([_, Width, _, Height]) :- fd_inf(Width, W), fd_inf(Height, H), integer(W), integer(H), W > 0, H > 0.

pairwise_apart_([]).
pairwise_apart_([Rectangle|Others]) :- maplist(apart_(Rectangle), Others), pairwise_apart_(Others).

apart_([X1, W1, Y1, H1], [X2, W2, Y2, H2]) :-
    X1 + W1 #=< X2 #\/ X2 + W2 #=< X1 #\/ Y1 + H1 #=< Y2 #\/ Y2 + H2 #=< Y1.

lex_chain(Lists) :-
    must_be(list(list), Lists), ( Lists = [First|Rest] -> foldl(lex_before_, Rest, First, _) ; true ).

lex_before_(Next, Previous, Next) :- same_length(Previous, Next), '$lex'(Previous, Next, false).

chain(Xs, Relation) :-
    must_be(list, Xs), maplist(integer_or_var_, Xs), must_be(ground, Relation),
    ( memberchk(Relation, [#=, #<, #=<, #>, #>=]) -> true ; domain_error(chain_relation, Relation) ),
    ( Xs = [First|Rest] -> foldl(chain_link_(Relation), Rest, First, _) ; true ).

chain_link_(Relation, Next, Previous, Next) :- '$compare'(Relation, Previous, Next).

zcompare(Order, X, Y) :-
    integer_or_var_(X), integer_or_var_(Y),
    (   nonvar(Order) -> memberchk(Order-Relation, [(<)-(#<), (=)-(#=), (>)-(#>)]), '$compare'(Relation, X, Y)
    ;   integer(X), integer(Y) -> compare(Order, X, Y)
    ;   X == Y -> Order = (=)
    ;   X #< Y #<==> Less, X #> Y #<==> Greater, Sign #= Greater - Less,
        when((nonvar(Order) ; nonvar(Sign) ; ?=(X, Y)), system:order_known_(Order, Sign, X, Y))
    ).

order_known_(Order, Sign, X, Y) :-
    ( var(Sign) -> zcompare(Order, X, Y) ; compare(Found, Sign, 0), Order = Found ).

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
    maplist(arc_updates_(Values0), Arcs, Updates),
    (   Values0 == []
    ->  Values = []
    ;   transpose(Updates, ByCounter), maplist(element(Chosen), ByCounter, Values)
    ).

arc_updates_(Values0, Arc, Values) :-
    ( Arc = arc(_, _, _, Expressions) -> maplist(#=, Values, Expressions) ; Values = Values0 ).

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

% Custom propagators. A propagator runs whenever one of its variables loses a value, until it is killed.

make_propagator(Constraint, propagator(Constraint, _)).

init_propagator(X, Propagator) :-
    (   var(X)
    ->  X in inf..sup,
        ( get_attr(X, '$propagators', Others) -> true ; Others = [] ),
        put_attr(X, '$propagators', [Propagator|Others])
    ;   true
    ).

trigger_once(Propagator) :- '$run_propagators'([Propagator]).

trigger_prop(Propagator) :- '$run_propagators'([Propagator]).

do_queue.

kill(dead).

'$run_propagators'([]).
'$run_propagators'([propagator(Constraint, State)|Propagators]) :-
    (   nonvar(State) -> true
    ;   Constraint = '$exact'(Goal, Truth, Budget) -> run_exact_(Goal, Truth, Budget, State)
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

% Runs the goal of a trial: compiled, counted, or clause by clause.
% The latter learns what the program calls its variables, in
% the mode names(GoalNames), or puts each labeling off until the constraints after it are posted, in the mode moved.
%
% A labeling is put off only for as long as the goals after it mean the same whether or not the variables have their
% values, and never past a cut that would commit to one of its results.

'$tried'(Goal, Names, Mode) :-
    b_setval('$trial_names', Names), b_setval('$trial_call', 0), b_setval('$probe', off),
    (   Mode == compiled
    ->  call(user:Goal)
    ;   Mode = counted(Depth)
    ->  count_goal_(Goal, Depth)
    ;   b_setval('$put_off', []), b_setval('$entered', []), unfolded_call_(Goal, user, Mode), label_put_off_
    ),
    '$test_record',
    b_getval('$trial_call', Latest), '$trial_back_to'(Latest).
'$tried'(_, _, _) :- '$trial_back_to'(0), '$trial_unchoose', fail.

% Tests what was recorded since the last test. The values that this gives may wake goals that record more.
'$test_record' :- ( '$trial_is_tested' -> true ; '$trial_test', '$test_record' ).

unfolded_call_(Goal, Module, Mode) :-
    b_getval('$put_off', Mark), with_labelings_(Goal, Mark, Body), interpret_(Body, Module, unfolded_step_(Mode)).

% A body that labels what was put off before each commitment. The mark is what was put off at the body's start.
with_labelings_(Goal, _, call(call, Goal)) :- var(Goal), !.
with_labelings_(!, Mark, ('$label_since'(Mark), !)) :- !.
with_labelings_((A0, B0), Mark, (A, B)) :- !, with_labelings_(A0, Mark, A), with_labelings_(B0, Mark, B).
with_labelings_((Left ; Else0), Mark, (Enter, (If -> Then ; Else))) :- nonvar(Left), Left = (If0 -> Then0), !,
    sealed_(If0, Enter, If), with_labelings_(Then0, Mark, Then), with_labelings_(Else0, Mark, Else).
with_labelings_((Left ; Else0), Mark, (Enter, (If *-> Then ; Else))) :- nonvar(Left), Left = (If0 *-> Then0), !,
    sealed_(If0, Enter, If), with_labelings_(Then0, Mark, Then), with_labelings_(Else0, Mark, Else).
with_labelings_((A0 ; B0), Mark, (A ; B)) :- !, with_labelings_(A0, Mark, A), with_labelings_(B0, Mark, B).
with_labelings_((If -> Then), Mark, Body) :- !, with_labelings_((If -> Then ; fail), Mark, Body).
with_labelings_((If *-> Then), Mark, Body) :- !, with_labelings_((If *-> Then ; fail), Mark, Body).
with_labelings_(findall(Template, Goal0, List), _, (Enter, findall(Template, Goal, List))) :- !,
    sealed_(Goal0, Enter, Goal).
with_labelings_(call(Goal), _, call(call, Goal)) :- !.
with_labelings_(Module:Goal0, Mark, Module:Goal) :- !, with_labelings_(Goal0, Mark, Goal).
with_labelings_(Goal, Mark, Body) :- spelt_out_(Goal, Plain), !, with_labelings_(Plain, Mark, Body).
with_labelings_(Goal, _, Goal).

spelt_out_(once(Goal), (Goal -> true)).
spelt_out_(ignore(Goal), (Goal -> true ; true)).
spelt_out_(\+ Goal, (Goal -> fail ; true)).
spelt_out_(not(Goal), \+ Goal).
spelt_out_(forall(Generator, Test), \+ (Generator, \+ Test)).
spelt_out_(time(Goal), call(Goal)).

% A goal whose solutions are counted or cut off starts with values for its variables, and labels its own.
sealed_(Goal0, '$label_for'(Goal0, Mark), (Goal, '$label_since'(Mark))) :- with_labelings_(Goal0, Mark, Goal).

unfolded_step_(_, '$label_for'(Goal, Mark), _) :- !, label_for_(Goal), b_getval('$put_off', Mark).
unfolded_step_(_, '$label_since'(Mark), _) :- !,
    b_getval('$put_off', Now), ( Now == Mark -> true ; label_put_off_ ).
unfolded_step_(Mode, Goal, Module) :-
    own_clauses_(Goal, Module, Home, References), !,
    ( may_commit_to_values_(Goal, Home, References) -> label_for_(Goal) ; true ),
    member(Reference, References),
    '$clause_source'(Reference, _:(Goal :- Body0), source(_, _, Names)),
    ( Mode == moved -> true ; note_entry_(Goal, Names) ),
    b_getval('$put_off', Mark), with_labelings_(Body0, Mark, Body),
    until_cut_(Body, Home, unfolded_step_(Mode), Rest),
    ( Rest = cut(After) -> !, interpret_(After, Home, unfolded_step_(Mode)) ; true ).
unfolded_step_(Mode, Goal, Module) :- is_labeling_(Goal), !, labeling_step_(Mode, Module:Goal).
unfolded_step_(Mode, Goal, Module) :- Goal =.. [Name|Args], calls_closure_(Name, Args), !,
    closure_step_(Name, Args, Next), unfolded_call_(Next, Module, Mode).
unfolded_step_(_, Goal, Module) :-
    (   \+ needs_values_(Goal) -> call(Module:Goal)
    ;   as_constraint_(Goal, Constraint) -> call(clpfd:Constraint)
    ;   label_put_off_, call(Module:Goal)
    ).

is_labeling_(label(_)).
is_labeling_(labeling(_, _)).
is_labeling_(indomain(_)).

% An optimum is that of the constraints before it, so such a labeling stays where it is.
labeling_step_(moved, Goal) :-
    (   Goal = _:labeling(Options, _), member(Option, Options), ( Option = min(_) ; Option = max(_) )
    ->  label_put_off_, call(Goal)
    ;   b_getval('$put_off', Earlier), b_setval('$put_off', [Goal|Earlier])
    ).
labeling_step_(names(GoalNames), Goal) :-
    b_getval('$entered', Latest), reverse(Latest, Entered),
    pairs_keys(Entered, Predicates), msort(Predicates, Sorted), clumped(Sorted, Counts),
    convlist(names_if_entered_once_(Counts), Entered, Lists), append([GoalNames|Lists], Names),
    b_setval('$trial_names', Names), call(Goal).

% The names in a predicate that is called again and again stand for a different variable each time.
names_if_entered_once_(Counts, Predicate-Names, Names) :- memberchk(Predicate-1, Counts).

note_entry_(Goal, Names) :-
    functor(Goal, Name, Arity), b_getval('$entered', Earlier), b_setval('$entered', [Name/Arity-Names|Earlier]).

label_put_off_ :- b_getval('$put_off', Latest), b_setval('$put_off', []), reverse(Latest, Goals), maplist(call, Goals).

label_for_(Goal) :- ( waits_for_values_(Goal) -> label_put_off_ ; true ).

waits_for_values_(Goal) :- b_getval('$put_off', [_|_]), term_attvars(Goal, [_|_]).

% A cut straight after the head is taken to choose by the shape of a list, unless an argument is a bare variable.
may_commit_to_values_(Goal, Home, References) :-
    waits_for_values_(Goal), member(Reference, References), clause(Home:_, Body, Reference),
    (   ( Body = ! -> Rest = true ; Body = (Cut, Rest), Cut == ! ), \+ ( arg(_, Goal, Arg), attvar(Arg) )
    ->  true
    ;   Rest = Body
    ),
    sub_term(Part, Rest), Part == !, !.

calls_closure_(call, [_|_]).
calls_closure_(maplist, [_, _|_]).
calls_closure_(foldl, [_, _, _, _|_]).

closure_step_(call, [Closure|Extra], Goal) :-
    must_be(callable, Closure),
    (   Closure == call, Extra = [Goal]
    ->  must_be(callable, Goal)
    ;   Closure = Module:Inner
    ->  Goal = Module:Call, Call =.. [call, Inner|Extra]
    ;   Closure =.. Own, append(Own, Extra, All), Goal =.. All
    ).
closure_step_(maplist, [_|Lists], true) :- maplist(=([]), Lists).
closure_step_(maplist, [Closure|Lists], (First, Others)) :-
    maplist(head_and_tail_, Lists, Heads, Tails), First =.. [call, Closure|Heads], Others =.. [maplist, Closure|Tails].
closure_step_(foldl, [Closure|Args], Goal) :-
    once(append(Lists, [Before, After], Args)),
    (   maplist(=([]), Lists), Goal = (Before = After)
    ;   maplist(head_and_tail_, Lists, Heads, Tails), Goal = (First, Others),
        append(Heads, [Before, Between], Own), First =.. [call, Closure|Own],
        append(Tails, [Between, After], Later), Others =.. [foldl, Closure|Later]
    ).

head_and_tail_([Head|Tail], Head, Tail).

needs_values_(Goal) :-
    waits_for_values_(Goal), functor(Goal, Name, _), \+ sub_atom(Name, 0, _, _, #),
    \+ memberchk(Name, [ =, in, ins, all_different, all_distinct, sum, scalar_product, element, tuples_in,
                         global_cardinality, circuit, cumulative, serialized, disjoint2, lex_chain, chain, automaton,
                         zcompare, dif, transpose, length, same_length, append, member, select, nth0, nth1, last,
                         reverse, pairs_keys_values, pairs_keys, pairs_values, is_list, =.. ]).

% The constraint that means the same as a test, once the variables have their values.
as_constraint_(Test, Constraint) :-
    Test =.. [Name, A, B],
    (   memberchk(Name-Relation, [(<)-(#<), (>)-(#>), (=<)-(#=<), (>=)-(#>=), (=:=)-(#=), (=\=)-(#\=)])
    ->  is_integer_expression_(A)
    ;   Name == (is)
    ->  Relation = (#=), ( var(A) ; integer(A) )
    ;   memberchk(Name-Relation, [(\=)-(#\=), (\==)-(#\=), (==)-(#=)]), \+ compound(A), \+ compound(B),
        is_integer_expression_(A)
    ),
    is_integer_expression_(B), !,
    Constraint =.. [Relation, A, B].

is_integer_expression_(Term) :-
    (   var(Term) -> '$fd_var'(Term)
    ;   integer(Term) -> true
    ;   compound(Term), Term =.. [Name|Args], memberchk(Name, [+, -, *, //, mod, rem, abs, min, max, ^]),
        forall(member(Arg, Args), is_integer_expression_(Arg))
    ).

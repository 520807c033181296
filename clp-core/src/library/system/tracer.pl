% The four-port tracer, which interprets the clauses of the program.
%
% The flag '$tracing' is true, false, leap (silent up to a spy point) or spied (true until the query ends).
% A scope is Depth-Names, with the names of the variables in the clause whose body is running.

:- dynamic '$spy_point'/2.

%!  trace is det.
%   Shows each call from now on, as it starts, succeeds, is tried again and fails. Press h for the keys.
trace :- debug_as_(true).

%!  notrace is det.
%   Stops tracing, until the next spy point.
notrace :- ( '$spy_point'(_, _) -> debug_as_(leap) ; debug_as_(false) ).

%!  nodebug is det.
%   Stops tracing, and passes over the spy points until the next spy/1 or debug/0.
nodebug :- debug_as_(false).

debug :- ( tracing -> true ; notrace ).

%!  spy(+Predicates) is det.
%   Starts to trace whenever one of these predicates is called. Each is a Name or a Name/Arity.
spy(Predicates) :-
    forall(spied_(Predicates, Name, Arity), add_spy_point_(Name, Arity)), debug.

add_spy_point_(Name, Arity) :-
    findall(Arity, current_predicate(user:Name/Arity), Own),
    (   Own == [], \+ ( between(0, 9, Arity), functor(Head, Name, Arity), predicate_property(user:Head, defined) )
    ->  ( var(Arity) -> existence_error(procedure, Name/0) ; existence_error(procedure, Name/Arity) )
    ;   retractall('$spy_point'(Name, Arity)), assertz('$spy_point'(Name, Arity)),
        (   Own == [], var(Arity)
        ->  format(user_error, "% Spy point on ~q~n", [Name])
        ;   forall(( Own == [] ; member(Arity, Own) ), format(user_error, "% Spy point on ~q/~d~n", [Name, Arity]))
        )
    ).

%!  nospy(+Predicates) is det.
%!  nospyall is det.
%   Removes these spy points, or all.
nospy(Predicates) :-
    forall(spied_(Predicates, Name, Arity), retractall('$spy_point'(Name, Arity))), debug.

nospyall :- retractall('$spy_point'(_, _)), debug.

spied_(Predicates, Name, Arity) :-
    ( is_list(Predicates) -> member(Qualified, Predicates) ; Qualified = Predicates ),
    strip_module(Qualified, _, One), must_be(nonvar, One),
    ( One = Name/Arity -> true ; One = Name//Fewer -> Arity is Fewer + 2 ; Name = One ),
    must_be(atom, Name).

debug_as_(Mode) :-
    set_flag('$tracing', Mode), ( Mode == false -> '$divert_calls'(false) ; '$divert_calls'(true) ).

tracing :- '$flag'('$tracing', Mode), ( Mode == true -> true ; Mode == spied ).

is_debugging_ :- '$flag'('$tracing', Mode), Mode \== false.

'$query'(Goal, Names) :-
    b_setval('$query_names', Names),
    (   is_debugging_
    ->  ( '$flag'('$tracing', spied) -> set_flag('$tracing', leap) ; true ),
        interpret_(Goal, user, trace_goal_(1-[]))
    ;   Goal
    ).

% The machine sends calls here while it diverts them. It must not while the tracer runs.
'$trace_call'(Goal, Module) :-
    (   call_det_(system:trace_goal_(1-[], Goal, Module), Last),
        ( Last == true -> !, resume_diverting_ ; ( resume_diverting_ ; '$divert_calls'(false), fail ) )
    ;   resume_diverting_, fail
    ).

resume_diverting_ :- ( is_debugging_ -> '$divert_calls'(true) ; true ).

trace_goal_(_, Goal, Module) :-
    functor(Goal, Name, Arity),
    memberchk(Name/Arity, [trace/0, notrace/0, debug/0, nodebug/0, spy/1, nospy/1, nospyall/0]),
    \+ own_clauses_(Goal, Module, _, _), !,
    call(Module:Goal), '$divert_calls'(false).
trace_goal_(_, Goal, Module) :- \+ is_debugging_, !, call(Module:Goal).
trace_goal_(Scope, Goal, Module) :-
    port_('Call', Goal, Scope, Command),
    (   Command \== fail,
        '$choice_height'(Before),
        ( Command == skip -> call(Module:Goal) ; trace_clauses_(Goal, Module, Scope) ),
        '$choice_height'(After),
        port_('Exit', Goal, Scope, _),
        ( After == Before -> ! ; true )
    ;   port_('Fail', Goal, Scope, _), fail
    ).

trace_clauses_(Goal, Module, Depth-Outer) :-
    (   own_clauses_(Goal, Module, Home, References)
    ->  Deeper is Depth + 1,
        redoable_(system:member(Reference, References), Goal, Depth-Outer),
        '$clause_source'(Reference, _:(Goal :- Body), source(_, _, Names)),
        until_cut_(Body, Home, trace_goal_(Deeper-Names), Rest),
        ( Rest = cut(After) -> !, interpret_(After, Home, trace_goal_(Deeper-Names)) ; true )
    ;   redoable_(Module:Goal, Goal, Depth-Outer)
    ).

% The Redo port shows the goal as it was called.
redoable_(Alternatives, Goal, Scope) :-
    (   tracing
    ->  Scope = Depth-_, names_in_scope_(Scope, Names), copy_term_nat(Goal-Names, AsCalled-Copies), Then = Depth-Copies
    ;   Goal-Scope = AsCalled-Then
    ),
    call_det_(Alternatives, Last),
    ( Last == true -> true ; ( true ; port_('Redo', AsCalled, Then, _), fail ) ).

% The clause's own names hide the query's.
names_in_scope_(_-Own, Names) :-
    ( nb_current('$query_names', OfQuery) -> append(Own, OfQuery, All) ; All = Own ),
    foldl(add_unbound_name_, All, []-[], _-Names).

add_unbound_name_(Name = Value, Seen-Names0, [Name|Seen]-Names) :-
    (   var(Value), \+ memberchk(Name, Seen), \+ name_of_(Names0, Value, _)
    ->  Names = [Name = Value|Names0]
    ;   Names = Names0
    ).

port_(Port, Goal, Scope, Command) :-
    (   '$flag'('$tracing', leap), functor(Goal, Name, Arity), '$spy_point'(Name, Arity)
    ->  set_flag('$tracing', spied)
    ;   true
    ),
    (   tracing
    ->  Scope = Depth-_, names_in_scope_(Scope, Names),
        format(string(Line), "   ~w: (~d) ~W",
               [Port, Depth, Goal, [quoted(true), spacing(next_argument), max_depth(10), variable_names(Names)]]),
        ( current_prolog_flag(tty_control, true) -> ask_command_(Line, Command) ; format(user_error, "~w~n", [Line]) )
    ;   true
    ).

ask_command_(Line, Command) :-
    format(user_error, "~w ? ", [Line]),
    (   '$read_key'(Key) -> true
    ;   read_line_to_string(user_input, Text), ( Text == end_of_file -> Key = n ; atom_string(Key, Text) )
    ),
    (   tracer_key_(Keys, Command, _), memberchk(Key, Keys)
    ->  format(user_error, "~w~n", [Command]), obey_(Command)
    ;   nl(user_error),
        forall(tracer_key_([First|_], Name, Purpose), format(user_error, "      ~w  ~w: ~w~n", [First, Name, Purpose])),
        ask_command_(Line, Command)
    ).

tracer_key_([c, ' ', '\n', ''], creep, 'the next port; also Enter or the space bar').
tracer_key_([s], skip, 'runs this call without showing what it calls').
tracer_key_([f], fail, 'has this call fail').
tracer_key_([l], leap, 'goes on to the next spy point').
tracer_key_([n], nodebug, 'goes on without the tracer').
tracer_key_([a], abort, 'back to the prompt, as Ctrl-C does').

obey_(leap) :- !, notrace, '$divert_calls'(false).
obey_(nodebug) :- !, nodebug.
obey_(abort) :- !, notrace, abort.
obey_(_).

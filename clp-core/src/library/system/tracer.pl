% The tracer, which interprets the clauses of the program.
%
% The flag '$tracing' is true, false, leap (silent up to a spy point) or spied (true until the query ends).
% A scope is scope(Depth, Names, Ancestors), with the names of the variables in the clause whose body is running.
% Each ancestor is Goal-Scope, the nearest first.

% The module is the one that defines the predicate, or unbound for a predicate of any module.
:- dynamic '$spy_point'/3.

% The ports that leash/1 and visible/1 have turned off.
:- dynamic '$port_off'/2.

%!  trace is det.
%   Shows each call from now on, as it starts, succeeds, is tried again and fails. Press h for the keys.
trace :- debug_as_(true).

%!  notrace is det.
%   Stops tracing, until the next spy point.
notrace :- ( '$spy_point'(_, _, _) -> debug_as_(leap) ; debug_as_(false) ).

%!  nodebug is det.
%   Stops tracing, and passes over the spy points until the next spy/1 or debug/0.
nodebug :- debug_as_(false).

debug :- ( tracing -> true ; notrace ).

%!  spy(+Predicates) is det.
%   Starts to trace whenever one of these predicates is called. Each is a Name or a Name/Arity. Without a module it
%   is the caller's predicate, or else that of any module.
:- meta_predicate spy(:).
spy(Predicates) :- forall(spied_(Predicates, Module, Name, Arity), add_spy_point_(Module, Name, Arity)), debug.

add_spy_point_(Module, Name, Arity) :-
    findall(Home-Arity, spied_predicate_(Module, Name, Arity, Home), Found), sort(Found, Own),
    (   Own \== []
    ->  forall(member(Home-Arity, Own),
               ( set_spy_point_(Home, Name, Arity), ( Home == user -> Shown = Name/Arity ; Shown = Home:Name/Arity ),
                 format(user_error, "% Spy point on ~q~n", [Shown]) ))
    ;   \+ \+ ( between(0, 9, Arity), functor(Head, Name, Arity), predicate_property(Module:Head, defined) )
    ->  set_spy_point_(_, Name, Arity), ( var(Arity) -> Shown = Name ; Shown = Name/Arity ),
        format(user_error, "% Spy point on ~q~n", [Shown])
    ;   ignore(Arity = 0), existence_error(procedure, Name/Arity)
    ).

spied_predicate_(Module, Name, Arity, Home) :-
    ( current_predicate(Module:Name/Arity) *-> Where = Module ; Module == user, current_predicate(Where:Name/Arity) ),
    functor(Head, Name, Arity), \+ predicate_property(Where:Head, built_in),
    predicate_property(Where:Head, implementation_module(Home)).

set_spy_point_(Home, Name, Arity) :-
    retractall('$spy_point'(Home, Name, Arity)), assertz('$spy_point'(Home, Name, Arity)).

%!  nospy(+Predicates) is det.
%!  nospyall is det.
%   Removes these spy points, or all.
:- meta_predicate nospy(:).
nospy(Predicates) :-
    forall(( spied_(Predicates, Module, Name, Arity), ( spied_predicate_(Module, Name, Arity, Home) *-> true ; true ) ),
           retractall('$spy_point'(Home, Name, Arity))),
    debug.

nospyall :- retractall('$spy_point'(_, _, _)), debug.

spied_(Qualified, Module, Name, Arity) :-
    strip_module(Qualified, Outer, Predicates), ( is_list(Predicates) -> member(Item, Predicates) ; Item = Predicates ),
    strip_module(Outer:Item, Inner, One), must_be(nonvar, One),
    ( One = Given/Arity -> true ; One = Given//Fewer -> Arity is Fewer + 2 ; Given = One ),
    strip_module(Inner:Given, Module, Name), must_be(atom, Name).

%!  leash(+Ports) is det.
%!  visible(+Ports) is det.
%   Says at which ports the tracer waits for a key, and which it shows. `+Port` adds one, `-Port` takes one away,
%   and `?(Port)` tests it. The ports are `call`, `exit`, `redo`, `fail` and `exception`, or `all` and `half`.
leash(Ports) :- change_ports_(leash, Ports).

visible(Ports) :- change_ports_(visible, Ports).

change_ports_(Kind, Changes) :-
    must_be(ground, Changes), must_be(acyclic, Changes),
    (   is_list(Changes) -> maplist(change_ports_(Kind), Changes)
    ;   ( Changes =.. [Sign, Name], memberchk(Sign, [+, -, ?]) -> true ; Sign = (+), Name = Changes ),
        All = [call, exit, redo, fail, exception],
        (   memberchk(Name-Ports,
                      [all-All, full-All, half-[call, redo], tight-[call, redo, fail, exception], loose-[call]]) -> true
        ;   memberchk(Name, All) -> Ports = [Name]
        ;   memberchk(Name, [unify, cut]) -> ( Sign == (+) -> '$not_supported'(port, Name) ; Sign == (-), Ports = [] )
        ;   domain_error(port, Name)
        ),
        forall(member(Port, Ports), change_port_(Sign, Kind, Port))
    ).

change_port_(+, Kind, Port) :- retractall('$port_off'(Kind, Port)).
change_port_(-, Kind, Port) :- retractall('$port_off'(Kind, Port)), assertz('$port_off'(Kind, Port)).
change_port_(?, Kind, Port) :- \+ '$port_off'(Kind, Port).

debug_as_(Mode) :-
    set_flag('$tracing', Mode), ( Mode == false -> '$divert_calls'(false) ; '$divert_calls'(true) ).

tracing :- '$flag'('$tracing', Mode), ( Mode == true -> true ; Mode == spied ).

is_debugging_ :- '$flag'('$tracing', Mode), Mode \== false.

run_query_(Goal) :-
    (   is_debugging_
    ->  ( '$flag'('$tracing', spied) -> set_flag('$tracing', leap) ; true ),
        interpret_(Goal, user, trace_goal_(scope(1, [], [])))
    ;   Goal
    ).

% The machine sends calls here while it diverts them. It must not while the tracer runs.
'$trace_call'(Goal, Module) :-
    (   call_det_(system:trace_goal_(scope(1, [], []), Goal, Module), Last),
        ( Last == true -> !, resume_diverting_ ; ( resume_diverting_ ; '$divert_calls'(false), fail ) )
    ;   resume_diverting_, fail
    ).

resume_diverting_ :- ( is_debugging_ -> '$divert_calls'(true) ; true ).

trace_goal_(_, Goal, Module) :-
    functor(Goal, Name, Arity),
    memberchk(Name/Arity, [trace/0, notrace/0, debug/0, nodebug/0, spy/1, nospy/1, nospyall/0, leash/1, visible/1]),
    \+ own_clauses_(Goal, Module, _, _), !,
    call(Module:Goal), '$divert_calls'(false).
trace_goal_(_, Goal, Module) :- \+ is_debugging_, !, call(Module:Goal).
% A retry undoes the call's bindings as an exception does. No goal of the program's lies between a port and this catch.
trace_goal_(Scope, Goal, Module) :-
    catch(through_ports_(Module:Goal, Scope), Ball, true),
    (   var(Ball) -> true
    ;   Ball \== '$retry', catch(port_(exception(Ball), Module:Goal, Scope, _), '$retry', fail) -> throw(Ball)
    ;   trace_goal_(Scope, Goal, Module)
    ).

through_ports_(Goal, Scope) :-
    port_(call, Goal, Scope, Command),
    (   Command \== fail,
        '$choice_height'(Before),
        ( Command == skip -> Goal ; trace_clauses_(Goal, Scope) ),
        '$choice_height'(After),
        port_(exit, Goal, Scope, _),
        ( After == Before -> ! ; true )
    ;   port_(fail, Goal, Scope, _), fail
    ).

trace_clauses_(Module:Goal, Scope) :-
    Scope = scope(Depth, _, Above), Deeper is Depth + 1, Step = trace_goal_(scope(Deeper, Names, [Goal-Scope|Above])),
    (   own_clauses_(Goal, Module, Home, References)
    ->  redoable_(system:member(Reference, References), Module:Goal, Scope), in_callers_module_(Module, Goal, Called),
        '$clause_source'(Reference, _:(Called :- Body), source(_, _, Names)),
        until_cut_(Body, Home, Step, Rest),
        ( Rest = cut(After) -> !, interpret_(After, Home, Step) ; true )
    ;   Goal = catch(Inner, Ball, Recovery)
    ->  arg(2, Scope, Names), catch(interpret_(Inner, Module, Step), Ball, interpret_(Recovery, Module, Step))
    ;   redoable_(Module:Goal, Module:Goal, Scope)
    ).

% The Redo port shows the goal and its domains as they were at the call.
redoable_(Alternatives, Goal, Scope) :-
    ( tracing -> Goal = _:Plain, goal_line_(Plain, Scope, AsCalled) ; true ),
    call_det_(Alternatives, Last),
    ( Last == true -> true ; ( true ; port_(redo(AsCalled), Goal, Scope, _), fail ) ).

% The clause's own names hide the query's.
names_in_scope_(scope(_, Own, _), Names) :-
    ( nb_current('$query_names', OfQuery) -> append(Own, OfQuery, All) ; All = Own ),
    foldl(add_unbound_name_, All, []-[], _-Names).

add_unbound_name_(Name = Value, Seen-Names0, [Name|Seen]-Names) :-
    (   var(Value), \+ memberchk(Name, Seen), \+ name_of_(Names0, Value, _)
    ->  Names = [Name = Value|Names0]
    ;   Names = Names0
    ).

port_(Port, Module:Goal, Scope, Command) :-
    ( '$flag'('$tracing', leap), is_spied_(Module, Goal) -> set_flag('$tracing', spied) ; true ),
    functor(Port, Kind, _),
    (   tracing, \+ '$port_off'(visible, Kind)
    ->  memberchk(Kind-Label, [call-'Call', exit-'Exit', redo-'Redo', fail-'Fail', exception-'Exception']),
        ( Port = redo(Text), nonvar(Text) -> true ; goal_line_(Goal, Scope, Text) ),
        (   Port = exception(Ball)
        ->  ( Ball = error(Formal, _) -> Thrown = Formal ; Thrown = Ball ), shown_text_(Thrown, [], Reason),
            format(string(Line), "   ~w: ~w raised ~w", [Label, Text, Reason])
        ;   format(string(Line), "   ~w: ~w", [Label, Text])
        ),
        (   current_prolog_flag(tty_control, true), \+ '$port_off'(leash, Kind) -> ask_command_(Line, Scope, Command)
        ;   format(user_error, "~w~n", [Line])
        )
    ;   true
    ).

is_spied_(Module, Goal) :-
    functor(Goal, Name, Arity), '$spy_point'(Home, Name, Arity),
    ( var(Home) -> true ; predicate_property(Module:Goal, implementation_module(Home)) ).

% The depth, the goal, and the domains of its first variables.
goal_line_(Goal, Scope, Line) :-
    arg(1, Scope, Depth), names_in_scope_(Scope, Names), shown_text_(Goal, Names, Text),
    term_variables(Goal, Vars), include(system:'$fd_var', Vars, Constrained),
    ( length(Shown, 8), append(Shown, [_|_], Constrained) -> More = ['...'] ; Shown = Constrained, More = [] ),
    maplist(domain_text_(Names), Shown, Texts), append(Texts, More, Parts), atomic_list_concat(Parts, ', ', Domains),
    ( Parts == [] -> With = '' ; With = ' with ' ), format(string(Line), "(~d) ~w~w~w", [Depth, Text, With, Domains]).

domain_text_(Names, Var, Text) :- clpfd:fd_dom(Var, Domain), shown_text_(Var in Domain, Names, Text).

shown_text_(Term, Names, Text) :-
    format(string(Text), "~W",
           [Term, [quoted(true), spacing(next_argument), max_depth(10), variable_names(Names), module(system)]]).

ask_command_(Line, Scope, Command) :-
    format(user_error, "~w ? ", [Line]),
    (   '$read_key'(Key) -> true
    ;   read_line_to_string(user_input, Text), ( Text == end_of_file -> Key = n ; atom_string(Key, Text) )
    ),
    (   tracer_key_(Keys, Chosen, _), memberchk(Key, Keys)
    ->  format(user_error, "~w~n", [Chosen]),
        ( Chosen == goals -> show_ancestors_(Scope), ask_command_(Line, Scope, Command)
        ; Command = Chosen, obey_(Command) )
    ;   nl(user_error),
        forall(tracer_key_([First|_], Name, Purpose), format(user_error, "      ~w  ~w: ~w~n", [First, Name, Purpose])),
        ask_command_(Line, Scope, Command)
    ).

show_ancestors_(scope(_, Here, Above)) :-
    forall(limit(20, member(Goal-scope(Depth, Own, _), Above)),
           ( append(Own, Here, Names), goal_line_(Goal, scope(Depth, Names, []), Text),
             format(user_error, "      ~w~n", [Text]) )).

tracer_key_([c, ' ', '\n', ''], creep, 'the next port; also Enter or the space bar').
tracer_key_([s], skip, 'runs this call without showing what it calls').
tracer_key_([f], fail, 'has this call fail').
tracer_key_([r], retry, 'undoes the bindings of this call, and starts it again').
tracer_key_([g], goals, 'lists the calls that led here, the nearest first').
tracer_key_([l], leap, 'goes on to the next spy point').
tracer_key_([n], nodebug, 'goes on without the tracer').
tracer_key_([a], abort, 'back to the prompt, as Ctrl-C does').

obey_(leap) :- !, notrace, '$divert_calls'(false).
obey_(retry) :- !, throw('$retry').
obey_(nodebug) :- !, nodebug.
obey_(abort) :- !, notrace, abort.
obey_(_).

% The four-port tracer, which interprets the clauses of the program.

trace :- set_flag('$tracing', true), '$divert_calls'(true).

notrace :- set_flag('$tracing', false), '$divert_calls'(false).

tracing :- '$flag'('$tracing', true).

'$query'(Goal) :- ( tracing -> trace_opaque_(Goal, user, 1) ; Goal ).

% The machine sends calls here while it diverts them. It must not while the tracer runs.
'$trace_call'(Goal, Module) :-
    (   call_det_(system:trace_goal_(Goal, Module, 1), Last),
        ( Last == true -> !, resume_diverting_ ; ( resume_diverting_ ; '$divert_calls'(false), fail ) )
    ;   resume_diverting_, fail
    ).

resume_diverting_ :- ( tracing -> '$divert_calls'(true) ; true ).

trace_opaque_(Body, Module, Depth) :-
    trace_body_(Body, Module, Depth, Rest),
    ( Rest = cut(After) -> !, trace_opaque_(After, Module, Depth) ; true ).

% Runs a body up to its first cut, and gives the goals after that as cut(Goals).
trace_body_(Goal, _, _, _) :- var(Goal), !, instantiation_error(Goal).
trace_body_(true, _, _, done) :- !.
trace_body_(!, _, _, cut(true)) :- !.
trace_body_((A, B), Module, Depth, Rest) :- !,
    trace_body_(A, Module, Depth, RestA),
    ( RestA = cut(After) -> Rest = cut((After, B)) ; trace_body_(B, Module, Depth, Rest) ).
trace_body_((If -> Then ; Else), Module, Depth, Rest) :- !,
    (   trace_opaque_(If, Module, Depth)
    ->  trace_body_(Then, Module, Depth, Rest)
    ;   trace_body_(Else, Module, Depth, Rest)
    ).
trace_body_((If *-> Then ; Else), Module, Depth, Rest) :- !,
    (   trace_opaque_(If, Module, Depth) *-> trace_body_(Then, Module, Depth, Rest)
    ;   trace_body_(Else, Module, Depth, Rest)
    ).
trace_body_((A ; B), Module, Depth, Rest) :-
    !, ( trace_body_(A, Module, Depth, Rest) ; trace_body_(B, Module, Depth, Rest) ).
trace_body_((If -> Then), Module, Depth, Rest) :-
    !, once(trace_opaque_(If, Module, Depth)), trace_body_(Then, Module, Depth, Rest).
trace_body_((If *-> Then), Module, Depth, Rest) :-
    !, trace_opaque_(If, Module, Depth), trace_body_(Then, Module, Depth, Rest).
trace_body_(\+ Goal, Module, Depth, done) :- !, \+ trace_opaque_(Goal, Module, Depth).
trace_body_(call(Goal), Module, Depth, done) :- !, trace_opaque_(Goal, Module, Depth).
trace_body_(once(Goal), Module, Depth, done) :- !, once(trace_opaque_(Goal, Module, Depth)).
trace_body_(not(Goal), Module, Depth, done) :- !, \+ trace_opaque_(Goal, Module, Depth).
trace_body_(forall(A, B), Module, Depth, done) :-
    !, forall(trace_opaque_(A, Module, Depth), trace_opaque_(B, Module, Depth)).
trace_body_(findall(Template, Goal, List), Module, Depth, done) :-
    !, findall(Template, trace_opaque_(Goal, Module, Depth), List).
trace_body_(Module:Goal, _, Depth, Rest) :- !,
    trace_body_(Goal, Module, Depth, Inner),
    ( Inner = cut(After) -> Rest = cut(Module:After) ; Rest = done ).
trace_body_(trace, _, _, done) :- !, set_flag('$tracing', true).
trace_body_(Goal, Module, Depth, done) :- trace_goal_(Goal, Module, Depth).

trace_goal_(Goal, Module, _) :- ( \+ tracing ; Goal == notrace ; Goal == nodebug ), !, call(Module:Goal).
trace_goal_(Goal, Module, Depth) :-
    port_('Call', Goal, Depth, Command),
    (   '$choice_height'(Before),
        ( Command == skip -> call(Module:Goal) ; trace_clauses_(Goal, Module, Depth) ),
        '$choice_height'(After),
        port_('Exit', Goal, Depth, _),
        ( After == Before -> ! ; true )
    ;   port_('Fail', Goal, Depth, _), fail
    ).

trace_clauses_(Goal, Module, Depth) :-
    (   '$properties'(Module:Goal, Properties),
        \+ memberchk(built_in, Properties),
        \+ memberchk(tabled, Properties)
    ->  memberchk(implementation_module(Home), Properties),
        findall(Reference, clause(Module:Goal, _, Reference), References),
        Deeper is Depth + 1,
        redoable_(system:member(Reference, References), Goal, Depth),
        clause(Home:Goal, Body, Reference),
        trace_body_(Body, Home, Deeper, Rest),
        ( Rest = cut(After) -> !, trace_opaque_(After, Home, Deeper) ; true )
    ;   redoable_(Module:Goal, Goal, Depth)
    ).

% The Redo port shows the goal as it was called.
redoable_(Alternatives, Goal, Depth) :-
    copy_term_nat(Goal, AsCalled),
    call_det_(Alternatives, Last),
    ( Last == true -> true ; ( true ; port_('Redo', AsCalled, Depth, _), fail ) ).

port_(Port, Goal, Depth, Command) :-
    (   tracing
    ->  format(user_error, "   ~w: (~d) ~W",
               [Port, Depth, Goal, [quoted(true), spacing(next_argument), max_depth(10)]]),
        ( current_prolog_flag(tty_control, true) -> ask_command_(Command) ; nl(user_error) )
    ;   true
    ).

ask_command_(Command) :-
    write(user_error, ' ? '),
    read_line_to_string(user_input, Line),
    (   memberchk(Line, ["", "c"]) -> Command = creep
    ;   Line == "s" -> Command = skip
    ;   memberchk(Line, ["n", "l", end_of_file]) -> notrace
    ;   Line == "a" -> notrace, abort
    ;   write(user_error, 'Enter: creep, s: skip, n: stop tracing, a: abort'), ask_command_(Command)
    ).

% The four-port tracer, which interprets the clauses of the program.

trace :- set_flag('$tracing', true), '$divert_calls'(true).

notrace :- set_flag('$tracing', false), '$divert_calls'(false).

tracing :- '$flag'('$tracing', true).

'$query'(Goal) :- ( tracing -> interpret_(Goal, user, trace_goal_(1)) ; Goal ).

% The machine sends calls here while it diverts them. It must not while the tracer runs.
'$trace_call'(Goal, Module) :-
    (   call_det_(system:trace_goal_(1, Goal, Module), Last),
        ( Last == true -> !, resume_diverting_ ; ( resume_diverting_ ; '$divert_calls'(false), fail ) )
    ;   resume_diverting_, fail
    ).

resume_diverting_ :- ( tracing -> '$divert_calls'(true) ; true ).

trace_goal_(_, trace, _) :- !, set_flag('$tracing', true).
trace_goal_(_, Goal, Module) :- ( \+ tracing ; Goal == notrace ; Goal == nodebug ), !, call(Module:Goal).
trace_goal_(Depth, Goal, Module) :-
    port_('Call', Goal, Depth, Command),
    (   '$choice_height'(Before),
        ( Command == skip -> call(Module:Goal) ; trace_clauses_(Goal, Module, Depth) ),
        '$choice_height'(After),
        port_('Exit', Goal, Depth, _),
        ( After == Before -> ! ; true )
    ;   port_('Fail', Goal, Depth, _), fail
    ).

trace_clauses_(Goal, Module, Depth) :-
    (   own_clauses_(Goal, Module, Home, References)
    ->  Deeper is Depth + 1,
        redoable_(system:member(Reference, References), Goal, Depth),
        clause(Home:Goal, Body, Reference),
        until_cut_(Body, Home, trace_goal_(Deeper), Rest),
        ( Rest = cut(After) -> !, interpret_(After, Home, trace_goal_(Deeper)) ; true )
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

% Arithmetic functions that a program defines.
:- module(arithmetic, [arithmetic_function/1, arithmetic_expression_value/2]).

:- dynamic '$function'/2.

%!  arithmetic_function(:Indicator) is det.
%   In the clauses that follow, Name/Arity is a function, which the predicate with one more argument computes.
:- meta_predicate arithmetic_function(:).
arithmetic_function(Qualified) :-
    strip_module(Qualified, Module, Indicator), pi_head(Indicator, Head),
    ( '$function'(Head, Module) -> true ; assertz('$function'(Head, Module)) ),
    '$add_goal_expander'(arithmetic:expand_).

expand_(_, Goal0, Goal) :-
    Goal0 =.. [Name, Left0, Right0], memberchk(Name, [is, <, >, =<, >=, =:=, =\=]),
    ( Name == (is) -> Left = Left0, Calls = Later ; calls_(Left0, Left, Calls, Later) ),
    calls_(Right0, Right, Later, [Plain]), Calls = [_, _|_],
    Plain =.. [Name, Left, Right], comma_list(Goal, Calls).

% An expression with a variable for each of the program's functions, and the goals that compute those.
calls_(Term, Plain, Calls, Tail) :-
    (   ( \+ callable(Term) ; is_list(Term) ) -> Plain = Term, Calls = Tail
    ;   Term =.. [Name|Args0], foldl(calls_, Args0, Args, Calls, Later),
        (   '$function'(Term, Module)
        ->  foldl(evaluated_, Args, Values, Later, [Module:Call|Tail]), append(Values, [Plain], All),
            Call =.. [Name|All]
        ;   Plain =.. [Name|Args], Later = Tail
        )
    ).

% A variable is passed on as it is, so a function may take what is no number.
evaluated_(Term, Value, Goals, Tail) :-
    ( callable(Term), \+ is_list(Term) -> Goals = [Value is Term|Tail] ; Value = Term, Goals = Tail ).

%!  arithmetic_expression_value(+Expression, -Value) is det.
%   Like is/2, for an expression with the program's functions that is only known when it runs.
arithmetic_expression_value(Expression, Value) :-
    must_be(acyclic, Expression), calls_(Expression, Plain, Calls, []), maplist(call, Calls), Value is Plain.

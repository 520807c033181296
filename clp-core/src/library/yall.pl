% Lambda expressions: `Free/[X, Y]>>Goal`.
:- module(yall, [
    (>>)/2, (>>)/3, (>>)/4, (>>)/5, (>>)/6, (>>)/7, (>>)/8, (>>)/9, (/)/2, (/)/3, (/)/4, (/)/5, (/)/6, (/)/7,
    (/)/8, (/)/9, is_lambda/1, lambda_calls/2, lambda_calls/3
]).

%!  '>>'(+Params, :Body) is nondet.
%!  '>>'(+Params, :Body, ?A) is nondet.
%!  '>>'(+Params, :Body, ?A, ?B) is nondet.
%!  '>>'(+Params, :Body, ?A, ?B, ?C) is nondet.
%!  '>>'(+Params, :Body, ?A, ?B, ?C, ?D) is nondet.
%!  '>>'(+Params, :Body, ?A, ?B, ?C, ?D, ?E) is nondet.
%!  '>>'(+Params, :Body, ?A, ?B, ?C, ?D, ?E, ?F) is nondet.
%!  '>>'(+Params, :Body, ?A, ?B, ?C, ?D, ?E, ?F, ?G) is nondet.
%   Calls a copy of Body with the arguments bound to Params.
:- meta_predicate '>>'(?, 0), '>>'(?, :, ?), '>>'(?, :, ?, ?), '>>'(?, :, ?, ?, ?), '>>'(?, :, ?, ?, ?, ?),
    '>>'(?, :, ?, ?, ?, ?, ?), '>>'(?, :, ?, ?, ?, ?, ?, ?), '>>'(?, :, ?, ?, ?, ?, ?, ?, ?).
'>>'(Params, Body) :- lambda_(Params, Body, []).
'>>'(Params, Body, A) :- lambda_(Params, Body, [A]).
'>>'(Params, Body, A, B) :- lambda_(Params, Body, [A, B]).
'>>'(Params, Body, A, B, C) :- lambda_(Params, Body, [A, B, C]).
'>>'(Params, Body, A, B, C, D) :- lambda_(Params, Body, [A, B, C, D]).
'>>'(Params, Body, A, B, C, D, E) :- lambda_(Params, Body, [A, B, C, D, E]).
'>>'(Params, Body, A, B, C, D, E, F) :- lambda_(Params, Body, [A, B, C, D, E, F]).
'>>'(Params, Body, A, B, C, D, E, F, G) :- lambda_(Params, Body, [A, B, C, D, E, F, G]).

% Each call works on a copy, in which the variables before the slash stay shared.
lambda_(Params, Body, Args) :-
    ( var(Params) -> instantiation_error(Params) ; true ),
    copy_lambda_(Params, Body, Fresh, Goal),
    bind_parameters_(Fresh, Args, Goal).

copy_lambda_(Free/Params, Body, Fresh, Goal) :- !, copy_term_nat(Free/Params-Body, Free/Fresh-Goal).
copy_lambda_(Params, Body, Fresh, Goal) :- copy_term_nat(Params-Body, Fresh-Goal).

bind_parameters_([], Extra, Goal) :- !, ( Extra == [] -> Goal ; apply(Goal, Extra) ).
bind_parameters_([Param|Params], [Arg|Args], Goal) :- !, Param = Arg, bind_parameters_(Params, Args, Goal).
bind_parameters_(Params, _, Goal) :- must_be(list, Params), domain_error(lambda_parameters, Params>>Goal).

%!  '/'(+Free, :Body) is nondet.
%!  '/'(+Free, :Body, ?A) is nondet.
%!  '/'(+Free, :Body, ?A, ?B) is nondet.
%!  '/'(+Free, :Body, ?A, ?B, ?C) is nondet.
%!  '/'(+Free, :Body, ?A, ?B, ?C, ?D) is nondet.
%!  '/'(+Free, :Body, ?A, ?B, ?C, ?D, ?E) is nondet.
%!  '/'(+Free, :Body, ?A, ?B, ?C, ?D, ?E, ?F) is nondet.
%!  '/'(+Free, :Body, ?A, ?B, ?C, ?D, ?E, ?F, ?G) is nondet.
%   Calls a copy of Body that shares the variables of Free.
:- meta_predicate '/'(?, 0), '/'(?, 1, ?), '/'(?, 2, ?, ?), '/'(?, 3, ?, ?, ?), '/'(?, 4, ?, ?, ?, ?),
    '/'(?, 5, ?, ?, ?, ?, ?), '/'(?, 6, ?, ?, ?, ?, ?, ?), '/'(?, 7, ?, ?, ?, ?, ?, ?, ?).
'/'(Free, Body) :- lambda_(Free/[], Body, []).
'/'(Free, Body, A) :- lambda_(Free/[], Body, [A]).
'/'(Free, Body, A, B) :- lambda_(Free/[], Body, [A, B]).
'/'(Free, Body, A, B, C) :- lambda_(Free/[], Body, [A, B, C]).
'/'(Free, Body, A, B, C, D) :- lambda_(Free/[], Body, [A, B, C, D]).
'/'(Free, Body, A, B, C, D, E) :- lambda_(Free/[], Body, [A, B, C, D, E]).
'/'(Free, Body, A, B, C, D, E, F) :- lambda_(Free/[], Body, [A, B, C, D, E, F]).
'/'(Free, Body, A, B, C, D, E, F, G) :- lambda_(Free/[], Body, [A, B, C, D, E, F, G]).

%!  is_lambda(@Term) is semidet.
%   Term is a lambda expression with a list of parameters.
is_lambda(Term) :- nonvar(Term), Term = (Params>>Body), callable(Body), parameters_(Params, _).

parameters_(Params, List) :- nonvar(Params), ( Params = _/List -> true ; List = Params ), is_list(List).

%!  lambda_calls(+Lambda, -Goal) is det.
%!  lambda_calls(+Lambda, +Args, -Goal) is det.
%   Goal is what the lambda calls, given a list of arguments or their number.
lambda_calls(Call, Goal) :-
    Call =.. [Name, Params, Body|Args], Lambda =.. [Name, Params, Body], lambda_calls(Lambda, Args, Goal).
lambda_calls(Lambda, Given, Goal) :-
    ( integer(Given) -> length(Args, Given) ; Args = Given ),
    (   Lambda = (Params>>Body)
    ->  parameters_(Params, List), same_length(List, Taken), append(Taken, Extra, Args)
    ;   Lambda = _/Body, Extra = Args
    ),
    extend_goal(Body, Extra, Goal).

% Measuring goals.
:- module(statistics, [time/1, statistics/0, statistics/1, call_time/2, call_time/3]).

%!  time(:Goal) is nondet.
%   Calls Goal, and prints the inferences and the time for each solution.
:- meta_predicate time(0).
time(Goal) :-
    '$statistics'(Start),
    Clock = clock(Start),
    (   catch(call_det_(Goal, Last), Ball, ( report_time_(Clock), throw(Ball) )),
        report_time_(Clock),
        ( Last == true -> ! ; ( true ; '$statistics'(Again), nb_setarg(1, Clock, Again), fail ) )
    ;   report_time_(Clock), fail
    ).

report_time_(clock(s(Cpu0, Wall0, Inferences0, _, _, _))) :-
    '$statistics'(s(Cpu, Wall, Inferences, _, _, _)),
    format(user_error, "% ~D inferences, ~3f CPU in ~3f seconds~n",
           [Inferences - Inferences0, Cpu - Cpu0, Wall - Wall0]).

%!  statistics is det.
%!  statistics(-Counts) is det.
%   Prints the time, the inferences and the memory so far, or gives them as a dict.
statistics :-
    '$statistics'(s(Cpu, _, Inferences, Bytes, Collections, _)),
    format(user_error, "% ~3f seconds of CPU time, ~D inferences, ~D bytes in use, ~D garbage collections~n",
           [Cpu, Inferences, Bytes, Collections]).
statistics(Counts) :-
    '$statistics'(s(Cpu, _, Inferences, Bytes, _, _)),
    dict_pairs(Counts, core, [cpu-Cpu, inferences-Inferences, stack-Bytes]).

%!  call_time(:Goal, -Time) is nondet.
%!  call_time(:Goal, -Time, -Result) is nondet.
%   Time is a dict with the `wall` and `cpu` seconds and the `inferences` of Goal.
:- meta_predicate call_time(0, -), call_time(0, -, -).
call_time(Goal, Time) :- call_time(Goal, Time, true).
call_time(Goal, Time, Result) :-
    '$statistics'(s(Cpu0, Wall0, Inferences0, _, _, _)),
    ( Goal *-> Result = true ; Result = false ),
    '$statistics'(s(Cpu1, Wall1, Inferences1, _, _, _)),
    Cpu is Cpu1 - Cpu0, Wall is Wall1 - Wall0, Inferences is Inferences1 - Inferences0,
    dict_pairs(Time, time, [cpu-Cpu, inferences-Inferences, wall-Wall]).

% Time limits and alarms.
:- module(time, [
    call_with_time_limit/2, alarm/3, alarm/4, alarm_at/3, alarm_at/4, remove_alarm/1, install_alarm/1,
    install_alarm/2, uninstall_alarm/1, current_alarm/4
]).

%!  call_with_time_limit(+Seconds, :Goal) is semidet.
%   Calls Goal once, and throws `time_limit_exceeded` if it takes longer.
:- meta_predicate call_with_time_limit(+, 0).
call_with_time_limit(Seconds, Goal) :-
    (   Seconds > 0
    ->  setup_call_cleanup('$push_deadline'(Seconds), once_(Goal), '$pop_deadline')
    ;   throw(time_limit_exceeded)
    ).

once_(Goal) :- Goal, !.

%!  alarm(+Seconds, :Goal, -Id) is det.
%!  alarm(+Seconds, :Goal, -Id, +Options) is det.
%   Has Goal called between two calls once the time has passed; see alarm_at/4.
:- meta_predicate alarm(+, 0, -), alarm(+, 0, -, +).
alarm(Seconds, Goal, Id) :- alarm(Seconds, Goal, Id, []).
alarm(Seconds, Goal, Id, Options) :- get_time(Now), At is Now + Seconds, alarm_at(At, Goal, Id, Options).

%!  alarm_at(+Time, :Goal, -Id) is det.
%!  alarm_at(+Time, :Goal, -Id, +Options) is det.
%   Has Goal called at a time. The options are `remove(Bool)` and `install(Bool)`.
:- meta_predicate alarm_at(+, 0, -), alarm_at(+, 0, -, +).
alarm_at(Time, Goal, Id) :- alarm_at(Time, Goal, Id, []).
alarm_at(Time, Goal, '$alarm'(Number), Options) :-
    must_be(number, Time), flag('$alarms', Number, Number + 1), option(remove(Remove), Options, false),
    ( option(install(false), Options) -> Status = inactive ; Status = scheduled ),
    assertz('$pending_alarm'(Number, Time, Goal, Remove, Status)), set_clock_.

:- dynamic '$pending_alarm'/5.

%!  remove_alarm(+Id) is det.
%   Forgets an alarm.
remove_alarm('$alarm'(Number)) :- retractall('$pending_alarm'(Number, _, _, _, _)), set_clock_.

%!  install_alarm(+Id) is det.
%!  install_alarm(+Id, +Seconds) is det.
%   Schedules an alarm, for its own time or for a new one.
install_alarm('$alarm'(Number)) :- change_alarm_(Number, _, scheduled).
install_alarm('$alarm'(Number), Seconds) :-
    get_time(Now), At is Now + Seconds, change_alarm_(Number, At, scheduled).

%!  uninstall_alarm(+Id) is det.
%   Keeps an alarm from going off, without forgetting it.
uninstall_alarm('$alarm'(Number)) :- change_alarm_(Number, _, inactive).

%!  current_alarm(?Time, ?Goal, ?Id, ?Status) is nondet.
%   An alarm is `scheduled`, `inactive` or `done`.
current_alarm(Time, Goal, '$alarm'(Number), Status) :- '$pending_alarm'(Number, Time, Goal, _, Status).

change_alarm_(Number, Time, Status) :-
    (   retract('$pending_alarm'(Number, Old, Goal, Remove, _))
    ->  ignore(Time = Old)
    ;   existence_error(alarm, Number)
    ),
    assertz('$pending_alarm'(Number, Time, Goal, Remove, Status)), set_clock_.

next_alarm_(Time, Number) :-
    aggregate_all(min(At, N), '$pending_alarm'(N, At, _, _, scheduled), min(Time, Number)).

set_clock_ :-
    ( next_alarm_(Time, _) -> get_time(Now), Delay is Time - Now ; Delay = inf ), '$set_alarm'(Delay).

% The machine calls this when the time that it was given has passed.
'$ring_alarm' :-
    next_alarm_(_, Number), '$pending_alarm'(Number, _, Goal, Remove, _), !,
    ( Remove == true -> remove_alarm('$alarm'(Number)) ; change_alarm_(Number, _, done) ),
    ignore(Goal).

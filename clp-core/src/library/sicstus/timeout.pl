% SICStus Prolog's library(timeout).
:- module(sicstus_timeout, [time_out/3]).

%!  time_out(:Goal, +Milliseconds, -Result) is nondet.
%   Calls Goal, with so much time for each solution. Result is `success`, or `time_out` once the time is up.
:- meta_predicate time_out(0, +, -).
time_out(Goal, Milliseconds, Result) :-
    must_be(positive_integer, Milliseconds), Seconds is Milliseconds / 1000, get_time(Start),
    Began = began(Start),
    catch(timed_(Goal, Seconds, Began), Ball, true),
    (   var(Ball) -> Result = success
    ;   '$pop_deadline', get_time(Now), arg(1, Began, Since),
        % An earlier limit belongs to a goal further out.
        ( Ball == time_limit_exceeded, Now - Since >= Seconds * 0.999 -> Result = time_out ; throw(Ball) )
    ).

timed_(Goal, Seconds, Began) :-
    ( '$push_deadline'(Seconds) ; '$pop_deadline', fail ),
    call_det_(Goal, Last), '$pop_deadline',
    (   Last == true
    ->  !
    ;   ( true ; get_time(Now), nb_setarg(1, Began, Now), '$push_deadline'(Seconds), fail )
    ).

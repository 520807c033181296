% Goals that could run at the same time. Here they run one after another.
:- module(thread, [
    concurrent/3, concurrent_maplist/2, concurrent_maplist/3, concurrent_maplist/4, concurrent_forall/2,
    concurrent_forall/3, concurrent_and/2, concurrent_and/3, first_solution/3, call_in_thread/2
]).

%!  concurrent(+Threads, :Goals, +Options) is semidet.
%   Calls each goal of a list once.
:- meta_predicate concurrent(+, :, +).
concurrent(Threads, Qualified, _) :-
    must_be(positive_integer, Threads), strip_module(Qualified, Module, Goals), must_be(list, Goals),
    maplist(once_in_(Module), Goals).

once_in_(Module, Goal) :- once(Module:Goal).

%!  concurrent_maplist(:Goal, +As) is semidet.
%!  concurrent_maplist(:Goal, +As, ?Bs) is semidet.
%!  concurrent_maplist(:Goal, +As, ?Bs, ?Cs) is semidet.
%   Like maplist/2 to maplist/4, with one solution for each position.
:- meta_predicate concurrent_maplist(1, +), concurrent_maplist(2, +, ?), concurrent_maplist(3, +, ?, ?).
concurrent_maplist(Goal, As) :- maplist(first_(Goal), As).
concurrent_maplist(Goal, As, Bs) :- maplist(first_(Goal), As, Bs).
concurrent_maplist(Goal, As, Bs, Cs) :- maplist(first_(Goal), As, Bs, Cs).

first_(Goal, A) :- call(Goal, A), !.
first_(Goal, A, B) :- call(Goal, A, B), !.
first_(Goal, A, B, C) :- call(Goal, A, B, C), !.

%!  concurrent_forall(:Generator, :Test) is semidet.
%!  concurrent_forall(:Generator, :Test, +Options) is semidet.
%   Like forall/2.
:- meta_predicate concurrent_forall(0, 0), concurrent_forall(0, 0, +).
concurrent_forall(Generator, Test) :- forall(Generator, Test).
concurrent_forall(Generator, Test, _) :- forall(Generator, Test).

%!  concurrent_and(:Generator, :Test) is nondet.
%!  concurrent_and(:Generator, :Test, +Options) is nondet.
%   Like the conjunction of the two goals.
:- meta_predicate concurrent_and(0, 0), concurrent_and(0, 0, +).
concurrent_and(Generator, Test) :- Generator, Test.
concurrent_and(Generator, Test, _) :- Generator, Test.

%!  first_solution(-Result, :Goals, +Options) is semidet.
%   Result is as the first goal to end leaves it. The goals take ever longer turns, each from its start. The
%   options are `on_fail(continue)` and `on_error(continue)`.
:- meta_predicate first_solution(-, :, +).
first_solution(Result, Qualified, Options) :-
    strip_module(Qualified, Module, Goals), must_be(list, Goals),
    race_(Goals, [], 100000, Module, Options, Result).

race_([], Waiting, Limit, Module, Options, Result) :-
    Waiting \== [], reverse(Waiting, Goals), Longer is Limit * 4,
    race_(Goals, [], Longer, Module, Options, Result).
race_([Goal|Goals], Waiting, Limit, Module, Options, Result) :-
    copy_term(Result-Goal, Found-Own),
    (   catch(call_with_inference_limit(Module:Own, Limit, Outcome), Ball,
              ( option(on_error(continue), Options) -> Outcome = error ; throw(Ball) ))
    ->  (   Outcome == inference_limit_exceeded
        -> race_(Goals, [Goal|Waiting], Limit, Module, Options, Result)
        ;   Outcome == error -> race_(Goals, Waiting, Limit, Module, Options, Result)
        ;   Result = Found
        )
    ;   option(on_fail(continue), Options), race_(Goals, Waiting, Limit, Module, Options, Result)
    ).

%!  call_in_thread(+Thread, :Goal) is semidet.
%   Calls Goal once in the thread `main`, which is the only one.
:- meta_predicate call_in_thread(+, 0).
call_in_thread(Thread, Goal) :- ( Thread == main -> once(Goal) ; existence_error(thread, Thread) ).

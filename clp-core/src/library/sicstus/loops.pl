% SICStus Prolog's `do` loops.

%!  do(+Iterators, :Body) is nondet.
%   Runs Body once for each step of the iterators: foreach/2, foreacharg/2,3, for/3,4, count/3, fromto/4 and
%   param/N. Its other variables are local to a step.
:- meta_predicate do(?, 0).
do(Iterators, Body) :-
    loop_(Iterators, loop(Setup, Args, Last, Step, Before, Next)), call(Setup),
    copy_term_nat(Last-step(Step, (Before, Body), Next), Template), run_loop_(Args, Template).

run_loop_(Args, Last-Step) :-
    (   copy_term_nat(Last, Args) -> true
    ;   copy_term_nat(Step, step(Args, Body, Next)), call(Body), run_loop_(Next, Last-Step)
    ).

% In a clause, a loop becomes a predicate of its own.
expand_loop_(Module, Loop, (Setup, Call)) :-
    Loop = do(Iterators, Body0), predicate_property(Module:Loop, built_in),
    catch(loop_(Iterators, loop(Setup, Args, Last, Step, Before, Next)), error(instantiation_error, _), fail),
    gensym('do loop ', Name),
    maplist(loop_goal_(Name), [Args, Last, Step, Next], [Call, LastHead, StepHead, Again]),
    expand_body_(Module, [], Body0, Body),
    '$add_clause'(Module:(LastHead :- !)), '$add_clause'(Module:(StepHead :- Before, Body, Again)).

loop_goal_(Name, Args, Goal) :- Goal =.. [Name|Args].

% The translation is Schimpf's, from "Logical Loops" (2002). A loop runs Setup, and calls a predicate with
% Args. That stops at arguments which unify with Last; else they unify with Step, and Before, the body and
% the call with Next follow.
loop_(Iterators, Loop) :-
    must_be(nonvar, Iterators),
    (   Iterators = (First, Rest)
    ->  loop_(First, loop(SetupA, ArgsA, LastA, StepA, BeforeA, NextA)),
        loop_(Rest, loop(SetupB, ArgsB, LastB, StepB, BeforeB, NextB)),
        mkconj(SetupA, SetupB, Setup), mkconj(BeforeA, BeforeB, Before),
        maplist(append, [ArgsA, LastA, StepA, NextA], [ArgsB, LastB, StepB, NextB], [Args, Last, Step, Next]),
        Loop = loop(Setup, Args, Last, Step, Before, Next)
    ;   iterator_(Iterators, Loop) -> true
    ;   domain_error(loop_iterator, Iterators)
    ).

iterator_(foreach(Item, List), loop(true, [List], [[]], [[Item|Rest]], true, [Rest])).
iterator_(fromto(First, In, Out, Last), Loop) :-
    (   ground(Last) -> Loop = loop(true, [First], [Last], [In], true, [Out])
    ;   Loop = loop(true, [First, Last], [End, End], [In, Kept], true, [Out, Kept])
    ).
iterator_(foreacharg(Arg, Term), Loop) :- iterator_(foreacharg(Arg, Term, _), Loop).
iterator_(foreacharg(Arg, Term, Index),
          loop(( functor(Term, _, Arity), Stop is Arity + 1 ), [Term, 1, Stop], [_, End, End],
               [Own, Index, Kept],
               ( Next is Index + 1, arg(Index, Own, Arg) ), [Own, Next, Kept])).
iterator_(for(Index, Low, High),
          loop(( From is Low, Stop is max(From, High + 1) ), [From, Stop], [End, End], [Index, Kept],
               Next is Index + 1, [Next, Kept])).
iterator_(for(Index, Low, High, Increment),
          loop(( From is Low, By is Increment, Stop is From + By * max(0, (High - From) div By + 1) ),
               [From, Stop, By],
               [End, End, _], [Index, Kept, Same], Next is Index + Same, [Next, Kept, Same])).
iterator_(count(Index, Low, High),
          loop(From is Low - 1, [From, High], [End, End], [Previous, Kept], Index is Previous + 1,
               [Index, Kept])).
iterator_(Param, loop(true, Vars, Vars, Vars, true, Vars)) :-
    Param =.. [param|Given], term_variables(Given, Vars).

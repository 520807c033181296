% library(plunit). A unit is a module, and its tests are the clauses of test/1 and test/2 there.

:- dynamic '$test_unit'/4.

begin_tests(Unit) :- begin_tests(Unit, []).
begin_tests(Unit, Options) :-
    atom_concat(plunit_, Unit, Module), '$loading'(_, _, Outer),
    retractall('$test_unit'(Unit, _, _, _)), assertz('$test_unit'(Unit, Module, Outer, Options)),
    '$inherit'(Module, Outer), '$set_source_module'(Module), discontiguous(Module:[test/1, test/2]).

end_tests(Unit) :-
    ( '$test_unit'(Unit, _, Outer, _) -> '$set_source_module'(Outer) ; existence_error(unit_test, Unit) ).

run_tests :- findall(Unit, '$test_unit'(Unit, _, _, _), Units), run_tests(Units).
run_tests(Specs) :-
    flatten([Specs], List),
    findall(Outcome, ( member(Spec, List), unit_outcome_(Spec, Outcome) ), Outcomes),
    msort(Outcomes, Sorted), clumped(Sorted, Counts),
    forall(member(Kind-Count, Counts), format(user_error, "% tests ~w: ~d~n", [Kind, Count])),
    \+ memberchk(failed, Outcomes).

unit_outcome_(Spec, Outcome) :-
    ( Spec = Unit:Name -> true ; Unit = Spec ),
    ( '$test_unit'(Unit, Module, _, Options) -> true ; existence_error(unit_test, Unit) ),
    findall(Line-Test, unit_test_(Module, Name, Line, Test), Found), keysort(Found, Tests),
    with_fixture_(Module, Options,
                  findall(Each, ( member(_-Test, Tests), test_outcome_(Module, Options, Test, Each) ), All)),
    member(Outcome, All).

unit_test_(Module, Name, Line, test(Name, Options, Body, File:Line)) :-
    ( Head = test(Name), Given = [] ; Head = test(Name, Given) ),
    clause(Module:Head, Body, Reference), '$clause_source'(Reference, _, source(File, Line, _)),
    ( is_list(Given) -> Options = Given ; Options = [Given] ).

with_fixture_(Module, Options, Goal) :-
    option(setup(Setup), Options, true), option(cleanup(Cleanup), Options, true),
    setup_call_cleanup(Module:Setup, once(system:Goal), Module:Cleanup).

test_outcome_(Module, UnitOptions, test(Name, Options, Body, Place), Outcome) :-
    append(Options, UnitOptions, All),
    (   memberchk(blocked(_), All) -> Outcome = blocked
    ;   forall(member(condition(Condition), All), Module:Condition),
        ( memberchk(forall(Generator), Options) -> Module:Generator ; true ),
        (   catch(with_fixture_(Module, Options, test_verdict_(Module, Options, Body, Found)), Ball,
                  thrown_verdict_(Options, Ball, Found))
        ->  Verdict = Found
        ;   Verdict = "its setup failed"
        ),
        (   Verdict == passed -> Outcome = passed
        ;   Outcome = failed, format(user_error, "error: ~w: test ~q: ~w~n", [Place, Name, Verdict])
        )
    ).

thrown_verdict_(Options, Ball, Verdict) :-
    (   expected_ball_(Options, Expected), subsumes_term(Expected, Ball)
    ->  Verdict = passed
    ;   '$describe'(Ball, Verdict)
    ).

expected_ball_(Options, Ball) :-
    (   memberchk(throws(Ball), Options) -> true
    ;   memberchk(error(Formal), Options) -> Ball = error(Formal, _)
    ;   Ball = error(_, _), memberchk(Ball, Options)
    ).

% The verdict is `passed`, or says what went wrong.
test_verdict_(Module, Options, Body, Verdict) :-
    (   member(Option, Options), Option =.. [Kind, Comparison], memberchk(Kind, [all, set])
    ->  Comparison =.. [Name, Template, Listed], findall(Template, Module:Body, Answers),
        ( Kind == set -> sort(Answers, Found), sort(Listed, Expected) ; Found = Answers, Expected = Listed ),
        Check =.. [Name, Found, Expected], checked_(Module, [Check], Verdict)
    ;   ( memberchk(fail, Options) ; memberchk(false, Options) )
    ->  ( Module:Body -> Verdict = "it should have failed" ; Verdict = passed )
    ;   Module:Body
    ->  (   expected_ball_(Options, _) -> Verdict = "it should have raised an exception"
        ;   convlist(option_check_, Options, Checks), checked_(Module, Checks, Verdict)
        )
    ;   Verdict = "it failed"
    ).

option_check_(true(Check), Check).
option_check_(Check, Check) :- functor(Check, Name, 2), memberchk(Name, [=, ==, =:=, =@=]).

checked_(Module, Checks, Verdict) :-
    (   member(Check, Checks), \+ Module:Check
    ->  format(string(Verdict), "wrong answer: ~q does not hold", [Check])
    ;   Verdict = passed
    ).

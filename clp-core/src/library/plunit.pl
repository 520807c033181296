% Unit tests. A unit is a module, and its tests are the clauses of test/1 and test/2 there.
:- module(plunit, [
    begin_tests/1, begin_tests/2, end_tests/1, run_tests/0, run_tests/1, set_test_options/1,
    load_test_files/1, running_tests/0, current_test_unit/2, current_test/5, test_report/1
]).

:- dynamic '$test_unit'/4.

%!  begin_tests(+Unit) is det.
%!  begin_tests(+Unit, +Options) is det.
%   Starts a unit, whose options are `blocked`, `condition`, `setup`, `cleanup`, `sto` and `occurs_check`.
begin_tests(Unit) :- begin_tests(Unit, []).
begin_tests(Unit, Options) :-
    atom_concat(plunit_, Unit, Module), '$loading'(_, _, Outer),
    retractall('$test_unit'(Unit, _, _, _)), assertz('$test_unit'(Unit, Module, Outer, Options)),
    set_module(Module:base(Outer)), '$set_source_module'(Module), discontiguous(Module:[test/1, test/2]).

%!  end_tests(+Unit) is det.
%   Ends a unit.
end_tests(Unit) :-
    ( '$test_unit'(Unit, _, Outer, _) -> '$set_source_module'(Outer) ; existence_error(unit_test, Unit) ).

%!  run_tests is semidet.
%!  run_tests(+Specs) is semidet.
%   Runs all units, or those given as Unit or Unit:Test, and fails if a test does.
run_tests :- findall(Unit, '$test_unit'(Unit, _, _, _), Units), run_tests(Units).
run_tests(Specs) :-
    flatten([Specs], List), retractall('$test_result'(_, _)),
    findall(Outcome, ( member(Spec, List), unit_outcome_(Spec, Outcome) ), Outcomes),
    msort(Outcomes, Sorted), clumped(Sorted, Counts),
    forall(( \+ '$test_option'(silent(true)), member(Kind-Count, Counts) ),
           format(user_error, "% tests ~w: ~d~n", [Kind, Count])),
    \+ memberchk(failed, Outcomes).

unit_test_(Module, Name, Line, test(Name, Options, Body, File:Line)) :-
    ( Head = test(Name), Given = [] ; Head = test(Name, Given) ),
    clause(Module:Head, Body, Reference), '$clause_source'(Reference, _, source(File, Line, _)),
    ( is_list(Given) -> Options = Given ; Options = [Given] ).

with_fixture_(Module, Options, Goal) :-
    option(setup(Setup), Options, true), option(cleanup(Cleanup), Options, true),
    setup_call_cleanup(Module:Setup, once(plunit:Goal), Module:Cleanup).

thrown_verdict_(Options, Ball, Verdict) :-
    (   expected_ball_(Options, Expected), subsumes_term(Expected, Ball)
    ->  Verdict = passed
    ;   '$describe'(Ball, Verdict)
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

checked_(Module, Checks, Verdict) :-
    (   member(Check, Checks), \+ Module:Check
    ->  format(string(Verdict), "wrong answer: ~q does not hold", [Check])
    ;   Verdict = passed
    ).

unit_outcome_(Spec, Outcome) :-
    ( Spec = Unit:Names -> true ; Unit = Spec ),
    ( '$test_unit'(Unit, Module, _, Options) -> true ; existence_error(unit_test, Unit) ),
    findall(Line-Test,
            ( flatten([Names], Wanted), member(Name, Wanted), unit_test_(Module, Name, Line, Test) ), Found),
    keysort(Found, Tests),
    Run = findall(Each, ( member(_-Test, Tests), test_outcome_(Module, Options, Test, Each) ), All),
    (   memberchk(blocked(_), Options) -> findall(blocked, member(_, Tests), All)
    ;   conditions_hold_(Module, Options) -> with_fixture_(Module, Options, Run)
    ),
    member(Outcome, All).

conditions_hold_(Module, Options) :- forall(member(condition(Condition), Options), Module:Condition).

test_outcome_(Module, UnitOptions, test(Name, Options, Body, Place), Outcome) :-
    append(Options, UnitOptions, All),
    (   memberchk(blocked(_), Options) -> Outcome = blocked
    ;   conditions_hold_(Module, Options),
        ( memberchk(forall(Generator), Options) -> Module:Generator ; true ),
        (   catch(running_(Name-Place, All,
                           with_fixture_(Module, Options, test_verdict_(Module, Options, Body, Found))),
                  Ball, thrown_verdict_(Options, Ball, Found))
        ->  Verdict = Found
        ;   Verdict = "its setup failed"
        ),
        (   memberchk(fixme(Reason), Options)
        ->  Outcome = fixme, assertz('$test_result'(fixme, fixme(Place, Name, Reason, Verdict)))
        ;   Verdict == passed -> Outcome = passed
        ;   Outcome = failed, format(user_error, "error: ~w: test ~q: ~w~n", [Place, Name, Verdict])
        )
    ).

% Runs a test under the time limit and the kind of unification that its options ask for.
running_(Test, Options, Goal) :-
    current_prolog_flag(occurs_check, Before),
    (   memberchk(occurs_check(Check), Options) -> true
    ;   memberchk(sto(finite_trees), Options) -> Check = true
    ;   Check = Before
    ),
    (   ( memberchk(timeout(Seconds), Options) ; '$test_option'(timeout(Seconds)) ), Seconds > 0
    ->  Timed = call_with_time_limit(Seconds, plunit:Goal)
    ;   Timed = Goal
    ),
    setup_call_cleanup(( assertz('$test_result'(running, Test)), set_prolog_flag(occurs_check, Check) ),
                       once(plunit:Timed),
                       ( retractall('$test_result'(running, _)), set_prolog_flag(occurs_check, Before) )).

expected_ball_(Options, Ball) :-
    (   ( memberchk(throws(Ball), Options) ; memberchk(exception(Ball), Options) ) -> true
    ;   memberchk(error(Formal), Options) -> Ball = error(Formal, _)
    ;   Ball = error(_, _), memberchk(Ball, Options)
    ).

option_check_(true(Check), Check).
option_check_(Check, Check) :- functor(Check, Name, 2), memberchk(Name, [=, ==, =:=, =@=]).

:- dynamic '$test_result'/2.

:- dynamic '$test_option'/1.

%!  set_test_options(+Options) is det.
%   Sets `silent(Bool)` and `timeout(Seconds)` for the runs that follow.
set_test_options(Options) :-
    '$refuse_options'(Options, [load(never), run(make), run(make(_)), sto(true), cleanup(true)]),
    retractall('$test_option'(_)), forall(member(Option, Options), assertz('$test_option'(Option))).

%!  load_test_files(+Options) is det.
%   Loads the `.plt` file beside each loaded file that has one.
load_test_files(Options) :-
    must_be(list, Options),
    forall(( source_file(File), file_name_extension(Base, _, File), file_name_extension(Base, plt, Tests),
             exists_file(Tests) ),
           ensure_loaded(user:Tests)).

%!  running_tests is det.
%   Prints the test that is running.
running_tests :-
    forall('$test_result'(running, Name-Place), format(user_error, "% running ~q at ~w~n", [Name, Place])).

%!  current_test_unit(?Unit, ?Options) is nondet.
%   Unit is loaded, with these options.
current_test_unit(Unit, Options) :- '$test_unit'(Unit, _, _, Options).

%!  current_test(?Unit, ?Name, ?Line, ?Body, ?Options) is nondet.
%   Unit has this test.
current_test(Unit, Name, Line, Module:Body, Options) :-
    '$test_unit'(Unit, Module, _, _), unit_test_(Module, Name, Line, test(_, Options, Body, _)).

%!  test_report(+What) is det.
%   With `fixme`, prints how each test with that option fared in the last run.
test_report(What) :-
    must_be(oneof([fixme]), What),
    forall('$test_result'(fixme, fixme(Place, Name, Reason, Verdict)),
           format(user_error, "% ~w: test ~q (~w): ~w~n", [Place, Name, Reason, Verdict])).

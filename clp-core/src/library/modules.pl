% Modules that last for one goal.
:- module(modules, [in_temporary_module/3, current_temporary_module/1]).

:- dynamic '$temporary_module'/1.

%!  in_temporary_module(?Module, :Setup, :Goal) is nondet.
%   Calls Setup once and then Goal, both in the context of a new module, whose predicates go when Goal has ended.
:- meta_predicate in_temporary_module(?, 0, 0).
in_temporary_module(Module, Setup, Goal) :-
    (   var(Module) -> gensym('tmp-', Module)
    ;   must_be(atom, Module), current_module(Module) -> permission_error(make_temporary, module, Module)
    ;   true
    ),
    setup_call_cleanup(modules:make_(Module), ( once('@'(Setup, Module)), '@'(Goal, Module) ), modules:forget_(Module)).

make_(Module) :- set_module(Module:base(user)), assertz('$temporary_module'(Module)).

forget_(Module) :- retractall('$temporary_module'(Module)), '$forget_module'(Module).

%!  current_temporary_module(?Module) is nondet.
%   Module is one whose goal has not yet ended.
current_temporary_module(Module) :- '$temporary_module'(Module).

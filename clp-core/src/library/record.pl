% Named fields for compound terms.
:- module(record, [op(1150, fx, record), (record)/1, current_record/2, current_record_predicate/2]).

:- dynamic '$record_declaration'/3.

%!  record(:Declarations) is det.
%   As a directive, `record point(x:integer=0, y)` defines point_x/2, point_data/3, is_point/1, default_point/1,
%   make_point/2,3, set_x_of_point/2,3, nb_set_x_of_point/2, set_point_field/3 and set_point_fields/3,4.
:- meta_predicate record(:).
record(Qualified) :-
    strip_module(Qualified, Module, All), must_be(callable, All), must_be(acyclic, All), comma_list(All, Declarations),
    forall(member(Declaration, Declarations), define_(Module, Declaration)).

define_(Module, Declaration) :-
    must_be(compound, Declaration), Declaration =.. [Name|Specs], maplist(field_, Specs, Fields),
    findall(Module:Clause, clause_(Name, Fields, Clause), Clauses), compile_aux_clauses(Clauses),
    retractall('$record_declaration'(Module, Name, _)), assertz('$record_declaration'(Module, Name, Declaration)).

field_(Spec, field(Name, Type, Default)) :-
    must_be(nonvar, Spec), ( Spec = (Typed = Default) -> true ; Typed = Spec ),
    ( nonvar(Typed), Typed = Name:Type -> true ; Name = Typed, Type = any ), must_be(atom, Name).

goal_(Parts, Args, Goal) :- atomic_list_concat(Parts, '_', Name), Goal =.. [Name|Args].

% A record with new variables, and the field at a place in it.
field_at_(Name, Fields, Field, Place, Record, Value) :-
    nth1(Place, Fields, Field), length(Fields, Arity), functor(Record, Name, Arity), arg(Place, Record, Value).

% A change to each field in turn, and the goal that checks the new value.
change_(Name, Fields, Key, Place, Value, Old, New, Check) :-
    field_at_(Name, Fields, field(Key, Type, _), Place, Old, _), Old =.. [_|Args], nth1(Place, Args, _, Others),
    nth1(Place, Changed, Value, Others), New =.. [Name|Changed],
    ( Type == any -> Check = true ; Check = must_be(Type, Value) ).

clause_(Name, Fields, Head) :-
    maplist(arg(3), Fields, Defaults), Record =.. [Name|Defaults], goal_([default, Name], [Record], Head).
clause_(Name, Fields, Head) :-
    field_at_(Name, Fields, field(Key, _, _), _, Record, Value), goal_([Name, Key], [Record, Value], Head).
clause_(Name, Fields, Head) :-
    field_at_(Name, Fields, field(Key, _, _), _, Record, Value), goal_([Name, data], [Key, Record, Value], Head).
clause_(Name, Fields, (Head :- nonvar(Term), Term = Record, Body)) :-
    maplist(type_test_, Fields, Values, Tests), Record =.. [Name|Values], comma_list(Body, Tests),
    goal_([is, Name], [Term], Head).
clause_(Name, Fields, (Head :- Check, Body)) :-
    change_(Name, Fields, Key, Place, Value, Old, New, Check),
    member(Verb-Args-Body, [set-[Old, New]-true, set-[Record]-setarg(Place, Record, Value),
                            nb_set-[Record]-nb_setarg(Place, Record, Value)]),
    goal_([Verb, Key, of, Name], [Value|Args], Head).
clause_(Name, Fields, (Head :- Check)) :-
    change_(Name, Fields, Key, _, Value, Old, New, Check), Setting =.. [Key, Value],
    goal_([set, Name, field], [Setting, Old, New], Head).
clause_(Name, _, Clause) :-
    maplist(goal_, [[set, Name, field], [set, Name, fields], [set, Name, fields], [set, Name, fields],
                    [set, Name, fields],
                    [set, Name, fields], [set, Name, fields], [default, Name], [make, Name], [make, Name]],
            [[First, Old, Next], [[], Old, Old, []], [[First|Later], Old, New, Unused], [Later, Next, New, More],
             [All, Old, New],
             [All, Old, New, []], [All, Old, New, Unused], [Old], [All, New], [All, New, Unused]],
            [SetOne, SetNone, SetSome, SetLater, SetAll, UseAll, UseSome, Default, MakeAll, MakeSome]),
    member(Clause, [SetNone, (SetSome :- ( SetOne -> Unused = More ; Next = Old, Unused = [First|More] ), SetLater),
                    (SetAll :- UseAll), (MakeAll :- Default, UseAll), (MakeSome :- Default, UseSome)]).

% A field without a default may be unbound.
type_test_(field(_, Type, Default), Value, Test) :-
    ( var(Default) -> Test = ( var(Value) -> true ; is_of_type(Type, Value) ) ; Test = is_of_type(Type, Value) ).

%!  current_record(?Name, :Declaration) is nondet.
%   The module has declared this record.
:- meta_predicate current_record(?, :).
current_record(Name, Qualified) :-
    strip_module(Qualified, Module, Declaration), '$record_declaration'(Module, Name, Declaration).

%!  current_record_predicate(?Name, :Indicator) is nondet.
%   The declaration of this record has defined that predicate in the module.
:- meta_predicate current_record_predicate(?, :).
current_record_predicate(Name, Qualified) :-
    strip_module(Qualified, Module, Indicator), '$record_declaration'(Module, Name, Declaration),
    Declaration =.. [_|Specs], maplist(field_, Specs, Fields), findall(Clause, clause_(Name, Fields, Clause), Clauses),
    maplist(defined_by_, Clauses, All), sort(All, Indicators), member(Indicator, Indicators).

defined_by_(Clause, Name/Arity) :- ( Clause = (Head :- _) -> true ; Head = Clause ), functor(Head, Name, Arity).

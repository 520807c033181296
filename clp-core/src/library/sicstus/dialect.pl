% What SICStus Prolog has built in, where SWI-Prolog has something else or nothing.
:- module(sicstus, [
    op(1100, xfy, do), op(1150, fx, [block, mode]), op(900, fy, [spy, nospy]), (do)/2, if/3, (block)/1,
    bb_put/2, bb_get/2, bb_delete/2, bb_update/3, create_mutable/2, get_mutable/2, update_mutable/2,
    mutable/1, read_line/1, read_line/2, prolog_flag/3, statistics/2
]).
:- initialization(start_).

start_ :- '$add_goal_expander'(sicstus:expand_loop_).

%!  if(:Condition, :Then, :Else) is nondet.
%   Then for each solution of Condition, or Else if it has none.
:- meta_predicate if(0, 0, 0).
if(Condition, Then, Else) :- ( Condition *-> Then ; Else ).

%!  block(:Specs) is det.
%   A call waits while all the arguments that one of the specs marks with `-` are unbound.
:- meta_predicate block(:).
block(Qualified) :-
    strip_module(Qualified, Module, Given), comma_list(Given, Specs), Specs = [First|_],
    most_general_goal(First, Head),
    partition(same_functor(Head), Specs, Own, Others), maplist(unblocked_(Head), Own, Conditions),
    comma_list(Condition, Conditions),
    '$wrap'(Module, Head, ' blocked', Inner, when(Condition, Module:Inner)),
    ( Others == [] -> true ; comma_list(Rest, Others), block(Module:Rest) ).

unblocked_(Head, Spec, Condition) :-
    Head =.. [_|Args], Spec =.. [_|Marks], pairs_keys_values(Pairs, Marks, Args),
    convlist(bound_test_, Pairs, Tests),
    semicolon_list(Condition, Tests).

bound_test_((-)-Arg, nonvar(Arg)).

:- dynamic '$blackboard'/2.

%!  bb_put(:Key, +Value) is det.
%   Keeps a copy of Value under Key.
:- meta_predicate bb_put(:, +).
bb_put(Qualified, Value) :-
    key_(Qualified, Key), retractall('$blackboard'(Key, _)), assertz('$blackboard'(Key, Value)).

%!  bb_get(:Key, ?Value) is semidet.
%   Value is kept under Key.
:- meta_predicate bb_get(:, ?).
bb_get(Qualified, Value) :- key_(Qualified, Key), '$blackboard'(Key, Value).

%!  bb_delete(:Key, ?Value) is semidet.
%   Value was kept under Key, and is no longer.
:- meta_predicate bb_delete(:, ?).
bb_delete(Qualified, Value) :- key_(Qualified, Key), retract('$blackboard'(Key, Value)), !.

%!  bb_update(:Key, ?Old, +New) is semidet.
%   New takes the place of Old under Key.
:- meta_predicate bb_update(:, ?, +).
bb_update(Key, Old, New) :- bb_get(Key, Old), bb_put(Key, New).

key_(Qualified, Key) :-
    strip_module(Qualified, Module, Name), must_be(atomic, Name), term_to_atom(Module:Name, Key).

%!  create_mutable(+Value, -Mutable) is det.
%   Mutable is a new term whose value can be changed until backtracking.
create_mutable(Value, '$mutable'(Value, 0)) :- must_be(nonvar, Value).

%!  get_mutable(?Value, +Mutable) is semidet.
%   Value is the present value.
get_mutable(Value, Mutable) :- must_be(nonvar, Mutable), Mutable = '$mutable'(Value, _).

%!  update_mutable(+Value, +Mutable) is det.
%   Value is the value from now on.
update_mutable(Value, Mutable) :- get_mutable(_, Mutable), must_be(nonvar, Value), setarg(1, Mutable, Value).

%!  mutable(@Term) is semidet.
%   Term is a mutable term.
mutable(Term) :- subsumes_term('$mutable'(_, _), Term).

%!  read_line(-Codes) is det.
%!  read_line(+Stream, -Codes) is det.
%   Codes is the next line without its end, or `end_of_file`.
read_line(Codes) :- read_line_to_codes(current_input, Codes).
read_line(Stream, Codes) :- read_line_to_codes(Stream, Codes).

%!  prolog_flag(+Name, ?Old, +New) is semidet.
%   Gives a flag's value, and sets it.
prolog_flag(Name, Old, New) :- current_prolog_flag(Name, Old), set_prolog_flag(Name, New).

%!  statistics(?Key, ?Value) is nondet.
%   Like SWI-Prolog's, with the key `total_runtime` besides.
statistics(Key, Value) :-
    ( Key == total_runtime -> Known = runtime ; Known = Key ), system:statistics(Known, Value).

% What Scryer Prolog's library(iso_ext) adds to the built-ins.
:- module(scryer_iso_ext, [bb_put/2, bb_b_put/2, bb_get/2, countall/2, partial_string/3]).

%!  bb_put(+Key, @Value) is det.
%   Keeps a copy of Value under an atom.
bb_put(Key, Value) :- variable_(Key, Name), nb_setval(Name, Value).

%!  bb_b_put(+Key, ?Value) is det.
%   Keeps Value under an atom, until backtracking undoes that.
bb_b_put(Key, Value) :- variable_(Key, Name), b_setval(Name, Value).

%!  bb_get(+Key, ?Value) is semidet.
%   Value is what is kept under the atom.
bb_get(Key, Value) :-
    variable_(Key, Name), catch(b_getval(Name, Kept), error(existence_error(_, _), _), fail), Value = Kept.

variable_(Key, Name) :- must_be(atom, Key), atom_concat('$blackboard ', Key, Name).

%!  countall(:Goal, ?Count) is semidet.
%   Goal has Count solutions.
:- meta_predicate countall(0, ?).
countall(Goal, Count) :- aggregate_all(count, Goal, Found), Count = Found.

%!  partial_string(+Chars, -List, ?Tail) is det.
%   List is Chars and then Tail.
partial_string(Chars, List, Tail) :- must_be(chars, Chars), append(Chars, Tail, List).

% The inverse of numbervars/3.
:- module(varnumbers, [numbervars/1, varnumbers/2, varnumbers/3, max_var_number/3, varnumbers_names/3]).

%!  numbervars(?Term) is det.
%   Binds the variables of Term to '$VAR'(0), '$VAR'(1) and so on.
numbervars(Term) :- numbervars(Term, 0, _).

%!  varnumbers(+Term, -Copy) is det.
%!  varnumbers(+Term, +Start, -Copy) is det.
%   Copy has a variable for each '$VAR'(N) in Term, where N is at least Start.
varnumbers(Term, Copy) :- varnumbers(Term, 0, Copy).
varnumbers(Term, Start, Copy) :-
    must_be(acyclic, Term), mapsubterms(numbered_variable_(Start, _), Term, Copy).

numbered_variable_(Start, Vars, '$VAR'(Number), Var) :-
    integer(Number), Index is Number - Start, nth0(Index, Vars, Var).

%!  max_var_number(+Term, +Start, -Max) is det.
%   Max is the largest N of a '$VAR'(N) in Term, and at least Start.
max_var_number(Term, Start, Max) :-
    must_be(acyclic, Term),
    aggregate_all(max(N), ( N = Start ; sub_term(Sub, Term), nonvar(Sub), Sub = '$VAR'(N), integer(N) ), Max).

%!  varnumbers_names(+Term, -Copy, -Names) is det.
%   Copy has a variable for each '$VAR'(Name) in Term, and Names lists Name = Var.
varnumbers_names(Term, Copy, Names) :-
    must_be(acyclic, Term), foldsubterms(named_variable_, Term, Copy, [], Found), sort(1, @<, Found, Names).

named_variable_(Term, Var, Names0, Names) :-
    nonvar(Term), Term = '$VAR'(Name),
    ( memberchk(Name = Var, Names0) -> Names = Names0 ; Names = [Name = Var|Names0] ).

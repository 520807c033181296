% SWI-Prolog's older library of constraints, on library(clpfd).
:- module(bounds, [
    op(760, yfx, #<=>), op(750, xfy, #=>), op(750, yfx, #<=), (#<=>)/2, (#=>)/2, (#<=)/2, (in)/2, check/1
]).
:- reexport(library(clpfd)).
:- initialization(start_).

start_ :- '$fd_dialect'(sicstus).

%!  '#<=>'(?P, ?Q) is semidet.
%   Both constraints hold or neither does.
'#<=>'(P, Q) :- P #<==> Q.

%!  '#=>'(?P, ?Q) is semidet.
%   If P holds, so does Q.
'#=>'(P, Q) :- P #==> Q.

%!  '#<='(?P, ?Q) is semidet.
%   If Q holds, so does P.
'#<='(P, Q) :- P #<== Q.

%!  in(?Xs, +Range) is semidet.
%   A variable, or each of a list, lies in Low..High, whose bounds are expressions.
in(Xs, Range) :-
    (   nonvar(Range), Range = From..To
    ->  maplist(bound_, [From, To], [Low, High]), Domain = Low..High
    ;   Domain = Range
    ),
    ( is_list(Xs) -> Xs ins Domain ; [Xs] ins Domain ).

bound_(Expression, Bound) :-
    ( ( Expression == inf ; Expression == sup ) -> Bound = Expression ; Bound is Expression ).

%!  check(?X) is semidet.
%   X can take some value. It binds nothing.
check(X) :- \+ \+ indomain(X).

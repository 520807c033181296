% Scryer Prolog's constraints over the integers. Expressions also have sign/1, and `/` for an exact quotient.
:- module(clpz, [op(150, fx, #), (#=)/3, (#<)/3, clpz_t/2, chain/2, nvalue/2]).
:- reexport(library(clpfd)).
:- initialization(start_).

start_ :- '$fd_dialect'(scryer).

%!  '#='(?X, ?Y, ?Truth) is nondet.
%   Truth says whether the expressions are equal, as `true` or `false`.
'#='(X, Y, Truth) :- clpz_t(X #= Y, Truth).

%!  '#<'(?X, ?Y, ?Truth) is nondet.
%   Truth says whether X is less than Y, as `true` or `false`.
'#<'(X, Y, Truth) :- clpz_t(X #< Y, Truth).

%!  clpz_t(+Constraint, ?Truth) is nondet.
%   Truth says whether a constraint holds, as `true` or `false`.
clpz_t(Constraint, Truth) :-
    '$check_monotonic'(Constraint), '$enforce'(Constraint #<==> Bit), truth_(Bit, Truth).

truth_(0, false).
truth_(1, true).

%!  chain(+Relation, +Xs) is semidet.
%   Each of Xs stands in Relation to the next. The arguments may also come the other way round.
chain(First, Second) :-
    ( atom(First), First \== [] -> clpfd:chain(Second, First) ; clpfd:chain(First, Second) ).

%!  nvalue(?Count, +Xs) is semidet.
%   The variables take Count different values.
nvalue(Count, Xs) :- sicstus_clpfd:nvalue(Count, Xs).

% Conditions with a truth value, after Neumerkel and Kral's "Indexing dif/2".
:- module(reif, [
    if_/3, (=)/3, dif/3, (',')/3, (;)/3, cond_t/3, tfilter/3, tpartition/4, memberd_t/3, tmember/2, tmember_t/3
]).

%!  if_(:Condition, :Then, :Else) is nondet.
%   Calls Then where call(Condition, T) gives `true`, and Else where it gives `false`.
:- meta_predicate if_(1, 0, 0).
if_(Condition, Then, Else) :-
    call(Condition, Truth), ( Truth == true -> Then ; Truth == false -> Else ; must_be(boolean, Truth) ).

%!  '='(?X, ?Y, ?Truth) is nondet.
%   Truth says whether X and Y are equal.
'='(X, Y, Truth) :-
    ( X == Y -> Truth = true ; X \= Y -> Truth = false ; Truth = true, X = Y ; Truth = false, dif(X, Y) ).

%!  dif(?X, ?Y, ?Truth) is nondet.
%   Truth says whether X and Y differ.
dif(X, Y, Truth) :- if_(X = Y, Truth = false, Truth = true).

%!  ','(:A, :B, ?Truth) is nondet.
%   Truth says whether both conditions hold.
:- meta_predicate ','(1, 1, ?).
','(A, B, Truth) :- if_(A, call(B, Truth), Truth = false).

%!  ';'(:A, :B, ?Truth) is nondet.
%   Truth says whether either condition holds.
:- meta_predicate ';'(1, 1, ?).
';'(A, B, Truth) :- if_(A, Truth = true, call(B, Truth)).

%!  cond_t(:Condition, :Then, ?Truth) is nondet.
%   Truth is that of Condition, and where it is `true` Then holds too.
:- meta_predicate cond_t(1, 0, ?).
cond_t(Condition, Then, Truth) :- if_(Condition, ( Truth = true, Then ), Truth = false).

%!  tfilter(:Condition, ?Items, ?Kept) is nondet.
%   Kept has the items for which the condition is `true`.
:- meta_predicate tfilter(2, ?, ?).
tfilter(Condition, Items, Kept) :- tpartition(Condition, Items, Kept, _).

%!  tpartition(:Condition, ?Items, ?Yes, ?No) is nondet.
%   Shares out the items by the truth of the condition.
:- meta_predicate tpartition(2, ?, ?, ?).
tpartition(_, [], [], []).
tpartition(Condition, [Item|Items], Yes, No) :-
    if_(call(Condition, Item), Yes-No = [Item|Yes1]-No1, Yes-No = Yes1-[Item|No1]),
    tpartition(Condition, Items, Yes1, No1).

%!  memberd_t(?Item, ?Items, ?Truth) is nondet.
%   Truth says whether Item is one of Items.
memberd_t(Item, Items, Truth) :- tmember_t(=(Item), Items, Truth).

%!  tmember(:Condition, ?Items) is nondet.
%   The condition is `true` for some item.
:- meta_predicate tmember(2, ?).
tmember(Condition, Items) :- tmember_t(Condition, Items, true).

%!  tmember_t(:Condition, ?Items, ?Truth) is nondet.
%   Truth says whether the condition is `true` for some item.
:- meta_predicate tmember_t(2, ?, ?).
tmember_t(_, [], false).
tmember_t(Condition, [Item|Items], Truth) :-
    if_(call(Condition, Item), Truth = true, tmember_t(Condition, Items, Truth)).

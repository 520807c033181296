% Counting, summing and collecting the solutions of a goal.
:- module(aggregate, [
    aggregate_all/3, aggregate_all/4, aggregate/3, aggregate/4, foreach/2, free_variables/4
]).

%!  aggregate_all(+Spec, :Goal, -Result) is semidet.
%!  aggregate_all(+Spec, ?Discriminator, :Goal, -Result) is semidet.
%   Result is the count, sum, max, min, bag or set over all solutions, or over the distinct ones.
:- meta_predicate aggregate_all(?, ^, -), aggregate_all(?, ?, ^, -).
aggregate_all(Spec, Quantified, Result) :-
    unquantified_(Quantified, Goal),
    (   Spec == count, labeled_variables_(Goal, Xs), '$fd_finite'(Xs), '$count_labelings'(Xs, Count)
    ->  Result = Count
    ;   Spec == count
    ->  count_solutions_(Goal, Result)
    ;   nonvar(Spec), Spec = sum(Term)
    ->  Total = total(0),
        forall(Goal, ( arg(1, Total, Sum0), Sum is Sum0 + Term, nb_setarg(1, Total, Sum) )),
        arg(1, Total, Result)
    ;   findall(Spec, Goal, Rows),
        aggregate_rows_(Spec, Rows, Result)
    ).
aggregate_all(Spec, Discriminator, Quantified, Result) :-
    unquantified_(Quantified, Goal), findall(Discriminator-Spec, Goal, Pairs),
    sort(Pairs, Distinct),
    pairs_values(Distinct, Rows),
    aggregate_rows_(Spec, Rows, Result).

unquantified_(Quantified, Goal) :-
    strip_module(Quantified, Module, Plain),
    ( nonvar(Plain), Plain = _^Inner -> unquantified_(Module:Inner, Goal) ; Goal = Quantified ).

% Several threads can count the solutions of a goal that is only clpfd's labeling.
labeled_variables_(Goal, Xs) :-
    strip_module(Goal, Module, Plain),
    nonvar(Plain),
    (   Plain = label(Xs)
    ;   Plain = labeling(Options, Xs), is_list(Options), ground(Options), subset(Options, [ff, ffc, leftmost])
    ),
    is_list(Xs),
    '$properties'(Module:Plain, Properties),
    memberchk(built_in, Properties).

count_solutions_(Goal, Count) :-
    Total = total(0),
    forall(Goal, ( Total = total(Count0), Count1 is Count0 + 1, nb_setarg(1, Total, Count1) )),
    Total = total(Count).

%!  aggregate(+Spec, :Goal, -Result) is nondet.
%!  aggregate(+Spec, ?Discriminator, :Goal, -Result) is nondet.
%   Like aggregate_all/3,4, for each binding of the free variables, as with bagof/3.
:- meta_predicate aggregate(?, ^, -), aggregate(?, ?, ^, -).
aggregate(Spec, Goal, Result) :- bagof(Spec, Goal, Rows), aggregate_rows_(Spec, Rows, Result).
aggregate(Spec, Discriminator, Goal, Result) :-
    setof(Discriminator-Spec, Goal, Pairs),
    pairs_values(Pairs, Rows),
    aggregate_rows_(Spec, Rows, Result).

aggregate_rows_(Spec, _, _) :- var(Spec), !, instantiation_error(Spec).
aggregate_rows_(count, Rows, Count) :- !, length(Rows, Count).
aggregate_rows_(sum(_), Rows, Sum) :- !, maplist(arg(1), Rows, Terms), sum_list(Terms, Sum).
aggregate_rows_(bag(_), Rows, Bag) :- !, maplist(arg(1), Rows, Bag).
aggregate_rows_(set(_), Rows, Set) :- !, maplist(arg(1), Rows, Bag), sort(Bag, Set).
aggregate_rows_(max(_), Rows, Max) :- !, best_row_(Rows, >, Max-_).
aggregate_rows_(min(_), Rows, Min) :- !, best_row_(Rows, <, Min-_).
aggregate_rows_(max(_, _), Rows, max(Max, Witness)) :- !, best_row_(Rows, >, Max-max(_, Witness)).
aggregate_rows_(min(_, _), Rows, min(Min, Witness)) :- !, best_row_(Rows, <, Min-min(_, Witness)).
aggregate_rows_(Spec, Rows, Result) :-
    ( compound(Spec) -> true ; domain_error(aggregate_template, Spec) ),
    Spec =.. [Name|Specs],
    foldl(aggregate_column_(Rows), Specs, Results, 1, _),
    Result =.. [Name|Results].

aggregate_column_(Rows, Spec, Result, Index, Next) :-
    maplist(arg(Index), Rows, Column),
    aggregate_rows_(Spec, Column, Result),
    Next is Index + 1.

% Values compare as numbers if all can be evaluated, and else in the standard order. So `e` among atoms is an atom.
best_row_(Rows, Order, Best) :-
    maplist(arg(1), Rows, Terms), ( catch(maplist(is, Values, Terms), error(_, _), fail) -> true ; Values = Terms ),
    pairs_keys_values([First|Pairs], Values, Rows), foldl(better_row_(Order), Pairs, First, Found), Best = Found.

% Of equal numbers a witness takes the first, and a plain value the float.
better_row_(Order, Value-Row, Value0-Row0, Best) :-
    (   number(Value), number(Value0), Value =:= Value0
    ->  ( float(Value), functor(Row, _, 1) -> Best = Value-Row ; Best = Value0-Row0 )
    ;   compare(Order, Value, Value0) -> Best = Value-Row
    ;   Best = Value0-Row0
    ).

%!  foreach(:Generator, :Goal) is semidet.
%   The conjunction of Goal for each solution of Generator holds.
:- meta_predicate foreach(0, 0).
foreach(Generator, Goal) :-
    term_variables(Generator, Varying),
    free_variables_(Goal, Varying, Shared),
    findall(Varying, Generator, Instances),
    maplist(call_instance_(Varying-Shared-Goal), Instances).

call_instance_(Pattern, Values) :-
    Pattern = _-Shared-_,
    copy_term_nat(Pattern, Values-Shared-Goal),
    Goal.

%!  free_variables(+Goal, +Template, +Vars0, -Vars) is det.
%   Vars adds to Vars0 the variables of Goal that neither Template, `^` nor a negation binds.
free_variables(Goal, Bound, Vars0, Vars) :-
    free_in_(Bound-Vars0, Goal, [], Latest), reverse(Latest, New), append(New, Vars0, Vars).

free_in_(Bound, Goal, Vars0, Vars) :-
    (   var(Goal) -> ( sub_var(Goal, Bound-Vars0) -> Vars = Vars0 ; Vars = [Goal|Vars0] )
    ;   ( atomic(Goal) ; Goal = (\+ _) ; Goal = not(_) ) -> Vars = Vars0
    ;   Goal = Own^Inner -> free_in_(Own-Bound, Inner, Vars0, Vars)
    ;   ( Goal = setof(Own, Inner, All) ; Goal = bagof(Own, Inner, All) )
    ->  free_in_(Own-Bound, Inner-All, Vars0, Vars)
    ;   Goal =.. [_|Args], foldl(free_in_(Bound), Args, Vars0, Vars)
    ).

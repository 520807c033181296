% SICStus Prolog's library(clpfd): search, optimisation and reflection.

%!  labeling(:Options, +Xs) is nondet.
%   Labels the variables. Under `minimize(Cost)` or `maximize(Cost)` it gives one optimal solution, or with
%   `all` ever better ones. Under `time_out(Milliseconds, Flag)`, Flag is `optimality`, `success` or
%   `time_out`. With `free` the solver chooses the order. `on_improvement(Goal)` is called on each better solution.
:- meta_predicate labeling(:, +).
labeling(Qualified, Xs) :-
    strip_module(Qualified, Module, Options), must_be(list, Xs), settings_(Options, Settings),
    search_plan_(Module, Settings, Search), run_search_(Module, Settings, Search, Xs).

%!  solve(:Options, :Searches) is nondet.
%   Runs goals of labeling/2 and indomain/1 in turn, under the cost and the time limit in Options. The other
%   options are their defaults.
:- meta_predicate solve(:, :).
solve(Qualified, QualifiedSearches) :-
    strip_module(Qualified, Caller, Options), settings_(Options, Settings),
    strip_module(QualifiedSearches, Module, Given), ( is_list(Given) -> Goals = Given ; Goals = [Given] ),
    maplist(stage_(Module, Settings), Goals, Searches, Lists), run_search_(Caller, Settings, stages(Searches), Lists).

stage_(Module, Defaults, Goal, Search, Xs) :-
    must_be(nonvar, Goal),
    (   Goal = indomain(X) -> Xs = [X], Search = by(order(leftmost, up, enum), false)
    ;   Goal = labeling(Options, Xs)
    ->  must_be(list, Xs), settings_(Options, Own), append(Own, Defaults, Settings),
        search_plan_(Module, Settings, Search)
    ;   domain_error(search_goal, Goal)
    ).

% Of two options of a kind, the later counts.
settings_(Options, Settings) :- must_be(list, Options), reverse(Options, Latest), maplist(setting_, Latest, Settings).

search_plan_(Module, Settings, Search) :-
    option(selection(Selection), Settings, leftmost), option(direction(Direction), Settings, up),
    option(branching(Branching), Settings, step),
    (   atom(Branching), memberchk(Direction, [median, middle]) -> Order = order(Selection, up, Direction)
    ;   Order = order(Selection, Direction, Branching)
    ),
    (   atom(Selection), atom(Branching) -> ( memberchk(free, Settings) -> Free = true ; Free = false ), Search = by(Order, Free)
    ;   memberchk(free, Settings) -> domain_error(consistent_labeling_options, [free, Selection, Branching])
    ;   Search = guided(Module, Order)
    ).

run_search_(Module, Settings, Search, Xs) :-
    ignore(( Limit = time_out(_, _), memberchk(Limit, Settings) )),
    ignore(( Watch = on_improvement(_), memberchk(Watch, Settings) )),
    (   memberchk(cost(Expression), Settings), \+ memberchk(wanted(all), Settings)
    ->  Cost #= Expression, optimise_(extras(Module, Limit, Watch), Search, Xs, Cost)
    ;   nonvar(Watch) -> '$hint'("this option needs an objective, and not `all`"), domain_error(labeling_option, Watch)
    ;   (   memberchk(cost(Expression), Settings)
        ->  Cost #= Expression, Goal = improving_(sicstus_clpfd:search_(Search, Xs), Cost, sup)
        ;   Goal = search_(Search, Xs)
        ),
        ( var(Limit) -> call(sicstus_clpfd:Goal) ; Limit = time_out(Time, Flag), time_out(sicstus_clpfd:Goal, Time, Flag) )
    ).

setting_(Option, Setting) :-
    must_be(nonvar, Option),
    (   known_option_(Option, Setting) -> true
    ;   memberchk(Option, [impact, restart, assumptions(_), discrepancy(_), interval, random, out, precision(_),
                           lex_minimize(_), lex_maximize(_), pareto_minimize(_), pareto_maximize(_),
                           restart_constant(_), restart_linear(_), restart_geometric(_, _), restart_luby(_),
                           relax_and_reconstruct(_, _), relax_and_reconstruct(_, _, _)])
    ->  '$not_supported'(option, Option)
    ;   domain_error(labeling_option, Option)
    ).

known_option_(Name, selection(Selection)) :-
    memberchk(Name-Selection,
              [leftmost-leftmost, input_order-leftmost, ff-ff, first_fail-ff, ffc-ffc, most_constrained-ffc,
                               min-min, smallest-min, max-max, largest-max, anti_first_fail-Name,
                               occurrence-Name,
                               max_regret-Name, dom_w_deg-Name, variable(_)-Name]).
known_option_(Name, branching(Name)) :- memberchk(Name, [step, enum, bisect, value(_)]).
known_option_(Name, direction(Name)) :- memberchk(Name, [up, down, median, middle]).
known_option_(Name, wanted(Name)) :- memberchk(Name, [best, all]).
known_option_(satisfy, satisfy).
known_option_(bab, bab).
known_option_(free, free).
known_option_(on_improvement(Goal), on_improvement(Goal)).
known_option_(in, in).
known_option_(minimize(Cost), cost(Cost)).
known_option_(maximize(Gain), cost(-Gain)).
known_option_(time_out(Limit, Flag), time_out(Limit, Flag)).

search_(by(Order, Free), Xs) :- clpfd:label_by_(Xs, Order, [], Free).
search_(stages(Searches), Lists) :- maplist(search_, Searches, Lists).
% The program's own goals pick the variable or the value.
search_(guided(Module, Order), Xs) :-
    include(var, Xs, Vars), Order = order(Selection, Direction, Branching),
    (   Vars == [] -> true
    ;   ( Selection = variable(Select) -> once(call(Module:Select, Vars, X, Rest))
        ; selected_(Selection, Vars, X, Rest) ),
        (   Branching = value(Branch)
        ->  call(Module:Branch, X, Rest, [], _)
        ;   search_(by(order(leftmost, Direction, Branching), false), [X])
        ),
        search_(guided(Module, Order), [X|Rest])
    ).

selected_(Selection, Vars, X, Rest) :-
    map_list_to_pairs(rank_(Selection), Vars, Pairs), keysort(Pairs, [_-X|_]), exclude(==(X), Vars, Rest).

rank_(Selection, X, Rank) :-
    fd_size(X, Size), fd_inf(X, Low), fd_sup(X, High), fd_degree(X, Degree),
    (   memberchk(Selection-Parts,
                  [leftmost-[], ff-[Size], ffc-[Size, -Degree], min-[Low], max-[-High],
                   anti_first_fail-[-Size],
                                    occurrence-[-Degree]])
    ->  maplist(is, Rank, Parts)
    ;   '$not_supported'(option_beside_value, Selection)
    ).

%!  first_bound(+State0, -State) is det.
%   For the goal of `value/1`, in its first branch. The cost is bounded without it.
first_bound(State, State).

%!  later_bound(+State0, -State) is det.
%   For the goal of `value/1`, in its later branches.
later_bound(State, State).

optimise_(Extras, by(Order, Free), Xs, Cost) :- !, once(clpfd:label_with_(Extras, Xs, Order, [min(Cost)], Free)).
optimise_(extras(Module, Limit, Watch), Search, Xs, Cost) :-
    ignore(Limit = none), ignore(Watch = on_improvement(true)), Watch = on_improvement(Goal),
    Best = best(none), Note = clpfd:note_better_(Best, Cost-Xs, Module:Goal),
    Each = sicstus_clpfd:improving_(sicstus_clpfd:search_(Search, Xs), Cost, sup),
    clpfd:best_in_time_(Limit, forall(Each, Note), Best, Cost-Xs).

% Branch and bound by restarts: each solution of Goal is cheaper than the one before.
:- meta_predicate improving_(0, ?, +).
improving_(Goal, Cost, Bound) :-
    term_variables(Goal-Cost, Vars),
    findall(Vars-Cost, ( ( Bound == sup -> true ; Cost #< Bound ), once(Goal), must_be(integer, Cost) ),
            [Values-Found]),
    ( Vars = Values ; improving_(Goal, Cost, Found) ).

%!  minimize(:Goal, ?Cost) is semidet.
%!  minimize(:Goal, ?Cost, +Options) is nondet.
%   The solution of Goal with the least cost, or with the option `all` ever better ones. Goal must bind Cost.
:- meta_predicate minimize(0, ?), minimize(0, ?, +).
minimize(Goal, Cost) :- minimize(Goal, Cost, []).
minimize(Goal, Cost, Options) :-
    must_be(list(oneof([best, all])), Options),
    (   last(Options, all) -> improving_(Goal, Cost, sup)
    ;   is_plain_labeling_(Goal, Search, Xs) -> optimise_(extras(user, _, _), Search, Xs, Cost)
    ;   term_variables(Goal-Cost, Vars), findall(Vars, improving_(Goal, Cost, sup), Found), last(Found, Vars)
    ).

% The full solver can stand in for a goal that only labels.
is_plain_labeling_(Qualified, by(Order, Free), Xs) :-
    strip_module(Qualified, Module, Goal), nonvar(Goal), Goal = labeling(Options, Xs), is_list(Xs),
    predicate_property(Module:Goal, imported_from(_)), \+ predicate_property(Module:Goal, file(_)),
    settings_(Options, Settings), \+ memberchk(cost(_), Settings), \+ memberchk(time_out(_, _), Settings),
    \+ memberchk(on_improvement(_), Settings), search_plan_(Module, Settings, by(Order, Free)).

%!  maximize(:Goal, ?Gain) is semidet.
%!  maximize(:Goal, ?Gain, +Options) is nondet.
%   Like minimize/2,3, for the greatest gain.
:- meta_predicate maximize(0, ?), maximize(0, ?, +).
maximize(Goal, Gain) :- maximize(Goal, Gain, []).
maximize(Goal, Gain, Options) :- Cost #= -Gain, minimize(Goal, Cost, Options).

%!  fd_min(?X, -Low) is det.
%   Low is the least value of X, or `inf`.
fd_min(X, Low) :- fd_inf(X, Low).

%!  fd_max(?X, -High) is det.
%   High is the greatest value of X, or `sup`.
fd_max(X, High) :- fd_sup(X, High).

%!  fd_dom(?X, -Range) is det.
%   Range is the domain of X, with braces around each single value.
fd_dom(X, Range) :- fd_set(X, Set), fdset_to_range(Set, Range).

%!  fdset_to_range(+Set, -Range) is det.
%   Range is Set as in/2 takes it, with braces around each single value.
fdset_to_range(Set, Range) :- clpfd:fdset_to_range(Set, Domain), braced_(Domain, Range).

braced_(Domain, Range) :-
    (   Domain = A \/ B -> Range = Left \/ Right, braced_(A, Left), braced_(B, Right)
    ;   ( integer(Domain), Value = Domain ; Domain = Value..Value ) -> Range = {Value}
    ;   Range = Domain
    ).

%!  fd_statistics is det.
%!  fd_statistics(?Key, -Count) is nondet.
%   Prints the counts on the error stream, or gives one: `resumptions`, `entailments`, `prunings`,
%   `backtracks` or `constraints`. Reading a count resets it.
fd_statistics :-
    forall(member(Key-Label,
                  [resumptions-'Resumptions', entailments-'Entailments', prunings-'Prunings',
                   backtracks-'Backtracks',
                              constraints-'Constraints created']),
           ( fd_statistics(Key, Count), format(user_error, "~w: ~d~n", [Label, Count]) )).
fd_statistics(Key, Count) :-
    '$fd_statistics'(Totals), ( var(Key) -> true ; pairs_keys(Totals, Keys), must_be(oneof(Keys), Key) ),
    ( var(Key) -> member(Key-Total, Totals) ; memberchk(Key-Total, Totals) ),
    atom_concat('$fd_', Key, Counter), flag(Counter, Before, Total), Count is Total - Before.

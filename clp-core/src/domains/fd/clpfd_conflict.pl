% library(clpfd): the search for a conflict among goals.

%!  fd_conflict(:Goals, -Subset) is semidet.
%!  fd_conflict(:Goals, -Subset, +Options) is semidet.
%   Subset is a minimal part of the constraints that has no solution. A goal may have a name, as in `leave-(X #< 3)`.
%   Under the option `time_out(Milliseconds, Flag)`, Flag is `optimality`, or `success` if Subset may not be minimal, or
%   `time_out` if no conflict was found.
:- meta_predicate fd_conflict(:, -), fd_conflict(:, -, +).
fd_conflict(Qualified, Subset) :- fd_conflict(Qualified, Subset, []).
fd_conflict(Qualified, Subset, Options) :-
    strip_module(Qualified, Module, Given), must_be(list, Given), must_be(list, Options),
    foldl(numbered_goal_(Module), Given, Items, 1, _), foldl(conflict_option_, Options, none, Limit),
    Best = best(none), best_in_time_(Limit, clpfd:shrink_conflict_(Items, Best), Best, Positions),
    ( var(Positions) -> true ; Table =.. [goals|Given], maplist(goal_at_(Table), Positions, Subset) ).

numbered_goal_(Module, Given, Position-(Module:Goal), Position, Next) :-
    ( nonvar(Given), Given = _-Goal -> true ; Goal = Given ), Next is Position + 1.

goal_at_(Table, Position, Goal) :- arg(Position, Table, Goal).

conflict_option_(Option, _, Option) :-
    must_be(nonvar, Option), ( Option = time_out(_, _) -> true ; domain_error(fd_conflict_option, Option) ).

% Best gets the positions of each smaller conflict.
shrink_conflict_(Items, Best) :-
    (   catch(by_solver_(Items, Kept, Open), error(_, _), fail), append(Kept, Open, Both), still_conflict_(Best, Both)
    ->  true
    ;   conflict_(Best, Items), Kept = [], Open = Items
    ),
    reverse(Open, LastFirst), needed_(clpfd:still_conflict_(Best), LastFirst, Kept, 1, _).

conflict_(Best, Items) :-
    keysort(Items, InOrder), pairs_keys_values(InOrder, Positions, Goals),
    \+ ( maplist(call, Goals), term_attvars(Goals, Reached), include(has_finite_domain_, Reached, Vars),
         label_learning_(Vars, order(ff, up, step), 1) ),
    nb_setarg(1, Best, Positions).

% A constraint that cannot be posted without a domain needs the goal that gives it one.
still_conflict_(Best, Items) :- catch(conflict_(Best, Items), error(instantiation_error, _), fail).

has_finite_domain_(X) :- '$fd_finite'([X]).

% Each goal is posted by itself on fresh variables, and the solver finds a conflict among what they leave. It needs finite
% domains, so those count as given there, and the goals that give them are left open to be tried here. It fails unless
% each goal has at most one answer.
by_solver_(Items, Kept, Open) :-
    term_variables(Items, Vars), maplist(term_variables, Items, Lists),
    copy_term_nat(Vars-Lists, Slots-SlotLists), foldl(number_slot_, Slots, 0, _),
    copy_term_nat(Vars-Lists-Items, Fresh-FreshLists-Copies), maplist(fd_dom, Vars, Domains), maplist(in, Fresh, Domains),
    maplist(declared_by_, Copies, FreshLists, SlotLists, Declared),
    findall(Judge, ( Vars ins inf..sup, piece_(0-true, Vars, Slots, Judge) ), [First]),
    maplist(piece_, Copies, FreshLists, SlotLists, Judges),
    '$fd_conflict'(Fresh, Positions, IsMinimal),
    pairs_keys_values(Uses, SlotLists, Declared), pairs_keys_values(Entries, Items, Uses),
    partition(is_among_(Positions), Entries, Members, _), foldl(add_slots_, Members, [], Wanted),
    reverse(Entries, LastFirst), declarations_(LastFirst, Positions, Wanted, [], Declarations), pairs_keys(Members, Found),
    (   IsMinimal == true, maplist(==(none), [First|Judges]), maplist(is_domain_goal_, Declarations)
    ->  Kept = Found, Open = Declarations
    ;   Kept = [], append(Found, Declarations, Both), keysort(Both, Open)
    ).

% Gives the variables that have no finite domain the ones that this goal leaves them.
declared_by_(_-Goal, Vars, Slots, Declared) :-
    (   \+ '$fd_finite'(Vars),
        findall(Domains, ( catch(once(Goal), error(instantiation_error, _), fail), maplist(finite_domain_, Vars, Domains) ),
                [Domains])
    ->  foldl(declare_, Vars, Slots, Domains, [], Unsorted), sort(Unsorted, Declared)
    ;   Declared = []
    ).

finite_domain_(X, Domain) :- ( has_finite_domain_(X) -> fd_dom(X, Domain) ; Domain = none ).

declare_(X, Slot, Domain, Before, After) :-
    ( ( Domain == none ; has_finite_domain_(X) ) -> After = Before ; X in Domain, After = [Slot|Before] ).

piece_(Position-Goal, Vars, Slots, Judge) :-
    once(findnsols(2, Found, ( Goal, judge_(Vars, true, Whole), functor(Whole, Found, _),
                               ( '$fd_piece'(Position, Slots, Vars) -> true ; representation_error(piece) ) ), Judges)),
    ( Judges == [] -> Judge = none, '$fd_piece'(Position, [], failed) ; Judges = [Judge] ).

is_among_(Positions, (Position-_)-_) :- memberchk(Position, Positions).

add_slots_(_-(Slots-_), Before, After) :- sort(Slots, Sorted), ord_union(Before, Sorted, After).

% The other goals that give the wanted variables their domains, and those that they rest on.
declarations_([], _, _, Items, Items).
declarations_([Entry|Entries], Positions, Wanted, Later, Items) :-
    Entry = Item-(_-Declared),
    (   ord_intersect(Declared, Wanted), \+ is_among_(Positions, Entry)
    ->  ( is_domain_goal_(Item) -> More = Wanted ; add_slots_(Entry, Wanted, More) ),
        declarations_(Entries, Positions, More, [Item|Later], Items)
    ;   declarations_(Entries, Positions, Wanted, Later, Items)
    ).

is_domain_goal_(_-(_:Goal)) :- functor(Goal, Name, Arity), memberchk(Name/Arity, [(in)/2, (ins)/2, domain/3]).

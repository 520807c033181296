% Turns rules into clauses, by the refined operational semantics (Duck and others, 2004).
%
% A constraint that is called or woken is active. It tries its occurrences in the heads from the first rule to the last,
% and within a rule the removed heads first. Each occurrence is a predicate with the constraint's arguments and its
% suspension, which stays unbound until the constraint must be in the store: before a body that keeps it, or after its
% last occurrence.
%
% Where the active constraint is removed, one match is sought by backtracking. Where it is kept, there is a loop for
% each partner, since the bodies' work must stay, and a loop goes on for as long as the constraints around it live.

compile_(Module, Constraints, Rules, Guards, Checks, Clauses) :-
    foldl(rule_occurrences_, Rules, Nested, 1, _), append(Nested, Occurrences),
    maplist(declare_(Module, Occurrences), Constraints, Kinds, Own),
    foldl(constraint_clauses_(Kinds-Guards, Checks), Constraints, Own, Clauses, []).

% An occurrence is Name/Arity-occurrence(Line, Number, Head, Partners, Guard, Body), with variables of its own.
% The heads are numbered, for the history.
rule_occurrences_(rule(Line, Heads, Guard, Body), Occurrences, Number, Next) :-
    Next is Number + 1,
    foldl(numbered_, Heads, Numbered, 1, _),
    findall(Name/Arity-occurrence(Line, Number, Head, Partners, Guard, Body),
            ( select(Head, Numbered, Partners), Head = _-head(Term, _, _), functor(Term, Name, Arity) ),
            Occurrences).

numbered_(Item, Place-Item, Place, Next) :- Next is Place + 1.

declare_(Module, Occurrences, constraint(_, Name/Arity, Modes, _), Name/Arity-Kind, Active) :-
    findall(Own, member(Name/Arity-Own, Occurrences), All),
    findall(At-IsGround,
            ( nth0(At, Modes, Mode), once(( member(Own, All), chr:matters_(At, Own) )),
              ( Mode == (+) -> IsGround = true ; IsGround = false ) ),
            Watched),
    functor(Constraint, Name, Arity), step_name_(Name/Arity, 1, Activation),
    '$chr_declare'(Module:Constraint, Activation, Watched, Kind),
    include(is_active_, All, Active).

is_active_(occurrence(_, _, _-head(_, _, active), _, _, _)).

% Whether an occurrence can start to match because of what an argument is bound to.
matters_(At, occurrence(_, _, _-head(Term, _, _), Partners, Guard, _)) :-
    Term =.. [_|Args], nth0(At, Args, Arg, Others),
    ( nonvar(Arg) -> true ; term_variables(Others-Partners-Guard, Vars), '$is_among'(Arg, Vars) ).

step_name_(Name/Arity, Step, Atom) :- atomic_list_concat([$, Name, /, Arity, ' ', Step], Atom).

step_goal_(Indicator, Step, Args, Goal) :- step_name_(Indicator, Step, Name), Goal =.. [Name|Args].

constraint_clauses_(Context, Checks, constraint(Line, Name/Arity, _, Types), Occurrences, Clauses, Tail) :-
    length(Args, Arity), Constraint =.. [Name|Args], append(Args, [Suspension], All),
    foldl(type_check_(Checks), Types, Args, Entry, [First]), step_goal_(Name/Arity, 1, All, First),
    Context = Kinds-_, memberchk(Name/Arity-Kind, Kinds),
    Active = active(Name/Arity, Args, Suspension,
        ( var(Suspension) -> '$chr_insert'(Kind, Constraint, Suspension) ; true )),
    clause_(Line, Constraint, Entry, Clauses, Steps),
    steps_(Occurrences, 1, Line, Active, Context, Steps, Tail).

type_check_(Checks, Type, Arg, Goals, Tail) :-
    (   ( Checks == none ; Type == any ; unknown_type_(Type, Checks, _) ) -> Goals = Tail
    ;   built_in_type_(Type, Arg, Test) -> Goals = [( Test -> true ; '$chr_check'(Type, [], Arg) )|Tail]
    ;   Goals = ['$chr_check'(Type, Checks, Arg)|Tail]
    ).

clause_(Line, Head, Goals, [Line-(Head :- Body)|Tail], Tail) :- conjunction_(Goals, Body).

conjunction_([], true).
conjunction_([Goal|Goals], Body) :- ( Goals == [] -> Body = Goal ; Body = (Goal, Rest), conjunction_(Goals, Rest) ).

steps_([], Step, Line, active(Indicator, Args, Suspension, Store), _, Clauses, Tail) :-
    append(Args, [Suspension], All), step_goal_(Indicator, Step, All, Head),
    clause_(Line, Head, [Store], Clauses, Tail).
steps_([Occurrence|Occurrences], Step, Line, Active, Context, Clauses, Tail) :-
    copy_term(Active, Own), Next is Step + 1,
    occurrence_clauses_(Occurrence, Step, Own, Context, Clauses, Middle),
    steps_(Occurrences, Next, Line, Active, Context, Middle, Tail).

occurrence_clauses_(Occurrence, Step, active(Indicator, Args, Suspension, Store), Kinds-Guards, Clauses, Tail) :-
    Occurrence = occurrence(Line, Number, Place-head(Term, Fate, _), Others, Guard, Body),
    append(Args, [Suspension], All), Later is Step + 1,
    step_goal_(Indicator, Step, All, Head), step_goal_(Indicator, Later, All, Next),
    Term =.. [_|Patterns], '$match_all'(Patterns, Args, [], Known0, Match, []),
    partners_(Others, Kinds, [Indicator-Suspension], Known0, Known, Partners),
    guard_goals_(Guards, Guard, Known, Guarded),
    foldl(removal_, Partners, Removals, []),
    (   Fate == removed
    ->  foldl(search_goals_, Partners, Search, Guarded), append(Match, Search, Tests),
        append(Removals, [( var(Suspension) -> true ; '$chr_remove'(Suspension) ), Body], Actions),
        choice_(Tests, Actions, [Next], Choice), clause_(Line, Head, [Choice], Clauses, Tail)
    ;   (   Removals == []
        ->  maplist(placed_suspension_, Partners, Placed), keysort([Place-Suspension|Placed], InOrder),
            pairs_values(InOrder, Suspensions), Firing =.. [heads|Suspensions],
            append(Guarded, [Store, '$chr_first_firing'(Number, Firing)], Tests), Actions = [Body]
        ;   Tests = Guarded, append(Removals, [Store, Body], Actions)
        ),
        IsAlive = ( var(Suspension) -> true ; Suspension = '$chr'(_, true, _, _, _, _) ),
        loops_(Partners, Match, Tests-Actions, All, [IsAlive], Line-Indicator-Step, Condition, Then, Clauses, Middle),
        choice_(Condition, Then, [], Work), choice_([IsAlive], [Next], [], GoOn),
        clause_(Line, Head, [Work, GoOn], Middle, Tail)
    ).

choice_(Tests, Then, Else, Goal) :-
    conjunction_(Then, Yes),
    ( Tests == [] -> Goal = Yes ; conjunction_(Tests, If), conjunction_(Else, No), Goal = ( If -> Yes ; No ) ).

removal_(partner(_, Fate, Suspension, _, _, _), Goals, Tail) :-
    ( Fate == removed -> Goals = ['$chr_remove'(Suspension)|Tail] ; Goals = Tail ).

placed_suspension_(partner(Place, _, Suspension, _, _, _), Place-Suspension).

search_goals_(partner(_, _, Suspension, List, Lookup, Match), [Lookup, '$chr_member'(List, Suspension)|Goals], Tail) :-
    append(Match, Tail, Goals).

'$chr_member'([Item|_], Item).
'$chr_member'([_|Items], Item) :- '$chr_member'(Items, Item).

% The tests and the actions of one level, which has matched with Match. Alive has a test for each constraint so far.
loops_([], Match, Tests-Actions, _, _, _, Condition, Actions, Tail, Tail) :- append(Match, Tests, Condition).
loops_([Partner|Partners], Match, Firing, Outer, Alive, Line-Indicator-Step, Match, [Lookup, Start], Clauses, Tail) :-
    Partner = partner(Place, _, Suspension, List, Lookup, Own),
    term_variables(Outer-Match, Bound), term_variables(Own-Partners-Firing-Alive, Used),
    include('$has_variable'(Used), Bound, Vars),
    atomic_list_concat([Step, Place], '.', Name),
    maplist(loop_goal_(Indicator, Name, Vars), [List, [], [Suspension|Rest], Rest], [Start, End, Head, Again]),
    loops_(Partners, Own, Firing, Suspension-Vars, [Suspension = '$chr'(_, true, _, _, _, _)|Alive],
           Line-Indicator-Step, Condition, Then, Clauses, [Line-End|Last]),
    choice_(Alive, [Again], [], GoOn), append(Then, [GoOn], Matched), choice_(Condition, Matched, [Again], Choice),
    clause_(Line, Head, [Choice], Last, Tail).

loop_goal_(Indicator, Name, Vars, List, Goal) :- step_goal_(Indicator, Name, [List|Vars], Goal).

% The partners in the order of the search: next is the one with the most arguments that earlier heads have fixed.
% Each is partner(Place, Fate, Suspension, List, Lookup, Match), and Lookup gives the List of candidates.
partners_([], _, _, Known, Known, []).
partners_([First|Heads], Kinds, Earlier, Known0, Known,
    [partner(Place, Fate, Suspension, List, Lookup, Match)|Partners]) :-
    map_list_to_pairs(openness_(Known0), [First|Heads], Scored), keysort(Scored, [_-(Place-head(Term, Fate, _))|_]),
    selectchk(Place-_, [First|Heads], Others),
    Term =.. [Name|Patterns], length(Patterns, Arity), memberchk(Name/Arity-Kind, Kinds),
    known_arguments_(Patterns, 0, Known0, Positions, Values),
    (   Positions \== [], '$chr_index'(Kind, Positions, Index)
    ->  Key =.. [key|Values], Lookup = '$chr_find'(Index, Key, List)
    ;   Lookup = '$chr_all'(Kind, List)
    ),
    length(Args, Arity), Stored =.. [Name|Args],
    Match = [Suspension = '$chr'(_, true, Stored, Kind, _, _)|Tests],
    foldl(distinct_(Name/Arity, Suspension), Earlier, Distinct, []),
    '$match_all'(Patterns, Args, Known0, Known1, Tests, Distinct),
    partners_(Others, Kinds, [Name/Arity-Suspension|Earlier], Known1, Known, Partners).

openness_(Known, _-head(Term, _, _), Score) :-
    Term =.. [_|Patterns], known_arguments_(Patterns, 0, Known, _, Values),
    (   same_length(Patterns, Values) -> Score = -1000
    ;   exclude(ground, Values, Shared), length(Shared, Count), Score is -Count
    ).

known_arguments_([], _, _, [], []).
known_arguments_([Pattern|Patterns], At, Known, Positions, Values) :-
    (   '$is_known'(Pattern, Known) -> Positions = [At|MorePositions], Values = [Pattern|MoreValues]
    ;   Positions = MorePositions, Values = MoreValues
    ),
    Next is At + 1, known_arguments_(Patterns, Next, Known, MorePositions, MoreValues).

distinct_(Indicator, Suspension, Other-Earlier, Goals, Tail) :-
    ( Indicator == Other -> Goals = [Suspension \== Earlier|Tail] ; Goals = Tail ).

% A guard may not bind the variables of the heads, so one that could is run with those locked.
guard_goals_(Guards, Guard, Known, Goals) :-
    term_variables(Guard, Vars), include('$has_variable'(Known), Vars, Inputs),
    (   Guard == true -> Goals = []
    ;   ( Guards == unlocked ; Inputs == [] ; only_tests_(Guard, Inputs) ) -> Goals = [Guard]
    ;   Term =.. [inputs|Inputs], Goals = ['$chr_lock'(Term, Locked), Guard, '$chr_unlock'(Locked)]
    ).

only_tests_(Goal, Inputs) :-
    callable(Goal), Goal =.. [Name|Args], length(Args, Arity),
    (   memberchk(Name/Arity, [(',')/2, (;)/2, (->)/2, (\+)/1]) -> maplist(tests_with_(Inputs), Args)
    ;   Goal = (Result is _) -> \+ '$is_among'(Result, Inputs)
    ;   Arity =:= 2 -> memberchk(Name, [<, >, =<, >=, =:=, =\=, ==, \==, @<, @>, @=<, @>=])
    ;   Arity =:= 1, memberchk(Name, [var, nonvar, ground, atom, atomic, number, integer, float, compound, is_list])
    ).

tests_with_(Inputs, Goal) :- only_tests_(Goal, Inputs).

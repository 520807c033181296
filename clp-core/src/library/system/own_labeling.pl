% Counts a labeling that the program has written itself, as one that lists a variable's values and then tries them.
%
% To list the values is no search, though it may use a generator or indomain/1. A collecting goal such as findall/3 is
% a listing if each of its solutions chooses at most one constrained variable, and a later choice gives a value to one
% that was open at its start. A probe runs the start of the goal to find those. Its global variable '$probe' is
% probe(Watched, Chosen, Space, Within, Ended), or `off`:
%
%   Watched  the open variables when the latest generator was called, each as Variable-Size
%   Chosen   how many choices have given values
%   Space    the product of the sizes of the variables that got them
%   Within   the innermost collecting goal, or ''
%   Ended    the collecting goals that have ended, each as Key-Variables

start_probe_ :- ( '$trial_probes' -> b_setval('$probe', probe([], 0, 1, '', [])) ; true ).

% Notes what has come of the latest choice.
probe_ :-
    (   b_getval('$probe', probe(Watched, Chosen0, Space0, Within, Ended0)), member(Var-_, Watched), nonvar(Var)
    ->  partition(system:is_given_, Watched, Given, Still), pairs_values(Given, Sizes),
        Chosen is Chosen0 + 1, foldl(system:times_known_, Sizes, Space0, Space), '$trial_space'(Space),
        '$trial_finds'(assigns, Within), exclude(system:has_served_, Ended0, Ended),
        b_setval('$probe', probe(Still, Chosen, Space, Within, Ended))
    ;   true
    ).

is_given_(Var-_) :- nonvar(Var).

% A generator is about to choose.
probe_generator_ :-
    probe_,
    (   b_getval('$probe', probe(_, Chosen, Space, Within, Ended))
    ->  '$trial_variables'(Open), b_setval('$probe', probe(Open, Chosen, Space, Within, Ended))
    ;   true
    ).

times_known_(Size, Product0, Product) :- Product is min(1.0e280, Product0 * float(Size)).

has_served_(Key-Vars) :- member(Var-_, Vars), nonvar(Var), !, '$trial_finds'(served, Key).

% A call of labeling/2 is about to choose these variables.
probe_labeling_(Xs) :-
    probe_,
    (   b_getval('$probe', probe(_, Chosen0, Space, Within, Ended))
    ->  term_variables(Xs, Vars), length(Vars, Count), Chosen is Chosen0 + Count,
        b_setval('$probe', probe([], Chosen, Space, Within, Ended))
    ;   true
    ).

% The place of the goal that a predicate collects the solutions of.
collects_(findall(_, _, _), 2).
collects_(findall(_, _, _, _), 2).
collects_(bagof(_, _, _), 2).
collects_(setof(_, _, _), 2).
collects_(aggregate_all(_, _, _), 2).

% With these a program finds the values to try.
gives_values_(fd_dom(_, _)).
gives_values_(fd_set(_, _)).
gives_values_(fd_inf(_, _)).
gives_values_(fd_sup(_, _)).
gives_values_(fd_min(_, _)).
gives_values_(fd_max(_, _)).
gives_values_(numlist(_, _, _)).

% A collecting goal is known in every run by the predicates that it calls.
collecting_key_(Goal, Place, Key) :-
    arg(Place, Goal, Inner), called_names_(Inner, Names, []), atomic_list_concat([collecting|Names], ' ', Key).

called_names_(Goal, Names, Tail) :-
    (   \+ callable(Goal) -> Names = Tail
    ;   ( Goal = _:Inner ; Goal = _^Inner ) -> called_names_(Inner, Names, Tail)
    ;   ( Goal = (A, B) ; Goal = (A ; B) ) -> called_names_(A, Names, Middle), called_names_(B, Middle, Tail)
    ;   functor(Goal, Name, Arity), Names = [Name, Arity|Tail]
    ).

collecting_(Key, Goal) :-
    b_getval('$node', Depth),
    (   '$trial_role'(Key, listing)
    ->  b_setval('$node', sealed), call(Goal), b_setval('$node', Depth)
    ;   probe_, b_getval('$probe', probe(Watched, Chosen, Space, Within, Ended))
    ->  '$trial_variables'(Open), b_setval('$probe', probe([], 0, Space, Key, [])), call(Goal),
        b_setval('$probe', probe(Watched, Chosen, Space, Within, [Key-Open|Ended]))
    ;   call(Goal)
    ).

% The goal within a collecting one.
collected_(Goal) :-
    tested_(Goal),
    (   b_getval('$probe', probe(_, Chosen, _, Within, _)), Chosen > 1
    ->  '$trial_finds'(searches, Within)
    ;   true
    ).

% In such a labeling a generator has no nodes once all variables have values, nor where it picks the next variable, nor
% for the one value that is left.
is_beside_labeling_(Goal) :- '$trial_is_own', ( '$trial_has_open' -> offers_no_choice_(Goal) ; true ).

offers_no_choice_(between(Low, High, X)) :- Low == High, \+ attvar(X).
offers_no_choice_(Goal) :-
    item_of_(Goal, X, List), \+ attvar(X), is_list(List),
    ( ( integer(X) ; List = [_] ) -> true ; var(X), member(Item, List), '$fd_var'(Item) -> true ).

item_of_(member(X, List), X, List).
item_of_(select(X, List, _), X, List).
item_of_(nth0(_, List, X), X, List).
item_of_(nth1(_, List, X), X, List).

% A call of labeling/2 gives a variable each of its values as any other generator does.
labeled_value_(X, Values) :-
    b_getval('$node', Depth),
    (   integer(Depth)
    ->  '$trial_chooses'('labeling/2'), before_choice_, call(Values, Value), node_(Depth)
    ;   call(Values, Value)
    ),
    X = Value.

% Without propagation `X #= 1` would only be recorded, where such a labeling means it as `X = 1`.
gives_value_(A, B) :- ( integer(B) -> '$fd_var'(A) ; integer(A), '$fd_var'(B) ), '$trial_is_own'.

% What a goal has chosen is tested before its solution is collected or acted on.
tested_(Goal) :-
    b_getval('$node', Before), call(Goal), probe_, b_getval('$node', After),
    ( Before \== After, '$trial_is_own', \+ '$trial_probes' -> '$test_record' ; true ).

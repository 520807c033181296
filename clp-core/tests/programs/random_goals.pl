% Random constraints beside goals that the solver cannot see. The learning search must find what plain labeling does, and
% fd_conflict/2 a conflict from which no goal can be left out.
:- use_module(library(clpfd)).

:- multifile clpfd:run_propagator/2.
clpfd:run_propagator(odd_sum(X, Y), State) :-
    ( integer(X), integer(Y) -> clpfd:kill(State), (X + Y) mod 2 =:= 1 ; true ).

odd_sum(X, Y) :-
    clpfd:make_propagator(odd_sum(X, Y), Propagator), clpfd:init_propagator(X, Propagator),
    clpfd:init_propagator(Y, Propagator), clpfd:trigger_once(Propagator).

check(First, Last) :-
    forall(between(First, Last, Seed),
           ( set_random(seed(Seed)), agrees, is_explained -> true ; format("seed ~w~n", [Seed]), fail )).

draw(Goals, Vars, Goal) :-
    random_permutation(Vars, [A, B, C|_]), random_between(0, 3, K), call(Goals, A, B, C, K, All), random_member(Goal, All).

constraints(A, B, C, K, [A #< B + K, A + B #\= C + K, A + B #>= C + K, all_different([A, B, C]), A * B #=< C + K,
                         A #= K #\/ B #> C, abs(A - B) #>= K]).

hidden(A, B, C, K, [dif(A, B), dif([A, B], [C, K]), dif(f(A, _), f(B, x)), freeze(A, A =\= K), freeze(A, B #\= A + K),
                    when(ground(A-B-C), A + B * C > K), odd_sum(A, B), freeze(A, ( A = K -> B = C ; true ))]).

agrees :-
    length(Vars, 5), length(Plain, 2), maplist(draw(constraints, Vars), Plain),
    length(Hidden, 3), maplist(draw(hidden, Vars), Hidden), Vars = [A, B, C, _, E],
    Posted = ( Vars ins 0..3, Cost #= 2 * A - B + C * E, maplist(call, Plain), maplist(call, Hidden) ),
    findall(Cost-Vars, ( Posted, label(Vars) ), Found), msort(Found, Expected),
    % These skip the plain search that would settle so small a problem first.
    Order = order(leftmost, up, step),
    findall(Cost-Vars, ( Posted, clpfd:label_learning_(Vars, Order, 2) ), Free), msort(Free, Expected),
    findall(Least, ( Posted, clpfd:with_copy_([Cost], Vars, Order, true, Kept), least(Vars, Kept, Cost, Least) ), Optimum),
    ( Expected = [Best-_|_] -> Optimum == [Best] ; memberchk(Optimum, [[], [none]]) ),
    findall(Cost-Vars, ( Posted, labeling([min(Cost)], Vars) ), Expected).

least(Vars, Order, Cost, Least) :-
    ( integer(Cost) -> ( \+ label(Vars) -> Least = none ; Least = Cost ) ; '$optimum'(Vars, Order, Cost, Least) ).

definitions(A, B, C, K, [A #< B, A + B #= C + K, A = B, A #= K, A in 1..K, element(A, [2, 0, K], B), dif(A, C),
                         ( D #= A + B, D #> C + K ), freeze(A, A > K), ( A #= 1 ; B #= K )]).

is_explained :-
    length(Vars, 5), length(Some, 5), maplist(draw(constraints, Vars), Some),
    length(More, 4), maplist(draw(definitions, Vars), More), append(Some, More, Goals), Vars ins 0..3,
    (   fd_conflict(Goals, Subset)
    ->  \+ has_solution(Vars, Subset), forall(( append(Before, [_|After], Subset), append(Before, After, Others) ), has_solution(Vars, Others))
    ;   has_solution(Vars, Goals)
    ).

has_solution(Vars, Goals) :- \+ \+ ( maplist(call, Goals), label(Vars) ).

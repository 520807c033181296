% Runs constraint handling rules on random input, and compares the store with what plain Prolog works out.
:- use_module(library(chr)).

:- chr_constraint edge/2, path(?, ?, +int), leq/2, left/1, right/1, pair/2.

% Shortest paths. Vertices may be variables, and be bound or unified later.
edge(X, Y) ==> path(X, Y, 1).
path(X, Y, A) \ path(X, Y, B) <=> A =< B | true.
edge(X, Y), path(Y, Z, A) ==> B is A + 1, path(X, Z, B).

% A partial order.
leq(X, X) <=> true.
leq(X, Y), leq(Y, X) <=> X = Y.
leq(X, Y) \ leq(X, Y) <=> true.
leq(X, Y), leq(Y, Z) ==> leq(X, Z).

% One pair for each two constraints that match, however often they wake.
left(f(X, A)), right(f(X, B)) ==> pair(A, B).

check(From, To) :-
    forall(( between(From, To, Seed), member(Test, [paths, order, pairs]) ),
           ( set_random(seed(Seed)), call(Test) -> true ; print(Test-Seed), nl, fail )).

random_arcs(Vertices, Arcs) :-
    random_between(2, 9, Size), length(Vertices, Size), random_between(1, 14, Count), length(Arcs, Count),
    maplist(random_arc(Vertices), Arcs).

random_arc(Vertices, X-Y) :- random_member(X, Vertices), random_member(Y, Vertices).

post(Name, X-Y) :- call(Name, X, Y).

% Binds some variables, several at once, and undoes some other work.
disturb(Vars) :-
    \+ \+ ( random_arc(Vars, Arc), post(edge, Arc) ),
    maplist(random_value(Vars), Vars, Values), ignore(Vars = Values).

random_value(Vars, Var, Value) :-
    random_member(Other, Vars), random_between(1, 9, N), random_member(Value, [Var, Var, Var, Other, N, v(N), 0.5]).

distance(Arcs, X, Y, Distance) :- distance(Arcs, [X], Y, 1, Distance).

distance(Arcs, From, Y, Steps, Distance) :-
    Steps < 10, findall(To, ( member(X, From), member(X-To, Arcs) ), All), sort(All, Next),
    ( memberchk(Y, Next) -> Distance = Steps ; More is Steps + 1, distance(Arcs, Next, Y, More, Distance) ).

name_all(Term) :- term_variables(Term, Vars), foldl([V, N, M]>>( V = late(N), M is N + 1 ), Vars, 0, _).

paths :-
    random_arcs(Vertices, Arcs), partition([_]>>maybe, Arcs, Early, Late),
    maplist(post(edge), Early), disturb(Vertices), maplist(post(edge), Late), disturb(Vertices), name_all(Vertices),
    sort(Vertices, Set),
    findall(path(X, Y, D), ( member(X, Set), member(Y, Set), distance(Arcs, X, Y, D) ), Expected),
    findall(path(X, Y, D), current_chr_constraint(path(X, Y, D)), Found), msort(Found, Expected).

order :-
    random_arcs(Vertices, Arcs), copy_term(Vertices-Arcs, Names-Named), name_all(Names), maplist(post(leq), Arcs),
    forall(( nth1(I, Vertices, X), nth1(J, Vertices, Y), I \== J, nth1(I, Names, A), nth1(J, Names, B) ),
           (   distance(Named, A, B, _)
           ->  ( distance(Named, B, A, _) -> X == Y ; aggregate_all(count, stored_leq(X, Y), 1) )
           ;   X \== Y, \+ stored_leq(X, Y)
           )).

stored_leq(X, Y) :- find_chr_constraint(Constraint), Constraint == leq(X, Y).

pairs :-
    length(Keys, 6), numlist(1, 20, Numbers), maplist(keyed(Keys), Numbers, Lefts),
    maplist(keyed(Keys), Numbers, Rights),
    maplist(left, Lefts), disturb(Keys), maplist(right, Rights), disturb(Keys), name_all(Keys),
    findall(A-B, ( member(f(X, A), Lefts), member(f(X, B), Rights) ), Expected),
    findall(A-B, current_chr_constraint(pair(A, B)), Found), msort(Found, Expected).

keyed(Keys, Number, f(Key, Number)) :- random_member(Key, Keys).

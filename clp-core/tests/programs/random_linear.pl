% Checks random linear systems in clpq and clpr against Fourier-Motzkin elimination in plain arithmetic.
%
% A row is row(Factors, Relation, Constant), which compares a sum over the variables with a constant.
:- use_module(library(clpq), []).
:- use_module(library(clpr), []).

check(From, To) :-
    forall(( between(From, To, Seed), member(Library, [clpq, clpr]) ),
           (   set_random(seed(Seed)), check_one(Library) -> true
           ;   print(Library-Seed), nl, fail
           )).

check_one(Library) :-
    random_between(2, 3, Size), length(Xs, Size), random_between(1, 6, Count), length(Rows, Count),
    maplist(random_row(Size), Rows), post_each(Rows, Library, Xs, []).

random_row(Size, row(Factors, Relation, Constant)) :-
    length(Factors, Size), maplist(random_between(-2, 2), Factors), random_between(-2, 2, Constant),
    random_member(Relation, [=<, =<, =<, =<, =<, <, =, =\=]).

post_each([], Library, Xs, Rows) :-
    optimum_agrees(Library, Xs, Rows), projection_agrees(Library, Xs, Rows), integers_agree(Library, Xs, Rows),
    findall(Xs, true, [Copy]), fixes_what_it_must(Copy, Rows), optimum_agrees(Library, Copy, Rows).
post_each([Row|Later], Library, Xs, Earlier) :-
    % A branch that is tried and undone must leave no trace.
    length(Xs, Size), random_row(Size, Other),
    ( \+ post(Library, Xs, Other) -> \+ feasible([Other|Earlier]) ; feasible([Other|Earlier]) ),
    Rows = [Row|Earlier],
    (   post(Library, Xs, Row) -> feasible(Rows), fixes_what_it_must(Xs, Rows), post_each(Later, Library, Xs, Rows)
    ;   \+ feasible(Rows)
    ).

post(_, [X, Y|Xs], row([A, B|Zeros], =, 0)) :-
    var(X), var(Y), A =\= 0, A =:= -B, maplist(==(0), Zeros), same_length(Xs, Zeros), !, X = Y.
post(Library, Xs, row(Factors, Relation, Constant)) :-
    sum(Factors, Xs, Sum), Constraint =.. [Relation, Sum, Constant], Library:{Constraint}.

sum(Factors, Xs, Sum) :- foldl(add_term, Factors, Xs, 0, Sum).

add_term(Factor, X, Sum, Sum + Factor * X).

% The solutions are convex, so disequations can be met together if each can be met.
feasible(Rows) :-
    partition(subsumes_term(row(_, =\=, _)), Rows, Unequal, Others), foldl(inequalities, Others, System, []),
    solvable(System),
    forall(member(row(Factors, _, Constant), Unequal),
           ( Row = row(Factors, <, Constant), ( Side = Row ; scaled(-1, Row, Side) ), solvable([Side|System]) )).

inequalities(row(Factors, Relation, Constant), Rows, Tail) :-
    (   Relation == (=) -> Row = row(Factors, =<, Constant), scaled(-1, Row, Other), Rows = [Row, Other|Tail]
    ;   Rows = [row(Factors, Relation, Constant)|Tail]
    ).

scaled(By, row(Factors, Relation, Constant), row(Scaled, Relation, Product)) :-
    findall(Each, ( member(Factor, Factors), Each is Factor * By ), Scaled), Product is Constant * By.

solvable(Rows) :-
    (   Rows = [row([_|_], _, _)|_] -> findall(Row, without_first(Rows, Row), All), sort(All, Next), solvable(Next)
    ;   forall(member(row([], Relation, Constant), Rows), call(Relation, 0, Constant))
    ).

without_first(Rows, row(Factors, Relation, Constant)) :- member(row([0|Factors], Relation, Constant), Rows).
without_first(Rows, row(Factors, Relation, Constant)) :-
    member(Upper, Rows), Upper = row([A|_], _, _), A > 0, member(Lower, Rows), Lower = row([B|_], _, _), B < 0,
    scaled(1 rdiv A, Upper, row([_|Us], First, U)), scaled(-1 rdiv B, Lower, row([_|Ls], Second, L)),
    maplist(plus, Us, Ls, Factors), Constant is U + L, ( First == (<) -> Relation = First ; Relation = Second ).

% The fraction that a float of clpr stands for. All denominators here are small.
exact(Number, Exact) :-
    (   float(Number)
    ->  between(1, 1000, Below), Exact is round(Number * Below) rdiv Below, abs(Exact - Number) < 1.0e-8, !
    ;   Exact = Number
    ).

unit(Xs, At, Factors) :- findall(F, ( nth1(I, Xs, _), ( I =:= At -> F = 1 ; F = 0 ) ), Factors).

% A bound variable has no other value, and an unbound one has more than its infimum.
fixes_what_it_must(Xs, Rows) :-
    forall(( nth1(At, Xs, X), unit(Xs, At, Unit) ),
           (   nonvar(X) -> exact(X, Value), \+ feasible([row(Unit, =\=, Value)|Rows])
           ;   clpq:clp_type(X, Library), Library:inf(X, Least)
           ->  exact(Least, Value), feasible([row(Unit, =\=, Value)|Rows])
           ;   feasible([row(Unit, <, -1000)|Rows])
           )).

optimum_agrees(Library, Xs, Rows) :-
    length(Xs, Size), random_row(Size, row(Factors, _, _)), sum(Factors, Xs, Sum),
    (   Library:inf(Sum, Least, Xs, Vertex)
    ->  exact(Least, Bound), Near is Bound + 1r1000000, sum(Factors, Vertex, There), abs(There - Least) < 1.0e-8,
        \+ feasible([row(Factors, <, Bound)|Rows]), feasible([row(Factors, <, Near)|Rows])
    ;   feasible([row(Factors, <, -1000)|Rows])
    ).

% The projection on the first two variables allows just the points that can be extended to a solution.
projection_agrees(Library, Xs, Rows) :-
    Xs = [X, Y|_], term_variables(X-Y, Vars), copy_term_nat(Vars-[X, Y], Names-Point),
    Library:dump(Vars, Names, Constraints), unit(Xs, 1, First), unit(Xs, 2, Second),
    forall(( between(1, 6, _), random_between(-2, 2, A), random_between(-2, 2, B) ),
           (   Library:{Point1 = A, Point2 = B}, Point = [P, Q], Library:{P = Point1, Q = Point2},
               maplist(holds(Library), Constraints)
           ->  feasible([row(First, =, A), row(Second, =, B)|Rows])
           ;   \+ feasible([row(First, =, A), row(Second, =, B)|Rows])
           )).

holds(Library, Constraint) :- Library:{Constraint}.

integers_agree(Library, Xs, Rows) :-
    length(Xs, Size), random_row(Size, row(Factors, _, _)), same_length(Xs, Point), sum(Factors, Point, Cost),
    findall(Value, ( maplist(between(-2, 2), Point), forall(member(Row, Rows), satisfies(Point, Row)), Value is Cost ),
            Values),
    sum(Factors, Xs, Sum),
    findall(Least, ( maplist(boxed(Library), Xs), Library:bb_inf(Xs, Sum, Least) ), Found),
    ( min_list(Values, Best) -> Found = [Only], abs(Only - Best) < 1.0e-8 ; Found == [] ).

boxed(Library, X) :- Library:{X >= -2, X =< 2}.

satisfies(Point, row(Factors, Relation, Constant)) :-
    sum(Factors, Point, Sum), ( Relation == (=) -> Sum =:= Constant ; call(Relation, Sum, Constant) ).

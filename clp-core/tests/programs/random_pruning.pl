% Posts a random equation on one unbounded variable, and compares what is left of it with its solutions.
% Where they are finitely many it must be bounded, where there is one it must be bound, and none may be lost.
:- use_module(library(clpfd)).

check(From, To) :- forall(between(From, To, Seed), ( set_random(seed(Seed)), check_one )).

check_one :-
    random_member(Scale, [1, 1, 100000000000000000000]),
    random_between(2, 5, K), random_between(-9, 9, N), random_between(-12, 12, Sample),
    Big is N * Scale, Size is (abs(N) + 20) * Scale,
    random_member(Expression,
                  [X ^ K, K ^ X, X * X, X * X * K, X // K, X div K, X // -K, Size // X, Size div X, X << K,
                   X >> K, K << X, Size >> X, abs(X), abs(X - N) * Size, X + X + Big, max(X, N) + Big,
                   min(X, N) * Size, Size * X ^ K, abs(X) + Big]),
    (   value(Expression, X, Sample, Target)
    ->  findall(V, ( between(-400, 400, V), value(Expression, X, V, Target) ), Solutions),
        random_member(Form, [plain, reified]),
        ( holds(Form, Expression, Target, X, Solutions) -> true ; print(Form-(Expression #= Target)), fail )
    ;   true
    ).

value(Expression, X, V, Value) :-
    copy_term(X-Expression, V-Ground), catch(Found is Ground, error(_, _), fail), integer(Found), Value = Found.

holds(Form, Expression, Target, X, Solutions) :-
    ( Form == plain -> Expression #= Target ; Expression #= Target #<==> Truth, Truth = 1 ),
    forall(member(V, Solutions), X = V),
    (   ( memberchk(-400, Solutions) ; memberchk(400, Solutions) ) -> true
    ;   Solutions = [Only] -> X == Only
    ;   findall(X, label([X]), Solutions)
    ).

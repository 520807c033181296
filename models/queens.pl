% Place N queens so that no two attack each other.
%
%     hornbeam run models/queens.pl -g main
%     hornbeam run models/queens.pl --query 'queens(6, Rows)' -a
:- use_module(library(clpfd)).

main :- queens(8, Rows), !, maplist(draw(8), Rows).

% The queen of each row stands in the column that Rows gives.
queens(N, Rows) :-
    length(Rows, N),
    Rows ins 1..N,
    safe(Rows),
    labeling([ff], Rows).

safe([]).
safe([Queen|Below]) :- foldl(out_of_reach(Queen), Below, 1, _), safe(Below).

out_of_reach(Queen, Other, Distance, Next) :-
    Queen #\= Other,
    abs(Queen - Other) #\= Distance,
    Next is Distance + 1.

draw(N, Column) :- Before is Column - 1, format("~`.t~*|Q~`.t~*|~n", [Before, N]).

% A family as facts and rules, with a table for the rule that would otherwise loop.
%
%     hornbeam run models/family.pl -g main
%     hornbeam run models/family.pl --query 'cousin(Who, ines)' -a

parent(agnes, bruno).
parent(agnes, clara).
parent(bruno, dora).
parent(bruno, emil).
parent(clara, ines).
parent(dora, jonas).

sibling(X, Y) :- parent(Parent, X), parent(Parent, Y), dif(X, Y).

cousin(X, Y) :- parent(A, X), sibling(A, B), parent(B, Y).

:- table ancestor/2.

ancestor(X, Z) :- ancestor(X, Y), parent(Y, Z).
ancestor(X, Y) :- parent(X, Y).

main :-
    forall(setof(Descendant, ancestor(Person, Descendant), Descendants),
           format("~w: ~w~n", [Person, Descendants])).

% Prolog gives MiniZinc models their data, and backtracks over their solutions.
%
%     hornbeam run models/hybrid.pl -g main

:- use_module(library(minizinc)).

item(tent, 4, 10).
item(stove, 2, 6).
item(camera, 1, 5).
item(books, 3, 4).

model("enum Item; array[Item] of int: weight; array[Item] of int: worth; int: capacity;
       var set of Item: packed;
       constraint sum(i in packed)(weight[i]) <= capacity;
       solve maximize sum(i in packed)(worth[i]);").

best_load(Capacity, Packed, Worth) :-
    findall(Item, item(Item, _, _), Items), findall(W, item(_, W, _), Weights), findall(V, item(_, _, V), Values),
    model(Text),
    minizinc(text(Text), ['Item' = Items, weight = Weights, worth = Values, capacity = Capacity],
             [packed = set(Packed)], [objective(Worth), time_limit(10)]).

main :-
    forall(member(Capacity, [3, 5, 7]),
           ( best_load(Capacity, Packed, Worth), format("~d kg: ~w, worth ~d~n", [Capacity, Packed, Worth]) )).

% Five neighbours, five houses in a row, and fourteen clues: who keeps the zebra?
%
%     hornbeam run models/zebra.pl -g main
:- use_module(library(clpfd)).

main :- keeper(Nationality), format("The ~w keeps the zebra.~n", [Nationality]).

% Each variable is the number of the house, from the left, that the thing belongs to.
keeper(Nationality) :-
    Groups = [[English, Spaniard, Ukrainian, Norwegian, Japanese],
              [Red, Green, Ivory, Yellow, Blue],
              [Dog, Snails, Fox, Horse, Zebra],
              [Coffee, Tea, Milk, Juice, _Water],
              [Chess, Tennis, Golf, Rowing, Judo]],
    append(Groups, Houses),
    Houses ins 1..5,
    maplist(all_different, Groups),
    English #= Red, Spaniard #= Dog, Coffee #= Green, Ukrainian #= Tea, Green #= Ivory + 1,
    Chess #= Snails, Tennis #= Yellow, Milk #= 3, Norwegian #= 1, Rowing #= Juice, Japanese #= Judo,
    next_door(Golf, Fox), next_door(Tennis, Horse), next_door(Norwegian, Blue),
    label(Houses),
    member(Zebra-Nationality, [English-'Englishman', Spaniard-'Spaniard', Ukrainian-'Ukrainian',
                               Norwegian-'Norwegian', Japanese-'Japanese']).

next_door(A, B) :- abs(A - B) #= 1.

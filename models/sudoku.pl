% Fill the grid so that each row, column and box holds 1 to 9.
%
%     hornbeam run models/sudoku.pl -g main
:- use_module(library(clpfd)).

main :-
    puzzle(Rows), sudoku(Rows),
    forall(member(Row, Rows), ( atomic_list_concat(Row, ' ', Line), writeln(Line) )).

sudoku(Rows) :-
    append(Rows, Cells),
    Cells ins 1..9,
    transpose(Rows, Columns),
    boxes(Rows, Boxes),
    append([Rows, Columns, Boxes], Units),
    maplist(all_distinct, Units),
    labeling([ff], Cells).

% Cutting the rows in three and reading the pieces downwards gives the boxes, three pieces each.
boxes(Rows, Boxes) :-
    maplist(threes, Rows, Pieces),
    transpose(Pieces, Stacks),
    append(Stacks, Downwards),
    threes(Downwards, Grouped),
    maplist(append, Grouped, Boxes).

threes([], []).
threes([A, B, C|Rest], [[A, B, C]|Groups]) :- threes(Rest, Groups).

puzzle([[_, _, 7, _, 9, 5, _, _, _],
        [_, _, 5, 3, _, 1, _, _, _],
        [_, 6, _, _, _, _, _, _, _],
        [8, _, 6, _, 2, _, _, _, 4],
        [_, 9, 1, _, _, 8, _, 6, _],
        [4, _, _, 9, _, _, _, _, _],
        [_, 3, _, 6, _, 4, 8, _, 7],
        [_, 1, _, 8, 5, _, _, _, 3],
        [_, _, _, _, _, _, _, 5, _]]).

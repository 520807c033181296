% Place n queens on an n by n board so that no two attack each other.
%
%   hornbeam solve models/queens.mzn -D n=8
include "globals.mzn";

int: n;

% The column of the queen in each row.
array[1..n] of var 1..n: queen;

constraint :: "columns" all_different(queen);
constraint :: "rising diagonals" all_different(row in 1..n)(queen[row] + row);
constraint :: "falling diagonals" all_different(row in 1..n)(queen[row] - row);

solve :: int_search(queen, first_fail, indomain_min) satisfy;

output [join(" ", [if fix(queen[row]) = column then "Q" else "." endif | column in 1..n]) ++ "\n" | row in 1..n];

% The shortest ruler with n marks on which no two pairs of marks are the same distance apart.
%
%   hornbeam solve models/golomb.mzn -D n=9 -i
include "globals.mzn";

int: n;

array[1..n] of var 0..n * n: mark;

constraint mark[1] = 0;
constraint strictly_increasing(mark);
constraint all_different(i, j in 1..n where i < j)(mark[j] - mark[i]);
% A ruler read from the other end is the same ruler.
constraint symmetry_breaking_constraint(n > 2 -> mark[2] - mark[1] < mark[n] - mark[n - 1]);

solve :: int_search(mark, input_order, indomain_min) minimize mark[n];

% Fill the grid so that each row, each column and each box has every digit once.
include "globals.mzn";

array[1..9, 1..9] of var 1..9: grid =
  [| _, _, _, _, _, 1, _, 7, 9
   | _, 7, _, _, 5, _, 2, _, 6
   | _, _, 6, _, _, _, _, 3, 5
   | _, 4, _, _, 8, _, _, _, _
   | _, _, _, 6, _, 7, _, _, _
   | _, _, _, _, 3, _, _, 1, _
   | 4, 6, _, _, _, _, 7, _, _
   | 5, _, 7, _, 4, _, _, 8, _
   | 1, 9, _, 8, _, _, _, _, _ |];

constraint forall(row in 1..9)(all_different(grid[row, ..]));
constraint forall(column in 1..9)(all_different(grid[.., column]));
constraint forall(top, left in {1, 4, 7})(all_different(grid[top..top + 2, left..left + 2]));

output [join(" ", [show(digit) | digit in grid[row, ..]]) ++ "\n" | row in 1..9];

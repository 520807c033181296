% The puzzle of triangle.pl, for any total: the numbers 1 to 6 go round a triangle, from a corner.
%
%   hornbeam solve models/tutorial/triangle.mzn -D total=10
include "globals.mzn";

int: total;

array[1..6] of var 1..6: places;

constraint all_different(places);
constraint forall(corner in [1, 3, 5])(places[corner] + places[corner + 1] + places[(corner + 1) mod 6 + 1] = total);

solve satisfy;

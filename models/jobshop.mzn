% Ten jobs visit ten machines, each in its own order. When can all be done?
%
%     hornbeam solve models/jobshop.mzn
%
% jobshop.pl is the same problem in Prolog.
include "disjunctive.mzn";

set of int: Job = 1..10;
set of int: Step = 1..10;
set of int: Machine = 1..10;

array[Job, Step] of Machine: machine = [|
   2,  1,  5,  4,  3,  9, 10,  8,  7,  6 |
   1,  4,  5,  2,  3, 10,  6,  8,  7,  9 |
   2,  1,  5,  4,  3,  6, 10,  7,  9,  8 |
   1,  2,  4,  3,  5,  8,  7, 10,  6,  9 |
   3,  1,  2,  4,  5,  8,  6, 10,  7,  9 |
   5,  2,  4,  3,  1, 10,  9,  8,  6,  7 |
   2,  4,  5,  1,  3, 10,  8,  6,  7,  9 |
   2,  4,  5,  3,  1,  9,  6,  7,  8, 10 |
   2,  5,  1,  3,  4,  9,  8, 10,  7,  6 |
   3,  1,  2,  4,  5,  9,  6,  7,  8, 10 |];
array[Job, Step] of int: duration = [|
  69, 57, 67, 50, 58, 49,  5, 73, 74, 84 |
  83, 47, 63, 81,  8, 34, 86, 27, 75, 79 |
  28, 16, 75, 37,  9, 91, 14, 15,  7, 62 |
   6, 40, 36, 39, 19, 84, 28, 49, 42, 13 |
  26, 25, 37, 72, 26, 89, 39, 87, 96, 42 |
  63, 94, 46, 68, 65, 19,  8, 44, 54, 48 |
  58, 29, 38, 18, 37, 98, 70, 31, 82, 60 |
   7, 33,  7, 55, 23,  9, 97, 25, 62, 95 |
  69, 91, 59, 74, 33, 85, 93, 71, 62, 33 |
  72, 88,  8, 55, 91, 78, 46, 89, 85, 59 |];

int: horizon = sum(duration);
array[Job, Step] of var 0..horizon: start;
var 0..horizon: end = max(j in Job)(start[j, max(Step)] + duration[j, max(Step)]);

constraint forall(j in Job, s in Step where s > 1)(start[j, s] >= start[j, s - 1] + duration[j, s - 1]);

constraint forall(m in Machine)(
  disjunctive([start[j, s] | j in Job, s in Step where machine[j, s] = m],
              [duration[j, s] | j in Job, s in Step where machine[j, s] = m]));

solve minimize end;

output ["makespan \(end)\n"];

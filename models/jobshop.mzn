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
   6,  3,  7, 10,  1,  8,  5,  2,  4,  9 |
   1,  2,  7,  4, 10,  9,  6,  3,  5,  8 |
  10,  2,  4,  6,  7,  5,  1,  3,  9,  8 |
   4,  1,  3,  8, 10,  2,  9,  7,  5,  6 |
   2,  4,  6,  1,  5,  7,  8,  3,  9, 10 |
   9,  7,  6,  4,  5, 10,  3,  2,  1,  8 |
   4,  2,  5,  8, 10,  3,  6,  9,  1,  7 |
   9,  7,  3, 10,  8,  2,  4,  5,  1,  6 |
   9,  6, 10,  8,  3,  5,  4,  7,  2,  1 |
   2,  5,  8,  6,  7,  1,  9,  3, 10,  4 |];
array[Job, Step] of int: duration = [|
  41, 96, 54, 90, 49,  7, 64, 50, 26, 83 |
  19, 68, 12, 32, 41, 21, 99, 36, 55, 55 |
  68, 15, 26, 62, 56, 75, 40, 22, 60, 75 |
  40, 95, 58, 50, 92, 53, 34, 24, 15, 27 |
  24, 34, 89, 34,  6, 67, 80, 28, 38, 41 |
   5, 23, 58, 73, 52, 83, 77, 45, 21, 93 |
  70, 84, 88, 91, 99, 11, 63, 92, 76, 55 |
  55, 56, 55, 18, 66, 86, 56, 12, 29, 13 |
  31, 61, 25, 19, 48, 81, 11, 18,  5, 77 |
  24, 73, 17, 51, 83,  8, 14, 31, 83, 53 |];

int: horizon = sum(duration);
array[Job, Step] of var 0..horizon: start;
var 0..horizon: end = max(j in Job)(start[j, max(Step)] + duration[j, max(Step)]);

constraint forall(j in Job, s in Step where s > 1)(start[j, s] >= start[j, s - 1] + duration[j, s - 1]);

constraint forall(m in Machine)(
  disjunctive([start[j, s] | j in Job, s in Step where machine[j, s] = m],
              [duration[j, s] | j in Job, s in Step where machine[j, s] = m]));

solve minimize end;

output ["makespan \(end)\n"];

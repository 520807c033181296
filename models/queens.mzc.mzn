% Checks a solution of queens.mzn, and says which two queens attack each other.

int: n;
array[int] of int: queen;

array[int] of string: attacks = [
  "the queens of rows \(i) and \(j) attack each other\n"
  | i, j in 1..n where i < j /\ abs(queen[i] - queen[j]) in {0, j - i}
];

output attacks ++ [if length(attacks) = 0 then "CORRECT\n" else "INCORRECT\n" endif];

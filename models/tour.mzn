% The shortest round trip through n towns, which lie scattered over a map.

include "circuit.mzn";

int: n = 30;
set of int: Town = 1..n;

array[Town] of int: east = [(t * t * 37 + 11 * t) mod 101 | t in Town];
array[Town] of int: north = [(t * t * t * 17 + 29 * t) mod 103 | t in Town];
array[Town, Town] of int: distance =
  array2d(Town, Town, [round(sqrt(pow(east[a] - east[b], 2) + pow(north[a] - north[b], 2))) | a, b in Town]);

array[Town] of var Town: next;
var int: total = sum(t in Town)(distance[t, next[t]]);

constraint circuit(next);

solve minimize total;

output ["next = \(next);\nLength: \(total)\n"];

% What `gecode.mzn` gives a model.

% Ways to choose a variable. Those by failure count or activity are all read as `dom_w_deg`.
annotation random;
annotation afc_min;
annotation afc_max;
annotation afc_size_min;
annotation afc_size_max;
annotation activity_min;
annotation activity_max;
annotation activity_size_min;
annotation activity_size_max;

% How to search the variables that no other annotation names. The solver makes its own choice.
annotation set_default_search(ann: varsel, ann: valsel);
annotation float_default_search(ann: varsel, ann: valsel);

% Each run of `l` neighbours has from `m` to `n` items in `S`, or equal to `b`.
predicate among_seq(array[int] of var int: x, set of int: S, int: l, int: m, int: n) =
  sliding_among(m, n, l, x, S);
predicate among_seq(array[int] of var bool: x, bool: b, int: l, int: m, int: n) =
  sliding_among(m, n, l, x, b);

% A circuit whose edges cost `y`, and `z` in all. `c` is the matrix of costs, row by row.
predicate circuit_cost_array(
  array[int] of int: c, array[int] of var int: x, array[int] of var int: y, var int: z
) =
  circuit(x) /\ array1d(y) = hb_edge_costs(c, x) /\ z = sum(y);
% A circuit that costs `z` in all.
predicate circuit_cost(array[int] of int: c, array[int] of var int: x, var int: z) =
  circuit(x) /\ z = sum(hb_edge_costs(c, x));
% The cost of the edge that leaves each node.
function array[int] of var int: hb_edge_costs(array[int] of int: c, array[int] of var int: x) =
  let { any: costs = array2d(index_set(x), index_set(x), c) } in [costs[i, x[i]] | i in index_set(x)];

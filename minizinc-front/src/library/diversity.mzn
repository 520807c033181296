% What `diversity.mzn` gives a model. Its annotations are for tools that call a solver several times.

% Asks such a tool for `k` solutions within `gap` per cent of the optimum.
annotation diversity_incremental(int: k, float: gap);

% Tells it which variables have to differ, and by which function that is measured.
annotation diverse_pairwise(array[$X] of var float: xs, string: distance_metric);
annotation diverse_pairwise(
  array[$X] of var float: xs, string: distance_metric, float: min_dist, float: max_dist, float: weight
);

% Tells it how to combine the distances of several pairs, and of several metrics.
annotation diversity_aggregator(string: method);
annotation diversity_combinator(string: method);

% The number of places at which two arrays differ.
function var int: hamming_distance(array[$X] of any $T: xs, array[$X] of any $T: ys) =
  count(pair in zip(xs, ys))(pair.1 != pair.2);

% The sum of the differences between the items of two arrays.
function var int: manhattan_distance(array[$X] of var int: xs, array[$X] of var int: ys) =
  sum(pair in zip(xs, ys))(abs(pair.1 - pair.2));
function var float: manhattan_distance(array[$X] of var float: xs, array[$X] of var float: ys) =
  sum(pair in zip(xs, ys))(abs(pair.1 - pair.2));

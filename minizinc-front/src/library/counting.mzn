% Globals about how often values occur.

% No two items are equal, unless they are absent or their value is in `except`.
predicate all_different(array[$X] of var int: xs) = fzn_all_different_int(xs);
predicate all_different(array[$X] of var opt int: xs) = hb_all_different_opt(xs, {});
predicate all_different(array[$X] of any $T: xs) = hb_pairwise_different(array1d(xs));
predicate all_different(array[$X] of var int: xs, set of int: except) =
  if except = {} then fzn_all_different_int(xs) else fzn_alldifferent_except(xs, except) endif;
predicate all_different(array[$X] of var opt int: xs, set of int: except) = hb_all_different_opt(xs, except);

% Its older spelling.
predicate alldifferent(array[$X] of any $T: xs) = all_different(xs);
% What `all_different` means, pair by pair.
predicate hb_pairwise_different(array[int] of any $T: xs) =
  forall(i, j in index_set(xs) where i < j)(xs[i] != xs[j]);

% The older names of `all_different` with exceptions.
predicate all_different_except(array[$X] of any $T: xs, set of int: except) = all_different(xs, except);
predicate alldifferent_except(array[$X] of any $T: xs, set of int: except) = all_different_except(xs, except);
predicate all_different_except_0(array[$X] of any $T: xs) = all_different_except(xs, {0});
predicate alldifferent_except_0(array[$X] of any $T: xs) = all_different_except(xs, {0});
% Absence becomes one more value that may repeat, if the bounds leave room for one.
predicate hb_all_different_opt(array[$X] of var opt int: xs, set of int: except) =
  if forall(x in xs)(has_bounds(x)) then
    let { int: spare = hb_spare(xs, {}) } in
      all_different_except([x default spare | x in xs], except union {spare})
  else
    let { any: ys = array1d(xs) } in
      forall(i, j in index_set(ys) where i < j)(ys[i] in except \/ ys[i] ~!= ys[j])
  endif;
% A value that none of the variables takes, and that is not among `others`.
function int: hb_spare(array[$X] of var opt int: xs, set of int: others) =
  min(dom_array(xs) union others union {1}) - 1;

% All items are equal.
predicate all_equal(array[$X] of any $T: xs) =
  let { any: ys = array1d(xs) } in forall(i in 2..length(ys))(ys[1] = ys[i]);

% The number of different values that occur.
function var int: nvalue(array[$X] of var opt int: xs) =
  if card(dom_array(xs)) <= 50 * length(xs) then count(v in dom_array(xs))(exists(x in xs)(x = v))
  else let { any: ys = array1d(xs) } in
    count(i in index_set(ys))(occurs(ys[i]) /\ forall(j in 1..i - 1)(ys[j] != ys[i]))
  endif;
predicate nvalue(var int: n, array[$X] of var opt int: xs) = n = nvalue(xs);

% The number of items with one of the `values`.
function var int: among(array[$X] of var int: xs, set of int: values) = count(x in xs)(x in values);
predicate among(var int: n, array[$X] of var int: xs, set of int: values) = n = among(xs, values);

% `value` occurs at least, at most, or exactly `n` times.
predicate at_least(int: n, array[$X] of any $T: xs, any $T: value) = count(xs, value) >= n;
predicate atleast(int: n, array[$X] of any $T: xs, any $T: v) = count(xs, v) >= n;
predicate at_most(int: n, array[$X] of any $T: xs, any $T: value) = count(xs, value) <= n;
predicate atmost(int: n, array[$X] of any $T: xs, any $T: v) = count(xs, v) <= n;
predicate exactly(int: n, array[$X] of any $T: xs, any $T: value) = count(xs, value) = n;

% How often each value of `cover` occurs, or that this lies between two bounds.
predicate global_cardinality(array[$X] of any $T: xs, array[$Y] of int: cover, array[$Z] of var int: count) =
  hb_counts(xs, array1d(cover), array1d(count), false);
predicate global_cardinality(
  array[$X] of any $T: xs, array[$Y] of int: cover, array[$Z] of int: lower_bound,
  array[$W] of int: upper_bound
) = hb_counts_between(xs, array1d(cover), array1d(lower_bound), array1d(upper_bound), false);
function array[$Y] of var int: global_cardinality(array[$X] of any $T: xs, array[$Y] of int: cover) =
  arrayXd(cover, hb_occurrences(xs, array1d(cover)));

% The same, and no other value occurs.
predicate global_cardinality_closed(
  array[$X] of any $T: xs, array[$Y] of int: cover, array[$Z] of var int: count
) = hb_counts(xs, array1d(cover), array1d(count), true);
predicate global_cardinality_closed(
  array[$X] of any $T: xs, array[$Y] of int: cover, array[$Z] of int: lower_bound,
  array[$W] of int: upper_bound
) = hb_counts_between(xs, array1d(cover), array1d(lower_bound), array1d(upper_bound), true);
function array[$Y] of var int: global_cardinality_closed(array[$X] of any $T: xs, array[$Y] of int: cover) =
  let { constraint forall(x in xs)(hb_within(x, array2set(cover))) } in global_cardinality(xs, cover);

% The older names of the forms with bounds.
predicate global_cardinality_low_up(
  array[$X] of any $T: x, array[$Y] of int: cover, array[$Z] of int: lower_bound,
  array[$W] of int: upper_bound
) = global_cardinality(x, cover, lower_bound, upper_bound);
predicate global_cardinality_low_up_closed(
  array[$X] of any $T: x, array[$Y] of int: cover, array[$Z] of int: lower_bound,
  array[$W] of int: upper_bound
) = global_cardinality_closed(x, cover, lower_bound, upper_bound);

% The older form counts the values that index `counts`.
predicate global_cardinality_old(array[$X] of var int: xs, array[int] of var int: counts) =
  global_cardinality(xs, index_set(counts), counts);

% An item is absent, or has none but these values.
predicate hb_within(var opt int: x, set of int: values) = absent(x) \/ x in values;
predicate hb_within(var set of int: s, set of int: values) = s subset values;
% How many items have a value, or have it as a member.
function var int: hb_occurrence(array[$X] of var opt int: xs, int: v) = count(x in xs)(x = v);
function var int: hb_occurrence(array[$X] of var set of int: xs, int: v) = count(s in xs)(v in s);
function array[int] of var int: hb_occurrences(array[$X] of any $T: xs, array[int] of int: cover) =
  [hb_occurrence(xs, v) | v in cover];
% The values of `cover` occur as often as `counts` says, and if it is `closed` no others do.
predicate hb_counts(
  array[$X] of var int: xs, array[int] of int: cover, array[int] of var int: counts, bool: closed
) = hb_same_length(cover, counts) /\ (closed -> forall(x in xs)(x in array2set(cover))) /\
  if closed then fzn_global_cardinality_closed(xs, cover, counts)
  else fzn_global_cardinality(xs, cover, counts) endif;
predicate hb_counts(
  array[$X] of any $T: xs, array[int] of int: cover, array[int] of var int: counts, bool: closed
) = hb_same_length(cover, counts) /\ (closed -> forall(x in xs)(hb_within(x, array2set(cover)))) /\
  counts = hb_occurrences(xs, cover);
% The same, with bounds for the counts.
predicate hb_counts_between(
  array[$X] of any $T: xs, array[int] of int: cover, array[int] of int: low, array[int] of int: high,
  bool: closed
) = hb_same_length(cover, low) /\ hb_same_length(cover, high) /\ at_root(
  let { array[i in index_set(cover)] of var max(low[i], 0)..min(high[i], length(xs)): counts } in
    hb_counts(xs, cover, counts, closed),
  (closed -> forall(x in xs)(hb_within(x, array2set(cover)))) /\
    forall(i in index_set(cover))(hb_occurrence(xs, cover[i]) in low[i]..high[i]));

% How often each item of `cover`, which may be a variable, occurs in `xs`.
function array[$X] of var int: distribute(array[$X] of var int: cover, array[$Y] of var int: xs) =
  arrayXd(cover, [count(xs, v) | v in cover]);
predicate distribute(array[$X] of var int: count, array[$Z] of var int: cover, array[$Y] of var int: xs) =
  hb_same_length(count, cover) /\ array1d(count) = array1d(distribute(cover, xs));

% The sum of each run of `window_size` neighbours lies from `low` to `up`.
predicate sliding_sum(int: low, int: up, int: window_size, array[int] of var int: xs) =
  let { any: ys = array1d(xs) } in
  forall(i in 1..length(ys) - window_size + 1)(let { any: total = sum(ys[i..i + window_size - 1]) } in
    low <= total /\ total <= up);

% In each such run, from `low` to `up` items have one of the values.
predicate sliding_among(int: low, int: up, int: window_size, array[$X] of var int: xs, set of int: values) =
  sliding_sum(low, up, window_size, [x in values | x in xs]);
predicate sliding_among(int: low, int: up, int: window_size, array[$X] of var bool: xs, bool: value) =
  sliding_sum(low, up, window_size, [x = value | x in xs]);

% `y` is an item of the array, or a member of the set.
predicate member(array[$X] of any $T: x, any $T: y) = y in x;
predicate member(var set of int: x, var int: y) = y in x;
predicate set_member(var set of int: s, var int: y) = y in s;

% Taking `xs[i]` of each item gives these totals.
predicate knapsack(
  array[$X] of int: weight, array[$Y] of int: profit, array[$Z] of var int: xs, var int: total_weight,
  var int: total_profit
) = hb_same_length(weight, xs) /\ hb_same_length(profit, xs) /\ forall(x in xs)(x >= 0) /\
  total_weight = hb_dot(array1d(weight), array1d(xs)) /\
    total_profit = hb_dot(array1d(profit), array1d(xs)) /\ total_weight >= 0 /\ total_profit >= 0;

% The total of the coefficients of the members of one set among several.
predicate sum_pred(
  var int: idx, array[int] of set of int: sets, array[int] of int: coefficients, var int: total
) = total = arrayXd(sets, [sum(j in members)(coefficients[j]) | members in sets])[idx];

% The total of the weights of the values that are selected.
predicate sum_set(
  array[int] of int: values, array[int] of int: weights, var set of int: selected, var int: total
) = hb_same_length(values, weights) /\ total = hb_dot(array1d(weights), [v in selected | v in values]);

% No value is in two of the sets.
predicate disjoint(var set of int: s, var set of int: t) =
  forall(v in ub(s) intersect ub(t))(not (v in s /\ v in t));
predicate all_disjoint(array[$X] of var set of int: xs) =
  forall(v in ub_array(xs))(count(s in xs)(v in s) <= 1);

% Each value of the universe is in just one set, and no other value is in any.
predicate partition_set(array[$X] of var set of int: xs, set of int: universe) =
  forall(s in xs)(s subset universe) /\ forall(v in universe)(count(s in xs)(v in s) = 1);

% No two sets share more than one member.
predicate at_most1(array[$X] of var set of int: xs) =
  let { any: all = array1d(xs) } in
    forall(i, j in index_set(all) where i < j)(card(all[i] intersect all[j]) <= 1);
predicate atmost1(array[$X] of var set of int: sets) = at_most1(sets);

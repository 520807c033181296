% Globals about how often values occur.

predicate all_different(array[$X] of var int: xs) = all_different_except(xs, {});
predicate all_different(array[$X] of var opt int: xs) = hb_all_different_opt(xs, {});
predicate all_different(array[$X] of any $T: xs) = hb_pairwise_different(array1d(xs));
predicate alldifferent(array[$X] of any $T: xs) = all_different(xs);
predicate hb_pairwise_different(array[int] of any $T: xs) = forall(i, j in index_set(xs) where i < j)(xs[i] != xs[j]);

predicate all_different_except(array[$X] of var int: xs, set of int: except) = at_root(
  hb_all_different(xs, except),
  let { any: ys = array1d(xs) } in forall(i, j in index_set(ys) where i < j)(ys[i] in except \/ ys[i] != ys[j]));
predicate all_different_except(array[$X] of var opt int: xs, set of int: except) = hb_all_different_opt(xs, except);
predicate alldifferent_except(array[$X] of any $T: xs, set of int: except) = all_different_except(xs, except);
predicate all_different_except_0(array[$X] of any $T: xs) = all_different_except(xs, {0});
predicate alldifferent_except_0(array[$X] of any $T: xs) = all_different_except(xs, {0});
predicate hb_all_different_opt(array[$X] of var opt int: xs, set of int: except) =
  if forall(x in xs)(has_bounds(x)) then
    let { int: spare = hb_spare(xs, {}) } in all_different_except([x default spare | x in xs], except union {spare})
  else
    let { any: ys = array1d(xs) } in forall(i, j in index_set(ys) where i < j)(ys[i] in except \/ ys[i] ~!= ys[j])
  endif;
% A value that none of the variables takes, and that is not among `others`.
function int: hb_spare(array[$X] of var opt int: xs, set of int: others) = min(dom_array(xs) union others union {1}) - 1;

predicate all_equal(array[$X] of any $T: xs) = let { any: ys = array1d(xs) } in forall(i in 2..length(ys))(ys[1] = ys[i]);

function var int: nvalue(array[$X] of var opt int: xs) =
  if card(dom_array(xs)) <= 50 * length(xs) then count(v in dom_array(xs))(exists(x in xs)(x = v))
  else let { any: ys = array1d(xs) } in count(i in index_set(ys))(occurs(ys[i]) /\ forall(j in 1..i - 1)(ys[j] != ys[i]))
  endif;
predicate nvalue(var int: n, array[$X] of var opt int: xs) = n = nvalue(xs);

function var int: among(array[$X] of var int: xs, set of int: values) = count(x in xs)(x in values);
predicate among(var int: n, array[$X] of var int: xs, set of int: values) = n = among(xs, values);

predicate at_least(int: n, array[$X] of any $T: xs, any $T: v) = count(xs, v) >= n;
predicate atleast(int: n, array[$X] of any $T: xs, any $T: v) = count(xs, v) >= n;
predicate at_most(int: n, array[$X] of any $T: xs, any $T: v) = count(xs, v) <= n;
predicate atmost(int: n, array[$X] of any $T: xs, any $T: v) = count(xs, v) <= n;
predicate exactly(int: n, array[$X] of any $T: xs, any $T: v) = count(xs, v) = n;

predicate global_cardinality(array[$X] of any $T: xs, array[$Y] of int: cover, array[$Z] of var int: counts) =
  hb_counts(xs, array1d(cover), array1d(counts), false);
predicate global_cardinality(array[$X] of any $T: xs, array[$Y] of int: cover, array[$Z] of int: lbound, array[$W] of int: ubound) =
  hb_counts_between(xs, array1d(cover), array1d(lbound), array1d(ubound), false);
function array[$Y] of var int: global_cardinality(array[$X] of any $T: xs, array[$Y] of int: cover) =
  arrayXd(cover, hb_occurrences(xs, array1d(cover)));
predicate global_cardinality_closed(array[$X] of any $T: xs, array[$Y] of int: cover, array[$Z] of var int: counts) =
  hb_counts(xs, array1d(cover), array1d(counts), true);
predicate global_cardinality_closed(
  array[$X] of any $T: xs, array[$Y] of int: cover, array[$Z] of int: lbound, array[$W] of int: ubound
) = hb_counts_between(xs, array1d(cover), array1d(lbound), array1d(ubound), true);
function array[$Y] of var int: global_cardinality_closed(array[$X] of any $T: xs, array[$Y] of int: cover) =
  let { constraint forall(x in xs)(hb_within(x, array2set(cover))) } in global_cardinality(xs, cover);
predicate global_cardinality_low_up(array[$X] of any $T: xs, array[$Y] of int: cover, array[$Z] of int: lbound, array[$W] of int: ubound) =
  global_cardinality(xs, cover, lbound, ubound);
predicate global_cardinality_low_up_closed(
  array[$X] of any $T: xs, array[$Y] of int: cover, array[$Z] of int: lbound, array[$W] of int: ubound
) = global_cardinality_closed(xs, cover, lbound, ubound);
% The older form counts the values that index `counts`.
predicate global_cardinality_old(array[$X] of var int: xs, array[int] of var int: counts) =
  global_cardinality(xs, index_set(counts), counts);

predicate hb_within(var opt int: x, set of int: values) = absent(x) \/ x in values;
predicate hb_within(var set of int: s, set of int: values) = s subset values;
function var int: hb_occurrence(array[$X] of var opt int: xs, int: v) = count(x in xs)(x = v);
function var int: hb_occurrence(array[$X] of var set of int: xs, int: v) = count(s in xs)(v in s);
function array[int] of var int: hb_occurrences(array[$X] of any $T: xs, array[int] of int: cover) =
  [hb_occurrence(xs, v) | v in cover];
predicate hb_counts(array[$X] of var int: xs, array[int] of int: cover, array[int] of var int: counts, bool: closed) =
  hb_same_length(cover, counts) /\ (closed -> forall(x in xs)(x in array2set(cover))) /\
  at_root(hb_cardinality(xs, cover, counts, closed), counts = hb_occurrences(xs, cover));
predicate hb_counts(array[$X] of any $T: xs, array[int] of int: cover, array[int] of var int: counts, bool: closed) =
  hb_same_length(cover, counts) /\ (closed -> forall(x in xs)(hb_within(x, array2set(cover)))) /\
  counts = hb_occurrences(xs, cover);
predicate hb_counts_between(
  array[$X] of any $T: xs, array[int] of int: cover, array[int] of int: low, array[int] of int: high, bool: closed
) = hb_same_length(cover, low) /\ hb_same_length(cover, high) /\ at_root(
  let { array[i in index_set(cover)] of var max(low[i], 0)..min(high[i], length(xs)): counts } in
    hb_counts(xs, cover, counts, closed),
  (closed -> forall(x in xs)(hb_within(x, array2set(cover)))) /\
    forall(i in index_set(cover))(hb_occurrence(xs, cover[i]) in low[i]..high[i]));

function array[$X] of var int: distribute(array[$X] of var int: values, array[$Y] of var int: base) =
  arrayXd(values, [count(base, v) | v in values]);
predicate distribute(array[$X] of var int: counts, array[$Z] of var int: values, array[$Y] of var int: base) =
  hb_same_length(counts, values) /\ array1d(counts) = array1d(distribute(values, base));

predicate sliding_sum(int: low, int: up, int: seq, array[int] of var int: xs) =
  let { any: ys = array1d(xs) } in
  forall(i in 1..length(ys) - seq + 1)(let { any: total = sum(ys[i..i + seq - 1]) } in low <= total /\ total <= up);

predicate sliding_among(int: low, int: up, int: window_size, array[$X] of var int: xs, set of int: values) =
  sliding_sum(low, up, window_size, [x in values | x in xs]);
predicate sliding_among(int: low, int: up, int: window_size, array[$X] of var bool: xs, bool: value) =
  sliding_sum(low, up, window_size, [x = value | x in xs]);

predicate member(array[$X] of any $T: xs, any $T: y) = y in xs;
predicate member(var set of int: s, var int: y) = y in s;
predicate set_member(var set of int: s, var int: y) = y in s;

predicate knapsack(array[$X] of int: w, array[$Y] of int: p, array[$Z] of var int: xs, var int: W, var int: P) =
  hb_same_length(w, xs) /\ hb_same_length(p, xs) /\ forall(x in xs)(x >= 0) /\
  W = hb_dot(array1d(w), array1d(xs)) /\ P = hb_dot(array1d(p), array1d(xs)) /\ W >= 0 /\ P >= 0;

predicate sum_pred(var int: i, array[int] of set of int: sets, array[int] of int: cs, var int: s) =
  s = arrayXd(sets, [sum(j in members)(cs[j]) | members in sets])[i];
predicate sum_set(array[int] of int: vs, array[int] of int: ws, var set of int: x, var int: s) =
  hb_same_length(vs, ws) /\ s = hb_dot(array1d(ws), [v in x | v in vs]);

% Sets

predicate disjoint(var set of int: s, var set of int: t) = forall(v in ub(s) intersect ub(t))(not (v in s /\ v in t));
predicate all_disjoint(array[$X] of var set of int: sets) = forall(v in ub_array(sets))(count(s in sets)(v in s) <= 1);
predicate partition_set(array[$X] of var set of int: sets, set of int: universe) =
  forall(s in sets)(s subset universe) /\ forall(v in universe)(count(s in sets)(v in s) = 1);
predicate at_most1(array[$X] of var set of int: sets) =
  let { any: all = array1d(sets) } in forall(i, j in index_set(all) where i < j)(card(all[i] intersect all[j]) <= 1);
predicate atmost1(array[$X] of var set of int: sets) = at_most1(sets);

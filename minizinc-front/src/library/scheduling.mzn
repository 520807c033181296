% Globals for scheduling and packing.

% The tasks that run at any one time use no more than `capacity` together. An absent task does not run.
predicate cumulative(
  array[$X] of var int: start, array[$Y] of var int: duration, array[$Z] of var int: resource,
  var int: capacity
) = hb_same_length(start, duration) /\ hb_same_length(start, resource) /\
  (length(start) = 0 \/ fzn_cumulative(start, duration, resource, capacity));
predicate cumulative(
  array[$X] of var opt int: start, array[$Y] of var int: duration, array[$Z] of var int: resource,
  var int: capacity
) = hb_same_length(start, duration) /\ hb_same_length(start, resource) /\ (length(start) = 0 \/
  hornbeam_optional_cumulative([occurs(s) | s in start], [hb_value(s, 0) | s in start],
    duration, resource, capacity));
% What `cumulative` means: the tasks fit whenever one of them starts.
predicate hb_fits(
  array[int] of var opt int: s, array[int] of var int: d, array[int] of var int: r, var int: capacity
) = capacity >= 0 /\ forall(n in d ++ r)(n >= 0) /\
  forall(time in s)(
    absent(time) \/ sum(j in index_set(s))(r[j] * hb_runs(s[j], d[j], hb_value(time, 0))) <= capacity);
% Whether a task is under way at `time`.
predicate hb_runs(var opt int: start, var int: duration, var int: time) =
  occurs(start) /\ hb_value(start, 0) <= time /\ time < hb_value(start, 0) + duration;

% Tasks on several machines, with demands of either sign. A bound applies whenever its machine has a task.
% Unless it is named, the bound is the upper one.
predicate cumulatives(
  array[int] of var opt int: start, array[int] of var int: duration, array[int] of var int: resource,
  array[int] of var int: machine, array[int] of var int: upper_bound
) = forall(m in machine)(m in index_set(upper_bound)) /\ forall(m in index_set(upper_bound))(
  let { any: on = [hb_optional(occurs(start[i]) /\ machine[i] = m, hb_value(start[i], 0))
                  | i in index_set(start)] } in
  if forall(n in resource ++ [upper_bound[m]])(lb(n) >= 0)
  then cumulative(on, duration, resource, upper_bound[m])
  else forall(i in index_set(start), time in [hb_value(start[i], 0), hb_value(start[i], 0) + duration[i]])(
    let { any: runs = [hb_runs(on[j], array1d(duration)[j], time) | j in index_set(on)] } in
    exists(runs) -> sum(j in index_set(on))(array1d(resource)[j] * runs[j]) <= upper_bound[m])
  endif);
predicate cumulatives(
  array[int] of var opt int: start, array[int] of var int: duration, array[int] of var int: resource,
  array[int] of var int: machine, array[int] of var int: lower_bound
) = cumulatives(start, duration, [-r | r in resource], machine,
  upper_bound: arrayXd(lower_bound, [-b | b in lower_bound]));
predicate cumulatives(
  array[int] of var opt int: start, array[int] of var int: duration, array[int] of var int: resource,
  array[int] of var int: machine, array[int] of var int: bounds, bool: upper
) = if upper then cumulatives(start, duration, resource, machine, upper_bound: bounds)
    else cumulatives(start, duration, resource, machine, lower_bound: bounds) endif;

% No two tasks overlap, though one that takes no time may lie within another.
predicate disjunctive(array[$X] of var int: start, array[$Y] of var int: duration) =
  hb_same_length(start, duration) /\ fzn_disjunctive(start, duration);
predicate disjunctive(array[$X] of var opt int: start, array[$Y] of var int: duration) =
  hb_same_length(start, duration) /\
  hornbeam_optional_disjunctive([occurs(s) | s in start], [hb_value(s, 0) | s in start], duration, false);

% No two tasks overlap, even if one takes no time.
predicate disjunctive_strict(array[$X] of var int: start, array[$Y] of var int: duration) =
  hb_same_length(start, duration) /\ fzn_disjunctive_strict(start, duration);
predicate disjunctive_strict(array[$X] of var opt int: start, array[$Y] of var int: duration) =
  hb_same_length(start, duration) /\
  hornbeam_optional_disjunctive([occurs(s) | s in start], [hb_value(s, 0) | s in start], duration, true);
% What `disjunctive` means, pair by pair.
predicate hb_one_at_a_time(array[int] of var opt int: s, array[int] of var int: d, bool: strict) =
  forall(n in d)(n >= 0) /\ forall(i, j in index_set(s) where i < j)(
    absent(s[i]) \/ absent(s[j]) \/ hb_apart(hb_value(s[i], 0), d[i], hb_value(s[j], 0), d[j], strict));
% Two intervals, each from its start and its size, do not overlap.
predicate hb_apart(var int: a, var int: a_size, var int: b, var int: b_size, bool: strict) =
  a + a_size <= b \/ b + b_size <= a \/ not strict /\ (a_size = 0 \/ b_size = 0);
% The items of `xs`, absent where `present` is false.
function array[int] of var opt int: hb_where(array[int] of var bool: present, array[int] of var int: xs) =
  [hb_optional(present[i], xs[i]) | i in index_set(xs)];

% One task lasts from the first start to the last end of those that occur.
predicate span(
  var opt int: span_start, var int: span_duration, array[int] of var opt int: start,
  array[int] of var int: duration
) = span_start = min_weak(start) /\ (absent(span_start) -> span_duration = 0) /\
    span_start ~+ span_duration = max_weak(i in index_set(start))(start[i] ~+ duration[i]);

% One task is just one of several, or is absent with them all.
predicate alternative(
  var opt int: span_start, var int: span_duration, array[int] of var opt int: start,
  array[int] of var int: duration
) = count(s in start)(occurs(s)) = occurs(span_start) /\ (absent(span_start) -> span_duration = 0) /\
  forall(i in index_set(start))(
    occurs(start[i]) -> hb_value(span_start, 0) = hb_value(start[i], 0) /\ span_duration = duration[i]);

% No two rectangles overlap. Unless `nonstrict`, that goes for those without area too.
predicate diffn(
  array[$X] of var int: x, array[$Y] of var int: y, array[$Z] of var int: dx, array[$W] of var int: dy
) = hb_same_length(x, y) /\ hb_same_length(x, dx) /\ hb_same_length(x, dy) /\
  if forall(size in array1d(dx) ++ array1d(dy))(lb(size) >= 0) then fzn_diffn(x, y, dx, dy)
  else hb_pairwise_apart(array1d(x), array1d(y), array1d(dx), array1d(dy), true) endif;
predicate diffn_nonstrict(
  array[$X] of var int: x, array[$Y] of var int: y, array[$Z] of var int: dx, array[$W] of var int: dy
) = hb_same_length(x, y) /\ hb_same_length(x, dx) /\ hb_same_length(x, dy) /\
  if forall(size in array1d(dx) ++ array1d(dy))(lb(size) >= 0) then fzn_diffn_nonstrict(x, y, dx, dy)
  else hb_pairwise_apart(array1d(x), array1d(y), array1d(dx), array1d(dy), false) endif;
% What `diffn` means, pair by pair.
predicate hb_pairwise_apart(
  array[int] of var int: x, array[int] of var int: y, array[int] of var int: dx, array[int] of var int: dy,
  bool: strict
) = forall(i, j in index_set(x) where i < j)(
  hb_apart(x[i], dx[i], x[j], dx[j], strict) \/ hb_apart(y[i], dy[i], y[j], dy[j], strict));

% No two boxes overlap, in any number of dimensions.
predicate diffn_k(array[int, int] of var int: box_posn, array[int, int] of var int: box_size) =
  hb_boxes(box_posn, box_size, true);
predicate diffn_nonstrict_k(array[int, int] of var int: box_posn, array[int, int] of var int: box_size) =
  hb_boxes(box_posn, box_size, false);
% Each two boxes are apart in some dimension.
predicate hb_boxes(array[int, int] of var int: at, array[int, int] of var int: size, bool: strict) =
  forall(i, j in index_set_1of2(at) where i < j)(
    exists(k in index_set_2of2(at))(hb_apart(at[i, k], size[i, k], at[j, k], size[j, k], strict)));

% No two objects overlap. Each takes a shape, which is a set of boxes at offsets from its position.
predicate geost(
  int: k, array[int, int] of int: rect_size, array[int, int] of int: rect_offset,
  array[int] of set of int: shape, array[int, int] of var int: xs, array[int] of var int: kind
) = forall(o in kind)(o in index_set(shape)) /\
  forall(i, j in index_set(kind) where i < j, s in dom(kind[i]) intersect index_set(shape),
    t in dom(kind[j]) intersect index_set(shape))(
    kind[i] = s /\ kind[j] = t -> forall(a in shape[s], b in shape[t])(exists(d in 1..k)(
      hb_apart(xs[i, d] + rect_offset[a, d], rect_size[a, d], xs[j, d] + rect_offset[b, d], rect_size[b, d],
        true))));
predicate geost(
  array[int, int] of int: rect_size, array[int, int] of int: rect_offset, array[int] of set of int: shape,
  array[int, int] of var int: xs, array[int] of var int: kind
) = geost(card(index_set_2of2(rect_size)), hb_from_one(rect_size), hb_from_one(rect_offset), shape,
  hb_from_one(xs), kind);

% The same, within a bounding box.
predicate geost_bb(
  int: k, array[int, int] of int: rect_size, array[int, int] of int: rect_offset,
  array[int] of set of int: shape, array[int, int] of var int: xs, array[int] of var int: kind,
  array[int] of var int: lower_bound, array[int] of var int: upper_bound
) = geost(k, rect_size, rect_offset, shape, xs, kind) /\
  forall(i in index_set(kind), s in dom(kind[i]) intersect index_set(shape))(
    kind[i] = s -> forall(a in shape[s], d in 1..k)(
    lower_bound[d] <= xs[i, d] + rect_offset[a, d] /\
      xs[i, d] + rect_offset[a, d] + rect_size[a, d] <= upper_bound[d]));
predicate geost_bb(
  array[int, int] of int: rect_size, array[int, int] of int: rect_offset, array[int] of set of int: shape,
  array[int, int] of var int: xs, array[int] of var int: kind, array[int] of var int: lower_bound,
  array[int] of var int: upper_bound
) = geost_bb(card(index_set_2of2(rect_size)), hb_from_one(rect_size), hb_from_one(rect_offset), shape,
  hb_from_one(xs), kind, array1d(lower_bound), array1d(upper_bound));

% The same, and an object touches each side of that box.
predicate geost_smallest_bb(
  int: k, array[int, int] of int: rect_size, array[int, int] of int: rect_offset,
  array[int] of set of int: shape, array[int, int] of var int: xs, array[int] of var int: kind,
  array[int] of var int: lower_bound, array[int] of var int: upper_bound
) = geost_bb(k, rect_size, rect_offset, shape, xs, kind, lower_bound, upper_bound) /\ forall(d in 1..k)(
  exists(i in index_set(kind), s in index_set(shape), a in shape[s])(
    kind[i] = s /\ lower_bound[d] = xs[i, d] + rect_offset[a, d]) /\
  exists(i in index_set(kind), s in index_set(shape), a in shape[s])(
    kind[i] = s /\ upper_bound[d] = xs[i, d] + rect_offset[a, d] + rect_size[a, d]));
predicate geost_smallest_bb(
  array[int, int] of int: rect_size, array[int, int] of int: rect_offset, array[int] of set of int: shape,
  array[int, int] of var int: xs, array[int] of var int: kind, array[int] of var int: lower_bound,
  array[int] of var int: upper_bound
) = geost_smallest_bb(card(index_set_2of2(rect_size)), hb_from_one(rect_size), hb_from_one(rect_offset),
  shape,
  hb_from_one(xs), kind, array1d(lower_bound), array1d(upper_bound));

% Two boxes are apart in some dimension.
predicate geost_nonoverlap_k(
  array[int] of var int: x1, array[int] of int: w1, array[int] of var int: x2, array[int] of int: w2
) = exists(d in index_set(x1))(hb_apart(x1[d], w1[d], x2[d], w2[d], true));
% A matrix with its columns numbered from 1.
function array[int, int] of any $T: hb_from_one(array[int, int] of any $T: m) =
  array2d(index_set_1of2(m), 1..card(index_set_2of2(m)), m);

% The total weight of the items in each bin.
predicate bin_packing_load(
  array[int] of var int: load, array[int] of var int: bin, array[int] of int: weight
) = hb_same_length(bin, weight) /\ hornbeam_bin_packing_load(load, hb_positions(bin, load), weight);
% An absent item is in no bin.
predicate bin_packing_load(
  array[int] of var int: load, array[int] of var opt int: bin, array[int] of int: weight
) = hb_same_length(bin, weight) /\ forall(b in bin)(hb_within(b, index_set(load))) /\
  forall(b in index_set(load))(load[b] = hb_load(bin, weight, b));
function array[$$B] of var int: bin_packing_load(array[int] of var $$B: bin,
  array[int] of int: weight) :: promise_total =
  let { set of $$B: bins = dom_bounds_array(bin) } in at_root(
    let { array[bins] of var 0..sum(weight): load; constraint bin_packing_load(load, bin, weight) } in load,
    array1d(bins, [hb_load(bin, weight, b) | b in bins]));
function array[$$B] of var int: bin_packing_load(array[int] of var opt $$B: bin, array[int] of int: weight) =
  let { set of $$B: bins = dom_bounds_array(bin) } in array1d(bins, [hb_load(bin, weight, b) | b in bins]);
% The total weight of the items in bin `b`.
function var int: hb_load(array[int] of var opt int: bin, array[int] of int: weight, int: b) =
  hb_dot(array1d(weight), [x = b | x in bin]);

% No bin holds more than its capacity.
predicate bin_packing(int: capacity, array[int] of any $T: bin, array[int] of int: weight) =
  bin_packing_capa([b: capacity | b in dom_bounds_array(bin)], bin, weight);
predicate bin_packing_capa(
  array[int] of int: capacity, array[int] of any $T: bin, array[int] of int: weight
) = assert(forall(w in weight)(w >= 0), "the weights of a bin packing cannot be negative") /\ at_root(
    let { array[b in index_set(capacity)] of var 0..capacity[b]: load } in
      bin_packing_load(load, bin, weight),
    forall(b in bin)(hb_within(b, index_set(capacity))) /\
    forall(b in index_set(capacity))(hb_load(bin, weight, b) <= capacity[b]));

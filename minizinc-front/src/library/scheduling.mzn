% Globals for scheduling and packing.

predicate cumulative(
  array[$X] of var opt int: start, array[$Y] of var int: duration, array[$Z] of var int: resource, var int: capacity
) = hb_same_length(start, duration) /\ hb_same_length(start, resource) /\ (length(start) = 0 \/ at_root(
  hb_cumulative(start, duration, resource, capacity),
  hb_fits(array1d(start), array1d(duration), array1d(resource), capacity)));
predicate hb_fits(array[int] of var opt int: s, array[int] of var int: d, array[int] of var int: r, var int: capacity) =
  capacity >= 0 /\ forall(n in d ++ r)(n >= 0) /\
  forall(time in s)(absent(time) \/ sum(j in index_set(s))(r[j] * hb_runs(s[j], d[j], hb_value(time, 0))) <= capacity);
predicate hb_runs(var opt int: start, var int: duration, var int: time) =
  occurs(start) /\ hb_value(start, 0) <= time /\ time < hb_value(start, 0) + duration;

% Tasks on several machines, with demands of either sign. A bound applies whenever its machine has a task.
predicate cumulatives(
  array[int] of var int: start, array[int] of var int: duration, array[int] of var int: resource,
  array[int] of var int: machine, array[int] of var int: upper_bound
) = forall(m in machine)(m in index_set(upper_bound)) /\ forall(m in index_set(upper_bound))(
  let { any: on = [hb_optional(machine[i] = m, start[i]) | i in index_set(start)] } in
  if forall(n in resource ++ [upper_bound[m]])(lb(n) >= 0) then cumulative(on, duration, resource, upper_bound[m])
  else forall(i in index_set(start), time in [start[i], start[i] + duration[i]])(
    let { any: runs = [hb_runs(on[j], array1d(duration)[j], time) | j in index_set(on)] } in
    exists(runs) -> sum(j in index_set(on))(array1d(resource)[j] * runs[j]) <= upper_bound[m])
  endif);
predicate cumulatives(
  array[int] of var int: start, array[int] of var int: duration, array[int] of var int: resource,
  array[int] of var int: machine, array[int] of var int: lower_bound
) = cumulatives(start, duration, [-r | r in resource], machine, upper_bound: arrayXd(lower_bound, [-b | b in lower_bound]));
predicate cumulatives(
  array[int] of var int: start, array[int] of var int: duration, array[int] of var int: resource,
  array[int] of var int: machine, array[int] of var int: bounds, bool: upper
) = if upper then cumulatives(start, duration, resource, machine, upper_bound: bounds)
    else cumulatives(start, duration, resource, machine, lower_bound: bounds) endif;

predicate disjunctive(array[$X] of var opt int: start, array[$Y] of var int: duration) =
  hb_in_sequence(array1d(start), array1d(duration), false);
predicate disjunctive_strict(array[$X] of var opt int: start, array[$Y] of var int: duration) =
  hb_in_sequence(array1d(start), array1d(duration), true);
predicate hb_in_sequence(array[int] of var opt int: s, array[int] of var int: d, bool: strict) = hb_same_length(s, d) /\ at_root(
  hb_disjunctive(s, d, strict),
  forall(n in d)(n >= 0) /\ forall(i, j in index_set(s) where i < j)(
    absent(s[i]) \/ absent(s[j]) \/ hb_apart(hb_value(s[i], 0), d[i], hb_value(s[j], 0), d[j], strict)));
predicate hb_apart(var int: a, var int: a_size, var int: b, var int: b_size, bool: strict) =
  a + a_size <= b \/ b + b_size <= a \/ not strict /\ (a_size = 0 \/ b_size = 0);

predicate span(var opt int: s0, var int: d0, array[int] of var opt int: s, array[int] of var int: d) =
  s0 = min_weak(s) /\ (absent(s0) -> d0 = 0) /\ s0 ~+ d0 = max_weak(i in index_set(s))(s[i] ~+ d[i]);
predicate alternative(var opt int: s0, var int: d0, array[int] of var opt int: s, array[int] of var int: d) =
  count(start in s)(occurs(start)) = occurs(s0) /\ (absent(s0) -> d0 = 0) /\
  forall(i in index_set(s))(occurs(s[i]) -> hb_value(s0, 0) = hb_value(s[i], 0) /\ d0 = d[i]);

predicate diffn(array[$X] of var int: x, array[$Y] of var int: y, array[$Z] of var int: dx, array[$W] of var int: dy) =
  hb_rectangles(array1d(x), array1d(y), array1d(dx), array1d(dy), true);
predicate diffn_nonstrict(array[$X] of var int: x, array[$Y] of var int: y, array[$Z] of var int: dx, array[$W] of var int: dy) =
  hb_rectangles(array1d(x), array1d(y), array1d(dx), array1d(dy), false);
predicate hb_rectangles(
  array[int] of var int: x, array[int] of var int: y, array[int] of var int: dx, array[int] of var int: dy, bool: strict
) = hb_same_length(x, y) /\ hb_same_length(x, dx) /\ hb_same_length(x, dy) /\
  if forall(size in dx ++ dy)(lb(size) >= 0) then at_root(hb_diffn(x, y, dx, dy, strict), hb_pairwise_apart(x, y, dx, dy, strict))
  else hb_pairwise_apart(x, y, dx, dy, strict) endif;
predicate hb_pairwise_apart(
  array[int] of var int: x, array[int] of var int: y, array[int] of var int: dx, array[int] of var int: dy, bool: strict
) = forall(i, j in index_set(x) where i < j)(hb_apart(x[i], dx[i], x[j], dx[j], strict) \/ hb_apart(y[i], dy[i], y[j], dy[j], strict));

predicate diffn_k(array[int, int] of var int: position, array[int, int] of var int: size) = hb_boxes(position, size, true);
predicate diffn_nonstrict_k(array[int, int] of var int: position, array[int, int] of var int: size) = hb_boxes(position, size, false);
predicate hb_boxes(array[int, int] of var int: at, array[int, int] of var int: size, bool: strict) =
  forall(i, j in index_set_1of2(at) where i < j)(
    exists(k in index_set_2of2(at))(hb_apart(at[i, k], size[i, k], at[j, k], size[j, k], strict)));

predicate geost(
  int: k, array[int, int] of int: rect_size, array[int, int] of int: rect_offset, array[int] of set of int: shape,
  array[int, int] of var int: x, array[int] of var int: kind
) = forall(o in kind)(o in index_set(shape)) /\
  forall(i, j in index_set(kind) where i < j, s in dom(kind[i]) intersect index_set(shape), t in dom(kind[j]) intersect index_set(shape))(
    kind[i] = s /\ kind[j] = t -> forall(a in shape[s], b in shape[t])(exists(d in 1..k)(
      hb_apart(x[i, d] + rect_offset[a, d], rect_size[a, d], x[j, d] + rect_offset[b, d], rect_size[b, d], true))));
predicate geost_bb(
  int: k, array[int, int] of int: rect_size, array[int, int] of int: rect_offset, array[int] of set of int: shape,
  array[int, int] of var int: x, array[int] of var int: kind, array[int] of var int: l, array[int] of var int: u
) = geost(k, rect_size, rect_offset, shape, x, kind) /\
  forall(i in index_set(kind), s in dom(kind[i]) intersect index_set(shape))(kind[i] = s -> forall(a in shape[s], d in 1..k)(
    l[d] <= x[i, d] + rect_offset[a, d] /\ x[i, d] + rect_offset[a, d] + rect_size[a, d] <= u[d]));
predicate geost_smallest_bb(
  int: k, array[int, int] of int: rect_size, array[int, int] of int: rect_offset, array[int] of set of int: shape,
  array[int, int] of var int: x, array[int] of var int: kind, array[int] of var int: l, array[int] of var int: u
) = geost_bb(k, rect_size, rect_offset, shape, x, kind, l, u) /\ forall(d in 1..k)(
  exists(i in index_set(kind), s in index_set(shape), a in shape[s])(kind[i] = s /\ l[d] = x[i, d] + rect_offset[a, d]) /\
  exists(i in index_set(kind), s in index_set(shape), a in shape[s])(
    kind[i] = s /\ u[d] = x[i, d] + rect_offset[a, d] + rect_size[a, d]));
predicate geost_nonoverlap_k(array[int] of var int: x1, array[int] of int: w1, array[int] of var int: x2, array[int] of int: w2) =
  exists(d in index_set(x1))(hb_apart(x1[d], w1[d], x2[d], w2[d], true));

predicate bin_packing_load(array[int] of var int: load, array[int] of var int: bin, array[int] of int: weight) =
  hb_same_length(bin, weight) /\ at_root(
    hb_bin_packing(load, bin, weight),
    forall(b in bin)(b in index_set(load)) /\ forall(b in index_set(load))(load[b] = hb_load(bin, weight, b)));
% An absent item is in no bin.
predicate bin_packing_load(array[int] of var int: load, array[int] of var opt int: bin, array[int] of int: weight) =
  hb_same_length(bin, weight) /\ forall(b in bin)(hb_within(b, index_set(load))) /\
  forall(b in index_set(load))(load[b] = hb_load(bin, weight, b));
function array[$$B] of var int: bin_packing_load(array[int] of var $$B: bin, array[int] of int: weight) :: promise_total =
  let { set of $$B: bins = dom_bounds_array(bin) } in at_root(
    let { array[bins] of var 0..sum(weight): load; constraint bin_packing_load(load, bin, weight) } in load,
    array1d(bins, [hb_load(bin, weight, b) | b in bins]));
function var int: hb_load(array[int] of var opt int: bin, array[int] of int: weight, int: b) = hb_dot(array1d(weight), [x = b | x in bin]);
predicate bin_packing(int: capacity, array[int] of var int: bin, array[int] of int: weight) =
  bin_packing_capa([b: capacity | b in dom_bounds_array(bin)], bin, weight);
predicate bin_packing_capa(array[int] of int: capacity, array[int] of var int: bin, array[int] of int: weight) =
  assert(forall(w in weight)(w >= 0), "the weights of a bin packing cannot be negative") /\ at_root(
    let { array[b in index_set(capacity)] of var 0..capacity[b]: load } in bin_packing_load(load, bin, weight),
    forall(b in bin)(b in index_set(capacity)) /\ forall(b in index_set(capacity))(hb_load(bin, weight, b) <= capacity[b]));

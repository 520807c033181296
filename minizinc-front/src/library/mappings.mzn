% Globals that link two views of one choice.

predicate inverse(array[int] of var int: f, array[int] of var int: g) =
  length(f) = length(g) /\ at_root(hb_inverse(f, g), hb_inverse_by_pairs(f, g));
predicate inverse(array[int] of var opt int: f, array[int] of var opt int: g) = hb_inverse_by_pairs(f, g);
function array[$$E] of var $$F: inverse(array[$$F] of var $$E: f) =
  let { set of $$E: values = dom_bounds_array(f) } in at_root(
    let { array[values] of var index_set(f): g; constraint inverse(f, g) } in g,
    let { constraint all_different(f) /\ card(values) = length(f) } in array1d(values, [arg_val(f, v) | v in values]));
function array[$$E] of var opt $$F: inverse(array[$$F] of var opt $$E: f) =
  let { set of $$E: values = dom_bounds_array(f); constraint all_different(f) } in
  array1d(values, [arg_val_weak(f, v) | v in values]);
predicate hb_inverse_by_pairs(array[int] of var opt int: f, array[int] of var opt int: g) =
  forall(j in f)(hb_within(j, index_set(g))) /\ forall(i in g)(hb_within(i, index_set(f))) /\ inverse_in_range(f, g);
predicate inverse_in_range(array[int] of var opt int: f, array[int] of var opt int: g) =
  forall(i in index_set(f), j in index_set(g))(f[i] = j <-> g[j] = i);
predicate symmetric_all_different(array[int] of var int: xs) = inverse(xs, xs);

predicate inverse_set(array[int] of var set of int: f, array[int] of var set of int: g) =
  forall(s in f)(s subset index_set(g)) /\ forall(s in g)(s subset index_set(f)) /\
  forall(i in index_set(f), j in index_set(g))(j in f[i] <-> i in g[j]);
predicate int_set_channel(array[int] of var int: xs, array[int] of var set of int: sets) =
  forall(x in xs)(x in index_set(sets)) /\ forall(s in sets)(s subset index_set(xs)) /\
  forall(i in index_set(xs), j in index_set(sets))(xs[i] = j <-> i in sets[j]);
predicate link_set_to_booleans(var set of int: s, array[int] of var bool: bs) =
  s subset index_set(bs) /\ forall(i in index_set(bs))(bs[i] <-> i in s);

function var set of $$E: range(array[int] of var $$E: xs, var set of int: s) =
  let { constraint s subset index_set(xs) } in {xs[i] | i in index_set(xs) where i in s};
predicate range(array[int] of var int: xs, var set of int: s, var set of int: t) =
  forall(i in index_set(xs))(i in s -> xs[i] in t) /\ s subset index_set(xs) /\
  forall(v in ub(t))(v in t -> exists(i in index_set(xs))(i in s /\ xs[i] = v));
function var set of $$I: roots(array[$$I] of var int: xs, var set of int: t) = {i | i in index_set(xs) where xs[i] in t};
predicate roots(array[int] of var int: xs, var set of int: s, var set of int: t) =
  assert(ub(s) subset index_set(xs), "the second argument of `roots` must hold indices of the first", s = roots(xs, t));

% An array after some of its items have been overwritten.
function array[$$I] of var int: write(array[$$I] of var int: before, var int: i, var int: v) = writes_seq(before, [i], [v]);
predicate write(array[int] of var int: before, var int: i, var int: v, array[int] of var int: after) =
  after = write(before, i, v);
function array[$$I] of var int: writes_seq(array[$$I] of var int: before, array[int] of var int: places, array[int] of var int: values) =
  let { constraint hb_same_length(places, values) /\ forall(p in places)(p in index_set(before)) } in
  [i: (reverse(values) ++ [before[i]])[arg_max([p = i | p in reverse(places)] ++ [true])] | i in index_set(before)];
predicate writes_seq(
  array[int] of var int: before, array[int] of var int: places, array[int] of var int: values, array[int] of var int: after
) = after = writes_seq(before, places, values);
% Writes that happen at once must agree wherever they meet.
function array[$$I] of var int: writes(array[$$I] of var int: before, array[int] of var int: places, array[int] of var int: values) =
  let { any: after = writes_seq(before, places, values); constraint [after[p] | p in places] = array1d(values) } in after;
predicate writes(
  array[int] of var int: before, array[int] of var int: places, array[int] of var int: values, array[int] of var int: after
) = after = writes(before, places, values);

function var float: piecewise_linear(var float: x, array[int] of float: xi, array[int] of float: vi) =
  piecewise_linear(x, xi[..<], xi[<..], vi[..<], vi[<..]);
function var float: piecewise_linear(
  var float: x, array[int] of float: x_start, array[int] of float: x_end, array[int] of float: v_start, array[int] of float: v_end
) = let { any: pieces = hb_pieces(x, array1d(x_start), array1d(x_end), array1d(v_start), array1d(v_end)) } in
  pieces.2[arg_val(pieces.1, true)];
predicate piecewise_linear(var float: x, var float: y, array[int] of float: xi, array[int] of float: vi) =
  piecewise_linear(x, y, xi[..<], xi[<..], vi[..<], vi[<..]);
predicate piecewise_linear(
  var float: x, var float: y, array[int] of float: x_start, array[int] of float: x_end,
  array[int] of float: v_start, array[int] of float: v_end
) = exists(piece in hb_pieces(x, array1d(x_start), array1d(x_end), array1d(v_start), array1d(v_end)))(piece.1 /\ y = piece.2);
% For each piece, whether it covers x, and its value there.
function array[int] of tuple(var bool, var float): hb_pieces(
  var float: x, array[int] of float: from, array[int] of float: to, array[int] of float: first, array[int] of float: last
) = [(x in from[i]..to[i], first[i] + (x - from[i]) * ((last[i] - first[i]) / (to[i] - from[i])) default 0.0) | i in index_set(from)];

% Neurons are numbered so that each comes after those that feed it. Those of `NT_RELU` cut off at 0.
predicate neural_net(
  array[int] of var float: inputs, array[int] of int: input_ids, array[int] of var float: outputs, array[int] of int: output_ids,
  array[int] of float: bias, array[int] of float: edge_weight, array[int] of int: edge_parent, array[int] of int: first_edge,
  int: neuron_type = NT_RELU
) = let { any: neurons = hb_neurons(inputs, input_ids, bias, edge_weight, edge_parent, first_edge, neuron_type) } in
  array1d(outputs) = [neurons[id] | id in output_ids];
function array[int] of var float: hb_neurons(
  array[int] of var float: inputs, array[int] of int: input_ids, array[int] of float: bias,
  array[int] of float: weight, array[int] of int: parent, array[int] of int: first_edge, int: kind
) :: promise_total = let {
  array[index_set(bias)] of var float: neurons;
  constraint forall(i in index_set(inputs))(neurons[input_ids[i]] = inputs[i]);
  constraint forall(n in index_set(bias) where not (n in input_ids))(
    let { int: last = (first_edge[n + 1] - 1) default max(index_set(weight));
          var float: total = bias[n] + sum(e in first_edge[n]..last)(weight[e] * neurons[parent[e]]) } in
    neurons[n] = if kind = NT_RELU then max(total, 0.0) elseif kind = NT_STEP then total >= 0.0
                 elseif kind = NT_LINEAR then total else ln(1.0 + exp(total)) endif);
} in neurons;
function int: NT_RELU() = 1;
function int: NT_STEP() = 2;
function int: NT_LINEAR() = 3;
function int: NT_SOFTPLUS() = 4;

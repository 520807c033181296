% Globals that link two views of one choice.

% `f[i] = j` just where `invf[j] = i`.
predicate inverse(array[int] of var int: f, array[int] of var int: invf) =
  length(f) = length(invf) /\ hornbeam_inverse(hb_positions(f, invf), hb_positions(invf, f));
predicate inverse(array[int] of var opt int: f, array[int] of var opt int: invf) =
  hb_inverse_by_pairs(f, invf);
function array[$$E] of var $$F: inverse(array[$$F] of var $$E: f) =
  let { set of $$E: values = dom_bounds_array(f) } in at_root(
    let { array[values] of var index_set(f): g; constraint inverse(f, g) } in g,
    let { constraint all_different(f) /\ card(values) = length(f) } in
      array1d(values, [arg_val(f, v) | v in values]));
function array[$$E] of var opt $$F: inverse(array[$$F] of var opt $$E: f) =
  let { set of $$E: values = dom_bounds_array(f); constraint all_different(f) } in
  array1d(values, [arg_val_weak(f, v) | v in values]);
% What `inverse` means, pair by pair.
predicate hb_inverse_by_pairs(array[int] of var opt int: f, array[int] of var opt int: g) =
  forall(j in f)(hb_within(j, index_set(g))) /\ forall(i in g)(hb_within(i, index_set(f))) /\
    inverse_in_range(f, g);

% The same, except that an item may be no index of the other array.
predicate inverse_in_range(array[int] of var opt int: xs, array[int] of var opt int: ys) =
  forall(i in index_set(xs), j in index_set(ys))(xs[i] = j <-> ys[j] = i);

% The indices pair up: `xs` is its own inverse.
predicate symmetric_all_different(array[int] of var int: xs) = inverse(xs, xs);

% `j` is in `f[i]` just where `i` is in `invf[j]`.
predicate inverse_set(array[int] of var set of int: f, array[int] of var set of int: invf) =
  forall(s in f)(s subset index_set(invf)) /\ forall(s in invf)(s subset index_set(f)) /\
  forall(i in index_set(f), j in index_set(invf))(j in f[i] <-> i in invf[j]);

% `ints[i] = j` just where `i` is in `sets[j]`.
predicate int_set_channel(array[int] of var int: ints, array[int] of var set of int: sets) =
  forall(x in ints)(x in index_set(sets)) /\ forall(s in sets)(s subset index_set(ints)) /\
  forall(i in index_set(ints), j in index_set(sets))(ints[i] = j <-> i in sets[j]);

% `bs` says of each index whether it is in `s`.
predicate link_set_to_booleans(var set of int: s, array[int] of var bool: bs) =
  s subset index_set(bs) /\ forall(i in index_set(bs))(bs[i] <-> i in s);

% The values that `xs` has at the indices in `domain`.
function var set of $$E: range(array[int] of var $$E: xs, var set of int: domain) =
  let { constraint domain subset index_set(xs) } in {xs[i] | i in index_set(xs) where i in domain};
predicate range(array[int] of var int: xs, var set of int: domain, var set of int: image) =
  forall(i in index_set(xs))(i in domain -> xs[i] in image) /\ domain subset index_set(xs) /\
  forall(v in ub(image))(v in image -> exists(i in index_set(xs))(i in domain /\ xs[i] = v));

% The indices at which `xs` has a value in `image`.
function var set of $$I: roots(array[$$I] of var int: xs, var set of int: image) =
  {i | i in index_set(xs) where xs[i] in image};
predicate roots(array[int] of var int: xs, var set of int: preimage, var set of int: image) =
  assert(ub(preimage) subset index_set(xs), "the second argument of `roots` must hold indices of the first",
    preimage = roots(xs, image));

% An array after some of its items have been overwritten.
function array[$$I] of var $$T: write(array[$$I] of var $$T: I, var int: i, var $$T: v) =
  writes_seq(I, [i], [v]);
predicate write(array[int] of var int: I, var int: i, var int: v, array[int] of var int: O) =
  O = write(I, i, v);

% Later writes replace earlier ones.
function array[$$I] of var $$T: writes_seq(
  array[$$I] of var $$T: I, array[int] of var int: P, array[int] of var $$T: V
) = let { constraint hb_same_length(P, V) /\ forall(p in P)(p in index_set(I)) } in
  [i: (reverse(V) ++ [I[i]])[arg_max([p = i | p in reverse(P)] ++ [true])] | i in index_set(I)];
predicate writes_seq(
  array[int] of var int: I, array[int] of var int: P, array[int] of var int: V, array[int] of var int: O
) = O = writes_seq(I, P, V);

% Writes that happen at once must agree wherever they meet.
function array[$$I] of var $$T: writes(
  array[$$I] of var $$T: I, array[int] of var int: P, array[int] of var $$T: V
) = let { any: after = writes_seq(I, P, V); constraint [after[p] | p in P] = array1d(V) } in after;
predicate writes(
  array[int] of var int: I, array[int] of var int: P, array[int] of var int: V, array[int] of var int: O
) = O = writes(I, P, V);

% The function that is straight between knots, or on each of several pieces.
function var float: piecewise_linear(var float: x, array[int] of float: x_knot, array[int] of float: y_knot) =
  piecewise_linear(x, x_knot[..<], x_knot[<..], y_knot[..<], y_knot[<..]);
function var float: piecewise_linear(
  var float: x, array[int] of float: x_start, array[int] of float: x_end, array[int] of float: y_start,
  array[int] of float: y_end
) = let { any: pieces = hb_pieces(x, array1d(x_start), array1d(x_end), array1d(y_start), array1d(y_end)) } in
  pieces.2[arg_val(pieces.1, true)];
predicate piecewise_linear(
  var float: x, var float: y, array[int] of float: x_knot, array[int] of float: y_knot
) = piecewise_linear(x, y, x_knot[..<], x_knot[<..], y_knot[..<], y_knot[<..]);
predicate piecewise_linear(
  var float: x, var float: y, array[int] of float: x_start, array[int] of float: x_end,
  array[int] of float: y_start, array[int] of float: y_end
) = exists(piece in hb_pieces(x, array1d(x_start), array1d(x_end), array1d(y_start), array1d(y_end)))(
  piece.1 /\ y = piece.2);
% For each piece, whether it covers x, and its value there.
function array[int] of tuple(var bool, var float): hb_pieces(
  var float: x, array[int] of float: from, array[int] of float: to, array[int] of float: first,
  array[int] of float: last
) = [(x in from[i]..to[i], first[i] + (x - from[i]) * ((last[i] - first[i]) / (to[i] - from[i])) default 0.0)
  | i in index_set(from)];

% Neurons are numbered so that each comes after those that feed it. Those of `NT_RELU` cut off at 0.
predicate neural_net(
  array[int] of var float: inputs, array[int] of int: input_id, array[int] of var float: outputs,
  array[int] of int: output_id, array[int] of float: bias, array[int] of float: edge_weight,
  array[int] of int: edge_parent, array[int] of int: first_edge, int: neuron_type = NT_RELU
) = let { any: neurons =
  hb_neurons(inputs, input_id, bias, edge_weight, edge_parent, first_edge, neuron_type) } in
  array1d(outputs) = [neurons[id] | id in output_id];
% The value of every neuron.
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

% What a neuron does with its sum: it cuts it off at 0, gives 0 or 1, passes it on, or rounds off the cut.
function set of int: NEURON_TYPE() = 1..4;
function int: NT_RELU() = 1;
function int: NT_STEP() = 2;
function int: NT_LINEAR() = 3;
function int: NT_SOFTPLUS() = 4;

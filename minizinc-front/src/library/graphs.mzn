% Globals on graphs. `from` and `to` give the edges; `ns` and `es` say which nodes and edges are chosen.

% `xs[i]` is the node after `i` on one cycle through all nodes. Those without a successor are left out.
predicate circuit(array[int] of var int: xs) = length(xs) = 0 \/ hornbeam_circuit(hb_positions(xs, xs));
predicate circuit(array[int] of var opt int: xs) =
  forall(i in index_set(xs))(xs[i] != i) /\ subcircuit([i: xs[i] default i | i in index_set(xs)]);

% As `circuit`, where a node that is its own successor is left out.
predicate subcircuit(array[int] of var int: xs) = length(xs) = 0 \/ hornbeam_subcircuit(hb_positions(xs, xs));
% `xs` is a permutation, in which the chosen nodes form one cycle.
predicate hb_one_cycle(array[int] of var int: xs, array[int] of var bool: ns) = length(xs) = 0 \/
  let { set of int: nodes = index_set(xs); any: first = arg_max(ns) } in
  all_different(xs) /\ forall(x in xs)(x in nodes) /\ at_root(
    let { array[nodes] of var 1..length(xs): place } in
      forall(i in nodes)(ns[i] /\ xs[i] != first -> place[xs[i]] = place[i] + 1),
    let { any: reached = hb_reached([i | i, j in nodes], [j | i, j in nodes], [xs[i] = j | i, j in nodes],
                                    [i: first = i | i in nodes], length(xs) - 1) } in
      forall(i in nodes)(ns[i] -> reached[i]));

% The nodes that are at most `steps` chosen edges away from those in `start`.
function array[int] of var bool: hb_reached(
  array[int] of int: from, array[int] of int: to, array[int] of var bool: es, array[int] of var bool: start,
  int: steps
) = if steps <= 0 then start else hb_reached(from, to, es,
  [n: start[n] \/ exists(e in index_set(to) where to[e] = n)(es[e] /\ start[from[e]])
    | n in index_set(start)], steps - 1) endif;

% The ends of each chosen edge are chosen.
predicate subgraph(
  array[int] of int: from, array[int] of int: to, array[int] of var bool: ns, array[int] of var bool: es
) = forall(e in index_set(es))(es[e] -> ns[from[e]] /\ ns[to[e]]);

% Every chosen node can be reached from the root, along edges or along them either way.
predicate dreachable(
  array[int] of int: from, array[int] of int: to, var int: root, array[int] of var bool: ns,
  array[int] of var bool: es
) = subgraph(from, to, ns, es) /\ ns[root] /\ at_root(
    let { array[index_set(ns)] of var 0..length(ns) - 1: depth } in forall(n in index_set(ns))(
      ns[n] /\ root != n -> exists(e in index_set(es) where to[e] = n)(es[e] /\ depth[from[e]] < depth[n])),
    let { any: reached = hb_reached(from, to, es, [n: root = n | n in index_set(ns)], length(ns) - 1) } in
      forall(n in index_set(ns))(ns[n] -> reached[n]));
predicate reachable(
  array[int] of int: from, array[int] of int: to, var int: root, array[int] of var bool: ns,
  array[int] of var bool: es
) = dreachable(from ++ to, to ++ from, root, ns, es ++ es);

% Some chosen node reaches all others.
predicate connected(
  array[int] of int: from, array[int] of int: to, array[int] of var bool: ns, array[int] of var bool: es
) = reachable(from, to, arg_max(ns), ns, es);
predicate dconnected(
  array[int] of int: from, array[int] of int: to, array[int] of var bool: ns, array[int] of var bool: es
) = at_root(
  let { var index_set(ns): r } in
    dreachable(from, to, r, ns, es), exists(r in index_set(ns))(dreachable(from, to, r, ns, es)));

% The chosen edges form no cycle.
predicate dag(
  array[int] of int: from, array[int] of int: to, array[int] of var bool: ns, array[int] of var bool: es
) = subgraph(from, to, ns, es) /\ at_root(
    let { array[index_set(ns)] of var 1..length(ns): rank } in
      forall(e in index_set(es))(es[e] -> rank[from[e]] < rank[to[e]]),
    forall(e in index_set(es))(
      es[e] -> not hb_reached(from, to, es, [n: n = to[e] | n in index_set(ns)], length(ns) - 1)[from[e]]));

% How many chosen edges have the node `n` as this end.
function var int: hb_degree(array[int] of int: ends, array[int] of var bool: es, int: n) =
  count(e in index_set(es) where ends[e] = n)(es[e]);

% The chosen part is a tree with this root. In a directed one the edges lead away from it.
predicate tree(
  array[int] of int: from, array[int] of int: to, var int: root, array[int] of var bool: ns,
  array[int] of var bool: es
) = reachable(from, to, root, ns, es) /\ count(es) = count(ns) - 1;
predicate dtree(
  array[int] of int: from, array[int] of int: to, var int: root, array[int] of var bool: ns,
  array[int] of var bool: es
) =
  dreachable(from, to, root, ns, es) /\ forall(n in index_set(ns))(hb_degree(to, es, n) = ns[n] - (root = n));

% The chosen part is a path from `source` to `sink`.
predicate path(
  array[int] of int: from, array[int] of int: to, var int: source, var int: sink, array[int] of var bool: ns,
  array[int] of var bool: es
) = reachable(from, to, source, ns, es) /\ ns[sink] /\
  forall(n in index_set(ns))(
    hb_degree(from, es, n) + hb_degree(to, es, n) = 2 * ns[n] - (source = n) - (sink = n));
predicate dpath(
  array[int] of int: from, array[int] of int: to, var int: source, var int: sink, array[int] of var bool: ns,
  array[int] of var bool: es
) = dtree(from, to, source, ns, es) /\ ns[sink] /\
    forall(n in index_set(ns))(hb_degree(from, es, n) = ns[n] - (sink = n));

% The same, and its edges weigh `weight_bound`.
predicate bounded_path(
  array[int] of int: from, array[int] of int: to, array[int] of int: w, var int: source, var int: sink,
  array[int] of var bool: ns, array[int] of var bool: es, var int: weight_bound
) = path(from, to, source, sink, ns, es) /\ weight_bound = hb_dot(w, es);
predicate bounded_dpath(
  array[int] of int: from, array[int] of int: to, array[int] of int: w, var int: source, var int: sink,
  array[int] of var bool: ns, array[int] of var bool: es, var int: weight_bound
) = dpath(from, to, source, sink, ns, es) /\ weight_bound = hb_dot(w, es);

% The forms that also take the numbers of nodes and edges.
predicate subgraph(
  int: N, int: E, array[int] of int: from, array[int] of int: to,
  array[int] of var bool: ns, array[int] of var bool: es
) = subgraph(from, to, ns, es);
predicate reachable(
  int: N, int: E, array[int] of int: from, array[int] of int: to, var int: root,
  array[int] of var bool: ns, array[int] of var bool: es
) = reachable(from, to, root, ns, es);
predicate dreachable(
  int: N, int: E, array[int] of int: from, array[int] of int: to, var int: root,
  array[int] of var bool: ns, array[int] of var bool: es
) = dreachable(from, to, root, ns, es);
predicate tree(
  int: N, int: E, array[int] of int: from, array[int] of int: to, var int: root,
  array[int] of var bool: ns, array[int] of var bool: es
) = tree(from, to, root, ns, es);
predicate dtree(
  int: N, int: E, array[int] of int: from, array[int] of int: to, var int: root,
  array[int] of var bool: ns, array[int] of var bool: es
) = dtree(from, to, root, ns, es);
predicate path(
  int: N, int: E, array[int] of int: from, array[int] of int: to, var int: source, var int: sink,
  array[int] of var bool: ns, array[int] of var bool: es
) = path(from, to, source, sink, ns, es);
predicate bounded_path(
  int: N, int: E, array[int] of int: from, array[int] of int: to, array[int] of int: w, var int: source,
  var int: sink, array[int] of var bool: ns, array[int] of var bool: es, var int: weight_bound
) = bounded_path(from, to, w, source, sink, ns, es, weight_bound);
predicate dpath(
  int: N, int: E, array[int] of int: from, array[int] of int: to, var int: source, var int: sink,
  array[int] of var bool: ns, array[int] of var bool: es
) = dpath(from, to, source, sink, ns, es);
predicate bounded_dpath(
  int: N, int: E, array[int] of int: from, array[int] of int: to, array[int] of int: w, var int: source,
  var int: sink, array[int] of var bool: ns, array[int] of var bool: es, var int: weight_bound
) = bounded_dpath(from, to, w, source, sink, ns, es, weight_bound);

% The chosen part is a tree of this weight.
predicate steiner(
  int: N, int: E, array[int] of int: from, array[int] of int: to, array[int] of int: w,
  array[int] of var bool: ns, array[int] of var bool: es, var int: weight_bound
) = tree(from, to, arg_max(ns), ns, es) /\ weight_bound = hb_dot(w, es);
predicate dsteiner(
  int: N, int: E, array[int] of int: from, array[int] of int: to, array[int] of int: w, var int: root,
  array[int] of var bool: ns, array[int] of var bool: es, var int: weight_bound
) = dtree(from, to, root, ns, es) /\ weight_bound = hb_dot(w, es);

% The same, with every node in it.
predicate weighted_spanning_tree(
  int: N, int: E, array[int] of int: from, array[int] of int: to, array[int] of int: w,
  array[int] of var bool: es, var int: weight_bound
) = steiner(N, E, from, to, w, [true | n in 1..N], es, weight_bound);
predicate weighted_spanning_tree(
  array[int] of int: from, array[int] of int: to, array[int] of int: w, array[int] of var bool: es,
  var int: weight_bound
) = let { any: ns = [n: true | n in min(from ++ to)..max(from ++ to)] } in
  tree(from, to, min(index_set(ns)), ns, es) /\ weight_bound = hb_dot(w, es);
predicate d_weighted_spanning_tree(
  int: N, int: E, array[int] of int: from, array[int] of int: to, array[int] of int: w, var int: root,
  array[int] of var bool: es, var int: weight_bound
) = dsteiner(N, E, from, to, w, root, [true | n in 1..N], es, weight_bound);
predicate d_weighted_spanning_tree(
  array[int] of int: from, array[int] of int: to, array[int] of int: w, var int: root,
  array[int] of var bool: es, var int: weight_bound
) = let { any: ns = [n: true | n in min(from ++ to)..max(from ++ to)] } in
  dtree(from, to, root, ns, es) /\ weight_bound = hb_dot(w, es);

% What leaves a node, less what enters it, is its balance.
predicate network_flow(
  array[int, int] of int: arcs, array[int] of int: balance, array[int] of var int: flow
) = forall(n in index_set(balance))(balance[n] =
    sum(a in index_set(flow) where arcs[a, 1] = n)(flow[a]) - sum(a in index_set(flow) where arcs[a, 2] = n)(
      flow[a]));

% The same, and the flow has this cost.
predicate network_flow_cost(
  array[int, int] of int: arcs, array[int] of int: balance, array[int] of int: weight,
  array[int] of var int: flow, var int: total_cost
) = network_flow(arcs, balance, flow) /\ total_cost = hb_dot(weight, flow);

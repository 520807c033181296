% Globals on graphs. `from` and `to` give the edges; `ns` and `es` say which nodes and edges are chosen.

predicate circuit(array[int] of var int: xs) = length(xs) = 0 \/ length(xs) > 1 /\ at_root(
  hb_circuit(xs, false), hb_one_cycle(xs, arrayXd(xs, [true | x in xs])));
% The nodes without a successor are left out.
predicate circuit(array[int] of var opt int: xs) =
  forall(i in index_set(xs))(xs[i] != i) /\ subcircuit([i: xs[i] default i | i in index_set(xs)]);
predicate subcircuit(array[int] of var int: xs) = length(xs) = 0 \/ at_root(
  hb_circuit(xs, true), hb_one_cycle(xs, [i: xs[i] != i | i in index_set(xs)]));
predicate hb_one_cycle(array[int] of var int: xs, array[int] of var bool: ns) =
  let { set of int: nodes = index_set(xs);
        any: reached = hb_reached([i | i, j in nodes], [j | i, j in nodes], [xs[i] = j | i, j in nodes],
                                  [i: arg_max(ns) = i | i in nodes], length(xs) - 1) } in
  all_different(xs) /\ forall(i in nodes)(xs[i] in nodes /\ (ns[i] -> reached[i]));

% The nodes that are at most `steps` chosen edges away from those in `start`.
function array[int] of var bool: hb_reached(
  array[int] of int: from, array[int] of int: to, array[int] of var bool: es, array[int] of var bool: start, int: steps
) = if steps <= 0 then start else hb_reached(from, to, es,
  [n: start[n] \/ exists(e in index_set(to) where to[e] = n)(es[e] /\ start[from[e]]) | n in index_set(start)], steps - 1) endif;

predicate subgraph(array[int] of int: from, array[int] of int: to, array[int] of var bool: ns, array[int] of var bool: es) =
  forall(e in index_set(es))(es[e] -> ns[from[e]] /\ ns[to[e]]);
predicate dreachable(array[int] of int: from, array[int] of int: to, var int: r, array[int] of var bool: ns, array[int] of var bool: es) =
  subgraph(from, to, ns, es) /\ ns[r] /\ at_root(
    let { array[index_set(ns)] of var 0..length(ns) - 1: depth } in forall(n in index_set(ns))(
      ns[n] /\ r != n -> exists(e in index_set(es) where to[e] = n)(es[e] /\ depth[from[e]] < depth[n])),
    let { any: reached = hb_reached(from, to, es, [n: r = n | n in index_set(ns)], length(ns) - 1) } in
      forall(n in index_set(ns))(ns[n] -> reached[n]));
predicate reachable(array[int] of int: from, array[int] of int: to, var int: r, array[int] of var bool: ns, array[int] of var bool: es) =
  dreachable(from ++ to, to ++ from, r, ns, es ++ es);
predicate connected(array[int] of int: from, array[int] of int: to, array[int] of var bool: ns, array[int] of var bool: es) =
  reachable(from, to, arg_max(ns), ns, es);
predicate dconnected(array[int] of int: from, array[int] of int: to, array[int] of var bool: ns, array[int] of var bool: es) = at_root(
  let { var index_set(ns): r } in dreachable(from, to, r, ns, es), exists(r in index_set(ns))(dreachable(from, to, r, ns, es)));
predicate dag(array[int] of int: from, array[int] of int: to, array[int] of var bool: ns, array[int] of var bool: es) =
  subgraph(from, to, ns, es) /\ at_root(
    let { array[index_set(ns)] of var 1..length(ns): rank } in forall(e in index_set(es))(es[e] -> rank[from[e]] < rank[to[e]]),
    forall(e in index_set(es))(es[e] -> not hb_reached(from, to, es, [n: n = to[e] | n in index_set(ns)], length(ns) - 1)[from[e]]));

function var int: hb_degree(array[int] of int: ends, array[int] of var bool: es, int: n) =
  count(e in index_set(es) where ends[e] = n)(es[e]);
predicate tree(array[int] of int: from, array[int] of int: to, var int: r, array[int] of var bool: ns, array[int] of var bool: es) =
  reachable(from, to, r, ns, es) /\ count(es) = count(ns) - 1;
predicate dtree(array[int] of int: from, array[int] of int: to, var int: r, array[int] of var bool: ns, array[int] of var bool: es) =
  dreachable(from, to, r, ns, es) /\ forall(n in index_set(ns))(hb_degree(to, es, n) = ns[n] - (r = n));
predicate path(array[int] of int: from, array[int] of int: to, var int: s, var int: t, array[int] of var bool: ns, array[int] of var bool: es) =
  reachable(from, to, s, ns, es) /\ ns[t] /\
  forall(n in index_set(ns))(hb_degree(from, es, n) + hb_degree(to, es, n) = 2 * ns[n] - (s = n) - (t = n));
predicate dpath(array[int] of int: from, array[int] of int: to, var int: s, var int: t, array[int] of var bool: ns, array[int] of var bool: es) =
  dtree(from, to, s, ns, es) /\ ns[t] /\ forall(n in index_set(ns))(hb_degree(from, es, n) = ns[n] - (t = n));
predicate bounded_path(
  array[int] of int: from, array[int] of int: to, array[int] of int: w, var int: s, var int: t,
  array[int] of var bool: ns, array[int] of var bool: es, var int: K
) = path(from, to, s, t, ns, es) /\ K = hb_dot(w, es);
predicate bounded_dpath(
  array[int] of int: from, array[int] of int: to, array[int] of int: w, var int: s, var int: t,
  array[int] of var bool: ns, array[int] of var bool: es, var int: K
) = dpath(from, to, s, t, ns, es) /\ K = hb_dot(w, es);

% The forms that also take the numbers of nodes and edges.

predicate subgraph(
  int: N, int: E, array[int] of int: from, array[int] of int: to,
  array[int] of var bool: ns, array[int] of var bool: es
) = subgraph(from, to, ns, es);
predicate reachable(
  int: N, int: E, array[int] of int: from, array[int] of int: to, var int: r,
  array[int] of var bool: ns, array[int] of var bool: es
) = reachable(from, to, r, ns, es);
predicate dreachable(
  int: N, int: E, array[int] of int: from, array[int] of int: to, var int: r,
  array[int] of var bool: ns, array[int] of var bool: es
) = dreachable(from, to, r, ns, es);
predicate tree(
  int: N, int: E, array[int] of int: from, array[int] of int: to, var int: r,
  array[int] of var bool: ns, array[int] of var bool: es
) = tree(from, to, r, ns, es);
predicate dtree(
  int: N, int: E, array[int] of int: from, array[int] of int: to, var int: r,
  array[int] of var bool: ns, array[int] of var bool: es
) = dtree(from, to, r, ns, es);
predicate path(
  int: N, int: E, array[int] of int: from, array[int] of int: to, var int: s, var int: t,
  array[int] of var bool: ns, array[int] of var bool: es
) = path(from, to, s, t, ns, es);
predicate bounded_path(
  int: N, int: E, array[int] of int: from, array[int] of int: to, array[int] of int: w, var int: s, var int: t,
  array[int] of var bool: ns, array[int] of var bool: es, var int: K
) = bounded_path(from, to, w, s, t, ns, es, K);
predicate dpath(
  int: N, int: E, array[int] of int: from, array[int] of int: to, var int: s, var int: t,
  array[int] of var bool: ns, array[int] of var bool: es
) = dpath(from, to, s, t, ns, es);
predicate bounded_dpath(
  int: N, int: E, array[int] of int: from, array[int] of int: to, array[int] of int: w, var int: s, var int: t,
  array[int] of var bool: ns, array[int] of var bool: es, var int: K
) = bounded_dpath(from, to, w, s, t, ns, es, K);
predicate steiner(
  int: N, int: E, array[int] of int: from, array[int] of int: to, array[int] of int: w,
  array[int] of var bool: ns, array[int] of var bool: es, var int: K
) = tree(from, to, arg_max(ns), ns, es) /\ K = hb_dot(w, es);
predicate dsteiner(
  int: N, int: E, array[int] of int: from, array[int] of int: to, array[int] of int: w, var int: r,
  array[int] of var bool: ns, array[int] of var bool: es, var int: K
) = dtree(from, to, r, ns, es) /\ K = hb_dot(w, es);
predicate weighted_spanning_tree(
  int: N, int: E, array[int] of int: from, array[int] of int: to, array[int] of int: w,
  array[int] of var bool: es, var int: K
) = steiner(N, E, from, to, w, [true | n in 1..N], es, K);
predicate d_weighted_spanning_tree(
  int: N, int: E, array[int] of int: from, array[int] of int: to, array[int] of int: w, var int: r,
  array[int] of var bool: es, var int: K
) = dsteiner(N, E, from, to, w, r, [true | n in 1..N], es, K);

% What leaves a node, less what enters it, is its balance.
predicate network_flow(array[int, int] of int: arc, array[int] of int: balance, array[int] of var int: flow) =
  forall(n in index_set(balance))(balance[n] =
    sum(a in index_set(flow) where arc[a, 1] = n)(flow[a]) - sum(a in index_set(flow) where arc[a, 2] = n)(flow[a]));
predicate network_flow_cost(
  array[int, int] of int: arc, array[int] of int: balance, array[int] of int: weight, array[int] of var int: flow, var int: cost
) = network_flow(arc, balance, flow) /\ cost = hb_dot(weight, flow);

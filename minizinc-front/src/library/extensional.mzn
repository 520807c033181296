% Globals that are given by tables and automata.

% The items of `xs` are those of one row of `tuples`. An absent item or entry matches anything.
predicate table(array[$X] of var int: xs, array[int, int] of int: tuples) =
  if length(xs) = 0 then card(index_set_1of2(tuples)) > 0 \/ length(tuples) = 0
  else assert(length(tuples) = 0 \/ card(index_set_2of2(tuples)) = length(xs),
    "a table needs one column for each variable", hornbeam_table(xs, tuples))
  endif;
predicate table(array[$X] of var bool: xs, array[int, int] of bool: tuples) =
  table(bool2int(xs), bool2int(tuples));
predicate table(array[$X] of var $T: xs, array[int, int] of $T: tuples) = hb_some_row(array1d(xs), tuples);
predicate table(array[$X] of var opt $T: xs, array[int, int] of opt $T: tuples) =
  let { any: ys = array1d(xs) } in exists(r in index_set_1of2(tuples))(
    let { any: entries = array1d(tuples[r, ..]) } in forall(i in index_set(ys))(ys[i] ~= entries[i]));
% What `table` means, row by row.
predicate hb_some_row(array[int] of any $T: xs, array[int, int] of any $T: tuples) =
  exists(r in index_set_1of2(tuples))(xs = array1d(tuples[r, ..]));

% A deterministic automaton, or a regular expression, accepts `xs`. State 0 or absence rejects.
predicate regular(
  array[$X] of var int: xs, int: Q, int: S, array[int, int] of int: d, int: q0, set of int: F
) = regular(xs, Q, 1..S, d, q0, F);
predicate regular(
  array[$X] of var int: xs, int: Q, set of int: S, array[int, int] of int: d, int: q0, set of int: F
) = let { array[1..Q, S] of 0..Q: next = array2d(1..Q, S, d) } in
  hornbeam_automaton(xs, [n | q in 1..Q, s in S where next[q, s] > 0, n in [q, s, next[q, s]]], q0, F);
predicate regular(array[$X] of var int: xs, array[int, int] of opt int: d, int: q0, set of int: F) =
  regular_nfa(xs, arrayXd(d, [{q} | q in d]), q0, F);
predicate regular(array[$X] of var int: xs, string: regexp) =
  let { any: moves = hb_regex(regexp, dom_bounds_array(xs)) } in
  hornbeam_automaton(xs, moves[..<], 0, 1 - moves[length(moves)]..1);

% An automaton with a set of next states for each move accepts `xs`.
predicate regular_nfa(
  array[$X] of var int: xs, int: Q, int: S, array[int, int] of set of int: d, int: q0, set of int: F
) = regular_nfa(xs, array2d(1..Q, 1..S, d), q0, F);
predicate regular_nfa(
  array[$X] of var int: xs, int: Q, set of int: S, array[int, int] of set of int: d, int: q0, set of int: F
) = regular_nfa(xs, array2d(1..Q, S, d), q0, F);
predicate regular_nfa(array[$X] of var int: xs, array[int, int] of set of int: d, int: q0, set of int: F) =
  let { set of int: states = index_set_1of2(d); int: least = min(states) } in hornbeam_automaton(xs,
    [n | q in states, s in index_set_2of2(d), to in d[q, s] intersect states,
      n in [q - least, s, to - least]],
    q0 - least, {q - least | q in F intersect states});

% Node 1 is the root of a diagram, and node 0 its end.
predicate mdd(
  array[int] of var int: xs, int: N, array[int] of int: level, int: E,
  array[int] of int: from, array[int] of set of int: label, array[int] of int: to
) = hornbeam_automaton(xs, [n | e in 1..E, s in label[e], n in [from[e], s, to[e]]], 1, {0});
predicate mdd_nondet(
  array[int] of var int: xs, int: N, array[int] of int: level, int: E,
  array[int] of int: from, array[int] of set of int: label, array[int] of int: to
) = mdd(xs, N, level, E, from, label, to);

% A path of a diagram or an automaton spells `xs`, and its edges cost `total_cost`.
predicate cost_mdd(
  array[int] of var int: xs, int: N, array[int] of int: level, int: E, array[int] of int: from,
  array[int] of set of int: label, array[int] of int: cost, array[int] of int: to, var int: total_cost
) = hb_weighted(array1d(xs), [(from[e], s, if to[e] = 0 then N + 1 else to[e] endif, cost[e])
  | e in 1..E, s in label[e]],
      1, {N + 1}, total_cost);
predicate cost_regular(
  array[int] of var int: xs, int: Q, int: S, array[int, int] of int: d, int: q0, set of int: F,
  array[int, int] of int: cost, var int: total_cost
) = hb_weighted(array1d(xs), [(q, s, d[q, s], cost[q, s]) | q in 1..Q, s in 1..S where d[q, s] > 0], q0, F,
  total_cost);
predicate cost_regular(
  array[int] of var int: xs, array[int, int] of opt int: d, int: q0, set of int: F, array[int, int] of int: c,
  var int: C
) = hb_weighted(array1d(xs), [(q, s, deopt(d[q, s]), c[q, s])
  | q in index_set_1of2(d), s in index_set_2of2(d) where occurs(d[q, s])],
      q0, F, C);

% A deterministic automaton with states from 1, whose moves are: from, symbol, to, cost.
predicate hb_weighted(
  array[int] of var int: xs, array[int] of tuple(int, int, int, int): moves, int: start,
  set of int: accepting, var int: total
) = let { int: n = length(xs) } in at_root(
  let { array[0..n] of var {start} union array2set(moves.3): state;
    array[1..n] of var array2set(moves.4): cost;
        any: rows = array2d(index_set(moves), 1..4, [v | m in moves, v in [m.1, m.2, m.3, m.4]]) } in
    state[0] = start /\ state[n] in accepting /\ total = sum(cost) /\
    forall(i in 1..n)(table([state[i - 1], xs[i], state[i], cost[i]], rows)),
  let { any: state = hb_states(xs, moves, [start]) } in state[n + 1] in accepting diff {0} /\
    total = sum(i in 1..n, m in moves)(m.4 * (state[i] = m.1 /\ xs[i] = m.2)));
% The states that a word leads through, continued from those so far. 0 stands for being stuck.
function array[int] of var int: hb_states(
  array[int] of var int: xs, array[int] of tuple(int, int, int, int): moves, array[int] of var int: so_far
) = let { int: i = length(so_far) } in
  if i > length(xs) then so_far
    else hb_states(xs, moves, so_far ++ [sum(m in moves)(m.3 * (so_far[i] = m.1 /\ xs[i] = m.2))]) endif;

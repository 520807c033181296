% Globals about order, and those that break symmetries.

% The items that occur are in order.
predicate increasing(array[$X] of any $T: xs) = hb_ascends(array1d(xs), false);
predicate strictly_increasing(array[$X] of any $T: xs) = hb_ascends(array1d(xs), true);
predicate decreasing(array[$X] of any $T: xs) = hb_ascends(reverse(array1d(xs)), false);
predicate strictly_decreasing(array[$X] of any $T: xs) = hb_ascends(reverse(array1d(xs)), true);
% Each item is less than the next, or at most that.
predicate hb_ascends(array[int] of var $T: xs, bool: strict) =
  forall(i in 2..length(xs))(if strict then xs[i - 1] < xs[i] else xs[i - 1] <= xs[i] endif);
% Absent items are skipped, so neighbours alone do not settle it.
predicate hb_ascends(array[int] of var opt $T: xs, bool: strict) =
  forall(i, j in index_set(xs) where i < j)(if strict then xs[i] < xs[j] else xs[i] <= xs[j] endif);

% The least or the greatest item, or the first position of one.
predicate minimum(any $T: min_value, array[$X] of any $T: xs) = min_value = min(xs);
predicate maximum(any $T: max_value, array[$X] of any $T: xs) = max_value = max(xs);
predicate minimum_arg(array[int] of any $T: xs, var int: idx) = idx = arg_min(xs);
predicate maximum_arg(array[int] of any $T: xs, var int: idx) = idx = arg_max(xs);

% `ys` has the items of `xs`, in order.
predicate sort(array[int] of var int: xs, array[int] of var int: ys) =
  hb_same_length(xs, ys) /\ increasing(ys) /\ at_root(
  let { array[index_set(xs)] of var index_set(ys): place } in
    all_different(place) /\ forall(i in index_set(xs))(ys[place[i]] = xs[i]),
  forall(x in xs)(count(xs, x) = count(ys, x)));
function array[int] of var $$E: sort(array[$$I] of var $$E: xs) :: promise_total =
  let { array[1..length(xs)] of var dom_array(xs): ys; constraint sort(xs, ys) } in ys;

% Equal items keep their order.
predicate arg_sort(array[int] of var $T: xs, array[int] of var int: permutation) =
  hb_same_length(xs, permutation) /\ all_different(permutation) /\
    forall(p in permutation)(p in index_set(xs)) /\
  let { any: ps = array1d(permutation) } in
    forall(i in 2..length(ps))((xs[ps[i - 1]], ps[i - 1]) < (xs[ps[i]], ps[i]));
function array[int] of var $$I: arg_sort(array[$$I] of var $T: xs) :: promise_total =
  let { array[1..length(xs)] of var index_set(xs): places; constraint arg_sort(xs, places) } in places;

% The arrays compare as words do: by their first items that differ.
predicate lex_less(array[$X] of any $T: xs, array[$Y] of any $T: ys) =
  hb_before(array1d(xs), array1d(ys), true);
predicate lex_lesseq(array[$X] of any $T: xs, array[$Y] of any $T: ys) =
  hb_before(array1d(xs), array1d(ys), false);
predicate lex_greater(array[$X] of any $T: xs, array[$Y] of any $T: ys) = lex_less(ys, xs);
predicate lex_greatereq(array[$X] of any $T: xs, array[$Y] of any $T: ys) = lex_lesseq(ys, xs);
predicate lex_lt(array[$X] of any $T: xs, array[$Y] of any $T: ys) = lex_less(xs, ys);
predicate lex_leq(array[$X] of any $T: xs, array[$Y] of any $T: ys) = lex_lesseq(xs, ys);
% One array comes before another, or unless `strict` may equal it.
predicate hb_before(array[int] of var int: xs, array[int] of var int: ys, bool: strict) =
  if strict then fzn_lex_less_int(xs, ys) else fzn_lex_lesseq_int(xs, ys) endif;
predicate hb_before(array[int] of any $T: xs, array[int] of any $T: ys, bool: strict) =
  if strict then xs < ys else xs <= ys endif;

% The chains order the columns of a matrix.
predicate hb_columns_ascend(array[int, int] of any $T: m, bool: strict, int: step) =
  forall(j in index_set_2of2(m) where j + step in index_set_2of2(m))(
    hb_before(m[.., j], m[.., j + step], strict));
predicate hb_rows_ascend(array[int, int] of any $T: m, bool: strict) =
  forall(i in index_set_1of2(m) where i + 1 in index_set_1of2(m))(hb_before(m[i, ..], m[i + 1, ..], strict));
predicate lex_chain(array[int, int] of any $T: xs) = hb_columns_ascend(xs, false, 1);
predicate lex_chain_lesseq(array[int, int] of any $T: xs) = hb_columns_ascend(xs, false, 1);
predicate lex_chain_less(array[int, int] of any $T: xs) = hb_columns_ascend(xs, true, 1);
predicate lex_chain_greatereq(array[int, int] of any $T: xs) = hb_columns_ascend(xs, false, -1);
predicate lex_chain_greater(array[int, int] of any $T: xs) = hb_columns_ascend(xs, true, -1);

% The same for a matrix of 0 and 1, with the rows that `kind` asks for.
predicate lex_chain_lesseq_orbitope(array[int, int] of var int: xs, int: kind) =
  lex_chain_lesseq(xs) /\ hb_orbitope(xs, kind);
predicate lex_chain_greatereq_orbitope(array[int, int] of var int: xs, int: kind) =
  lex_chain_greatereq(xs) /\ hb_orbitope(xs, kind);
% Each row of kind 1 has exactly one 1, and each row of kind 2 at most one.
predicate hb_orbitope(array[int, int] of var int: m, int: kind) = forall(x in m)(x in 0..1) /\
  forall(i in index_set_1of2(m))(if kind = 1 then sum(m[i, ..]) = 1
    elseif kind = 2 then sum(m[i, ..]) <= 1 endif);

% Both the rows and the columns are in order.
predicate lex2(array[int, int] of any $T: xs) = hb_rows_ascend(xs, false) /\ lex_chain_lesseq(xs);
predicate lex2_strict(array[int, int] of any $T: xs) = hb_rows_ascend(xs, true) /\ lex_chain_less(xs);
predicate strict_lex2(array[int, int] of any $T: xs) = lex2_strict(xs);

% The square is no greater than any of its turns and reflections.
predicate var_sqr_sym(array[int, int] of any $T: xs) =
  let { int: n = card(index_set_1of2(xs)); any: m = array2d(1..n, 1..n, xs) } in
  forall(swap, up, left in [false, true] where swap \/ up \/ left)(lex_lesseq(m, [
    let { int: r = if up then n + 1 - i else i endif; int: c = if left then n + 1 - j else j endif } in
    if swap then m[c, r] else m[r, c] endif | i, j in 1..n]));

% The list is no greater than its image under the map from any row of `permutations` to any other.
predicate var_perm_sym(array[int] of any $T: xs, array[int, int] of int: permutations) =
  forall(i, j in index_set_1of2(permutations) where i != j)(
    lex_lesseq(xs, [xs[permutations[j, arg_val(permutations[i, ..], k)]] | k in index_set(xs)]));

% No value of the chain occurs before the one that precedes it there has.
predicate value_precede(int: before, int: after, array[$X] of any $T: xs) =
  value_precede_chain([before, after], xs);
predicate value_precede_chain(array[int] of int: order, array[$X] of var int: xs) =
  fzn_value_precede_chain_int(order, xs);
predicate value_precede_chain(array[int] of int: order, array[$X] of any $T: xs) =
  hb_chain_precedes(array1d(order), array1d(xs));
% The first item that has just one of two neighbouring values has the earlier. None precedes itself.
predicate hb_chain_precedes(array[int] of int: values, array[int] of var opt int: xs) =
  forall(k in 2..length(values))(
    [x = values[k] | x in xs] <= [x = values[k - 1] /\ values[k - 1] != values[k] | x in xs]);
predicate hb_chain_precedes(array[int] of int: values, array[int] of var set of int: xs) =
  forall(k in 2..length(values))([values[k] in s | s in xs] <= [values[k - 1] in s | s in xs]);

% The same for the chain 1, 2, 3, …
predicate seq_precede_chain(array[$X] of var int: xs) =
  length(xs) = 0 \/ value_precede_chain([v | v in 1..min(ub_array(xs), length(xs) + 1)], xs) /\
    forall(x in xs)(x <= length(xs));
predicate seq_precede_chain(array[$X] of var opt int: xs) = seq_precede_chain([x default 0 | x in xs]);
predicate seq_precede_chain(array[$X] of var set of int: xs) = let { any: sets = array1d(xs) } in
  forall(i in index_set(sets), v in ub(sets[i]) where v > 1)(
    v in sets[i] -> exists(j in 1..i - 1)(v - 1 in sets[j]));

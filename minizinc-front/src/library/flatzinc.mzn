% The predicates of FlatZinc, and those under which native globals are written to it.

predicate int_eq(var int: x, var int: y) = x = y;
predicate int_eq_reif(var int: x, var int: y, var bool: r) = r <-> (x = y);
predicate int_eq_imp(var int: x, var int: y, var bool: r) = r -> (x = y);
predicate int_ne(var int: x, var int: y) = x != y;
predicate int_ne_reif(var int: x, var int: y, var bool: r) = r <-> (x != y);
predicate int_ne_imp(var int: x, var int: y, var bool: r) = r -> (x != y);
predicate int_le(var int: x, var int: y) = x <= y;
predicate int_le_reif(var int: x, var int: y, var bool: r) = r <-> (x <= y);
predicate int_le_imp(var int: x, var int: y, var bool: r) = r -> (x <= y);
predicate int_lt(var int: x, var int: y) = x < y;
predicate int_lt_reif(var int: x, var int: y, var bool: r) = r <-> (x < y);
predicate int_lt_imp(var int: x, var int: y, var bool: r) = r -> (x < y);

predicate float_eq(var float: x, var float: y) = x = y;
predicate float_eq_reif(var float: x, var float: y, var bool: r) = r <-> (x = y);
predicate float_eq_imp(var float: x, var float: y, var bool: r) = r -> (x = y);
predicate float_ne(var float: x, var float: y) = x != y;
predicate float_ne_reif(var float: x, var float: y, var bool: r) = r <-> (x != y);
predicate float_ne_imp(var float: x, var float: y, var bool: r) = r -> (x != y);
predicate float_le(var float: x, var float: y) = x <= y;
predicate float_le_reif(var float: x, var float: y, var bool: r) = r <-> (x <= y);
predicate float_le_imp(var float: x, var float: y, var bool: r) = r -> (x <= y);
predicate float_lt(var float: x, var float: y) = x < y;
predicate float_lt_reif(var float: x, var float: y, var bool: r) = r <-> (x < y);
predicate float_lt_imp(var float: x, var float: y, var bool: r) = r -> (x < y);

predicate bool_eq(var bool: x, var bool: y) = x = y;
predicate bool_eq_reif(var bool: x, var bool: y, var bool: r) = r <-> (x = y);
predicate bool_eq_imp(var bool: x, var bool: y, var bool: r) = r -> (x = y);
predicate bool_ne(var bool: x, var bool: y) = x != y;
predicate bool_ne_reif(var bool: x, var bool: y, var bool: r) = r <-> (x != y);
predicate bool_ne_imp(var bool: x, var bool: y, var bool: r) = r -> (x != y);
predicate bool_le(var bool: x, var bool: y) = x <= y;
predicate bool_le_reif(var bool: x, var bool: y, var bool: r) = r <-> (x <= y);
predicate bool_le_imp(var bool: x, var bool: y, var bool: r) = r -> (x <= y);
predicate bool_lt(var bool: x, var bool: y) = x < y;
predicate bool_lt_reif(var bool: x, var bool: y, var bool: r) = r <-> (x < y);
predicate bool_lt_imp(var bool: x, var bool: y, var bool: r) = r -> (x < y);

predicate set_eq(var set of int: x, var set of int: y) = x = y;
predicate set_eq_reif(var set of int: x, var set of int: y, var bool: r) = r <-> (x = y);
predicate set_eq_imp(var set of int: x, var set of int: y, var bool: r) = r -> (x = y);
predicate set_ne(var set of int: x, var set of int: y) = x != y;
predicate set_ne_reif(var set of int: x, var set of int: y, var bool: r) = r <-> (x != y);
predicate set_ne_imp(var set of int: x, var set of int: y, var bool: r) = r -> (x != y);
predicate set_le(var set of int: x, var set of int: y) = x <= y;
predicate set_le_reif(var set of int: x, var set of int: y, var bool: r) = r <-> (x <= y);
predicate set_le_imp(var set of int: x, var set of int: y, var bool: r) = r -> (x <= y);
predicate set_lt(var set of int: x, var set of int: y) = x < y;
predicate set_lt_reif(var set of int: x, var set of int: y, var bool: r) = r <-> (x < y);
predicate set_lt_imp(var set of int: x, var set of int: y, var bool: r) = r -> (x < y);

predicate int_lin_eq(array[int] of int: as, array[int] of var int: xs, int: c) = hb_dot(as, xs) = c;
predicate int_lin_eq_reif(array[int] of int: as, array[int] of var int: xs, int: c, var bool: r) = r <-> (hb_dot(as, xs) = c);
predicate int_lin_eq_imp(array[int] of int: as, array[int] of var int: xs, int: c, var bool: r) = r -> (hb_dot(as, xs) = c);
predicate int_lin_ne(array[int] of int: as, array[int] of var int: xs, int: c) = hb_dot(as, xs) != c;
predicate int_lin_ne_reif(array[int] of int: as, array[int] of var int: xs, int: c, var bool: r) = r <-> (hb_dot(as, xs) != c);
predicate int_lin_ne_imp(array[int] of int: as, array[int] of var int: xs, int: c, var bool: r) = r -> (hb_dot(as, xs) != c);
predicate int_lin_le(array[int] of int: as, array[int] of var int: xs, int: c) = hb_dot(as, xs) <= c;
predicate int_lin_le_reif(array[int] of int: as, array[int] of var int: xs, int: c, var bool: r) = r <-> (hb_dot(as, xs) <= c);
predicate int_lin_le_imp(array[int] of int: as, array[int] of var int: xs, int: c, var bool: r) = r -> (hb_dot(as, xs) <= c);
function var int: hb_dot(array[int] of int: as, array[int] of var int: xs) = sum(i in index_set(xs))(as[i] * xs[i]);
predicate int_plus(var int: x, var int: y, var int: z) = z = x + y;
predicate int_times(var int: x, var int: y, var int: z) = z = x * y;
predicate int_div(var int: x, var int: y, var int: z) = z = x div y;
predicate int_pow(var int: x, var int: y, var int: z) = z = pow(x, y);
predicate int_min(var int: x, var int: y, var int: z) = z = min(x, y);
predicate int_max(var int: x, var int: y, var int: z) = z = max(x, y);
predicate int_mod(var int: x, var int: y, var int: z) = z = x mod y;
predicate int_pow_fixed(var int: x, var int: y, var int: z) = z = pow(x, y);
predicate int_gt(var int: x, var int: y) = x > y;
predicate int_ge(var int: x, var int: y) = x >= y;
predicate int_abs(var int: x, var int: y) = y = abs(x);
predicate array_int_minimum(var int: y, array[int] of var int: xs) = y = min(xs);
predicate array_int_maximum(var int: y, array[int] of var int: xs) = y = max(xs);

predicate float_lin_eq(array[int] of float: as, array[int] of var float: xs, float: c) = hb_dot(as, xs) = c;
predicate float_lin_eq_reif(array[int] of float: as, array[int] of var float: xs, float: c, var bool: r) = r <-> (hb_dot(as, xs) = c);
predicate float_lin_eq_imp(array[int] of float: as, array[int] of var float: xs, float: c, var bool: r) = r -> (hb_dot(as, xs) = c);
predicate float_lin_ne(array[int] of float: as, array[int] of var float: xs, float: c) = hb_dot(as, xs) != c;
predicate float_lin_ne_reif(array[int] of float: as, array[int] of var float: xs, float: c, var bool: r) = r <-> (hb_dot(as, xs) != c);
predicate float_lin_ne_imp(array[int] of float: as, array[int] of var float: xs, float: c, var bool: r) = r -> (hb_dot(as, xs) != c);
predicate float_lin_le(array[int] of float: as, array[int] of var float: xs, float: c) = hb_dot(as, xs) <= c;
predicate float_lin_le_reif(array[int] of float: as, array[int] of var float: xs, float: c, var bool: r) = r <-> (hb_dot(as, xs) <= c);
predicate float_lin_le_imp(array[int] of float: as, array[int] of var float: xs, float: c, var bool: r) = r -> (hb_dot(as, xs) <= c);
predicate float_lin_lt(array[int] of float: as, array[int] of var float: xs, float: c) = hb_dot(as, xs) < c;
predicate float_lin_lt_reif(array[int] of float: as, array[int] of var float: xs, float: c, var bool: r) = r <-> (hb_dot(as, xs) < c);
predicate float_lin_lt_imp(array[int] of float: as, array[int] of var float: xs, float: c, var bool: r) = r -> (hb_dot(as, xs) < c);
function var float: hb_dot(array[int] of float: as, array[int] of var float: xs) = sum(i in index_set(xs))(as[i] * xs[i]);
predicate float_plus(var float: x, var float: y, var float: z) = z = x + y;
predicate float_times(var float: x, var float: y, var float: z) = z = x * y;
predicate float_div(var float: x, var float: y, var float: z) = z = x / y;
predicate float_pow(var float: x, var float: y, var float: z) = z = pow(x, y);
predicate float_min(var float: x, var float: y, var float: z) = z = min(x, y);
predicate float_max(var float: x, var float: y, var float: z) = z = max(x, y);
predicate float_abs(var float: x, var float: y) = y = abs(x);
predicate array_float_minimum(var float: y, array[int] of var float: xs) = y = min(xs);
predicate array_float_maximum(var float: y, array[int] of var float: xs) = y = max(xs);

predicate float_sqrt(var float: x, var float: y) = y = sqrt(x);
predicate float_exp(var float: x, var float: y) = y = exp(x);
predicate float_ln(var float: x, var float: y) = y = ln(x);
predicate float_log10(var float: x, var float: y) = y = log10(x);
predicate float_log2(var float: x, var float: y) = y = log2(x);
predicate float_sin(var float: x, var float: y) = y = sin(x);
predicate float_cos(var float: x, var float: y) = y = cos(x);
predicate float_tan(var float: x, var float: y) = y = tan(x);
predicate float_asin(var float: x, var float: y) = y = asin(x);
predicate float_acos(var float: x, var float: y) = y = acos(x);
predicate float_atan(var float: x, var float: y) = y = atan(x);
predicate float_sinh(var float: x, var float: y) = y = sinh(x);
predicate float_cosh(var float: x, var float: y) = y = cosh(x);
predicate float_tanh(var float: x, var float: y) = y = tanh(x);
predicate float_asinh(var float: x, var float: y) = y = asinh(x);
predicate float_acosh(var float: x, var float: y) = y = acosh(x);
predicate float_atanh(var float: x, var float: y) = y = atanh(x);
predicate float_floor(var float: x, var int: y) = y = floor(x);
predicate float_ceil(var float: x, var int: y) = y = ceil(x);
predicate float_round(var float: x, var int: y) = y = round(x);
predicate int2float(var int: x, var float: y) = y = x;
predicate float_in(var float: x, float: low, float: high) = x in low..high;
predicate float_in_reif(var float: x, float: low, float: high, var bool: r) = r <-> x in low..high;

predicate bool2int(var bool: x, var int: y) = y = x;
predicate bool_not(var bool: x, var bool: y) = x != y;
predicate bool_not(var bool: x) = not x;
predicate bool_xor(var bool: x, var bool: y) = x xor y;
predicate bool_and(var bool: x, var bool: y, var bool: r) = r <-> (x /\ y);
predicate bool_and_imp(var bool: x, var bool: y, var bool: r) = r -> (x /\ y);
predicate bool_or(var bool: x, var bool: y, var bool: r) = r <-> (x \/ y);
predicate bool_or_imp(var bool: x, var bool: y, var bool: r) = r -> (x \/ y);
predicate bool_xor(var bool: x, var bool: y, var bool: r) = r <-> (x xor y);
predicate bool_xor_reif(var bool: x, var bool: y, var bool: r) = r <-> (x xor y);
predicate bool_xor_imp(var bool: x, var bool: y, var bool: r) = r -> (x xor y);
predicate bool_clause(array[int] of var bool: xs, array[int] of var bool: ys) = clause(xs, ys);
predicate bool_clause_reif(array[int] of var bool: xs, array[int] of var bool: ys, var bool: r) = r <-> (clause(xs, ys));
predicate bool_clause_imp(array[int] of var bool: xs, array[int] of var bool: ys, var bool: r) = r -> (clause(xs, ys));
predicate array_bool_and(array[int] of var bool: xs, var bool: r) = r <-> forall(xs);
predicate array_bool_and_imp(array[int] of var bool: xs, var bool: r) = r -> forall(xs);
predicate array_bool_or(array[int] of var bool: xs, var bool: r) = r <-> exists(xs);
predicate array_bool_or_imp(array[int] of var bool: xs, var bool: r) = r -> exists(xs);
predicate array_bool_xor(array[int] of var bool: xs) = xorall(xs);
predicate bool_lin_eq(array[int] of int: as, array[int] of var bool: xs, var int: c) = hb_dot(as, xs) = c;
predicate bool_lin_le(array[int] of int: as, array[int] of var bool: xs, var int: c) = hb_dot(as, xs) <= c;

predicate set_in(var int: x, var set of int: s) = x in s;
predicate set_in_reif(var int: x, var set of int: s, var bool: r) = r <-> (x in s);
predicate set_in_imp(var int: x, var set of int: s, var bool: r) = r -> (x in s);
predicate set_subset(var set of int: s, var set of int: t) = s subset t;
predicate set_subset_reif(var set of int: s, var set of int: t, var bool: r) = r <-> (s subset t);
predicate set_subset_imp(var set of int: s, var set of int: t, var bool: r) = r -> (s subset t);
predicate set_superset(var set of int: s, var set of int: t) = s superset t;
predicate set_superset_reif(var set of int: s, var set of int: t, var bool: r) = r <-> (s superset t);
predicate set_superset_imp(var set of int: s, var set of int: t, var bool: r) = r -> (s superset t);
predicate set_union(var set of int: s, var set of int: t, var set of int: u) = u = s union t;
predicate set_intersect(var set of int: s, var set of int: t, var set of int: u) = u = s intersect t;
predicate set_diff(var set of int: s, var set of int: t, var set of int: u) = u = s diff t;
predicate set_symdiff(var set of int: s, var set of int: t, var set of int: u) = u = s symdiff t;
predicate set_card(var set of int: s, var int: n) = n = card(s);

predicate array_int_element(var int: i, array[int] of var int: xs, var int: y) = y = xs[i];
predicate array_var_int_element(var int: i, array[int] of var int: xs, var int: y) = y = xs[i];
predicate array_float_element(var int: i, array[int] of var float: xs, var float: y) = y = xs[i];
predicate array_var_float_element(var int: i, array[int] of var float: xs, var float: y) = y = xs[i];
predicate array_bool_element(var int: i, array[int] of var bool: xs, var bool: y) = y = xs[i];
predicate array_var_bool_element(var int: i, array[int] of var bool: xs, var bool: y) = y = xs[i];
predicate array_set_element(var int: i, array[int] of var set of int: xs, var set of int: y) = y = xs[i];
predicate array_var_set_element(var int: i, array[int] of var set of int: xs, var set of int: y) = y = xs[i];

predicate fzn_all_different_int(array[int] of var int: xs) = all_different(xs);
predicate fzn_alldifferent_except(array[int] of var int: xs, set of int: except) = all_different_except(xs, except);
predicate fzn_alldifferent_except_0(array[int] of var int: xs) = all_different_except(xs, {0});
predicate fzn_count_eq(array[int] of var int: xs, var int: y, var int: c) = count(xs, y, c);
predicate fzn_global_cardinality(array[int] of var int: xs, array[int] of int: cover, array[int] of var int: counts) =
  global_cardinality(xs, cover, counts);
predicate fzn_global_cardinality_closed(array[int] of var int: xs, array[int] of int: cover, array[int] of var int: counts) =
  global_cardinality_closed(xs, cover, counts);
predicate fzn_cumulative(array[int] of var int: s, array[int] of var int: d, array[int] of var int: r, var int: b) =
  cumulative(s, d, r, b);
predicate fzn_disjunctive(array[int] of var int: s, array[int] of var int: d) = disjunctive(s, d);
predicate fzn_disjunctive_strict(array[int] of var int: s, array[int] of var int: d) = disjunctive_strict(s, d);
predicate fzn_diffn(array[int] of var int: x, array[int] of var int: y, array[int] of var int: dx, array[int] of var int: dy) =
  diffn(x, y, dx, dy);
predicate fzn_diffn_nonstrict(
  array[int] of var int: x, array[int] of var int: y, array[int] of var int: dx, array[int] of var int: dy
) = diffn_nonstrict(x, y, dx, dy);
predicate fzn_lex_less_int(array[int] of var int: xs, array[int] of var int: ys) = lex_less(xs, ys);
predicate fzn_lex_lesseq_int(array[int] of var int: xs, array[int] of var int: ys) = lex_lesseq(xs, ys);
predicate fzn_value_precede_chain_int(array[int] of int: values, array[int] of var int: xs) = value_precede_chain(values, xs);

% FlatZinc has only flat arrays from 1, so these take matrices row by row, and positions from 0.
predicate hornbeam_table(array[int] of var int: xs, array[int] of int: rows) =
  table(xs, array2d(1..length(rows) div length(xs), index_set(xs), rows));
predicate hornbeam_automaton(array[int] of var int: xs, array[int] of int: moves, int: start, set of int: accepting) =
  hb_automaton(xs, moves, start, accepting);
predicate hornbeam_arg_max(array[int] of var int: xs, var int: i) = i = arg_max(hb_from_zero(xs));
predicate hornbeam_circuit(array[int] of var int: xs) = circuit(hb_from_zero(xs));
predicate hornbeam_subcircuit(array[int] of var int: xs) = subcircuit(hb_from_zero(xs));
predicate hornbeam_inverse(array[int] of var int: f, array[int] of var int: g) = inverse(hb_from_zero(f), hb_from_zero(g));
predicate hornbeam_bin_packing_load(array[int] of var int: load, array[int] of var int: bin, array[int] of int: weight) =
  bin_packing_load(hb_from_zero(load), bin, weight);
predicate hornbeam_optional_cumulative(
  array[int] of var bool: present, array[int] of var int: s, array[int] of var int: d, array[int] of var int: r, var int: b
) = cumulative([hb_optional(present[i], s[i]) | i in index_set(s)], d, r, b);
predicate hornbeam_optional_disjunctive(
  array[int] of var bool: present, array[int] of var int: s, array[int] of var int: d, bool: strict
) = hb_in_sequence([hb_optional(present[i], s[i]) | i in index_set(s)], d, strict);
function array[int] of var int: hb_from_zero(array[int] of var int: xs) = array1d(0..length(xs) - 1, xs);

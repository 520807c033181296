% The predicates of FlatZinc. The native globals are in eval/builtins/native/table.rs.

% Comparisons of integers. With `_reif` the last argument is the truth of the rest, and with `_imp` implies
% it.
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

% Comparisons of floats.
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

% Comparisons of truth values, with false before true.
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

% Comparisons of sets, in the order of their sorted members.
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

% A weighted sum of integers is compared with a constant.
predicate int_lin_eq(array[int] of int: as, array[int] of var int: xs, int: c) = hb_dot(as, xs) = c;
predicate int_lin_eq_reif(array[int] of int: as, array[int] of var int: xs, int: c, var bool: r) =
  r <-> (hb_dot(as, xs) = c);
predicate int_lin_eq_imp(array[int] of int: as, array[int] of var int: xs, int: c, var bool: r) =
  r -> (hb_dot(as, xs) = c);
predicate int_lin_ne(array[int] of int: as, array[int] of var int: xs, int: c) = hb_dot(as, xs) != c;
predicate int_lin_ne_reif(array[int] of int: as, array[int] of var int: xs, int: c, var bool: r) =
  r <-> (hb_dot(as, xs) != c);
predicate int_lin_ne_imp(array[int] of int: as, array[int] of var int: xs, int: c, var bool: r) =
  r -> (hb_dot(as, xs) != c);
predicate int_lin_le(array[int] of int: as, array[int] of var int: xs, int: c) = hb_dot(as, xs) <= c;
predicate int_lin_le_reif(array[int] of int: as, array[int] of var int: xs, int: c, var bool: r) =
  r <-> (hb_dot(as, xs) <= c);
predicate int_lin_le_imp(array[int] of int: as, array[int] of var int: xs, int: c, var bool: r) =
  r -> (hb_dot(as, xs) <= c);
% The sum of the products of two arrays' items.
function var int: hb_dot(array[int] of int: as, array[int] of var int: xs) =
  sum(i in index_set(xs))(as[i] * xs[i]);

% Arithmetic on integers. The result comes last, or before an array.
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

% A weighted sum of floats is compared with a constant.
predicate float_lin_eq(array[int] of float: as, array[int] of var float: xs, float: c) = hb_dot(as, xs) = c;
predicate float_lin_eq_reif(array[int] of float: as, array[int] of var float: xs, float: c, var bool: r) =
  r <-> (hb_dot(as, xs) = c);
predicate float_lin_eq_imp(array[int] of float: as, array[int] of var float: xs, float: c, var bool: r) =
  r -> (hb_dot(as, xs) = c);
predicate float_lin_ne(array[int] of float: as, array[int] of var float: xs, float: c) = hb_dot(as, xs) != c;
predicate float_lin_ne_reif(array[int] of float: as, array[int] of var float: xs, float: c, var bool: r) =
  r <-> (hb_dot(as, xs) != c);
predicate float_lin_ne_imp(array[int] of float: as, array[int] of var float: xs, float: c, var bool: r) =
  r -> (hb_dot(as, xs) != c);
predicate float_lin_le(array[int] of float: as, array[int] of var float: xs, float: c) = hb_dot(as, xs) <= c;
predicate float_lin_le_reif(array[int] of float: as, array[int] of var float: xs, float: c, var bool: r) =
  r <-> (hb_dot(as, xs) <= c);
predicate float_lin_le_imp(array[int] of float: as, array[int] of var float: xs, float: c, var bool: r) =
  r -> (hb_dot(as, xs) <= c);
predicate float_lin_lt(array[int] of float: as, array[int] of var float: xs, float: c) = hb_dot(as, xs) < c;
predicate float_lin_lt_reif(array[int] of float: as, array[int] of var float: xs, float: c, var bool: r) =
  r <-> (hb_dot(as, xs) < c);
predicate float_lin_lt_imp(array[int] of float: as, array[int] of var float: xs, float: c, var bool: r) =
  r -> (hb_dot(as, xs) < c);
% The sum of the products of two arrays' items.
function var float: hb_dot(array[int] of float: as, array[int] of var float: xs) =
  sum(i in index_set(xs))(as[i] * xs[i]);

% Arithmetic on floats.
predicate float_plus(var float: x, var float: y, var float: z) = z = x + y;
predicate float_times(var float: x, var float: y, var float: z) = z = x * y;
predicate float_div(var float: x, var float: y, var float: z) = z = x / y;
predicate float_pow(var float: x, var float: y, var float: z) = z = pow(x, y);
predicate float_min(var float: x, var float: y, var float: z) = z = min(x, y);
predicate float_max(var float: x, var float: y, var float: z) = z = max(x, y);
predicate float_abs(var float: x, var float: y) = y = abs(x);
predicate array_float_minimum(var float: y, array[int] of var float: xs) = y = min(xs);
predicate array_float_maximum(var float: y, array[int] of var float: xs) = y = max(xs);

% `y` is that function of `x`.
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

% `x` lies in a range or a set.
predicate float_in(var float: x, float: low, float: high) = x in low..high;
predicate float_in_reif(var float: x, float: low, float: high, var bool: r) = r <-> x in low..high;
predicate float_set_in(var float: x, set of float: s) = x in s;

% `x` lies in one of the ranges whose ends are listed.
predicate float_dom(var float: x, array[int] of float: ends) =
  x in array_union([ends[2 * i - 1]..ends[2 * i] | i in 1..length(ends) div 2]);

% Connectives. `r` is the result.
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
predicate bool_clause_reif(array[int] of var bool: xs, array[int] of var bool: ys, var bool: r) =
  r <-> (clause(xs, ys));
predicate bool_clause_imp(array[int] of var bool: xs, array[int] of var bool: ys, var bool: r) =
  r -> (clause(xs, ys));
predicate array_bool_and(array[int] of var bool: xs, var bool: r) = r <-> forall(xs);
predicate array_bool_and_imp(array[int] of var bool: xs, var bool: r) = r -> forall(xs);
predicate array_bool_or(array[int] of var bool: xs, var bool: r) = r <-> exists(xs);
predicate array_bool_or_imp(array[int] of var bool: xs, var bool: r) = r -> exists(xs);
predicate array_bool_xor(array[int] of var bool: xs) = xorall(xs);

% A weighted sum of truth values is compared with `c`.
predicate bool_lin_eq(array[int] of int: as, array[int] of var bool: xs, var int: c) = hb_dot(as, xs) = c;
predicate bool_lin_le(array[int] of int: as, array[int] of var bool: xs, var int: c) = hb_dot(as, xs) <= c;

% Membership, inclusion, and the operations on sets.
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

% `y` is the item at an index.
predicate array_int_element(var int: i, array[int] of var int: xs, var int: y) = y = xs[i];
predicate array_var_int_element(var int: i, array[int] of var int: xs, var int: y) = y = xs[i];
predicate array_float_element(var int: i, array[int] of var float: xs, var float: y) = y = xs[i];
predicate array_var_float_element(var int: i, array[int] of var float: xs, var float: y) = y = xs[i];
predicate array_bool_element(var int: i, array[int] of var bool: xs, var bool: y) = y = xs[i];
predicate array_var_bool_element(var int: i, array[int] of var bool: xs, var bool: y) = y = xs[i];
predicate array_set_element(var int: i, array[int] of var set of int: xs, var set of int: y) = y = xs[i];
predicate array_var_set_element(var int: i, array[int] of var set of int: xs, var set of int: y) = y = xs[i];
predicate array_var_int_element_nonshifted(var int: i, array[int] of var int: xs, var int: y) = y = xs[i];
predicate array_var_int_element2d_nonshifted(
  var int: i, var int: j, array[int, int] of var int: xs, var int: y
) = y = xs[i, j];
predicate array_var_bool_element_nonshifted(var int: i, array[int] of var bool: xs, var bool: y) = y = xs[i];
predicate array_var_bool_element2d_nonshifted(
  var int: i, var int: j, array[int, int] of var bool: xs, var bool: y
) = y = xs[i, j];
predicate array_var_float_element_nonshifted(var int: i, array[int] of var float: xs, var float: y) =
  y = xs[i];
predicate array_var_float_element2d_nonshifted(
  var int: i, var int: j, array[int, int] of var float: xs, var float: y
) = y = xs[i, j];
predicate array_var_set_element_nonshifted(var int: i, array[int] of var set of int: xs, var set of int: y) =
  y = xs[i];
predicate array_var_set_element2d_nonshifted(
  var int: i, var int: j, array[int, int] of var set of int: xs, var set of int: y
) = y = xs[i, j];

% The same items, numbered from 0.
function array[int] of any $T: hb_from_zero(array[int] of any $T: xs) = array1d(0..length(xs) - 1, xs);

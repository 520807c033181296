% What older models and other solvers' FlatZinc call. A model's own definition of any of these comes first.

% The number of true items is related to `n` as the name says.
predicate bool_sum_eq(array[$X] of var bool: xs, var int: n) = count(xs) = n;
predicate bool_sum_ne(array[$X] of var bool: xs, var int: n) = count(xs) != n;
predicate bool_sum_le(array[$X] of var bool: xs, var int: n) = count(xs) <= n;
predicate bool_sum_lt(array[$X] of var bool: xs, var int: n) = count(xs) < n;
predicate bool_sum_ge(array[$X] of var bool: xs, var int: n) = count(xs) >= n;
predicate bool_sum_gt(array[$X] of var bool: xs, var int: n) = count(xs) > n;

% A weighted sum is related to `c` as the name says.
predicate bool_lin_ne(array[int] of int: as, array[int] of var bool: xs, var int: c) = hb_dot(as, xs) != c;
predicate bool_lin_lt(array[int] of int: as, array[int] of var bool: xs, var int: c) = hb_dot(as, xs) < c;
predicate bool_lin_ge(array[int] of int: as, array[int] of var bool: xs, var int: c) = hb_dot(as, xs) >= c;
predicate bool_lin_gt(array[int] of int: as, array[int] of var bool: xs, var int: c) = hb_dot(as, xs) > c;
predicate int_lin_lt(array[int] of int: as, array[int] of var int: xs, int: c) = hb_dot(as, xs) < c;
predicate int_lin_ge(array[int] of int: as, array[int] of var int: xs, int: c) = hb_dot(as, xs) >= c;
predicate int_lin_gt(array[int] of int: as, array[int] of var int: xs, int: c) = hb_dot(as, xs) > c;

% The comparisons that FlatZinc has dropped in favour of their converses.
predicate int_gt_reif(var int: x, var int: y, var bool: r) = r <-> (x > y);
predicate int_ge_reif(var int: x, var int: y, var bool: r) = r <-> (x >= y);
predicate float_gt(var float: x, var float: y) = x > y;
predicate float_ge(var float: x, var float: y) = x >= y;

% Subtraction and negation.
predicate int_minus(var int: x, var int: y, var int: z) = z = x - y;
predicate int_negate(var int: x, var int: y) = y = -x;

% The indices of an anonymous enum, where it stands outside the definition of one.
function set of int: anon_enum(int: n) = 1..n;
function set of int: anon_enum(array[int] of string: names) = 1..length(names);
function set of int: anon_enum_set(set of int: s) = 1..card(s);

% Takes any array of integers whose only repeated value is 0.
predicate fzn_alldifferent_except_0(array[int] of var int: xs) = all_different(xs, {0});

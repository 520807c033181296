% What every model can use without an include. See docs/minizinc-compiler.md for how this text is read.

% The logarithm to any base.
function var float: log(var float: base, var float: x) = ln(x) / ln(base);

% The number of values that `x` may take.
function int: dom_size(var opt int: x) = card(dom(x));

% Ranges that hold every quotient or remainder.
function set of int: compute_div_bounds(var int: x, var int: y) =
  let { int: most = max(abs(lb(x)), abs(ub(x))) } in -most..most;
function set of int: compute_mod_bounds(var int: x, var int: y) =
  let { int: most = max(abs(lb(y)), abs(ub(y))) - 1 } in min(0, max(lb(x), -most))..max(0, min(ub(x), most));
function set of float: compute_float_div_bounds(var float: x, var float: y) =
  if lb(y) <= 0.0 /\ 0.0 <= ub(y) then -infinity..infinity
  else let { any: corners = [a / b | a in [lb(x), ub(x)], b in [lb(y), ub(y)]] } in
    min(corners)..max(corners) endif;

% The first position of a greatest or least item. Integers are built in.
function var $$E: arg_max(array[$$E] of var float: xs) = arg_max(arrayXd(xs, [x >= max(xs) | x in xs]));
function var $$E: arg_max(array[$$E] of var opt $T: xs) = deopt(arg_val_weak(xs, max(xs)));
function var $$E: arg_min(array[$$E] of var float: xs) = arg_max(arrayXd(xs, [x <= min(xs) | x in xs]));
function var $$E: arg_min(array[$$E] of var opt $T: xs) = deopt(arg_val_weak(xs, min(xs)));

% The same, or absent if no item occurs.
function var opt $$E: arg_max_weak(array[$$E] of var opt $T: xs) =
  if exists(x in xs)(occurs(x)) then arg_max(xs) else <> endif;
function var opt $$E: arg_min_weak(array[$$E] of var opt $T: xs) =
  if exists(x in xs)(occurs(x)) then arg_min(xs) else <> endif;

% The first position of `value`. The weak form is absent if there is none.
function var $$E: arg_val(array[$$E] of any $T: xs, any $T: value) = deopt(arg_val_weak(xs, value));
function var opt $$E: arg_val_weak(array[$$E] of any $T: xs, any $T: value) =
  if value in xs then arg_max(arrayXd(xs, [x = value | x in xs])) else <> endif;

% How often `value` occurs.
function var int: count(array[$X] of var int: xs, var int: value) = hb_count(xs, value);
function var int: count(array[$X] of any $T: xs, any $T: value) = count(x in xs)(x = value);
predicate count(array[$X] of any $T: xs, any $T: value, var int: n) = n = count(xs, value);
function var int: count_eq(array[$X] of any $T: xs, any $T: value) = count(xs, value);
predicate count_eq(array[$X] of any $T: xs, any $T: value, var int: n) = n = count(xs, value);

% `n` is related to the count as the name says: `count_leq` has it at most the count.
predicate count_neq(array[$X] of any $T: xs, any $T: value, var int: n) = n != count(xs, value);
predicate count_leq(array[$X] of any $T: xs, any $T: value, var int: n) = n <= count(xs, value);
predicate count_lt(array[$X] of any $T: xs, any $T: value, var int: n) = n < count(xs, value);
predicate count_geq(array[$X] of any $T: xs, any $T: value, var int: n) = n >= count(xs, value);
predicate count_gt(array[$X] of any $T: xs, any $T: value, var int: n) = n > count(xs, value);

% The version of MiniZinc that this compiler follows, as a number and as text.
function int: mzn_compiler_version() = 2 * 10000 + 10 * 1000;
function string: mzn_version_to_string(int: v) =
  "\(v div 10000).\((v mod 10000) div 1000).\(v mod 1000)";
% Stops with a message unless this is a version that the model asks for.
test hb_has_version() = let { int: own = mzn_compiler_version() } in
  assert(own >= (mzn_min_version_required default own), "this model requires MiniZinc version " ++
    mzn_version_to_string(deopt(mzn_min_version_required)) ++ ", and this is " ++
      mzn_version_to_string(own)) /\
  assert(own <= (mzn_max_version_required default own), "this model requires MiniZinc up to version " ++
    mzn_version_to_string(deopt(mzn_max_version_required)) ++ ", and this is " ++ mzn_version_to_string(own));

% Each option of the library, or its default.
test mzn_check_ignore_symmetry_breaking_constraints() =
  mzn_ignore_symmetry_breaking_constraints default false;
test mzn_check_ignore_redundant_constraints() = mzn_ignore_redundant_constraints default false;
test mzn_check_only_range_domains() = mzn_opt_only_range_domains default false;
test mzn_check_annotate_defines_var() = mzn_opt_annotate_defines_var default true;
test mzn_check_annotate_computed_domains() = mzn_opt_annotate_computed_domains default false;
test mzn_check_absent_zero() = mzn_absent_zero default true;
test mzn_check_half_reify_clause() = mzn_half_reify_clause default true;
test mzn_internal_check_debug_mode() = debug_mode;

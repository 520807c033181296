% What every model can use without an include. See docs/minizinc-compiler.md for how this text is read.

% Operators on optional values. An absent operand is left out, or with a weak operator makes the result absent.

function var int: '+'(var opt int: x, var opt int: y) = (x default 0) + (y default 0);
function var float: '+'(var opt float: x, var opt float: y) = (x default 0.0) + (y default 0.0);
function var opt int: '+'(var opt int: x) = x;
function var opt float: '+'(var opt float: x) = x;
function var opt int: '-'(var opt int: x, var opt int: y) = hb_optional(occurs(x), hb_value(x, 0) - (y default 0));
function var opt float: '-'(var opt float: x, var opt float: y) =
  hb_optional(occurs(x), hb_value(x, 0.0) - (y default 0.0));
function var int: '-'(var int: x, var opt int: y) = x - (y default 0);
function var float: '-'(var float: x, var opt float: y) = x - (y default 0.0);
function var opt int: '-'(var opt int: x) = x - 2 * hb_value(x, 0);
function var opt float: '-'(var opt float: x) = x - 2.0 * hb_value(x, 0.0);
function var int: '*'(var opt int: x, var opt int: y) = (x default 1) * (y default 1);
function var float: '*'(var opt float: x, var opt float: y) = (x default 1.0) * (y default 1.0);
function var opt int: 'div'(var opt int: x, var opt int: y) = x ~div (y default 1);
function var opt float: '/'(var opt float: x, var opt float: y) = x ~/ (y default 1.0);
function var opt int: 'mod'(var opt int: x, var opt int: y) =
  if occurs(x) /\ occurs(y) then deopt(x) mod deopt(y) else <> endif;
function var opt int: abs(var opt int: x) = hb_optional(occurs(x), abs(hb_value(x, 0)));
function var opt float: abs(var opt float: x) = hb_optional(occurs(x), abs(hb_value(x, 0.0)));

function var opt int: '~+'(var opt int: x, var opt int: y) =
  hb_optional(occurs(x) /\ occurs(y), hb_value(x, 0) + hb_value(y, 0));
function var opt float: '~+'(var opt float: x, var opt float: y) =
  hb_optional(occurs(x) /\ occurs(y), hb_value(x, 0.0) + hb_value(y, 0.0));
function var opt int: '~-'(var opt int: x, var opt int: y) = x ~+ -y;
function var opt float: '~-'(var opt float: x, var opt float: y) = x ~+ -y;
function var opt int: '~*'(var opt int: x, var opt int: y) =
  hb_optional(occurs(x) /\ occurs(y), hb_value(x, 0) * hb_value(y, 0));
function var opt float: '~*'(var opt float: x, var opt float: y) =
  hb_optional(occurs(x) /\ occurs(y), hb_value(x, 0.0) * hb_value(y, 0.0));
function var opt int: '~div'(var opt int: x, var opt int: y) =
  if occurs(x) /\ occurs(y) then deopt(x) div deopt(y) else <> endif;
function var opt float: '~/'(var opt float: x, var opt float: y) =
  if occurs(x) /\ occurs(y) then deopt(x) / deopt(y) else <> endif;
predicate '~='(var opt $T: x, var opt $T: y) = absent(x) \/ absent(y) \/ x = y;
predicate '~!='(var opt $T: x, var opt $T: y) = absent(x) \/ absent(y) \/ x != y;

predicate '/\'(var opt bool: x, var opt bool: y) = forall([x, y]);
predicate '\/'(var opt bool: x, var opt bool: y) = exists([x, y]);
function var opt bool: 'not'(var opt bool: x) = hb_optional(occurs(x), not hb_value(x, false));
predicate '->'(var opt bool: x, var opt bool: y) = absent(x) \/ absent(y) \/ (deopt(x) -> deopt(y));
predicate '<-'(var opt bool: x, var opt bool: y) = y -> x;
predicate '<->'(var opt bool: x, var opt bool: y) = x ~= y;
predicate 'xor'(var opt bool: x, var opt bool: y) = xorall([x, y]);

function var $T: min(var opt $T: x, var opt $T: y) = min([x, y]);
function var $T: max(var opt $T: x, var opt $T: y) = max([x, y]);
function var opt $T: min_weak(var opt $T: x, var opt $T: y) = min_weak([x, y]);
function var opt $T: max_weak(var opt $T: x, var opt $T: y) = max_weak([x, y]);

% Numbers

function var float: log(var float: base, var float: x) = ln(x) / ln(base);
function int: dom_size(var opt int: x) = card(dom(x));
function set of int: compute_div_bounds(var int: x, var int: y) =
  let { int: most = max(abs(lb(x)), abs(ub(x))) } in -most..most;
function set of int: compute_mod_bounds(var int: x, var int: y) =
  let { int: most = max(abs(lb(y)), abs(ub(y))) - 1 } in min(0, max(lb(x), -most))..max(0, min(ub(x), most));
function set of float: compute_float_div_bounds(var float: x, var float: y) =
  if lb(y) <= 0.0 /\ 0.0 <= ub(y) then -infinity..infinity
  else let { any: corners = [a / b | a in [lb(x), ub(x)], b in [lb(y), ub(y)]] } in min(corners)..max(corners) endif;

% The first position of a greatest or least item. Integers are built in.
function var $$E: arg_max(array[$$E] of var float: xs) = arg_max(arrayXd(xs, [x >= max(xs) | x in xs]));
function var $$E: arg_max(array[$$E] of var opt $T: xs) = deopt(arg_val_weak(xs, max(xs)));
function var $$E: arg_min(array[$$E] of var float: xs) = arg_max(arrayXd(xs, [x <= min(xs) | x in xs]));
function var $$E: arg_min(array[$$E] of var opt $T: xs) = deopt(arg_val_weak(xs, min(xs)));
function var opt $$E: arg_max_weak(array[$$E] of var opt $T: xs) =
  if exists(x in xs)(occurs(x)) then arg_max(xs) else <> endif;
function var opt $$E: arg_min_weak(array[$$E] of var opt $T: xs) =
  if exists(x in xs)(occurs(x)) then arg_min(xs) else <> endif;
function var $$E: arg_val(array[$$E] of any $T: xs, any $T: v) = deopt(arg_val_weak(xs, v));
function var opt $$E: arg_val_weak(array[$$E] of any $T: xs, any $T: v) =
  if v in xs then arg_max(arrayXd(xs, [x = v | x in xs])) else <> endif;

% Counting. `count_leq(xs, y, c)` says that c is at most the count, and likewise for the others.

function var int: count(array[$X] of var int: xs, var int: y) = hb_count(xs, y);
function var int: count(array[$X] of any $T: xs, any $T: y) = count(x in xs)(x = y);
predicate count(array[$X] of any $T: xs, any $T: y, var int: c) = c = count(xs, y);
function var int: count_eq(array[$X] of any $T: xs, any $T: y) = count(xs, y);
predicate count_eq(array[$X] of any $T: xs, any $T: y, var int: c) = c = count(xs, y);
predicate count_neq(array[$X] of any $T: xs, any $T: y, var int: c) = c != count(xs, y);
predicate count_leq(array[$X] of any $T: xs, any $T: y, var int: c) = c <= count(xs, y);
predicate count_lt(array[$X] of any $T: xs, any $T: y, var int: c) = c < count(xs, y);
predicate count_geq(array[$X] of any $T: xs, any $T: y, var int: c) = c >= count(xs, y);
predicate count_gt(array[$X] of any $T: xs, any $T: y, var int: c) = c > count(xs, y);

% Arrays

function array[$$F] of any $T: row(array[$$E, $$F] of any $T: xs, var $$E: r) = xs[r, ..];
function array[$$E] of any $T: col(array[$$E, $$F] of any $T: xs, var $$F: c) = xs[.., c];
test has_index(int: i, array[int] of any $T: xs) = i in index_set(xs);
predicate has_element(any $T: x, array[$X] of any $T: xs) = x in xs;
predicate element(var int: i, array[int] of any $T: xs, any $T: y) = y = xs[i];
function var $T: element(var int: i, array[int] of var $T: xs) = xs[i];
function var opt $T: element(var opt int: i, array[int] of var opt $T: xs) = xs[i];
function var $T: element(var int: i, var int: j, array[int, int] of var $T: xs) = xs[i, j];
function var $T: if_then_else(array[int] of var bool: conditions, array[int] of var $T: xs) = xs[arg_max(conditions)];
predicate if_then_else(array[int] of var bool: conditions, array[int] of any $T: xs, any $T: y) =
  exists(conditions) -> y = xs[arg_max(conditions)];
function array[$$E] of any $T: arrayNd(set of $$E: s, array[$X] of any $T: xs) = array1d(s, xs);
function array[$$E] of any $T: arrayNd(array[int] of $$E: indices, array[int] of any $T: xs) =
  [array1d(indices)[i]: array1d(xs)[i] | i in 1..length(xs)];
function array[$X] of tuple(any $T, any $U): zip(array[$X] of any $T: xs, array[$X] of any $U: ys) =
  assert(index_sets_agree(xs, ys), "`zip` needs arrays with the same index sets",
    arrayXd(xs, [(array1d(xs)[i], array1d(ys)[i]) | i in 1..length(xs)]));
function tuple(array[$X] of any $T, array[$X] of any $U): unzip(array[$X] of tuple(any $T, any $U): pairs) = (pairs.1, pairs.2);

function array[int] of any $T: hb_slice(array[int] of any $T: xs, array[int] of set of int: cuts) = xs[cuts[1]];
function array[int, int] of any $T: hb_slice(array[int, int] of any $T: xs, array[int] of set of int: cuts) =
  xs[cuts[1], cuts[2]];
function array[int, int, int] of any $T: hb_slice(array[int, int, int] of any $T: xs, array[int] of set of int: cuts) =
  xs[cuts[1], cuts[2], cuts[3]];
function array[$$E] of any $T: slice_1d(array[$X] of any $T: xs, array[int] of set of int: cuts, set of $$E: s) =
  array1d(s, hb_slice(xs, cuts));
function array[$$E, $$F] of any $T: slice_2d(
  array[$X] of any $T: xs, array[int] of set of int: cuts, set of $$E: s, set of $$F: t
) = array2d(s, t, hb_slice(xs, cuts));
function array[$$E, $$F, $$G] of any $T: slice_3d(
  array[$X] of any $T: xs, array[int] of set of int: cuts, set of $$E: s, set of $$F: t, set of $$G: u
) = array3d(s, t, u, hb_slice(xs, cuts));

% The rows, columns or planes with the given indices, numbered from 1.
function array[int, $$F] of any $T: select_from_index_1(array[$$E, $$F] of any $T: xs, set of $$E: s) =
  array2d(1..card(s), index_set_2of2(xs), [xs[i, j] | i in s, j in index_set_2of2(xs)]);
function array[int, $$F, $$G] of any $T: select_from_index_1(array[$$E, $$F, $$G] of any $T: xs, set of $$E: s) =
  array3d(1..card(s), index_set_2of3(xs), index_set_3of3(xs), [x | i in s, x in xs[i, .., ..]]);
function array[$$E, int] of any $T: select_from_index_2(array[$$E, $$F] of any $T: xs, set of $$F: s) =
  array2d(index_set_1of2(xs), 1..card(s), [xs[i, j] | i in index_set_1of2(xs), j in s]);
function array[$$E, int, $$G] of any $T: select_from_index_2(array[$$E, $$F, $$G] of any $T: xs, set of $$F: s) =
  array3d(index_set_1of3(xs), 1..card(s), index_set_3of3(xs), [x | i in index_set_1of3(xs), j in s, x in xs[i, j, ..]]);
function array[$$E, $$F, int] of any $T: select_from_index_3(array[$$E, $$F, $$G] of any $T: xs, set of $$G: s) =
  array3d(index_set_1of3(xs), index_set_2of3(xs), 1..card(s),
    [xs[i, j, k] | i in index_set_1of3(xs), j in index_set_2of3(xs), k in s]);

% Two arrays joined along one dimension, which is then numbered from 1.
function array[int, $$F] of any $T: concat_index_1(array[int, $$F] of any $T: xs, array[int, $$F] of any $T: ys) =
  array2d(1..card(index_set_1of2(xs)) + card(index_set_1of2(ys)), index_set_2of2(xs), array1d(xs) ++ array1d(ys));
function array[int, $$F, $$G] of any $T: concat_index_1(
  array[int, $$F, $$G] of any $T: xs, array[int, $$F, $$G] of any $T: ys
) = array3d(1..card(index_set_1of3(xs)) + card(index_set_1of3(ys)), index_set_2of3(xs), index_set_3of3(xs),
      array1d(xs) ++ array1d(ys));
function array[$$E, int] of any $T: concat_index_2(array[$$E, int] of any $T: xs, array[$$E, int] of any $T: ys) =
  array2d(index_set_1of2(xs), 1..card(index_set_2of2(xs)) + card(index_set_2of2(ys)),
    [x | i in index_set_1of2(xs), x in xs[i, ..] ++ ys[i, ..]]);
function array[$$E, int, $$G] of any $T: concat_index_2(
  array[$$E, int, $$G] of any $T: xs, array[$$E, int, $$G] of any $T: ys
) = array3d(index_set_1of3(xs), 1..card(index_set_2of3(xs)) + card(index_set_2of3(ys)), index_set_3of3(xs),
      [x | i in index_set_1of3(xs), x in array1d(xs[i, .., ..]) ++ array1d(ys[i, .., ..])]);
function array[$$E, $$F, int] of any $T: concat_index_3(
  array[$$E, $$F, int] of any $T: xs, array[$$E, $$F, int] of any $T: ys
) = array3d(index_set_1of3(xs), index_set_2of3(xs), 1..card(index_set_3of3(xs)) + card(index_set_3of3(ys)),
      [x | i in index_set_1of3(xs), j in index_set_2of3(xs), x in xs[i, j, ..] ++ ys[i, j, ..]]);

% Stops with a message unless two arguments of a global have the same size.
test hb_same_length(array[$X] of any $T: xs, array[$Y] of any $U: ys) =
  assert(length(xs) = length(ys), "the arrays of this constraint must be equally long, not \(length(xs)) and \(length(ys))");

% Text

function string: show2d_indexed(array[int] of string: rows, array[int] of string: columns, array[int, int] of string: cells) =
  "[| " ++ concat(label in columns)(label ++ ": ") ++ if length(columns) > 0 then "\n | " endif ++ join("\n | ", [
    if length(rows) > 0 then array1d(rows)[i - min(index_set_1of2(cells)) + 1] ++ ": " endif ++ join(", ", cells[i, ..])
  | i in index_set_1of2(cells)]) ++ "\n |]";
function string: json_array(array[int] of string: items) = "[" ++ join(", ", items) ++ "]";
function string: json_object(array[int, int] of string: members) =
  "{" ++ join(", ", [showJSON(members[i, 1]) ++ ": " ++ members[i, 2] | i in index_set_1of2(members)]) ++ "}";
function any $T: trace_exp(any $T: x) = trace("\(x)\n", x);
test trace_to_section(string: section, string: text) = trace_stdout(text);
function any $T: trace_to_section(string: section, string: text, any $T: x) = trace_stdout(text, x);
function int: mzn_compiler_version() = 2 * 10000 + 10 * 1000;
function string: mzn_version_to_string(int: version) =
  "\(version div 10000).\((version mod 10000) div 1000).\(version mod 1000)";
test debug_mode() = false;

% Random numbers, drawn while compiling

function float: uniform(float: low, float: high) = low + hb_random() * (high - low);
function int: uniform(int: low, int: high) = low + floor(hb_random() * (high - low + 1));
function $$E: uniform(set of $$E: s) = set2array(s)[uniform(1, card(s))];
test bernoulli(float: p) = hb_random() < p;
function int: binomial(int: trials, float: p) = count(i in 1..trials)(bernoulli(p));
function float: exponential(float: rate) = -ln(1.0 - hb_random()) / rate;
function float: normal(float: mean, float: deviation) =
  mean + deviation * sqrt(exponential(0.5)) * cos(2.0 * acos(-1.0) * hb_random());
function float: lognormal(float: mean, float: deviation) = exp(normal(mean, deviation));
function float: cauchy(float: mean, float: scale) = mean + scale * tan(acos(-1.0) * (hb_random() - 0.5));
function float: weibull(float: shape, float: scale) = scale * pow(exponential(1.0), 1.0 / shape);
% By Marsaglia and Tsang's method.
function float: gamma(float: shape, float: scale) =
  if shape < 1.0 then gamma(shape + 1.0, scale) * pow(hb_random(), 1.0 / shape)
  else let { float: d = shape - 1.0 / 3.0; float: z = normal(0.0, 1.0); float: v = pow(1.0 + z / sqrt(9.0 * d), 3.0) } in
    if v > 0.0 /\ -exponential(1.0) < z * z / 2.0 + d - d * v + d * ln(v) then d * v * scale else gamma(shape, scale) endif
  endif;
function float: chisquared(float: n) = gamma(n / 2.0, 2.0);
function float: tdistribution(float: n) = normal(0.0, 1.0) / sqrt(chisquared(n) / n);
function float: fdistribution(float: m, float: n) = (chisquared(m) / m) / (chisquared(n) / n);
function int: poisson(float: mean) =
  let { float: left = mean - exponential(1.0) } in if left < 0.0 then 0 else 1 + poisson(left) endif;
function int: discrete_distribution(array[int] of int: weights) =
  let { int: drawn = uniform(1, sum(weights)) } in count(i in index_set(weights))(sum(weights[..i]) < drawn);

% Functions on arrays. Those that have a form for each dimension are in check/dimensions.rs.

% One row or column of a matrix.
function array[$$F] of any $T: row(array[$$E, $$F] of any $T: x, var $$E: r) = x[r, ..];
function array[$$E] of any $T: col(array[$$E, $$F] of any $T: x, var $$F: c) = x[.., c];

% Whether an array has this index, or this item.
test has_index(int: i, array[int] of any $T: x) = i in index_set(x);
predicate has_element(any $T: e, array[$X] of any $T: x) = e in x;

% An array's item at an index that may be a variable.
predicate element(var int: i, array[int] of any $T: x, any $T: y) = y = x[i];
function var $T: element(var int: i, array[int] of var $T: xs) = xs[i];
function var opt $T: element(var opt int: i, array[int] of var opt $T: xs) = xs[i];
function var $T: element(var int: i, var int: x, array[int, int] of var $T: y) = y[i, x];

% The item of the first condition that holds.
function var $T: if_then_else(array[int] of var bool: conditions, array[int] of var $T: xs) =
  xs[arg_max(conditions)];
predicate if_then_else(array[int] of var bool: c, array[int] of any $T: x, any $T: y) =
  exists(c) -> y = x[arg_max(c)];

% `b` is whether the branch that the conditions choose is defined.
predicate if_then_else_partiality(array[int] of var bool: c, array[int] of var bool: d, var bool: b) =
  if_then_else(c, d, b);

% An array with the given indices.
function array[$$E] of any $T: arrayNd(set of $$E: s, array[$X] of any $T: xs) = array1d(s, xs);
function array[$$E] of any $T: arrayNd(array[int] of $$E: indices, array[int] of any $T: xs) =
  [array1d(indices)[i]: array1d(xs)[i] | i in 1..length(xs)];

% Two arrays as one of pairs, and back.
function array[$X] of tuple(any $T, any $U): zip(array[$X] of any $T: x, array[$X] of any $U: y) =
  assert(index_sets_agree(x, y), "`zip` needs arrays with the same index sets",
    arrayXd(x, [(array1d(x)[i], array1d(y)[i]) | i in 1..length(x)]));
function tuple(array[$X] of any $T, array[$X] of any $U): unzip(array[$X] of tuple(any $T, any $U): x) =
  (x.1, x.2);

% As many indices as `s` has, from the least of `idx` on.
function set of $$E: shift_index_set(set of $$E: idx, set of int: s) =
  if s = {} then {} else min(idx)..min(idx) + card(s) - 1 endif;

% The same items, with indices that start where the given sets do.
function array[$$E] of any $T: array_index_shift(set of $$E: idx, array[int] of any $T: y) =
  array1d(shift_index_set(idx, index_set(y)), y);
function array[$$E, $$F] of any $T: array_index_shift(
  set of $$E: idx1, set of $$F: idx2, array[int, int] of any $T: y
) = array2d(shift_index_set(idx1, index_set_1of2(y)), shift_index_set(idx2, index_set_2of2(y)), y);
function array[$$E, $$F, $$G] of any $T: array_index_shift(
  set of $$E: idx1, set of $$F: idx2, set of $$G: idx3, array[int, int, int] of any $T: y
) = array3d(shift_index_set(idx1, index_set_1of3(y)), shift_index_set(idx2, index_set_2of3(y)),
  shift_index_set(idx3, index_set_3of3(y)), y);
function array[$$E, $$F, $$G, $$H] of any $T: array_index_shift(
  set of $$E: idx1, set of $$F: idx2, set of $$G: idx3, set of $$H: idx4,
  array[int, int, int, int] of any $T: y
) = array4d(shift_index_set(idx1, index_set_1of4(y)), shift_index_set(idx2, index_set_2of4(y)),
  shift_index_set(idx3, index_set_3of4(y)), shift_index_set(idx4, index_set_4of4(y)), y);
function array[$$E, $$F, $$G, $$H, $$I] of any $T: array_index_shift(
  set of $$E: idx1, set of $$F: idx2, set of $$G: idx3, set of $$H: idx4, set of $$I: idx5,
  array[int, int, int, int, int] of any $T: y
) = array5d(shift_index_set(idx1, index_set_1of5(y)), shift_index_set(idx2, index_set_2of5(y)),
  shift_index_set(idx3, index_set_3of5(y)), shift_index_set(idx4, index_set_4of5(y)),
    shift_index_set(idx5, index_set_5of5(y)), y);
function array[$$E, $$F, $$G, $$H, $$I, $$J] of any $T: array_index_shift(
  set of $$E: idx1, set of $$F: idx2, set of $$G: idx3, set of $$H: idx4, set of $$I: idx5, set of $$J: idx6,
  array[int, int, int, int, int, int] of any $T: y
) = array6d(shift_index_set(idx1, index_set_1of6(y)), shift_index_set(idx2, index_set_2of6(y)),
  shift_index_set(idx3, index_set_3of6(y)), shift_index_set(idx4, index_set_4of6(y)),
    shift_index_set(idx5, index_set_5of6(y)), shift_index_set(idx6, index_set_6of6(y)), y);

% Stops with a message unless two arguments of a global have the same size.
test hb_same_length(array[$X] of any $T: xs, array[$Y] of any $U: ys) =
  assert(length(xs) = length(ys),
    "the arrays of this constraint must be equally long, not \(length(xs)) and \(length(ys))");

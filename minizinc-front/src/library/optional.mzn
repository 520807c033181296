% Operators and functions on optional values.

% An absent operand is left out, but what is subtracted from or divided is absent if that is.
function var int: '+'(var opt int: x, var opt int: y) = (x default 0) + (y default 0);
function var float: '+'(var opt float: x, var opt float: y) = (x default 0.0) + (y default 0.0);
function var opt int: '+'(var opt int: x) = x;
function var opt float: '+'(var opt float: x) = x;
function var opt int: '-'(var opt int: x, var opt int: y) =
  hb_optional(occurs(x), hb_value(x, 0) - (y default 0));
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

% The weak operators: the result is absent if an operand is.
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

% The weak comparisons hold if an operand is absent.
predicate '~='(var opt $T: x, var opt $T: y) = absent(x) \/ absent(y) \/ x = y;
predicate '~!='(var opt $T: x, var opt $T: y) = absent(x) \/ absent(y) \/ x != y;

% The connectives leave an absent operand out.
predicate '/\'(var opt bool: x, var opt bool: y) = forall([x, y]);
predicate '\/'(var opt bool: x, var opt bool: y) = exists([x, y]);
function var opt bool: 'not'(var opt bool: x) = hb_optional(occurs(x), not hb_value(x, false));
predicate '->'(var opt bool: x, var opt bool: y) = absent(x) \/ absent(y) \/ (deopt(x) -> deopt(y));
predicate '<-'(var opt bool: x, var opt bool: y) = y -> x;
predicate '<->'(var opt bool: x, var opt bool: y) = x ~= y;
predicate 'xor'(var opt bool: x, var opt bool: y) = xorall([x, y]);

% The lesser or greater of those that occur. The weak forms are absent if neither does.
function var $T: min(var opt $T: x, var opt $T: y) = min([x, y]);
function var $T: max(var opt $T: x, var opt $T: y) = max([x, y]);
function var opt $T: min_weak(var opt $T: x, var opt $T: y) = min_weak([x, y]);
function var opt $T: max_weak(var opt $T: x, var opt $T: y) = max_weak([x, y]);

% Functions of an optional float, which are absent if it is.
function var opt float: sqrt(var opt float: x) = hb_optional(occurs(x), sqrt(x default 0.0));
function var opt float: exp(var opt float: x) = hb_optional(occurs(x), exp(x default 0.0));
function var opt float: ln(var opt float: x) = hb_optional(occurs(x), ln(x default 1.0));
function var opt float: log10(var opt float: x) = hb_optional(occurs(x), log10(x default 1.0));
function var opt float: log2(var opt float: x) = hb_optional(occurs(x), log2(x default 1.0));
function var opt float: sin(var opt float: x) = hb_optional(occurs(x), sin(x default 0.0));
function var opt float: cos(var opt float: x) = hb_optional(occurs(x), cos(x default 0.0));
function var opt float: tan(var opt float: x) = hb_optional(occurs(x), tan(x default 0.0));
function var opt float: asin(var opt float: x) = hb_optional(occurs(x), asin(x default 0.0));
function var opt float: acos(var opt float: x) = hb_optional(occurs(x), acos(x default 0.0));
function var opt float: atan(var opt float: x) = hb_optional(occurs(x), atan(x default 0.0));
function var opt float: sinh(var opt float: x) = hb_optional(occurs(x), sinh(x default 0.0));
function var opt float: cosh(var opt float: x) = hb_optional(occurs(x), cosh(x default 0.0));
function var opt float: tanh(var opt float: x) = hb_optional(occurs(x), tanh(x default 0.0));
function var opt float: asinh(var opt float: x) = hb_optional(occurs(x), asinh(x default 0.0));
function var opt float: acosh(var opt float: x) = hb_optional(occurs(x), acosh(x default 1.0));
function var opt float: atanh(var opt float: x) = hb_optional(occurs(x), atanh(x default 0.0));

% Whether 0 is a value that may occur, so that it could not stand for absence.
test had_zero(var opt int: x) = not mzn_check_absent_zero() \/ 0 in dom(x);
test had_zero(array[$X] of var opt int: x) = exists(item in x)(had_zero(item));

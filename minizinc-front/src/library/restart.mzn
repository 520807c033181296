% Searches that a model steers from one restart to the next. restart.rs sets the variables that these
% introduce.
% A model's own definition of any of these comes first.

% Names a predicate without parameters, which has to hold after each restart.
annotation on_restart(string: pred);

% How the round before this one ended.
function var int: status() :: promise_total =
  let { var STATUS: s; constraint hb_on_restart("status", s, s) } in s;
% The values of `status()`: there was no such round, it was cut short, it had no solution, or it found one.
function set of int: STATUS() = 1..5;
function int: START() = 1;
function int: UNKNOWN() = 2;
function int: UNSAT() = 3;
function int: SAT() = 4;
function int: OPT() = 5;

% `complete()`, which ends the search once a round makes it true. Without its brackets it is an annotation.
predicate hb_complete() :: promise_total =
  let { var bool: done; constraint hb_on_restart("complete", done, done) } in done;

% A value that is drawn anew for each round.
function var $$E: uniform_on_restart($$E: low, $$E: high) = uniform_on_restart(low..high);
function var $$E: uniform_on_restart(set of $$E: S) :: promise_total :: no_cse =
  let { var S: drawn; constraint hb_on_restart("uniform", drawn, drawn) } in drawn;
function var float: uniform_on_restart(float: low, float: high) :: promise_total :: no_cse =
  let { var low..high: drawn; constraint hb_on_restart("uniform", drawn, drawn) } in drawn;

% The value of `x` in the last solution.
function array[$X] of any $T: sol(array[$X] of any $T: x) = arrayXd(x, [sol(item) | item in x]);
function any $T: sol(any $T: x) = hb_earlier("sol", x);
% The last value that `x` was given, even in a round that failed.
function any $T: last_val(any $T: x) = hb_earlier("last", x);

% A variable that takes an earlier value of `x`.
function var bool: hb_earlier(string: kind, var bool: x) = hb_earlier(kind, bool2int(x)) = 1;
function var $$E: hb_earlier(string: kind, var $$E: x) :: promise_total =
  let { var dom(x): y; constraint hb_on_restart(kind, y, x) } in y;
function var float: hb_earlier(string: kind, var float: x) :: promise_total =
  let { var lb(x)..ub(x): y; constraint hb_on_restart(kind, y, x) } in y;
function var opt $$E: hb_earlier(string: kind, var opt $$E: x) =
  hb_optional(hb_earlier(kind, occurs(x)), hb_earlier(kind, hb_value(x, 0)));
function var set of $$E: hb_earlier(string: kind, var set of $$E: x) =
  {member | member in ub(x) where hb_earlier(kind, member in x)};

% The neighbourhood holds in every round but the first.
predicate basic_lns(var bool: nbh) = status() != START -> nbh;
% After the first round, the neighbourhoods take turns.
predicate round_robin(array[int] of var bool: nbhs) =
  forall(i in 1..length(nbhs))(
    hb_round() > 0 /\ (hb_round() - 1) mod length(nbhs) = i - 1 -> array1d(nbhs)[i]);
% The number of rounds before this one.
function var int: hb_round() :: promise_total =
  let { var 0..1000000000: n; constraint hb_on_restart("round", n, n) } in n;

% The assumptions are simply required. `--explain` names those that conflict.
predicate assume(array[int] of var bool: b) = forall(b);

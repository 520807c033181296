% Several objectives, in order of importance. goals.rs searches for them.

% Optimises each goal in turn, without making an earlier one worse.
annotation goal_hierarchy(array[int] of ann: goals);

% A goal: the least or the greatest `x`.
annotation min_goal(var int: x);
annotation min_goal(var float: x);
annotation int_min_goal(var int: x);
annotation float_min_goal(var float: x);
annotation max_goal(var int: x);
annotation max_goal(var float: x);
annotation int_max_goal(var int: x);
annotation float_max_goal(var float: x);

% A goal: that `b` holds, if it can.
annotation sat_goal(var bool: b);

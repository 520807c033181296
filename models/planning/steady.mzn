% The roster that is nearest to the one that was promised, and of those the one that breaks the fewest wishes.

include "experimental.mzn";
include "rules.mzn";

array[Nurse, Day] of Shift: promised;
var int: changes = count(n in Nurse, d in Day)(shift[n, d] != promised[n, d]);

solve :: goal_hierarchy([min_goal(changes), min_goal(broken)]) satisfy;

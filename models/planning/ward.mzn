% The roster that breaks the fewest wishes.

include "rules.mzn";

solve minimize broken;

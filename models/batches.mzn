% In which weeks should a workshop set up its press? Each set-up costs, and so does keeping stock.

set of int: Week = 1..8;

array[Week] of float: demand = [40.0, 15.5, 0.0, 62.0, 20.0, 35.5, 80.0, 10.0];
float: capacity = 110.0;
float: setup_cost = 90.0;
float: stock_cost = 1.5;

array[Week] of var bool: set_up;
array[Week] of var 0.0..capacity: made;
array[0..max(Week)] of var 0.0..infinity: stock;
var float: cost = sum(w in Week)(setup_cost * set_up[w] + stock_cost * stock[w]);

constraint stock[0] = 0.0;
constraint forall(w in Week)(stock[w] = stock[w - 1] + made[w] - demand[w]);
constraint forall(w in Week)(made[w] <= capacity * set_up[w]);

solve minimize cost;

output ["Week \(w): make " ++ show_float(0, 1, made[w]) ++ "\n" | w in Week where fix(set_up[w])]
  ++ ["Cost: " ++ show_float(0, 2, cost) ++ "\n"];

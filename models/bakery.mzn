% How many trays of each product should a bakery make in a day? A linear program: parts of a tray are fine.

enum Product = {Bread, Rolls, Cake};
enum Resource = {Flour, Oven, Labour};

array[Product] of float: profit = [12.0, 9.0, 20.0];
array[Resource] of float: supply = [100.0, 40.0, 45.0];
array[Resource, Product] of float: use = [| 4.0, 2.0, 2.0
                                          | 1.0, 0.5, 2.0
                                          | 0.5, 1.5, 2.0 |];

array[Product] of var 0.0..infinity: trays;
var float: total = sum(p in Product)(profit[p] * trays[p]);

constraint forall(r in Resource)(sum(p in Product)(use[r, p] * trays[p]) <= supply[r]);

solve maximize total;

output ["\(p): " ++ show_float(0, 2, trays[p]) ++ "\n" | p in Product]
  ++ ["Profit: " ++ show_float(0, 2, total) ++ "\n"];

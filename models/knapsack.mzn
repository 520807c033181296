% Choose the most useful things that a rucksack can carry.

enum Thing = {Tent, Stove, Water, Food, Map, Camera, Book, Rope};

array[Thing] of int: weight = [9, 4, 6, 5, 1, 3, 2, 4];
array[Thing] of int: value = [30, 14, 25, 21, 12, 8, 3, 10];
int: capacity = 20;

var set of Thing: packed;
var int: total = sum(thing in packed)(value[thing]);

constraint sum(thing in packed)(weight[thing]) <= capacity;

solve maximize total;

output ["Pack \(packed), worth \(total).\n"];

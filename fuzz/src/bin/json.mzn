% A parameter of each kind that JSON can give.
enum E;
opt int: n;
string: name;
array[E, 0..1] of float: matrix;
set of E: members;
list of tuple(opt int, set of int): pairs;
record(E: e, list of bool: flags): entry;

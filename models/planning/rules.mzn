% The rules of a ward, which ward.mzn and steady.mzn share. docs/planning.md takes it through a fortnight.

enum Nurse;
enum Shift = {Early, Late, Off};
int: days;
set of int: Day = 1..days;

array[Early..Late] of int: needed;
array[Nurse] of int: least;
array[Nurse] of int: most;
array[Nurse] of set of Day: leave;
array[Nurse] of set of Day: wishes;  % for a day off

array[Nurse, Day] of var Shift: shift;

constraint :: "cover" forall(d in Day, s in Early..Late)(count(shift[.., d], s) >= needed[s]);
constraint :: "contract" forall(n in Nurse)(count(d in Day)(shift[n, d] != Off) in least[n]..most[n]);
constraint :: "leave" forall(n in Nurse, d in leave[n])(shift[n, d] = Off);
constraint :: "rest" forall(n in Nurse, d in 2..days)(shift[n, d - 1] = Late -> shift[n, d] != Early);
constraint :: "five in a row" forall(n in Nurse, d in 6..days)(exists(e in d - 5..d)(shift[n, e] = Off));

var int: broken = count(n in Nurse, d in wishes[n])(shift[n, d] != Off);

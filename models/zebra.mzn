% Five houses stand in a row. Who drinks water, and who keeps the zebra?
include "globals.mzn";

enum Person = {Englishman, Spaniard, Ukrainian, Norwegian, Japanese};
enum Colour = {Red, Green, Ivory, Yellow, Blue};
enum Pet = {Dog, Snails, Fox, Horse, Zebra};
enum Drink = {Coffee, Tea, Milk, Juice, Water};
enum Game = {Chess, Go, Bridge, Darts, Tennis};

% The house of each, from the left.
array[Person] of var 1..5: person;
array[Colour] of var 1..5: colour;
array[Pet] of var 1..5: pet;
array[Drink] of var 1..5: drink;
array[Game] of var 1..5: game;

predicate next_to(var int: a, var int: b) = abs(a - b) = 1;

constraint all_different(person) /\ all_different(colour) /\ all_different(pet);
constraint all_different(drink) /\ all_different(game);

constraint person[Englishman] = colour[Red];
constraint person[Spaniard] = pet[Dog];
constraint drink[Coffee] = colour[Green];
constraint person[Ukrainian] = drink[Tea];
constraint colour[Green] = colour[Ivory] + 1;
constraint game[Chess] = pet[Snails];
constraint game[Go] = colour[Yellow];
constraint drink[Milk] = 3;
constraint person[Norwegian] = 1;
constraint next_to(game[Bridge], pet[Fox]);
constraint next_to(game[Go], pet[Horse]);
constraint game[Darts] = drink[Juice];
constraint person[Japanese] = game[Tennis];
constraint next_to(person[Norwegian], colour[Blue]);

output [
  "The \(arg_val(person, drink[Water])) drinks water, and the \(arg_val(person, pet[Zebra])) keeps the zebra.\n"
];

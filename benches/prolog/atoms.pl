% Makes many atoms and keeps none.
main :- forall(between(1, 2000000, N), atom_concat(name_, N, _)), writeln(done).

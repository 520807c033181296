% Making new atoms.
:- module(gensym, [gensym/2, reset_gensym/0, reset_gensym/1]).

%!  gensym(+Base, -Atom) is det.
%   Atom is Base followed by the next number for it.
gensym(Base, Atom) :-
    atom_concat('$gensym ', Base, Key),
    flag(Key, Last, Last + 1),
    Number is Last + 1,
    atom_concat(Base, Number, Atom).

%!  reset_gensym is det.
%!  reset_gensym(+Base) is det.
%   Starts the numbers again, for all bases or for one.
reset_gensym :-
    forall(( '$flag'(Key, _), atom(Key), atom_concat('$gensym ', Base, Key) ), reset_gensym(Base)).
reset_gensym(Base) :- atom_concat('$gensym ', Base, Key), set_flag(Key, 0).

% Takes a term apart for terms.rs.
:- use_module(library(clpfd)).

% The connectives, as courses declare them.
:- op(200, fy, [~, ¬]), op(400, yfx, ∧), op(500, yfx, ∨), op(650, xfy, [⇒, →, ⇔, ↔]).

% Writes a line for each subterm, arguments first: its form, its arity and its name.
write_parts(Term, Names) :-
    (   var(Term)
    ->  ( member(Name = Var, Names), Var == Term -> true ; Name = '_' ), format("variable 0 ~w~n", [Name])
    ;   compound(Term)
    ->  compound_name_arguments(Term, Name, Arguments), length(Arguments, Arity),
        forall(member(Argument, Arguments), write_parts(Argument, Names)),
        ( is_operator(Name, Arity) -> Form = operator ; Form = plain ),
        format("~w ~d ~q~n", [Form, Arity, Name])
    ;   format("plain 0 ~q~n", [Term])
    ).

is_operator(Name, Arity) :-
    current_op(_, Type, Name), memberchk(Type-Arity, [fx-1, fy-1, xfx-2, xfy-2, yfx-2]), !.

write_parts_of(Text) :- term_string(Term, Text, [variable_names(Names)]), write_parts(Term, Names).

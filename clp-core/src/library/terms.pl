% Terms: library(terms), library(occurs), library(varnumbers) and library(option).

'$each_arg'(Index, Term, Value) :- functor(Term, _, Arity), between(1, Arity, Index), arg(Index, Term, Value).

compound_name_arguments(Term, Name, Args) :-
    (   compound(Term) -> Term =.. [Name|Args]
    ;   nonvar(Term) -> type_error(compound, Term)
    ;   Args == [] -> compound_name_arity(Term, Name, 0)
    ;   Term =.. [Name|Args]
    ).

term_variables(Term, Vars, Tail) :- term_variables(Term, All), append(All, Tail, Vars).

numbervars(Term) :- numbervars(Term, 0, _).
numbervars(Term, Start, End, Options) :-
    (   memberchk(singletons(true), Options)
    ->  term_singletons(Term, Vars), maplist(=('$VAR'('_')), Vars)
    ;   true
    ),
    numbervars(Term, Start, End).

varnumbers(Term, Copy) :- varnumbers_(_, Term, Copy).

varnumbers_(Vars, Term, Copy) :-
    (   \+ compound(Term) -> Copy = Term
    ;   Term = '$VAR'(Index), integer(Index) -> nth0(Index, Vars, Copy)
    ;   mapargs(varnumbers_(Vars), Term, Copy)
    ).

nonground(Term, Var) :- term_variables(Term, [Var|_]).

same_functor(A, B) :-
    ( nonvar(A) -> Known = A ; Known = B ), functor(Known, Name, Arity),
    functor(A, Name, Arity), functor(B, Name, Arity).

duplicate_term(Term, Copy) :- copy_term(Term, Copy).

nb_linkarg(Index, Term, Value) :- nb_setarg(Index, Term, Value).

'?='(X, Y) :- ( X == Y -> true ; \+ unifiable(X, Y, _) ).

variant(X, Y) :- X =@= Y.

subsumes_chk(General, Specific) :- subsumes_term(General, Specific).

subsumes(General, Specific) :- subsumes_term(General, Specific), General = Specific.

term_hash(Term, Hash) :- ( ground(Term) -> '$variant_hash'(Term, Hash) ; true ).

variant_hash(Term, Hash) :- '$variant_hash'(Term, Hash).

:- meta_predicate mapargs(2, ?, ?).
mapargs(Goal, Term0, Term) :-
    compound_name_arguments(Term0, Name, Args0),
    same_length(Args0, Args),
    compound_name_arguments(Term, Name, Args),
    maplist(Goal, Args0, Args).

:- meta_predicate mapsubterms(2, ?, ?).
mapsubterms(Goal, Term0, Term) :-
    (   call(Goal, Term0, Mapped) -> Term = Mapped
    ;   compound(Term0) -> mapargs(mapsubterms(Goal), Term0, Term)
    ;   Term = Term0
    ).

:- meta_predicate foldsubterms(3, +, +, -).
foldsubterms(Goal, Term, State0, State) :-
    (   call(Goal, Term, State0, Next) -> State = Next
    ;   compound(Term)
    ->  compound_name_arguments(Term, _, Args), foldl(foldsubterms(Goal), Args, State0, State)
    ;   State = State0
    ).

sub_term(Term, Term).
sub_term(Sub, Term) :- compound(Term), arg(_, Term, Arg), sub_term(Sub, Arg).

sub_var(Var, Term) :- sub_term(Sub, Term), Sub == Var, !.

contains_term(Sub, Term) :- sub_term(Sub, Term), !.

contains_var(Var, Term) :- sub_var(Var, Term).

free_of_term(Sub, Term) :- \+ sub_term(Sub, Term).

free_of_var(Var, Term) :- \+ sub_var(Var, Term).

occurrences_of_term(Sub, Term, Count) :- aggregate_all(count, sub_term(Sub, Term), Count).

occurrences_of_var(Var, Term, Count) :- aggregate_all(count, ( sub_term(Sub, Term), Sub == Var ), Count).

comma_list(Conjunction, List) :-
    (   var(Conjunction), is_list(List)
    ->  list_commas_(List, Conjunction)
    ;   commas_list_(Conjunction, List, [])
    ).

list_commas_([Goal|Goals], Conjunction) :-
    ( Goals == [] -> Conjunction = Goal ; Conjunction = (Goal, Rest), list_commas_(Goals, Rest) ).

commas_list_(Term, List, Tail) :-
    (   nonvar(Term), Term = (A, B)
    ->  commas_list_(A, List, Middle), commas_list_(B, Middle, Tail)
    ;   List = [Term|Tail]
    ).

option(Option, Options) :- select_option(Option, Options, _).
option(Option, Options, Default) :- select_option(Option, Options, _, Default).

select_option(Option, Options, Rest) :- given_option_(Option, Options, Value, Rest), arg(1, Option, Value).
select_option(Option, Options, Rest, Default) :-
    ( given_option_(Option, Options, Value, Rest0) -> Rest = Rest0 ; Value = Default, Rest = Options ),
    arg(1, Option, Value).

given_option_(Option, Options, Value, Rest) :-
    functor(Option, Name, 1),
    General =.. [Name, Value],
    ( selectchk(General, Options, Rest) -> true ; selectchk(Name = Value, Options, Rest) ).

merge_options(New, Old, Merged) :-
    exclude(overridden_(New), Old, Kept), append(New, Kept, All), msort(All, Merged).

overridden_(Options, Option) :- given_option_(Option, Options, _, _).

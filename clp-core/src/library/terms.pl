% Comparing and transforming terms.
:- module(terms, [
    variant/2, subsumes_chk/2, subsumes/2, same_functor/2, same_functor/3, same_functor/4, mapargs/3,
    mapsubterms/3, mapsubterms_var/3, foldsubterms/4, foldsubterms/5, term_size/2, term_subsumer/3,
    term_factorized/3
]).

%!  variant(@X, @Y) is semidet.
%   X and Y are equal but for the names of their variables.
variant(X, Y) :- X =@= Y.

%!  subsumes_chk(@General, @Specific) is semidet.
%   Specific is an instance of General.
subsumes_chk(General, Specific) :- subsumes_term(General, Specific).

%!  subsumes(?General, @Specific) is semidet.
%   Specific is an instance of General, which is then unified with it.
subsumes(General, Specific) :- subsumes_term(General, Specific), General = Specific.

%!  same_functor(?A, ?B) is semidet.
%!  same_functor(?A, ?B, ?Arity) is semidet.
%!  same_functor(?A, ?B, ?Name, ?Arity) is semidet.
%   A and B have the same name and arity.
same_functor(A, B) :- same_functor(A, B, _, _).
same_functor(A, B, Arity) :- same_functor(A, B, _, Arity).
same_functor(A, B, Name, Arity) :-
    ( nonvar(B) -> functor(B, Name, Arity) ; true ), functor(A, Name, Arity), functor(B, Name, Arity).

%!  mapargs(:Goal, ?Term0, ?Term) is nondet.
%   Goal relates the arguments of two terms with the same name.
:- meta_predicate mapargs(2, ?, ?).
mapargs(Goal, Term0, Term) :-
    ( nonvar(Term0) -> Known = Term0 ; Known = Term ),
    (   compound(Known)
    ->  compound_name_arity(Known, Name, Arity), \+ atomic(Term),
        compound_name_arity(Term0, Name, Arity), compound_name_arity(Term, Name, Arity),
        compound_name_arguments(Term0, _, Args0), compound_name_arguments(Term, _, Args), maplist(Goal, Args0, Args)
    ;   Term0 = Term, must_be(nonvar, Term)
    ).

%!  mapsubterms(:Goal, +Term0, -Term) is det.
%   Term is Term0 with Goal's result for each outermost bound subterm on which it succeeds.
:- meta_predicate mapsubterms(2, ?, ?).
mapsubterms(Goal, Term0, Term) :-
    (   var(Term0) -> Term = Term0
    ;   call(Goal, Term0, Mapped) -> Term = Mapped
    ;   compound(Term0) -> parts_(Term0, Args0, Term, Args), maplist(mapsubterms(Goal), Args0, Args)
    ;   Term = Term0
    ).

% Two terms of one shape, and their arguments. Those of a dict are its values.
parts_(Term0, Args0, Term, Args) :-
    (   is_dict(Term0)
    ->  dict_pairs(Term0, Tag, Pairs0), pairs_keys_values(Pairs0, Keys, Args0), pairs_keys_values(Pairs, Keys, Args),
        dict_pairs(Term, Tag, Pairs)
    ;   compound_name_arguments(Term0, Name, Args0), same_length(Args0, Args), compound_name_arguments(New, Name, Args),
        Term = New
    ).

%!  mapsubterms_var(:Goal, +Term0, -Term) is det.
%   Like mapsubterms/3, and calls Goal on variables too.
:- meta_predicate mapsubterms_var(2, ?, ?).
mapsubterms_var(Goal, Term0, Term) :-
    (   call(Goal, Term0, Mapped) -> Term = Mapped
    ;   compound(Term0) -> parts_(Term0, Args0, Term, Args), maplist(mapsubterms_var(Goal), Args0, Args)
    ;   Term = Term0
    ).

%!  foldsubterms(:Goal, +Term, +State0, -State) is det.
%!  foldsubterms(:Goal, +Term0, -Term, +State0, -State) is det.
%   Passes a state through the outermost subterms on which Goal succeeds, and may replace them.
:- meta_predicate foldsubterms(3, +, +, -), foldsubterms(4, +, -, +, -).
foldsubterms(Goal, Term, State0, State) :-
    (   call(Goal, Term, State0, Next) -> State = Next
    ;   compound(Term)
    ->  parts_(Term, Args, _, _), foldl(foldsubterms(Goal), Args, State0, State)
    ;   State = State0
    ).
foldsubterms(Goal, Term0, Term, State0, State) :-
    (   call(Goal, Term0, Mapped, State0, Next) -> Term = Mapped, State = Next
    ;   compound(Term0)
    ->  parts_(Term0, Args0, Term, Args), foldl(foldsubterms(Goal), Args0, Args, State0, State)
    ;   Term = Term0, State = State0
    ).

%!  term_size(@Term, -Cells) is det.
%   Term takes so many cells of the heap, if none of its parts is shared.
term_size(Term, Cells) :-
    must_be(acyclic, Term),
    aggregate_all(sum(Size),
                  ( sub_term(Sub, Term), compound(Sub), functor(Sub, _, Arity), Size is Arity + 1 ), Cells).

%!  term_subsumer(+A, +B, -General) is det.
%   General is the most specific term of which both are instances.
term_subsumer(A, B, General) :- generalised_(A, B, General, [], _).

generalised_(A, B, General, Seen0, Seen) :-
    (   A == B -> General = A, Seen = Seen0
    ;   compound(A), compound(B), same_functor(A, B)
    ->  A =.. [Name|As], B =.. [_|Bs], foldl(generalised_, As, Bs, Args, Seen0, Seen), General =.. [Name|Args]
    ;   member(Pair-Var, Seen0), Pair == A-B -> General = Var, Seen = Seen0
    ;   Seen = [A-B-General|Seen0]
    ).

%!  term_factorized(+Term, -Skeleton, -Substitution) is det.
%   Skeleton has a variable for each repeated compound subterm, which Substitution lists as Var = Value.
term_factorized(Term, Skeleton, Substitution) :-
    ( acyclic_term(Term) -> repeated_(Term, []-[], _-Repeated) ; repeated_in_cycles_(Term, []-[], _-Repeated) ),
    pairs_keys(Table, Repeated),
    factored_(Table, Term, Skeleton), maplist(factor_equation_(Table), Table, Substitution).

repeated_(Term, Seen-Twice, Found) :-
    (   \+ compound(Term) -> Found = Seen-Twice
    ;   ord_memberchk(Term, Seen) -> ord_add_element(Twice, Term, More), Found = Seen-More
    ;   ord_add_element(Seen, Term, More), Term =.. [_|Args], foldl(repeated_, Args, More-Twice, Found)
    ).

% Cyclic terms have no order, so these sets are plain lists.
repeated_in_cycles_(Term, Seen-Twice, Found) :-
    (   ( \+ compound(Term) ; '$is_among'(Term, Twice) ) -> Found = Seen-Twice
    ;   '$is_among'(Term, Seen) -> Found = Seen-[Term|Twice]
    ;   compound_name_arguments(Term, _, Args), foldl(repeated_in_cycles_, Args, [Term|Seen]-Twice, Found)
    ).

factored_(Table, Term, Skeleton) :-
    (   \+ compound(Term) -> Skeleton = Term
    ;   member(Known-Var, Table), Known == Term -> Skeleton = Var
    ;   mapargs(factored_(Table), Term, Skeleton)
    ).

factor_equation_(Table, Term-Var, Var = Value) :- mapargs(factored_(Table), Term, Value).

% Finding and counting subterms.
:- module(occurs, [
    sub_term/2, sub_var/2, contains_term/2, contains_var/2, free_of_term/2, free_of_var/2,
    occurrences_of_term/3, occurrences_of_var/3, sub_term_shared_variables/3
]).

%!  sub_term(?Sub, +Term) is nondet.
%   Sub unifies with a subterm of Term.
sub_term(Term, Term).
sub_term(Sub, Term) :- compound(Term), arg(_, Term, Arg), sub_term(Sub, Arg).

%!  sub_var(@Var, +Term) is semidet.
%   Term has a subterm identical to Var.
sub_var(Var, Term) :- sub_term(Sub, Term), Sub == Var, !.

%!  contains_term(?Sub, +Term) is semidet.
%   Some subterm of Term unifies with Sub.
contains_term(Sub, Term) :- sub_term(Sub, Term), !.

%!  contains_var(@Var, +Term) is semidet.
%   Some subterm of Term is identical to Var.
contains_var(Var, Term) :- sub_var(Var, Term).

%!  free_of_term(@Sub, +Term) is semidet.
%   No subterm of Term unifies with Sub.
free_of_term(Sub, Term) :- \+ sub_term(Sub, Term).

%!  free_of_var(@Var, +Term) is semidet.
%   No subterm of Term is identical to Var.
free_of_var(Var, Term) :- \+ sub_var(Var, Term).

%!  occurrences_of_term(@Sub, +Term, -Count) is det.
%   Count subterms of Term unify with Sub.
occurrences_of_term(Sub, Term, Count) :- aggregate_all(count, sub_term(Sub, Term), Count).

%!  occurrences_of_var(@Var, +Term, -Count) is det.
%   Count subterms of Term are identical to Var.
occurrences_of_var(Var, Term, Count) :- aggregate_all(count, ( sub_term(Sub, Term), Sub == Var ), Count).

%!  sub_term_shared_variables(+Sub, +Term, -Vars) is det.
%   Vars are the variables of the subterm Sub that Term also has outside it.
sub_term_shared_variables(Sub, Term, Vars) :-
    term_variables(Sub, Own), include(also_outside_(Sub, Term), Own, Shared), sort(Shared, Vars).

also_outside_(Sub, Term, Var) :-
    occurrences_of_var(Var, Sub, Inside), occurrences_of_var(Var, Term, All), All > Inside.

% What Scryer Prolog's library(error) adds to SWI-Prolog's.
:- module(scryer_error, [can_be/2, domain_error/3, type_error/3]).
:- reexport(library(error)).

%!  can_be(+Type, @Term) is det.
%   Raises a type error unless some instance of Term has the type.
can_be(Type, Term) :- must_be(nonvar, Type), ( may_have_(Type, Term) -> true ; type_error(Type, Term) ).

may_have_(Type, Term) :-
    (   var(Term) -> true
    ;   Type == list -> is_of_type(list_or_partial_list, Term)
    ;   Type == chars -> ( Term == [] -> true ; Term = [Char|Rest], may_have_(char, Char), may_have_(chars, Rest) )
    ;   is_of_type(Type, Term)
    ).

%!  domain_error(+Domain, @Culprit, +Context) is erroneous.
%   Raises that error with a context.
domain_error(Domain, Culprit, Context) :- throw(error(domain_error(Domain, Culprit), Context)).

%!  type_error(+Type, @Culprit, +Context) is erroneous.
%   Raises that error with a context.
type_error(Type, Culprit, Context) :- throw(error(type_error(Type, Culprit), Context)).

% Checking types and throwing the standard errors.
:- module(error, [
    instantiation_error/1, uninstantiation_error/1, type_error/2, domain_error/2, existence_error/2,
    existence_error/3, permission_error/3, representation_error/1, resource_error/1, syntax_error/1,
    must_be/2, is_of_type/2, current_type/3
]).

%!  instantiation_error(@Culprit) is erroneous.
%   Throws the error for an argument that is not bound enough.
instantiation_error(_) :- throw(error(instantiation_error, _)).

%!  uninstantiation_error(@Culprit) is erroneous.
%   Throws the error for an argument that should be unbound.
uninstantiation_error(Culprit) :- throw(error(uninstantiation_error(Culprit), _)).

%!  type_error(+Type, @Culprit) is erroneous.
%   Throws the error for an argument of the wrong type.
type_error(Type, Culprit) :- throw(error(type_error(Type, Culprit), _)).

%!  domain_error(+Domain, @Culprit) is erroneous.
%   Throws the error for a value outside what is allowed.
domain_error(Domain, Culprit) :- throw(error(domain_error(Domain, Culprit), _)).

%!  existence_error(+Kind, @Culprit) is erroneous.
%!  existence_error(+Kind, @Culprit, +Place) is erroneous.
%   Throws the error for something that does not exist.
existence_error(Kind, Culprit) :- throw(error(existence_error(Kind, Culprit), _)).
existence_error(Kind, Culprit, Place) :- throw(error(existence_error(Kind, Culprit, Place), _)).

%!  permission_error(+Action, +Kind, @Culprit) is erroneous.
%   Throws the error for an action that is not allowed.
permission_error(Action, Kind, Culprit) :- throw(error(permission_error(Action, Kind, Culprit), _)).

%!  representation_error(+What) is erroneous.
%   Throws the error for a value beyond a limit of the system.
representation_error(What) :- throw(error(representation_error(What), _)).

%!  resource_error(+What) is erroneous.
%   Throws the error for something that has run out.
resource_error(What) :- throw(error(resource_error(What), _)).

%!  syntax_error(+What) is erroneous.
%   Throws the error for text that cannot be read.
syntax_error(What) :- throw(error(syntax_error(What), _)).

%!  must_be(+Type, @Term) is det.
%   Throws the fitting error unless Term has the type.
must_be(Type, Term) :- ( nonvar(Type), has_type_(Type, Term) -> true ; wrong_type_(Type, Term) ).

%!  is_of_type(+Type, @Term) is semidet.
%   Term has the type.
is_of_type(Type, Term) :- nonvar(Type), has_type_(Type, Term), !.

has_type_(any, _) :- !.
has_type_(atom, X) :- !, atom(X).
has_type_(symbol, X) :- !, atom(X).
has_type_(atomic, X) :- !, atomic(X).
has_type_(constant, X) :- !, atomic(X).
has_type_(callable, X) :- !, callable(X).
has_type_(compound, X) :- !, compound(X).
has_type_(var, X) :- !, var(X).
has_type_(nonvar, X) :- !, nonvar(X).
has_type_(ground, X) :- !, ground(X).
has_type_(acyclic, X) :- !, acyclic_term(X).
has_type_(cyclic, X) :- !, cyclic_term(X).
has_type_(integer, X) :- !, integer(X).
has_type_(rational, X) :- !, rational(X).
has_type_(nonneg, X) :- !, integer(X), X >= 0.
has_type_(positive_integer, X) :- !, integer(X), X > 0.
has_type_(negative_integer, X) :- !, integer(X), X < 0.
has_type_(float, X) :- !, float(X).
has_type_(number, X) :- !, number(X).
has_type_(string, X) :- !, string(X).
has_type_(dict, X) :- !, is_dict(X).
has_type_(stream, X) :- !, is_stream(X).
has_type_(boolean, X) :- !, ( X == true ; X == false ).
has_type_(bool, X) :- !, ( X == true ; X == false ).
has_type_(char, X) :- !, atom(X), atom_length(X, 1).
has_type_(code, X) :- !, integer(X), between(0, 0x10ffff, X).
has_type_(chars, X) :- !, has_type_(list(char), X).
has_type_(codes, X) :- !, has_type_(list(code), X).
has_type_(text, X) :- !, ( atom(X) ; string(X) ; has_type_(chars, X) ; has_type_(codes, X) ).
has_type_(encoding, X) :-
    !, atom(X), memberchk(X, [octet, ascii, iso_latin_1, text, utf8, unicode_be, unicode_le, utf16be, utf16le, wchar_t]).
has_type_(type, X) :- !, ground(X), current_type(X, _, _), !.
has_type_(pair, X) :- !, nonvar(X), X = _-_.
has_type_(list, X) :- !, is_list(X).
has_type_(proper_list, X) :- !, is_list(X).
has_type_(list(Type), X) :- !, is_list(X), maplist(is_of_type(Type), X).
has_type_(list_or_partial_list, X) :- !, '$skip_list'(_, X, Tail), ( var(Tail) ; Tail == [] ).
has_type_(oneof(Values), X) :- !, nonvar(X), \+ \+ memberchk(X, Values).
has_type_(between(Low, High), X) :-
    !, ( integer(Low), ( integer(High) ; High == inf ) -> integer(X) ; number(X) ), Low =< X, X =< High.
has_type_(Type, X) :-
    (   has_hook_(error, has_type(_, _)), \+ \+ clause(error:has_type(Type, _), _)
    ->  error:has_type(Type, X)
    ;   existence_error(type, Type)
    ).

wrong_type_(Type, X) :-
    (   Type == var -> uninstantiation_error(X)
    ;   ( var(X) ; var(Type) ; Type == ground ) -> instantiation_error(X)
    ;   memberchk(Type-Item, [chars-char, codes-code]) -> wrong_type_(list(Item), X)
    ;   Type = list(Item), is_list(X) -> maplist(must_be(Item), X)
    ;   memberchk(Type, [list, list(_), list_or_partial_list])
    ->  '$skip_list'(_, X, Tail),
        ( var(Tail) -> instantiation_error(X) ; Type = list(_) -> type_error(Type, X) ; type_error(list, X) )
    ;   memberchk(Type, [acyclic, cyclic]) -> atom_concat(Type, '_term', Domain), domain_error(Domain, X)
    ;   type_error(Type, X)
    ).

%!  current_type(?Type, @Var, -Body) is nondet.
%   Type is a type of must_be/2, and Body tests Var for it.
current_type(Type, Var, is_of_type(Type, Var)) :-
    (   clause(error:has_type_(Known, _), _), nonvar(Known), Type = Known
    ;   has_hook_(error, has_type(_, _)), clause(error:has_type(Type, _), _)
    ).

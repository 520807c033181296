% Nonterminals for common pieces of text, with their two list arguments written out.
:- module(dcg_basics, [
    eos//0, eol//0, remainder//1, string//1, string_without//2, blank//0, blanks//0, nonblank//1,
    nonblanks//1, blanks_to_nl//0, white//0, whites//0, alpha_to_lower//1, digit//1, digits//1, xdigit//1,
    xdigits//1, xinteger//1, integer//1, float//1, number//1, atom//1, csym//1, csyms//1, prolog_var_name//1,
    prolog_symbol//1
]).

%!  eos// is semidet.
%   The input has ended.
eos([], []).

%!  eol// is semidet.
%   The end of a line or of the input.
eol(S0, S) :- ( S0 = [0'\n|S] -> true ; S0 = [0'\r, 0'\n|S] -> true ; eos(S0, S) ).

%!  remainder(-Rest)// is det.
%   Rest is all the remaining input.
remainder(Rest, Rest, []).

%!  string(-Codes)// is nondet.
%   Any codes, fewest first.
string([], S, S).
string([Code|Codes], [Code|S0], S) :- string(Codes, S0, S).

%!  string_without(+Ends, -Codes)// is det.
%   All codes up to one of Ends.
string_without(Ends, Codes, S0, S) :-
    ( string(Ends) -> string_codes(Ends, Stops) ; Stops = Ends ),
    take_codes_(dcg_basics:not_among_(Stops), Codes, S0, S).

not_among_(Stops, Code) :- \+ memberchk(Code, Stops).

take_codes_(Test, Codes, S0, S) :-
    (   S0 = [Code|S1], call(Test, Code)
    ->  Codes = [Code|More], take_codes_(Test, More, S1, S)
    ;   Codes = [], S = S0
    ).

is_class_(Class, Code) :- nonvar(Code), code_type(Code, Class).

%!  blank// is semidet.
%   One code of layout.
blank([Code|S], S) :- is_class_(space, Code).

%!  blanks// is det.
%   All the layout that follows.
blanks(S0, S) :- take_codes_(dcg_basics:is_class_(space), _, S0, S).

%!  nonblank(-Code)// is semidet.
%   One visible code.
nonblank(Code, [Code|S], S) :- code_type(Code, graph).

%!  nonblanks(-Codes)// is det.
%   All the visible codes that follow.
nonblanks(Codes, S0, S) :- take_codes_(dcg_basics:is_class_(graph), Codes, S0, S).

%!  blanks_to_nl// is semidet.
%   Layout up to and including the end of the line.
blanks_to_nl(S0, S) :- ( S0 = [0'\n|S1] -> S = S1 ; blank(S0, S1) -> blanks_to_nl(S1, S) ; eos(S0, S) ).

%!  white// is semidet.
%   A space or a tab.
white([Code|S], S) :- is_class_(white, Code).

%!  whites// is det.
%   All the spaces and tabs that follow.
whites(S0, S) :- take_codes_(dcg_basics:is_class_(white), _, S0, S).

%!  alpha_to_lower(?Lower)// is semidet.
%   A letter, whose small form is Lower.
alpha_to_lower(Lower, [Code|S], S) :-
    ( nonvar(Code) -> code_type(Code, alpha), change_case_(downcase_atom, Code, Lower) ; Code = Lower ).

%!  digit(?Code)// is semidet.
%   One digit.
digit(Code, [Code|S], S) :- code_type(Code, digit).

%!  digits(?Codes)// is det.
%   All the digits that follow.
digits(Codes, S0, S) :-
    (   is_list(Codes), ground(Codes)
    ->  append(Codes, S, S0)
    ;   take_codes_(dcg_basics:is_class_(digit), Codes, S0, S)
    ).

%!  xdigit(-Weight)// is semidet.
%   One hexadecimal digit.
xdigit(Weight, [Code|S], S) :- code_type(Code, xdigit(Weight)).

%!  xdigits(-Weights)// is det.
%   All the hexadecimal digits that follow.
xdigits(Weights, S0, S) :-
    ( xdigit(Weight, S0, S1) -> Weights = [Weight|More], xdigits(More, S1, S) ; Weights = [], S = S0 ).

%!  xinteger(?Value)// is semidet.
%   A hexadecimal integer.
xinteger(Value, S0, S) :-
    (   integer(Value) -> format(codes(S0, S), "~16r", [Value])
    ;   ( S0 = [Mark|S1], memberchk(Mark-Sign, [0'+ - 1, 0'- - -1]) -> true ; S1 = S0, Sign = 1 ),
        xdigits([First|Weights], S1, S), foldl(add_hex_digit_, Weights, First, Size), Value is Sign * Size
    ).

add_hex_digit_(Weight, Value0, Value) :- Value is Value0 * 16 + Weight.

signed_digits_(Codes, S0, S) :-
    ( S0 = [Sign|S1], memberchk(Sign, `+-`) -> Codes = [Sign, First|Rest] ; S1 = S0, Codes = [First|Rest] ),
    digits([First|Rest], S1, S).

number_codes_(Codes, S0, S) :-
    signed_digits_(Whole, S0, S1),
    ( S1 = [0'.|S2], digits([First|Rest], S2, S3) -> Fraction = [0'., First|Rest] ; Fraction = [], S3 = S1 ),
    (   S3 = [E|S4], memberchk(E, `eE`), signed_digits_(Power, S4, S5)
    ->  Exponent = [E|Power], S = S5
    ;   Exponent = [], S = S3
    ),
    append([Whole, Fraction, Exponent], Codes).

%!  integer(?Value)// is semidet.
%   An integer, with or without a sign.
integer(X, S0, S) :- ( integer(X) -> atom(X, S0, S) ; signed_digits_(Codes, S0, S), number_codes(X, Codes) ).

%!  float(?Value)// is semidet.
%   A number, as a float.
float(X, S0, S) :- ( float(X) -> atom(X, S0, S) ; number(Number, S0, S), X is float(Number) ).

%!  number(?Value)// is semidet.
%   An integer or a float.
number(X, S0, S) :- ( nonvar(X) -> atom(X, S0, S) ; number_codes_(Codes, S0, S), number_codes(X, Codes) ).

%!  atom(+Atom)// is semidet.
%   The text of a term that is given.
atom(Atom, S0, S) :- nonvar(Atom), format(codes(S0, S), "~w", [Atom]).

%!  csym(?Code)// is semidet.
%   A letter, a digit or an underscore.
csym(Code, [Code|S], S) :- is_class_(csym, Code).

%!  csyms(?Codes)// is det.
%   All the letters, digits and underscores that follow.
csyms(Codes, S0, S) :- take_codes_(dcg_basics:is_class_(csym), Codes, S0, S).

%!  prolog_var_name(-Name)// is semidet.
%   The name of a Prolog variable.
prolog_var_name(Name, [First|S0], S) :-
    is_class_(prolog_var_start, First), csyms(Rest, S0, S), atom_codes(Name, [First|Rest]).

%!  prolog_symbol(-Symbol)// is semidet.
%   An atom of symbol characters.
prolog_symbol(Symbol, S0, S) :-
    take_codes_(dcg_basics:is_class_(prolog_symbol), [First|Rest], S0, S), atom_codes(Symbol, [First|Rest]).

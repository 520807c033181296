% library(dcg/basics), with the two list arguments written out.

eos([], []).

eol(S0, S) :- ( S0 = [0'\n|S] -> true ; S0 = [0'\r, 0'\n|S] -> true ; eos(S0, S) ).

remainder(Rest, Rest, []).

string([], S, S).
string([Code|Codes], [Code|S0], S) :- string(Codes, S0, S).

string_without(Ends, Codes, S0, S) :-
    ( string(Ends) -> string_codes(Ends, Stops) ; Stops = Ends ),
    take_codes_(not_among_(Stops), Codes, S0, S).

not_among_(Stops, Code) :- \+ memberchk(Code, Stops).

take_codes_(Test, Codes, S0, S) :-
    (   S0 = [Code|S1], call(Test, Code)
    ->  Codes = [Code|More], take_codes_(Test, More, S1, S)
    ;   Codes = [], S = S0
    ).

is_class_(Class, Code) :- nonvar(Code), code_type(Code, Class).

blank([Code|S], S) :- is_class_(space, Code).

blanks(S0, S) :- take_codes_(system:is_class_(space), _, S0, S).

nonblank(Code, [Code|S], S) :- code_type(Code, graph).

nonblanks(Codes, S0, S) :- take_codes_(system:is_class_(graph), Codes, S0, S).

blanks_to_nl(S0, S) :- ( S0 = [0'\n|S1] -> S = S1 ; blank(S0, S1) -> blanks_to_nl(S1, S) ; eos(S0, S) ).

white([Code|S], S) :- is_class_(white, Code).

whites(S0, S) :- take_codes_(system:is_class_(white), _, S0, S).

alpha_to_lower(Lower, [Code|S], S) :-
    ( nonvar(Code) -> code_type(Code, alpha), change_case_(downcase_atom, Code, Lower) ; Code = Lower ).

digit(Code, [Code|S], S) :- code_type(Code, digit).

digits(Codes, S0, S) :-
    (   is_list(Codes), ground(Codes)
    ->  append(Codes, S, S0)
    ;   take_codes_(system:is_class_(digit), Codes, S0, S)
    ).

xdigit(Weight, [Code|S], S) :- code_type(Code, xdigit(Weight)).

xdigits(Weights, S0, S) :-
    ( xdigit(Weight, S0, S1) -> Weights = [Weight|More], xdigits(More, S1, S) ; Weights = [], S = S0 ).

xinteger(Value, S0, S) :-
    (   integer(Value) -> format(codes(S0, S), "~16r", [Value])
    ;   xdigits([First|Weights], S0, S), foldl(add_hex_digit_, Weights, First, Value)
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

csym(Code, [Code|S], S) :- is_class_(csym, Code).

csyms(Codes, S0, S) :- take_codes_(system:is_class_(csym), Codes, S0, S).

prolog_var_name(Name, [First|S0], S) :-
    is_class_(prolog_var_start, First), csyms(Rest, S0, S), atom_codes(Name, [First|Rest]).

prolog_symbol(Symbol, S0, S) :-
    take_codes_(system:is_class_(prolog_symbol), [First|Rest], S0, S), atom_codes(Symbol, [First|Rest]).

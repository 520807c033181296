% Scryer Prolog's library(charsio), where it adds to SWI-Prolog's or differs from it.
:- module(scryer_charsio,
          [char_type/2, write_term_to_chars/3, read_term_from_chars/3, get_n_chars/3, get_line_to_chars/3,
           chars_utf8bytes/2]).
:- reexport(library(charsio)).

%!  char_type(?Char, ?Type) is nondet.
%   Char has a type of the standard's, such as `alpha`, `layout` or `solo`, or one of Unicode's, such as
%   `alphabetic`. `lower(Chars)` and `upper(Chars)` give it in that case. An unbound Char ranges over 256 codes.
char_type(Char, Type) :-
    ( var(Char) -> between(0, 255, Code), char_code(Char, Code) ; must_be(char, Char) ),
    (   var(Type) -> type_(Type, Test), has_type_(Test, Char)
    ;   Type = lower(Chars) -> downcase_atom(Char, Lower), atom_chars(Lower, Chars)
    ;   Type = upper(Chars) -> upcase_atom(Char, Upper), atom_chars(Upper, Chars)
    ;   type_(Type, Test) -> has_type_(Test, Char)
    ;   domain_error(char_type, Type)
    ).

% A test is a string of the members, one of SWI-Prolog's types, or a conjunction or a negation of tests.
has_type_(Test, Char) :-
    (   string(Test) -> once(sub_atom(Test, _, _, _, Char))
    ;   Test = (A, B) -> has_type_(A, Char), has_type_(B, Char)
    ;   Test = (\+ A) -> \+ has_type_(A, Char)
    ;   Test == octet -> char_code(Char, Code), Code < 256
    ;   system:char_type(Char, Test)
    ).

type_(alnum, csym).
type_(alpha, csymf).
type_(alphabetic, (csymf, \+ "_")).
type_(alphanumeric, (csym, \+ "_")).
type_(ascii, ascii).
type_(ascii_graphic, (ascii, graph)).
type_(ascii_punctuation, (ascii, graph, \+ (csym, \+ "_"))).
type_(binary_digit, "01").
type_(control, cntrl).
type_(decimal_digit, "0123456789").
type_(exponent, "eE").
type_(graphic, "#$&*+-./:<=>?@^~").
type_(graphic_token, "#$&*+-./:<=>?@^~\\").
type_(hexadecimal_digit, "0123456789abcdefABCDEF").
type_(layout, " \t\n\v\f\r").
type_(lower, lower).
type_(meta, "\\'\"`").
type_(numeric, digit).
type_(octal_digit, "01234567").
type_(octet, octet).
type_(sign, "+-").
type_(solo, "!(),;[]{}|%").
type_(symbolic_control, "abfnrtv0").
type_(symbolic_hexadecimal, "x").
type_(upper, upper).
type_(whitespace, space).

%!  write_term_to_chars(@Term, +Options, -Chars) is det.
%   Chars are what write_term/2 would write.
write_term_to_chars(Term, Options, Chars) :- format(chars(Chars), "~W", [Term, Options]).

%!  read_term_from_chars(+Chars, -Term, +Options) is det.
%   Term is what read_term/2 would read from Chars.
read_term_from_chars(Chars, Term, Options) :- '$read_text'(Chars, Term, Options).

%!  get_n_chars(+Stream, ?Count, -Chars) is det.
%   Chars are the next Count characters, or all that remain.
get_n_chars(Stream, Count, Chars) :- read_string(Stream, Count, Text), string_chars(Text, Chars).

%!  get_line_to_chars(+Stream, -Chars, ?Tail) is det.
%   Chars are the next line with its newline, and then Tail.
get_line_to_chars(Stream, Chars, Tail) :-
    read_string(Stream, "\n", "", End, Line), ( End == -1 -> Format = "~w" ; Format = "~w~n" ),
    format(chars(Chars, Tail), Format, [Line]).

%!  chars_utf8bytes(?Chars, ?Bytes) is det.
%   Bytes are Chars in UTF-8. One of the two is given.
chars_utf8bytes(Chars, Bytes) :-
    ( is_list(Chars) -> '$text_bytes'(utf8, Chars, Bytes) ; '$utf8_text'(Bytes, Text), string_chars(Text, Chars) ).

% Tests on character codes.
:- module(ctypes, [
    is_alpha/1, is_alnum/1, is_digit/1, is_digit/3, is_space/1, is_upper/1, is_lower/1, is_punct/1, is_csym/1,
    is_graph/1, is_white/1, is_ascii/1, is_cntrl/1, is_csymf/1, is_endfile/1, is_endline/1, is_newline/1,
    is_newpage/1, is_paren/2, is_period/1, is_print/1, is_quote/1, to_lower/2, to_upper/2, upper_lower/2
]).

%!  is_alpha(?Code) is nondet.
%   Code is a letter.
is_alpha(Char) :- code_type(Char, alpha).

%!  is_alnum(?Code) is nondet.
%   Code is a letter or a digit.
is_alnum(Char) :- code_type(Char, alnum).

%!  is_digit(?Code) is nondet.
%!  is_digit(?Code, ?Base, ?Weight) is nondet.
%   Code is a digit, or the digit of this weight in a base.
is_digit(Char) :- code_type(Char, digit).
is_digit(Code, Base, Weight) :-
    between(2, 36, Base), between(0'0, 0'z, Code), to_lower(Code, Lower),
    nth0(Weight, `0123456789abcdefghijklmnopqrstuvwxyz`, Lower), Weight < Base.

%!  is_space(?Code) is nondet.
%   Code is layout.
is_space(Char) :- code_type(Char, space).

%!  is_upper(?Code) is nondet.
%   Code is a capital letter.
is_upper(Char) :- code_type(Char, upper).

%!  is_lower(?Code) is nondet.
%   Code is a small letter.
is_lower(Char) :- code_type(Char, lower).

%!  is_punct(?Code) is nondet.
%   Code is visible, and neither a letter nor a digit.
is_punct(Char) :- code_type(Char, punct).

%!  is_csym(?Code) is nondet.
%   Code is a letter, a digit or an underscore.
is_csym(Char) :- code_type(Char, csym).

%!  is_graph(?Code) is nondet.
%   Code is visible.
is_graph(Char) :- code_type(Char, graph).

%!  is_white(?Code) is nondet.
%   Code is a space or a tab.
is_white(Char) :- code_type(Char, white).

%!  is_ascii(?Code) is nondet.
%   Code is below 128.
is_ascii(Code) :- code_type(Code, ascii).

%!  is_cntrl(?Code) is nondet.
%   Code is a control character.
is_cntrl(Code) :- code_type(Code, cntrl).

%!  is_csymf(?Code) is nondet.
%   Code is a letter or an underscore.
is_csymf(Code) :- code_type(Code, csymf).

%!  is_endfile(?Code) is semidet.
%   Code stands for the end of a file.
is_endfile(-1).

%!  is_endline(?Code) is nondet.
%   Code ends a line.
is_endline(Code) :- code_type(Code, end_of_line).

%!  is_newline(?Code) is semidet.
%   Code is a line feed.
is_newline(10).

%!  is_newpage(?Code) is semidet.
%   Code is a form feed.
is_newpage(12).

%!  is_paren(?Open, ?Close) is nondet.
%   The two codes are matching brackets.
is_paren(Open, Close) :- member([Open, Close], [`()`, `[]`, `{}`]).

%!  is_period(?Code) is nondet.
%   Code ends a sentence.
is_period(Code) :- code_type(Code, period).

%!  is_print(?Code) is nondet.
%   Code is visible or a space.
is_print(Code) :- code_type(Code, print).

%!  is_quote(?Code) is nondet.
%   Code is a quotation mark.
is_quote(Code) :- code_type(Code, quote).

%!  to_lower(+Code, -Lower) is det.
%   Lower is Code as a small letter.
to_lower(Code, Lower) :- change_case_(downcase_atom, Code, Lower).

%!  to_upper(+Code, -Upper) is det.
%   Upper is Code as a capital letter.
to_upper(Code, Upper) :- change_case_(upcase_atom, Code, Upper).

%!  upper_lower(?Upper, ?Lower) is nondet.
%   The two codes are the capital and the small form of one letter.
upper_lower(Upper, Lower) :-
    ( nonvar(Lower) -> code_type(Lower, lower(Upper)) ; code_type(Upper, upper(Lower)) ).

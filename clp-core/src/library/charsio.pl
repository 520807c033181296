% The older names for library(codesio). Despite them, the lists hold codes.
:- module(charsio, [
    read_from_chars/2, read_term_from_chars/3, format_to_chars/3, format_to_chars/4, write_to_chars/2,
    write_to_chars/3, atom_to_chars/2, atom_to_chars/3, number_to_chars/2, number_to_chars/3,
    open_chars_stream/2, with_output_to_chars/2, with_output_to_chars/3, with_output_to_chars/4
]).

%!  read_from_chars(+Codes, -Term) is det.
%   Term is what the codes read as.
read_from_chars(Chars, Term) :- '$read_text'(Chars, Term, []).

%!  read_term_from_chars(+Codes, -Term, +Options) is det.
%   Like read_from_chars/2, with the options of read_term/2.
read_term_from_chars(Codes, Term, Options) :- read_term_from_codes(Codes, Term, Options).

%!  format_to_chars(+Format, +Args, -Codes) is det.
%!  format_to_chars(+Format, +Args, -Codes, ?Tail) is det.
%   Codes is what format/2 would write.
format_to_chars(Format, Args, Codes) :- format_to_codes(Format, Args, Codes).
format_to_chars(Format, Args, Codes, Tail) :- format_to_codes(Format, Args, Codes, Tail).

%!  write_to_chars(@Term, -Codes) is det.
%!  write_to_chars(@Term, -Codes, ?Tail) is det.
%   Codes is what write/1 would write.
write_to_chars(Term, Codes) :- write_to_codes(Term, Codes).
write_to_chars(Term, Codes, Tail) :- write_to_codes(Term, Codes, Tail).

%!  atom_to_chars(+Atom, -Codes) is det.
%!  atom_to_chars(+Atom, -Codes, ?Tail) is det.
%   Codes spell the atom.
atom_to_chars(Atom, Codes) :- write_to_codes(Atom, Codes).
atom_to_chars(Atom, Codes, Tail) :- write_to_codes(Atom, Codes, Tail).

%!  number_to_chars(+Number, -Codes) is det.
%!  number_to_chars(+Number, -Codes, ?Tail) is det.
%   Codes spell the number.
number_to_chars(Number, Codes) :- write_to_codes(Number, Codes).
number_to_chars(Number, Codes, Tail) :- write_to_codes(Number, Codes, Tail).

%!  open_chars_stream(+Codes, -Stream) is det.
%   Stream reads the codes.
open_chars_stream(Codes, Stream) :- open_string(Codes, Stream).

%!  with_output_to_chars(:Goal, -Codes) is semidet.
%!  with_output_to_chars(:Goal, -Codes, ?Tail) is semidet.
%!  with_output_to_chars(:Goal, -Stream, -Codes, ?Tail) is semidet.
%   Codes is what Goal writes to the current output, which is Stream.
:- meta_predicate with_output_to_chars(0, -), with_output_to_chars(0, -, ?), with_output_to_chars(0, -, -, ?).
with_output_to_chars(Goal, Codes) :- with_output_to_codes(Goal, Codes).
with_output_to_chars(Goal, Codes, Tail) :- with_output_to_codes(Goal, Codes, Tail).
with_output_to_chars(Goal, Stream, Codes, Tail) :- with_output_to_codes(Goal, Stream, Codes, Tail).

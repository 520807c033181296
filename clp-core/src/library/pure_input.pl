% Grammars over files and streams. It is also library(pio).
:- module(pure_input, [
    phrase_from_file/2, phrase_from_file/3, phrase_from_stream/2, stream_to_lazy_list/2,
    lazy_list_character_count//1, lazy_list_location//1, syntax_error//1
]).

%!  phrase_from_file(:Grammar, +File) is nondet.
%!  phrase_from_file(:Grammar, +File, +Options) is nondet.
%   The codes of the file are a phrase of Grammar. The options are those of open/4.
:- meta_predicate phrase_from_file(//, +), phrase_from_file(//, +, +).
phrase_from_file(Grammar, File) :- phrase_from_file(Grammar, File, []).
phrase_from_file(Grammar, File, Options) :-
    read_file_to_codes(File, Codes, Options), parse_(Grammar, file(File), Codes).

%!  phrase_from_stream(:Grammar, +Stream) is nondet.
%   The rest of the stream is a phrase of Grammar.
:- meta_predicate phrase_from_stream(//, +).
phrase_from_stream(Grammar, Stream) :-
    stream_to_lazy_list(Stream, Codes), parse_(Grammar, stream(Stream), Codes).

parse_(Grammar, Source, Codes) :- b_setval('$parsed', Source-Codes), phrase(Grammar, Codes).

%!  stream_to_lazy_list(+Stream, -Codes) is det.
%   Codes is the rest of the stream, which is read a line at a time as it is needed.
stream_to_lazy_list(Stream, Codes) :- lazy_list(read_line_to_codes(Stream), Codes).

%!  lazy_list_character_count(-Count)// is det.
%   Count codes of the phrase have been read.
lazy_list_character_count(Count, Rest, Rest) :- before_(Rest, _, Read), length(Read, Count).

%!  lazy_list_location(-Location)// is det.
%   Location is file(Name, Line, Column, Count) or stream(Stream, Line, Column, Count).
lazy_list_location(Location, Rest, Rest) :-
    before_(Rest, Source, Read), length(Read, Count), split_string(Read, "\n", "", Lines),
    length(Lines, Line),
    last(Lines, Last), string_length(Last, Column),
    Source =.. [Kind, Name], Location =.. [Kind, Name, Line, Column, Count].

before_(Rest, Source, Read) :-
    b_getval('$parsed', Source-Codes), '$skip_list'(All, Codes, _), '$skip_list'(Left, Rest, _),
    Count is All - Left, length(Read, Count), append(Read, _, Codes).

%!  syntax_error(+What)// is erroneous.
%   Throws a syntax error for the present place in the input.
syntax_error(What, Rest, _) :-
    lazy_list_location(Location, Rest, _), throw(error(syntax_error(What), Location)).

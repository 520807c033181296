% Scryer Prolog's library(pio), whose grammars read and write characters.
:- module(scryer_pio, [
    phrase_from_file/2, phrase_from_file/3, phrase_from_stream/2, phrase_to_file/2, phrase_to_file/3, phrase_to_stream/2
]).

%!  phrase_from_file(:Grammar, +File) is nondet.
%!  phrase_from_file(:Grammar, +File, +Options) is nondet.
%   The characters of the file are a phrase of Grammar. The options are those of open/4.
:- meta_predicate phrase_from_file(//, +), phrase_from_file(//, +, +).
phrase_from_file(Grammar, File) :- phrase_from_file(Grammar, File, []).
phrase_from_file(Grammar, File, Options) :-
    text_to_string(File, Name), read_file_to_string(Name, Text, Options), string_chars(Text, Chars),
    phrase(Grammar, Chars).

%!  phrase_from_stream(:Grammar, +Stream) is nondet.
%   The rest of the stream is a phrase of Grammar. It is read a line at a time, as it is needed.
:- meta_predicate phrase_from_stream(//, +).
phrase_from_stream(Grammar, Stream) :- lazy_list(next_line_(Stream), Chars), phrase(Grammar, Chars).

next_line_(Stream, Chars, Tail) :-
    read_string(Stream, "\n", "", End, Line),
    ( End == -1 -> string_chars(Line, Chars), Tail = [] ; format(chars(Chars, Tail), "~w~n", [Line]) ).

%!  phrase_to_file(:Grammar, +File) is semidet.
%!  phrase_to_file(:Grammar, +File, +Options) is semidet.
%   Writes the first phrase of Grammar to a file.
:- meta_predicate phrase_to_file(//, +), phrase_to_file(//, +, +).
phrase_to_file(Grammar, File) :- phrase_to_file(Grammar, File, []).
phrase_to_file(Grammar, File, Options) :-
    text_to_string(File, Name), first_phrase_(Grammar, Text),
    setup_call_cleanup(open(Name, write, Stream, Options), write(Stream, Text), close(Stream)).

%!  phrase_to_stream(:Grammar, +Stream) is semidet.
%   Writes the first phrase of Grammar to a stream.
:- meta_predicate phrase_to_stream(//, +).
phrase_to_stream(Grammar, Stream) :- first_phrase_(Grammar, Text), write(Stream, Text).

first_phrase_(Grammar, Text) :- once(phrase(Grammar, Chars)), must_be(chars, Chars), string_chars(Text, Chars).

% Reading lines, streams and files whole.
:- module(readutil, [
    read_line_to_string/2, read_line_to_codes/2, read_line_to_codes/3, read_stream_to_codes/2,
    read_stream_to_codes/3, read_file_to_string/3, read_file_to_codes/3, read_file_to_terms/3
]).

%!  read_line_to_string(+Stream, -Line) is det.
%   Line is the next line without its end, or `end_of_file`.
read_line_to_string(Stream, Line) :-
    read_string(Stream, "\n", "\r", Separator, Text),
    ( Separator == -1, Text == "" -> Line = end_of_file ; Line = Text ).

%!  read_line_to_codes(+Stream, -Line) is det.
%!  read_line_to_codes(+Stream, -Line, ?Tail) is det.
%   Like read_line_to_string/2; with a tail the line keeps its end.
read_line_to_codes(Stream, Line) :-
    read_line_to_string(Stream, Text),
    ( Text == end_of_file -> Line = end_of_file ; string_codes(Text, Line) ).
read_line_to_codes(Stream, Line, Tail) :-
    '$read_until'(Stream, "\n", -1, Separator, Text), string_codes(Text, Codes),
    ( Separator == -1 -> Line = Codes, Tail = [] ; append(Codes, [Separator|Tail], Line) ).

%!  read_stream_to_codes(+Stream, -Codes) is det.
%!  read_stream_to_codes(+Stream, -Codes, ?Tail) is det.
%   Codes is the rest of the stream.
read_stream_to_codes(Stream, Codes) :- read_string(Stream, _, Text), string_codes(Text, Codes).
read_stream_to_codes(Stream, Codes, Tail) :- read_stream_to_codes(Stream, All), append(All, Tail, Codes).

%!  read_file_to_string(+File, -String, +Options) is det.
%   String is the text of the file. The options are those of open/4.
read_file_to_string(File, String, Options) :-
    with_file_(File, Options, Stream, read_string(Stream, _, Text)), String = Text.

with_file_(File, Options, Stream, Goal) :-
    absolute_file_name(File, Path, [access(read)|Options]),
    setup_call_cleanup(open(Path, read, Stream, Options), readutil:Goal, close(Stream)).

%!  read_file_to_codes(+File, -Codes, +Options) is det.
%   Codes is the text of the file, and then that of the option `tail(Tail)`.
read_file_to_codes(File, Codes, Options) :-
    option(tail(Tail), Options, []),
    with_file_(File, Options, Stream, read_stream_to_codes(Stream, Found, Tail)), Codes = Found.

%!  read_file_to_terms(+File, -Terms, +Options) is det.
%   Terms are the terms in the file, and then those of the option `tail(Tail)`.
read_file_to_terms(File, Terms, Options) :-
    option(tail(Tail), Options, []),
    with_file_(File, Options, Stream, read_terms_(Stream, Options, Found, Tail)), Terms = Found.

read_terms_(Stream, Options, Terms, Tail) :-
    read_term(Stream, Term, Options),
    ( Term == end_of_file -> Terms = Tail ; Terms = [Term|Rest], read_terms_(Stream, Options, Rest, Tail) ).

% Streams, and Edinburgh input and output.

open(File, Mode, Stream) :- open(File, Mode, Stream, []).

close(Stream, Options) :- must_be(list, Options), close(Stream).

set_stream(Stream, Property) :-
    '$stream_properties'(Stream, Known), must_be(nonvar, Property),
    (   Property = alias(Alias) -> '$set_alias'(Stream, Alias)
    ;   memberchk(Property,
                  [buffer(_), buffer_size(_), tty(_), record_position(_), close_on_abort(_), encoding(utf8),
                             encoding(text), newline(posix), representation_errors(_),
                             eof_action(reset)|Known])
    ->  true
    ;   '$not_supported'(stream_property, Property)
    ).

stream_property(Stream, Property) :-
    ( var(Stream) -> '$streams'(Streams), member(Stream, Streams) ; true ),
    '$stream_properties'(Stream, Properties),
    member(Property, Properties).

line_count(Stream, Count) :- once(stream_property(Stream, line_count(Count))).

line_position(Stream, Column) :- once(stream_property(Stream, line_position(Column))).

character_count(Stream, Count) :-
    once(stream_property(Stream, position(Position))), stream_position_data(char_count, Position, Count).

stream_position_data(Field, Position, Value) :-
    must_be(nonvar, Position),
    ( Position = '$stream_position'(Chars, Line, Column, Bytes) -> true ; type_error(stream_position, Position) ),
    All = [char_count-Chars, line_count-Line, line_position-Column, byte_count-Bytes],
    ( nonvar(Field) -> memberchk(Field-Value, All) ; member(Field-Value, All) ).

set_stream_position(Stream, Position) :-
    must_be(nonvar, Stream), must_be(nonvar, Position),
    ( Position = '$stream_position'(_, _, _, Byte) -> '$seek'(Stream, Byte) ; domain_error(stream_position, Position) ).

seek(Stream, Offset, From, Byte) :-
    must_be(integer, Offset), must_be(oneof([bof, current, eof]), From),
    ( From == eof -> '$seek'(Stream, 1073741823), read_string(Stream, _, _) ; true ),
    ( From == bof -> Start = 0 ; byte_count(Stream, Start) ),
    Target is Start + Offset,
    ( Target < 0 -> domain_error(position, Offset) ; From-Offset == current-0 -> true ; '$seek'(Stream, Target) ),
    byte_count(Stream, Byte).

open_null_stream(Stream) :- '$open_null'(Stream).

copy_stream_data(From, To) :-
    read_string(From, 65536, Text), ( Text == "" -> true ; write(To, Text), copy_stream_data(From, To) ).
copy_stream_data(From, To, Length) :- must_be(nonneg, Length), read_string(From, Length, Text), write(To, Text).

at_end_of_stream :- at_end_of_stream(current_input).
at_end_of_stream(Stream) :- ( stream_property(Stream, end_of_stream(past)) -> true ; peek_code(Stream, -1) ).

get_char(Char) :- get_char(current_input, Char).

peek_char(Char) :- peek_char(current_input, Char).

get_code(Code) :- get_code(current_input, Code).

peek_code(Code) :- peek_code(current_input, Code).

get_byte(Byte) :- get_code(Byte).
get_byte(Stream, Byte) :- get_code(Stream, Byte).

peek_byte(Byte) :- peek_code(Byte).
peek_byte(Stream, Byte) :- peek_code(Stream, Byte).

put_code(Code) :- put_code(current_output, Code).

put_byte(Byte) :- put_byte(current_output, Byte).
put_byte(Stream, Byte) :-
    (   integer(Byte), between(0, 255, Byte)
    ->  put_code(Stream, Byte)
    ;   must_be(nonvar, Byte), type_error(byte, Byte)
    ).

get0(Code) :- get_code(Code).
get0(Stream, Code) :- get_code(Stream, Code).

get(Code) :- get(current_input, Code).
get(Stream, Code) :- get_code(Stream, Next), ( between(0, 32, Next) -> get(Stream, Code) ; Code = Next ).

get_single_char(Code) :- get_code(user_input, Code).

put(Char) :- put(current_output, Char).
put(Stream, Char) :- ( atom(Char) -> put_char(Stream, Char) ; Code is Char, put_code(Stream, Code) ).

skip(Char) :- skip(current_input, Char).
skip(Stream, Char) :- '$read_until'(Stream, [Char], -1, _, _).

tab(Count) :- tab(current_output, Count).
tab(Stream, Count) :- Spaces is max(0, Count), format(Stream, "~*c", [Spaces, 32]).

ttyflush :- flush_output(user_output).

% No prompt is shown before a program reads, so only an empty one can be set.
prompt(Old, New) :- Old = '', ( New == '' -> true ; '$not_supported'(prompt, New) ).

prompt1(Prompt) :- write(Prompt), flush_output.

read(Term) :- read_term(current_input, Term, []).
read(Stream, Term) :- read_term(Stream, Term, []).

read_term(Term, Options) :- read_term(current_input, Term, Options).

print(Term) :- ( '$properties'(user:portray(_), _), user:portray(Term) -> true ; writeq(Term) ).
print(Stream, Term) :- format(Stream, "~p", [Term]).

print_term(Term, Options) :-
    option(output(Stream), Options, current_output),
    option(write_options(Own), Options, [quoted(true), numbervars(true)]), write_term(Stream, Term, Own).

current_op(Priority, Type, Qualified) :-
    '$source_module'(Source), strip_module(Source:Qualified, Module, Name),
    (   ( var(Priority) ; integer(Priority), between(0, 1200, Priority) )
    ->  true
    ;   domain_error(operator_priority, Priority)
    ),
    (   ( var(Type) ; memberchk(Type, [fx, fy, xfx, xfy, yfx, xf, yf]) )
    ->  true
    ;   domain_error(operator_specifier, Type)
    ),
    ( var(Name) -> true ; must_be(atom, Name) ),
    '$operators'(Module, Name, Operators),
    member(op(Priority, Type, Name), Operators).

:- meta_predicate with_output_to(?, 0).
with_output_to(Sink, Goal) :-
    current_output(Outer),
    setup_call_cleanup('$open_collector'(Stream), collect_output_(Stream, Goal, Sink),
                       ( set_output(Outer), close(Stream) )).

collect_output_(Stream, Goal, Sink) :- set_output(Stream), once(Goal), '$collected'(Stream, Sink).

see(Source) :- switch_stream_(Source, read, user_input, Stream), set_input(Stream).

seeing(Stream) :- current_input(Stream).

seen :- current_input(Stream), close(Stream).

tell(Sink) :- switch_stream_(Sink, write, user_output, Stream), set_output(Stream).

telling(Stream) :- current_output(Stream).

told :- current_output(Stream), close(Stream).

switch_stream_(Name, Mode, User, Stream) :-
    (   Name == user -> Stream = User
    ;   is_stream(Name) -> Stream = Name
    ;   atom(Name), stream_property(Stream, file_name(Name)), stream_property(Stream, mode(Mode)) -> true
    ;   open(Name, Mode, Stream)
    ).

read_string(Stream, Length, String) :-
    ( var(Length) -> Most = -1 ; Most = Length ),
    '$read_until'(Stream, "", Most, _, String),
    ( var(Length) -> string_length(String, Length) ; true ).
read_string(Stream, Separators, Padding, Separator, String) :-
    '$read_until'(Stream, Separators, -1, Separator, Padded),
    split_string(Padded, "", Padding, [String]).

% Lines and templates in strings.
:- module(strings, [string_lines/2, dedent_lines/3, indent_lines/3, indent_lines/4, interpolate_string/4]).

%!  string_lines(?String, ?Lines) is det.
%   Lines are the lines of String, without their ends.
string_lines(String, Lines) :-
    (   var(String)
    ->  append(Lines, [""], Parts), '$join'(Parts, "\n", string, String)
    ;   split_string(String, "\n", "", Parts),
        ( append(Full, [""], Parts) -> Lines = Full ; Lines = Parts )
    ).

%!  dedent_lines(+Text, -Dedented, +Options) is det.
%   Removes the indentation that all lines share. `chars(Chars)` says what counts as such.
%   With `tab(Width)` it is measured in columns.
dedent_lines(Text, Dedented, Options) :-
    option(chars(Chars), Options, " \t"), string_chars(Chars, Layout), option(tab(Width), Options, 0),
    split_string(Text, "\n", "", Lines), convlist(indentation_(Layout, Width), Lines, Indents),
    ( Indents = [First|Others] -> foldl(shared_start_, Others, First, Shared) ; Shared = [] ), length(Shared, Least),
    maplist(without_start_(Layout, Width, Least), Lines, Shorter), atomics_to_string(Shorter, "\n", Dedented).

% With a width of tabs, an indentation is a space for each column. A blank line has none.
indentation_(Layout, Width, Line, Indent) :-
    string_chars(Line, Chars), append(Start, [Char|_], Chars), \+ memberchk(Char, Layout), !,
    (   Width =:= 0 -> Indent = Start
    ;   foldl(next_column_(Width), Start, 0, Columns), length(Indent, Columns), maplist(=(' '), Indent)
    ).

next_column_(Width, Char, Column, Next) :-
    ( Char == '\t', Width > 0 -> Next is (Column // Width + 1) * Width ; Next is Column + 1 ).

shared_start_(As, Bs, Shared) :-
    ( As = [Same|A], Bs = [Same|B] -> Shared = [Same|More], shared_start_(A, B, More) ; Shared = [] ).

without_start_(Layout, Width, Least, Line, Rest) :-
    string_chars(Line, Chars), from_column_(Chars, Layout, Width, 0, Least, Left), string_chars(Rest, Left).

from_column_(Chars, Layout, Width, Column, Least, Left) :-
    (   Column < Least, Chars = [Char|Later], memberchk(Char, Layout)
    ->  next_column_(Width, Char, Column, Next), from_column_(Later, Layout, Width, Next, Least, Left)
    ;   Over is max(0, Column - Least), length(Spaces, Over), maplist(=(' '), Spaces), append(Spaces, Chars, Left)
    ).

%!  indent_lines(+Prefix, +Text, -Indented) is det.
%!  indent_lines(:Test, +Prefix, +Text, -Indented) is det.
%   Puts Prefix before each line that is not blank, or that passes Test.
:- meta_predicate indent_lines(1, +, +, -).
indent_lines(Prefix, Text, Indented) :- indent_lines(has_text_, Prefix, Text, Indented).
indent_lines(Test, Prefix, Text, Indented) :-
    split_string(Text, "\n", "", Lines), maplist(indented_(Test, Prefix), Lines, Longer),
    atomics_to_string(Longer, "\n", Indented).

has_text_(Line) :- \+ split_string(Line, "", " \t", [""]).

indented_(Test, Prefix, Line, Longer) :-
    ( call(Test, Line) -> string_concat(Prefix, Line, Longer) ; Longer = Line ).

%!  interpolate_string(+Template, -String, +Bindings, +Options) is det.
%   Puts the value of each Name = Value in place of `{Name}`; `start(Text)` and `end(Text)` change the marks.
interpolate_string(Template, String, Bindings, Options) :-
    option(start(Start), Options, "{"), option(end(End), Options, "}"),
    atomic_list_concat([First|Parts], Start, Template),
    maplist(filled_(Bindings, Start, End), Parts, Filled), atomics_to_string([First|Filled], String).

filled_(Bindings, Start, End, Part, Filled) :-
    (   member(Name = Value, Bindings), atom_concat(Name, End, Hole), atom_concat(Hole, Rest, Part)
    ->  format(string(Filled), "~w~w", [Value, Rest])
    ;   string_concat(Start, Part, Filled)
    ).

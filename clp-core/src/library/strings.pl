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
%   Removes the indentation that all lines share; `chars(Chars)` says what counts as such.
dedent_lines(Text, Dedented, Options) :-
    '$refuse_options'(Options, [tab(_)]),
    option(chars(Chars), Options, " \t"), string_chars(Chars, Layout), split_string(Text, "\n", "", Lines),
    (   aggregate_all(min(Depth), ( member(Line, Lines), indentation_(Layout, Line, Depth) ), Least)
    ->  true
    ;   Least = 0
    ),
    maplist(without_start_(Least), Lines, Shorter), atomics_to_string(Shorter, "\n", Dedented).

indentation_(Layout, Line, Depth) :- sub_atom(Line, Depth, 1, _, Char), \+ memberchk(Char, Layout), !.

without_start_(Count, Line, Rest) :- ( sub_string(Line, Count, _, 0, Rest) -> true ; Rest = "" ).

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

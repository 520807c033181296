% Formatted output in the Edinburgh style.
:- module(writef, [writef/1, writef/2, swritef/2, swritef/3]).

%!  writef(+Format) is det.
%!  writef(+Format, +Args) is det.
%   Writes Format, with the next argument for each of %w %d %p %t %s %n %r %Nl %Nr %Nc.
writef(Format) :- writef(Format, []).
writef(Format, Args) :- string_chars(Format, Chars), writef_(Chars, Args).

writef_([], _).
writef_([Char|Chars0], Args0) :-
    (   Char == '%', directive_(Chars0, Chars, Args0, Args) -> true
    ;   Char == (\), escape_(Chars0, Chars, Text) -> write(Text), Args = Args0
    ;   put_char(Char), Chars = Chars0, Args = Args0
    ),
    writef_(Chars, Args).

directive_([Letter|Chars], Chars, [Arg|Args], Args) :-
    memberchk(Letter-Format, [w-"~w", d-"~k", p-"~p", t-"~p", s-"~s", n-"~c"]), format(Format, [Arg]).
directive_([r|Chars], Chars, [Arg, Count|Args], Args) :- forall(between(1, Count, _), write(Arg)).
directive_([f|Chars], Chars, Args, Args) :- flush_output.
directive_(Chars0, Chars, [Arg|Args], Args) :-
    leading_number_(Chars0, Width, [Letter|Chars]), downcase_atom(Letter, Side),
    ( is_of_type(codes, Arg), Arg \== [] -> string_codes(Text, Arg) ; format(string(Text), "~w", [Arg]) ),
    string_length(Text, Length), Spare is max(0, Width - Length),
    memberchk(Side-Left, [l-0, r-Spare, c-(Spare + 1) // 2]),
    tab(Left), write(Text), tab(Spare - Left).

escape_([Letter|Chars], Chars, Char) :-
    memberchk(Letter-Char, [n-'\n', l-'\n', r-'\r', t-'\t', (\)-(\), '%'-'%']).
escape_(Chars0, Chars, Char) :- leading_number_(Chars0, Code, Chars), char_code(Char, Code).

leading_number_(Chars, Number, Rest) :-
    append(Digits, Rest, Chars), \+ ( Rest = [Next|_], char_type(Next, digit) ), !,
    Digits \== [], number_chars(Number, Digits).

%!  swritef(-String, +Format) is det.
%!  swritef(-String, +Format, +Args) is det.
%   String is what writef/1,2 would write.
swritef(String, Format) :- swritef(String, Format, []).
swritef(String, Format, Args) :- with_output_to(string(String), writef(Format, Args)).

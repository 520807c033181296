% The Base64 encoding, as RFC 4648 has it.
:- module(base64, [base64/2, base64//1, base64url/2, base64url//1, base64_encoded/3, base64_encoded//2]).

%!  base64(?Plain, ?Encoded) is det.
%!  base64(?Bytes)// is det.
%   One of the two atoms is given. Each character of Plain is a byte.
base64(Plain, Encoded) :- base64_encoded(Plain, Encoded, [as(atom), encoding(octet)]).
base64(Bytes, S0, S) :- base64_encoded(Bytes, [], S0, S).

%!  base64url(?Plain, ?Encoded) is det.
%!  base64url(?Bytes)// is det.
%   Like base64/2, in UTF-8, with `-` and `_` for `+` and `/`.
base64url(Plain, Encoded) :- base64_encoded(Plain, Encoded, [as(atom), charset(url)]).
base64url(Bytes, S0, S) :- base64_encoded(Bytes, [charset(url)], S0, S).

%!  base64_encoded(?Plain, ?Encoded, +Options) is det.
%!  base64_encoded(?Bytes, +Options)// is det.
%   The options are `as(atom)`, `encoding(octet)`, `charset(url)` and `padding(false)`.
base64_encoded(Plain, Encoded, Options) :-
    option(as(Type), Options, string), option(encoding(Encoding), Options, utf8), must_be(oneof([atom, string]), Type),
    option(charset(Set), Options, classic), must_be(oneof([classic, url]), Set),
    ( Set == url -> Last = '-_' ; Last = '+/' ),
    atom_concat('ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789', Last, Alphabet),
    (   nonvar(Plain)
    ->  '$text_bytes'(Encoding, Plain, Bytes), regrouped_(Bytes, 8, 6, 0, 0, Digits),
        maplist(letter_(Alphabet), Digits, Chars),
        length(Chars, Count), ( option(padding(false), Options) -> Missing = 0 ; Missing is -Count mod 4 ),
        format(string(Text), "~s~*c", [Chars, Missing, 0'=]), typed_(Type, Text, Encoded)
    ;   split_string(Encoded, "", "=", [Letters]), string_chars(Letters, Chars),
        maplist(letter_(Alphabet), Digits, Chars),
        regrouped_(Digits, 6, 8, 0, 0, Bytes),
        ( Encoding == utf8 -> '$utf8_text'(Bytes, Text) ; string_codes(Text, Bytes) ), typed_(Type, Text, Plain)
    ).
base64_encoded(Bytes, Options, S0, S) :-
    (   nonvar(Bytes)
    ->  base64_encoded(Bytes, Text, [as(string), encoding(octet)|Options]), format(codes(S0, S), "~s", [Text])
    ;   ( option(charset(url), Options) -> Marks = `-_=` ; Marks = `+/=` ), encoded_start_(S0, Marks, Codes, S),
        string_codes(Text, Codes), base64_encoded(Plain, Text, [as(string), encoding(octet)|Options]),
        string_codes(Plain, Bytes)
    ).

encoded_start_(S0, Marks, Codes, S) :-
    (   S0 = [Code|S1], ( Code < 128, code_type(Code, alnum), Code \== 0'_ ; memberchk(Code, Marks) )
    ->  Codes = [Code|More], encoded_start_(S1, Marks, More, S)
    ;   Codes = [], S = S0
    ).

typed_(string, Text, Text).
typed_(atom, Text, Atom) :- atom_string(Found, Text), Atom = Found.

letter_(Alphabet, Digit, Char) :- ( sub_atom(Alphabet, Digit, 1, _, Char) -> true ; syntax_error(base64_char(Char)) ).

% Turns numbers of From bits into numbers of To bits. Held has Count bits that are yet to be given out.
regrouped_(Numbers, From, To, Held, Count, Groups) :-
    (   Count >= To
    ->  Left is Count - To, Group is Held >> Left, Rest is Held /\ ((1 << Left) - 1), Groups = [Group|More],
        regrouped_(Numbers, From, To, Rest, Left, More)
    ;   Numbers = [Number|Later]
    ->  Bits is Held << From \/ Number, Sum is Count + From, regrouped_(Later, From, To, Bits, Sum, Groups)
    ;   Count > 0, From > To -> Group is Held << (To - Count), Groups = [Group]
    ;   Groups = []
    ).

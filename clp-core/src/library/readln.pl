% Reading a line as words.
:- module(readln, [readln/1, readln/2, readln/5]).

%!  readln(-Tokens) is det.
%!  readln(-Tokens, -Last) is det.
%!  readln(-Tokens, -Last, ?Stops, ?WordCodes, ?Case) is det.
%   Reads words, numbers and marks up to the end of the line, or up to one of Stops, which is Last.
readln(Tokens) :- readln(Tokens, _).
readln(Tokens, Last) :- readln(Tokens, Last, _, _, _).
readln(Tokens, Last, Stops, WordCodes, Case) :-
    ignore(Stops = `\n`), ignore(WordCodes = `_`),
    read_string(current_input, Stops, "", Code, Read),
    ( Code == -1 -> Last = end_of_file ; Last = Code ),
    ( Case == lowercase -> string_lower(Read, Text) ; Text = Read ),
    string_codes(Text, Codes0), string_codes(WordCodes, Extra),
    ( Code > 32 -> append(Codes0, [Code], Codes) ; Codes = Codes0 ),
    line_tokens_(Codes, Extra, Found), Tokens = Found.

line_tokens_([], _, []).
line_tokens_([Code|Codes], Extra, Tokens) :-
    (   code_type(Code, space) -> line_tokens_(Codes, Extra, Tokens)
    ;   digits_([Code|Codes], [W|Ws], [0'.|After]), digits_(After, [F|Fs], Rest)
    ->  append([W|Ws], [0'., F|Fs], Word), number_codes(Token, Word), Tokens = [Token|Later],
        line_tokens_(Rest, Extra, Later)
    ;   ( word_([Code|Codes], Extra, [First|More], Rest) -> Word = [First|More]
        ; Word = [Code], Rest = Codes ),
        name(Token, Word), Tokens = [Token|Later], line_tokens_(Rest, Extra, Later)
    ).

word_(Codes, Extra, Word, Rest) :-
    (   Codes = [Code|More], ( code_type(Code, alnum) ; memberchk(Code, Extra) )
    ->  Word = [Code|Later], word_(More, Extra, Later, Rest)
    ;   Word = [], Rest = Codes
    ).

digits_(Codes, Digits, Rest) :-
    (   Codes = [Code|More], between(0'0, 0'9, Code) -> Digits = [Code|Later], digits_(More, Later, Rest)
    ;   Digits = [], Rest = Codes
    ).

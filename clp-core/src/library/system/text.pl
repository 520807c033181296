% Atoms, strings and characters.

string_concat(Left, Right, Whole) :- concat_(string, Left, Right, Whole).

text_concat(Left, Right, Whole) :-
    (   is_list(Left), is_list(Right) -> append(Left, Right, Whole)
    ;   ( string(Left) ; string(Right) ; string(Whole) ) -> concat_(string, Left, Right, Whole)
    ;   concat_(atom, Left, Right, Whole)
    ).

concat_(Form, Left, Right, Whole) :-
    (   nonvar(Left), nonvar(Right)
    ->  '$join'([Left, Right], '', Form, Whole)
    ;   nonvar(Right)
    ->  sub_text_(Form, Whole, Before, _, 0, Right), '$slice'(Whole, 0, Before, Form, Left)
    ;   sub_text_(Form, Whole, 0, Length, After, Left), '$slice'(Whole, Length, After, Form, Right)
    ).

sub_atom(Atom, Before, Length, After, Sub) :- sub_text_(atom, Atom, Before, Length, After, Sub).

sub_string(String, Before, Length, After, Sub) :- sub_text_(string, String, Before, Length, After, Sub).

sub_text_(Form, Text, Before, Length, After, Sub) :-
    ( compound(Text) -> type_error(atom, Text) ; atom_length(Text, Size) ),
    offset_or_var_(Before), offset_or_var_(Length), offset_or_var_(After),
    ( nonvar(Sub) -> atom_length(Sub, Length) ; true ),
    (   nonvar(Before) -> true
    ;   nonvar(Length), nonvar(After) -> Before is Size - Length - After
    ;   nonvar(Sub) -> occurrence_(Text, Sub, 0, Before)
    ;   nonvar(Length) -> Last is Size - Length, between(0, Last, Before)
    ;   between(0, Size, Before)
    ),
    Rest is Size - Before,
    ( nonvar(Length) -> true ; nonvar(After) -> Length is Rest - After ; between(0, Rest, Length) ),
    After is Rest - Length,
    Before >= 0, Length >= 0, After >= 0,
    '$slice'(Text, Before, Length, Form, Sub).

occurrence_(Text, Sub, From, At) :-
    '$occurrences'(Text, Sub, From, Offsets, Next),
    ( Next == [] -> member(At, Offsets) ; ( member(At, Offsets) ; occurrence_(Text, Sub, Next, At) ) ).

offset_or_var_(Offset) :-
    (   var(Offset)
    ->  true
    ;   \+ integer(Offset)
    ->  type_error(integer, Offset)
    ;   Offset >= 0
    ->  true
    ;   domain_error(not_less_than_zero, Offset)
    ).

sub_atom_icasechk(Atom, Start, Sub) :-
    downcase_atom(Atom, Lower), downcase_atom(Sub, Part), once(sub_atom(Lower, Start, _, _, Part)).

atomic_list_concat(Items, Atom) :- '$join'(Items, '', atom, Atom).
atomic_list_concat(Items, Separator, Atom) :-
    (   ground(Items) -> '$join'(Items, Separator, atom, Atom)
    ;   var(Atom) -> instantiation_error(Atom)
    ;   Separator == '' -> domain_error(non_empty_atom, Separator)
    ;   '$split'(Atom, Separator, Items)
    ).

atomic_concat(Left, Right, Atom) :- '$join'([Left, Right], '', atom, Atom).

atomics_to_string(Items, String) :- '$join'(Items, '', string, String).
atomics_to_string(Items, Separator, String) :- '$join'(Items, Separator, string, String).

get_string_code(Index, String, Code) :- string_code(Index, String, Code).

normalize_space(Sink, Text) :-
    split_string(Text, " \t\n\r", " \t\n\r", Words),
    '$join'(Words, ' ', string, Normal),
    format(Sink, "~w", [Normal]).

term_to_atom(Term, Atom) :- term_text_(atom(Atom), Term, []).

term_string(Term, String) :- term_text_(string(String), Term, []).
term_string(Term, String, Options) :- term_text_(string(String), Term, Options).

term_text_(Sink, Term, Options) :-
    arg(1, Sink, Text),
    (   var(Text)
    ->  format(Sink, "~W", [Term, [quoted(true), numbervars(true)|Options]])
    ;   '$read_text'(Text, Term, Options)
    ).

atom_to_term(Text, Term, Bindings) :- '$read_text'(Text, Term, [variable_names(Bindings)]).

read_term_from_atom(Text, Term, Options) :- '$read_text'(Text, Term, Options).

char_type(Char, Type) :- text_type_(char, Char, Type).

code_type(Code, Type) :- text_type_(code, Code, Type).

% Either predicate accepts a character or a code; `Form` is what it gives back.
text_type_(Form, Char, Type) :-
    (   nonvar(Char) -> as_form_(Form, Char, Code), code_has_type_(Type, Form, Code)
    ;   between(0, 255, Code), code_has_type_(Type, Form, Code), as_form_(Form, Char, Code)
    ).

as_form_(Form, Char, Code) :-
    (   integer(Char) -> Code = Char
    ;   nonvar(Char) -> atom_codes(Char, [Code])
    ;   Form == code -> Char = Code
    ;   char_code(Char, Code)
    ).

code_has_type_(Type, _, Code) :- var(Type), !,
    member(Type, [alnum, alpha, csym, csymf, ascii, white, cntrl, digit, space, lower, upper, punct, graph,
                  print]),
    '$char_class'(Code, Type).
code_has_type_(digit(Weight), _, Code) :- !, Code >= 0'0, Code =< 0'9, Weight is Code - 0'0.
code_has_type_(xdigit(Weight), _, Code) :- !,
    change_case_(downcase_atom, Code, Lower), once(nth0(Index, `0123456789abcdef`, Lower)), Weight = Index.
code_has_type_(upper(Lower), Form, Code) :- !,
    '$char_class'(Code, upper), change_case_(downcase_atom, Code, Other), as_form_(Form, Lower, Other).
code_has_type_(lower(Upper), Form, Code) :- !,
    '$char_class'(Code, lower), change_case_(upcase_atom, Code, Other), as_form_(Form, Upper, Other).
code_has_type_(to_lower(Upper), Form, Code) :- !, converted_(downcase_atom, upcase_atom, Form, Upper, Code).
code_has_type_(to_upper(Lower), Form, Code) :- !, converted_(upcase_atom, downcase_atom, Form, Lower, Code).
code_has_type_(end_of_file, _, Code) :- !, Code =:= -1.
code_has_type_(Type, _, Code) :- '$char_class'(Code, Type).

converted_(Change, Reverse, Form, Source, Code) :-
    (   nonvar(Source) -> as_form_(Form, Source, From), change_case_(Change, From, Code)
    ;   change_case_(Reverse, Code, From), as_form_(Form, Source, From)
    ).

change_case_(Change, Code, Other) :-
    (   Code >= 0, char_code(Char, Code), call(Change, Char, Changed), atom_codes(Changed, [One])
    ->  Other = One
    ;   Other = Code
    ).

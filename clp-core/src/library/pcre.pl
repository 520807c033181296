% Regular expressions. One is a text, Text/Flags, or what re_compile/3 gives. The flags are i, m, s and x as
% in Perl, a, r and t for what a capture becomes, and g to replace every match. A group's name may end in _S,
% _A, _I, _F, _N, _T or _R: a string, an atom, a number, a term or a range.
:- module(pcre, [
    re_compile/3, re_match/2, re_match/3, re_matchsub/3, re_matchsub/4, re_foldl/6, re_split/3, re_split/4,
    re_replace/4, re_replace/5, re_flush/0, re_config/1
]).

%!  re_compile(+Pattern, -Regex, +Options) is det.
%   Regex is the pattern with its options: caseless, multiline, dotall, extended, greedy, anchored and
%   capture_type.
re_compile(Pattern, Regex, Options) :- regex_(Pattern, Options, Regex), matches_(Regex, "", [], 0, _).

regex_(Given, Options0, regex(Source, Type, Most)) :-
    (   nonvar(Given), Given = regex(Text, Default, Once) -> Options = Options0
    ;   ( nonvar(Given), Given = Text/Flags -> atom_chars(Flags, Letters) ; Text = Given, Letters = [] ),
        maplist(flag_option_, Letters, Own), append(Own, Options0, Options), Default = string, Once = 1
    ),
    '$refuse_options'(Options,
                      [dollar_endonly(true), firstline(true), dupnames(true), auto_capture(false), bol(false),
                                eol(false), empty(false), empty_atstart(false), newline(_),
                                partial_soft(true), partial_hard(true)]),
    option(capture_type(Type), Options, Default),
    ( memberchk(global(true), Options) -> Most = -1 ; Most = Once ),
    findall(Mode,
            ( member(Option-Mode,
                     [ucp(true)-"(*UCP)", caseless(true)-"(?i)", multiline(true)-"(?m)", dotall(true)-"(?s)",
                      extended(true)-"(?x)",
                                         greedy(false)-"(?U)"]), option(Option, Options) ), Modes),
    text_to_string(Text, Body),
    ( option(anchored(true), Options) -> Parts = ["\\G(?:", Body, ")"] ; Parts = [Body] ),
    append(Modes, Parts, All), atomics_to_string(All, Source).

flag_option_(Letter, Option) :-
    (   memberchk(Letter-Option,
                  [i-caseless(true), m-multiline(true), s-dotall(true), x-extended(true), g-global(true),
                                  a-capture_type(atom), r-capture_type(range), t-capture_type(term)])
    ->  true
    ;   existence_error(re_flag, Letter)
    ).

matches_(regex(Source, _, _), Text, Options, Most, Matches) :-
    option(start(Start), Options, 0), '$regex_matches'(Source, Text, Start, Most, Matches).

%!  re_match(+Regex, +Text) is semidet.
%!  re_match(+Regex, +Text, +Options) is semidet.
%   Some part of Text matches, from `start(Offset)` on.
re_match(Given, Text) :- re_match(Given, Text, []).
re_match(Given, Text, Options) :- regex_(Given, Options, Regex), matches_(Regex, Text, Options, 1, [_]).

%!  re_matchsub(+Regex, +Text, -Match) is semidet.
%!  re_matchsub(+Regex, +Text, -Match, +Options) is semidet.
%   Match is a dict with the first match under 0, and each group under its name or number.
re_matchsub(Given, Text, Match) :- re_matchsub(Given, Text, Match, []).
re_matchsub(Given, Text, Match, Options) :-
    regex_(Given, Options, Regex), matches_(Regex, Text, Options, 1, [Groups]),
    match_dict_(Regex, Groups, Match).

match_dict_(regex(_, Type, _), Groups, Match) :-
    maplist(capture_(Type), Groups, Pairs), dict_create(Match, re_match, Pairs).

capture_(Default, group(Name, Start, Length, String), Key-Value) :-
    typed_key_(Name, Default, Key, Type),
    (   Type == string -> Value = String
    ;   Type == atom -> atom_string(Value, String)
    ;   Type == range -> Value = Start-Length
    ;   must_be(oneof([term]), Type), term_string(Value, String)
    ).

typed_key_(Name, Default, Key, Type) :-
    (   atom(Name),
        member(Suffix-Own, ['_S'-string, '_A'-atom, '_I'-term, '_F'-term, '_N'-term, '_T'-term, '_R'-range]),
        atom_concat(Stem, Suffix, Name)
    ->  Key = Stem, Type = Own
    ;   Key = Name, Type = Default
    ).

%!  re_foldl(:Goal, +Regex, +Text, ?V0, ?V, +Options) is semidet.
%   Passes a value through call(Goal, Match, V0, V) for each match.
:- meta_predicate re_foldl(3, +, +, ?, ?, +).
re_foldl(Goal, Given, Text, V0, V, Options) :-
    regex_(Given, Options, Regex), matches_(Regex, Text, Options, -1, All),
    maplist(match_dict_(Regex), All, Matches), foldl(Goal, Matches, V0, V).

%!  re_split(+Regex, +Text, -Parts) is det.
%!  re_split(+Regex, +Text, -Parts, +Options) is det.
%   Parts has the text between the matches, and between two of those each match.
re_split(Given, Text, Parts) :- re_split(Given, Text, Parts, []).
re_split(Given, Text, Parts, Options) :-
    regex_(Given, Options, Regex), matches_(Regex, Text, Options, -1, All), arg(2, Regex, Type),
    text_to_string(Text, String),
    pieces_(All, String, 0, whole_(Type), Pieces), ( Type == atom -> maplist(as_atom_, Pieces, Parts) ; Parts = Pieces ).

as_atom_(Piece, Part) :- ( string(Piece) -> atom_string(Atom, Piece), Part = Atom ; Part = Piece ).

whole_(Type, [Group|_], Value) :- capture_(Type, Group, _-Value).

:- meta_predicate pieces_(+, +, +, 2, -).
pieces_([], String, From, _, [Last]) :- sub_string(String, From, _, 0, Last).
pieces_([Groups|All], String, From, Convert, [Before, Piece|Pieces]) :-
    Groups = [group(_, Start, Length, _)|_], Gap is Start - From, sub_string(String, From, Gap, _, Before),
    call(Convert, Groups, Piece), End is Start + Length, pieces_(All, String, End, Convert, Pieces).

%!  re_replace(+Regex, +With, +Text, -Result) is det.
%!  re_replace(+Regex, +With, +Text, -Result, +Options) is det.
%   Result has With for the first match, or under `g` for each. In With, `$1`, `${name}` and `\1` stand for
%   groups.
re_replace(Given, With, Text, Result) :- re_replace(Given, With, Text, Result, []).
re_replace(Given, With, Text, Result, Options) :-
    regex_(Given, Options, Regex), Regex = regex(_, Type, Most), matches_(Regex, Text, Options, Most, All),
    text_to_string(Text, String), pieces_(All, String, 0, filled_(With), Pieces),
    ( Type == atom -> atomic_list_concat(Pieces, Result) ; atomics_to_string(Pieces, Result) ).

filled_(With, Groups, Filled) :-
    text_to_string(With, Template),
    '$regex_matches'("\\$\\$|\\\\\\\\|[$\\\\](?:\\{(\\w+)\\}|(\\d+|[A-Za-z]\\w*))", Template, 0, -1, Holes),
    pieces_(Holes, Template, 0, hole_(Groups), Pieces), atomics_to_string(Pieces, Filled).

hole_(Groups, Hole, Text) :-
    last(Hole, group(Kind, _, _, Spelled)), name(Key, Spelled),
    (   Kind == 0 -> sub_string(Spelled, 0, 1, _, Text)
    ;   integer(Key) -> ( nth0(Key, Groups, group(_, _, _, Found)) -> Text = Found ; Text = "" )
    ;   member(group(Name, _, _, Found), Groups), typed_key_(Name, _, Key, _) -> Text = Found
    ;   existence_error(key, Key, Groups)
    ).

%!  re_flush is det.
%   Does nothing that a program can notice: the store of compiled patterns is bounded.
re_flush.

%!  re_config(?Property) is nondet.
%   The engine has this property.
re_config(Property) :- member(Property, [unicode(true), jit(false), newline(lf)]).

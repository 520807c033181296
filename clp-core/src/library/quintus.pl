% Names from Quintus Prolog.
:- module(quintus, [
    abs/2, sqrt/2, sin/2, cos/2, tan/2, log/2, floor/2, ceiling/2, round/2, sign/2, pow/3, log10/2, acos/2,
    asin/2, atan/2, atan2/3, genarg/3, simple/1, no_style_check/1, prolog_flag/2, date/1, current_stream/3,
    skip_line/0, skip_line/1, compile/1, atom_char/2, midstring/3, midstring/4, midstring/5, midstring/6,
    raise_exception/1, on_exception/3, unix/1
]).

%!  abs(+X, -Y) is det.
%   Y is abs(X).
abs(X, Y) :- Y is abs(X).

%!  sqrt(+X, -Y) is det.
%   Y is sqrt(X).
sqrt(X, Y) :- Y is sqrt(X).

%!  sin(+X, -Y) is det.
%   Y is sin(X).
sin(X, Y) :- Y is sin(X).

%!  cos(+X, -Y) is det.
%   Y is cos(X).
cos(X, Y) :- Y is cos(X).

%!  tan(+X, -Y) is det.
%   Y is tan(X).
tan(X, Y) :- Y is tan(X).

%!  log(+X, -Y) is det.
%   Y is log(X).
log(X, Y) :- Y is log(X).

%!  floor(+X, -Y) is det.
%   Y is floor(X).
floor(X, Y) :- Y is floor(X).

%!  ceiling(+X, -Y) is det.
%   Y is ceiling(X).
ceiling(X, Y) :- Y is ceiling(X).

%!  round(+X, -Y) is det.
%   Y is round(X).
round(X, Y) :- Y is round(X).

%!  sign(+X, -Y) is det.
%   Y is sign(X).
sign(X, Y) :- Y is sign(X).

%!  pow(+X, +Y, -Z) is det.
%   Z is X ** Y.
pow(X, Y, Z) :- Z is X ** Y.

%!  log10(+X, -Y) is det.
%   Y is log10(X).
log10(X, Y) :- Y is log10(X).

%!  acos(+X, -Y) is det.
%   Y is acos(X).
acos(X, Y) :- Y is acos(X).

%!  asin(+X, -Y) is det.
%   Y is asin(X).
asin(X, Y) :- Y is asin(X).

%!  atan(+X, -Y) is det.
%   Y is atan(X).
atan(X, Y) :- Y is atan(X).

%!  atan2(+Y, +X, -Angle) is det.
%   Angle is atan2(Y, X).
atan2(Y, X, Angle) :- Angle is atan2(Y, X).

%!  genarg(?Index, +Term, ?Arg) is nondet.
%   Another name for arg/3.
genarg(Index, Term, Arg) :- arg(Index, Term, Arg).

%!  simple(@Term) is semidet.
%   Term is not compound.
simple(Term) :- \+ compound(Term).

%!  no_style_check(+Style) is det.
%   Turns off the warnings of `single_var`, `discontiguous` or `all`.
no_style_check(Style) :-
    must_be(oneof([single_var, discontiguous, multiple, all]), Style),
    forall(member(Style-Check,
                  [single_var-singleton, discontiguous-discontiguous, all-singleton, all-discontiguous]),
           style_check(-Check)).

%!  prolog_flag(?Name, ?Value) is nondet.
%   Another name for current_prolog_flag/2.
prolog_flag(Name, Value) :- current_prolog_flag(Name, Value).

%!  date(-Date) is det.
%   Date is date(Year, Month, Day) for today, with the year counted from 1900 and the month from 0.
date(date(Year, Month, Day)) :-
    get_time(Now), stamp_date_time(Now, date(Y, M, Day, _, _, _, _, _, _), 'UTC'), Year is Y - 1900,
    Month is M - 1.

%!  current_stream(?File, ?Mode, ?Stream) is nondet.
%   Stream is open on File.
current_stream(File, Mode, Stream) :-
    stream_property(Stream, file_name(File)), stream_property(Stream, mode(Mode)).

%!  skip_line is det.
%!  skip_line(+Stream) is det.
%   Reads to the end of the line.
skip_line :- skip(0'\n).
skip_line(Stream) :- skip(Stream, 0'\n).

%!  compile(:Files) is det.
%   Another name for consult/1.
:- meta_predicate compile(:).
compile(Files) :- consult(Files).

%!  atom_char(?Char, ?Code) is det.
%   Another name for char_code/2.
atom_char(Char, Code) :- char_code(Char, Code).

%!  midstring(?Whole, ?Middle, ?Outer) is nondet.
%!  midstring(?Whole, ?Middle, ?Outer, ?Before) is nondet.
%!  midstring(?Whole, ?Middle, ?Outer, ?Before, ?Length) is nondet.
%!  midstring(?Whole, ?Middle, ?Outer, ?Before, ?Length, ?After) is nondet.
%   Whole is Outer with Middle put in after Before characters.
midstring(Whole, Middle, Outer) :- midstring(Whole, Middle, Outer, _, _, _).
midstring(Whole, Middle, Outer, Before) :- midstring(Whole, Middle, Outer, Before, _, _).
midstring(Whole, Middle, Outer, Before, Length) :- midstring(Whole, Middle, Outer, Before, Length, _).
midstring(Whole, Middle, Outer, Before, Length, After) :-
    (   var(Whole)
    ->  atom_concat(Front, Back, Outer), atom_length(Front, Before),
        atomic_list_concat([Front, Middle, Back], Whole)
    ;   true
    ),
    sub_atom(Whole, Before, Length, After, Middle),
    sub_atom(Whole, 0, Before, _, Front), sub_atom(Whole, _, After, 0, Back), atom_concat(Front, Back, Outer).

%!  raise_exception(+Ball) is erroneous.
%   Another name for throw/1.
raise_exception(Ball) :- throw(Ball).

%!  on_exception(?Catcher, :Goal, :Recovery) is nondet.
%   Like catch/3, with the catcher first.
:- meta_predicate on_exception(?, 0, 0).
on_exception(Catcher, Goal, Recovery) :- catch(Goal, Catcher, Recovery).

%!  unix(+Action) is semidet.
%   Action is `access(File, 0)`, `args(Words)`, or `argv(Words)`, which has numbers as such.
unix(Action) :-
    must_be(callable, Action),
    (   Action = access(File, 0) -> access_file(File, read)
    ;   Action = args(Words) -> current_prolog_flag(argv, Words)
    ;   Action = argv(Words) -> current_prolog_flag(argv, Atoms), maplist(word_value_, Atoms, Words)
    ;   '$not_supported'(unix, Action)
    ).

word_value_(Atom, Value) :- ( atom_number(Atom, Number) -> Value = Number ; Value = Atom ).

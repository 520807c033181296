% Names from DEC-10 Prolog.
:- module(edinburgh, [display/1, display/2, unknown/2, reconsult/1, fileerrors/2]).

%!  display(@Term) is det.
%!  display(+Stream, @Term) is det.
%   Writes a term without operators.
display(Term) :- write_term(Term, [ignore_ops(true)]).
display(Stream, Term) :- write_term(Stream, Term, [ignore_ops(true)]).

%!  unknown(-Old, +New) is det.
%   Gives and sets what a call of an unknown predicate does: `trace` for an error, or `fail`.
unknown(Old, New) :-
    current_prolog_flag(unknown, Before), ( Before == error -> Old = trace ; Old = Before ),
    ( New == trace -> set_prolog_flag(unknown, error) ; set_prolog_flag(unknown, New) ).

%!  reconsult(:Files) is det.
%   Another name for consult/1.
:- meta_predicate reconsult(:).
reconsult(Files) :- consult(Files).

%!  fileerrors(-Old, +New) is det.
%   Gives and sets whether a file that cannot be opened is an error. Only `true` is supported.
fileerrors(true, New) :-
    must_be(boolean, New), ( New == true -> true ; '$not_supported'(flag, fileerrors(New)) ).

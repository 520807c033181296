% Expanding calls ahead of time. Loading it changes no clause: calls are fast as they are.
:- module(apply_macros, [expand_phrase/2, expand_phrase/4]).

%!  expand_phrase(+Phrase, -Goal) is semidet.
%!  expand_phrase(+Phrase, ?Place0, -Goal, ?Place) is semidet.
%   Goal does the work of a call of phrase/2,3 whose body is known.
expand_phrase(Phrase, Goal) :-
    ( Phrase = phrase(Body, List) -> Rest = [] ; Phrase = phrase(Body, List, Rest) ), nonvar(Body),
    dcg_body_(Body, S0, S, Parse), Goal = (S0 = List, S = Rest, Parse).
expand_phrase(Phrase, _, Goal, _) :- expand_phrase(Phrase, Goal).

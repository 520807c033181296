% library(dcg/high_order), with the two list arguments written out.

:- meta_predicate sequence(3, ?, ?, ?), sequence(3, //, ?, ?, ?), sequence(//, 3, //, //, ?, ?, ?).
sequence(Element, [Item|Items], S0, S) :- call(Element, Item, S0, S1), sequence(Element, Items, S1, S).
sequence(_, [], S, S).
sequence(Element, Separator, [Item|Items], S0, S) :-
    call(Element, Item, S0, S1),
    (   Items \== [], call_dcg(Separator, S1, S2)
    ->  !, Items = [_|_], sequence(Element, Separator, Items, S2, S)
    ;   Items = [], S = S1
    ).
sequence(_, _, [], S, S).
sequence(Start, Element, Separator, End, Items, S0, S) :-
    call_dcg(Start, S0, S1), sequence(Element, Separator, Items, S1, S2), call_dcg(End, S2, S), !.

:- meta_predicate optional(//, //, ?, ?).
optional(Match, Default, S0, S) :- ( call_dcg(Match, S0, S) -> true ; call_dcg(Default, S0, S) ).

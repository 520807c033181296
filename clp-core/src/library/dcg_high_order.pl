% Nonterminals that repeat others, with their two list arguments written out.
:- module(dcg_high_order, [sequence//2, sequence//3, sequence//5, optional//2, foreach//2, foreach//3]).

%!  sequence(:Element, ?Items)// is nondet.
%!  sequence(:Element, :Separator, ?Items)// is nondet.
%!  sequence(:Start, :Element, :Separator, :End, ?Items)// is semidet.
%   One Element for each item, with Separator between two.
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

%!  optional(:Match, :Default)// is det.
%   Match if it can be had, and else Default.
:- meta_predicate optional(//, //, ?, ?).
optional(Match, Default, S0, S) :- ( call_dcg(Match, S0, S) -> true ; call_dcg(Default, S0, S) ).

%!  foreach(:Generator, :Element)// is det.
%!  foreach(:Generator, :Element, :Separator)// is det.
%   Element for each solution of Generator.
:- meta_predicate foreach(0, //, ?, ?), foreach(0, //, //, ?, ?).
foreach(Generator, Element, S0, S) :- foreach(Generator, Element, [], S0, S).
foreach(Generator, Element, Separator, S0, S) :-
    findall(Element, Generator, Elements), separated_(Elements, Separator, S0, S).

separated_([], _, S, S).
separated_([Element|Elements], Separator, S0, S) :-
    call_dcg(Element, S0, S1),
    ( Elements == [] -> S = S1 ; call_dcg(Separator, S1, S2), separated_(Elements, Separator, S2, S) ).

% library(random).

set_random(seed(Seed)) :-
    ( Seed == random -> get_time(Now), Value is truncate(Now * 1000000) ; '$variant_hash'(Seed, Value) ),
    '$seed_random'(Value).

random(Float) :- Float is random_float.
random(Low, High, Value) :-
    (   integer(Low), integer(High)
    ->  Value is Low + random(High - Low)
    ;   Value is Low + (High - Low) * random_float
    ).

random_between(Low, High, Value) :-
    must_be(integer, Low), must_be(integer, High), Low =< High, Value is Low + random(High - Low + 1).

maybe :- random(2) =:= 0.
maybe(Probability) :- random_float < Probability.
maybe(Chances, Total) :- random(Total) < Chances.

random_member(Item, List) :- random_index_(List, Index), nth1(Index, List, Item).

random_select(Item, List, Rest) :-
    ( is_list(List) -> random_index_(List, Index) ; random_index_([_|Rest], Index) ),
    nth1(Index, List, Item, Rest).

random_index_(List, Index) :- must_be(list, List), length(List, Length), random_between(1, Length, Index).

random_permutation(List, Shuffled) :-
    ( is_list(List) -> shuffle_(List, Shuffled) ; must_be(list, Shuffled), shuffle_(Shuffled, List) ).

shuffle_(List, Shuffled) :-
    same_length(List, Keys), maplist(random, Keys), pairs_keys_values(Pairs, Keys, List),
    keysort(Pairs, Sorted), pairs_values(Sorted, Shuffled).

% Each number is taken with the chance that makes all subsets equally likely.
randset(Count, Top, Set) :- must_be(between(0, Top), Count), take_random_(Count, Top, [], Set).

take_random_(Count, Top, Taken, Set) :-
    Lower is Top - 1,
    (   Count =:= 0 -> Set = Taken
    ;   maybe(Count, Top) -> Left is Count - 1, take_random_(Left, Lower, [Top|Taken], Set)
    ;   take_random_(Count, Lower, Taken, Set)
    ).

randseq(Count, Top, Sequence) :- randset(Count, Top, Set), shuffle_(Set, Sequence).

random_numlist(Probability, Low, High, List) :-
    findall(Number, ( between(Low, High, Number), maybe(Probability) ), List).

random_subseq(List, Chosen, Rest) :- partition(coin_, List, Chosen, Rest).

coin_(_) :- maybe.

% Random numbers and choices.
:- module(random, [
    set_random/1, getrand/1, setrand/1, random/1, random/3, random_between/3, maybe/0, maybe/1, maybe/2,
    random_perm2/4, random_member/2, random_select/3, random_permutation/2, randset/3, randseq/3,
    random_numlist/4, random_subseq/3
]).

%!  set_random(+Option) is det.
%   Starts the generator from `seed(Term)`, `seed(random)` or `state(State)`.
set_random(Option) :-
    must_be(nonvar, Option),
    (   Option = state(State) -> setrand(State)
    ;   Option == seed(random) -> get_time(Now), Value is truncate(Now * 1000000), '$seed_random'(Value)
    ;   Option = seed(Seed) -> '$variant_hash'(Seed, Value), '$seed_random'(Value)
    ;   domain_error(random_option, Option)
    ).

%!  getrand(-State) is det.
%   State is a point from which setrand/1 repeats the numbers that follow.
getrand(State) :- State is random(1 << 59), '$seed_random'(State).

%!  setrand(+State) is det.
%   Starts the generator from a state that getrand/1 gave, or from any other term.
setrand(State) :-
    ( integer(State) -> Seed is State mod (1 << 59) ; '$variant_hash'(State, Seed) ), '$seed_random'(Seed).

%!  random(-Float) is det.
%!  random(+Low, +High, -Value) is det.
%   Draws a float between 0 and 1, or a number from Low up to but not including High.
random(Float) :- Float is random_float.
random(Low, High, Value) :-
    (   integer(Low), integer(High)
    ->  Value is Low + random(High - Low)
    ;   Value is Low + (High - Low) * random_float
    ).

%!  random_between(+Low, +High, -Value) is semidet.
%   Draws an integer from Low to High.
random_between(Low, High, Value) :-
    must_be(integer, Low), must_be(integer, High), Low =< High, Value is Low + random(High - Low + 1).

%!  maybe is semidet.
%!  maybe(+Probability) is semidet.
%!  maybe(+Chances, +Total) is semidet.
%   Succeeds half of the time, or as often as given.
maybe :- random(2) =:= 0.
maybe(Probability) :- random_float < Probability.
maybe(Chances, Total) :- random(Total) < Chances.

%!  random_perm2(?A, ?B, ?X, ?Y) is semidet.
%   X and Y are A and B in a random order.
random_perm2(A, B, X, Y) :- ( maybe -> X-Y = A-B ; X-Y = B-A ).

%!  random_member(-Item, +List) is semidet.
%   Draws an item of List.
random_member(Item, List) :- random_index_(List, Index), nth1(Index, List, Item).

%!  random_select(?Item, ?List, ?Rest) is semidet.
%   Takes Item from a random place in List, or puts it at one in Rest.
random_select(Item, List, Rest) :-
    ( ( is_list(List) ; nonvar(List), var(Rest) ) -> random_index_(List, Index) ; random_index_([_|Rest], Index) ),
    nth1(Index, List, Item, Rest).

random_index_(List, Index) :- must_be(list, List), length(List, Length), random_between(1, Length, Index).

%!  random_permutation(?List, ?Shuffled) is det.
%   Either list is the other in a random order.
random_permutation(List, Shuffled) :-
    (   is_list(List) -> shuffle_(List, Shuffled)
    ;   nonvar(List), var(Shuffled) -> must_be(list, List)
    ;   must_be(list, Shuffled), shuffle_(Shuffled, List)
    ).

shuffle_(List, Shuffled) :-
    same_length(List, Keys), maplist(random, Keys), pairs_keys_values(Pairs, Keys, List),
    keysort(Pairs, Sorted), pairs_values(Sorted, Shuffled).

%!  randset(+Count, +Top, -Set) is det.
%   Draws Count different integers from 1 to Top, sorted.
% Each number is taken with the chance that makes all subsets equally likely.
randset(Count, Top, Set) :- must_be(nonneg, Count), Count =< Top, take_random_(Count, Top, [], Set).

take_random_(Count, Top, Taken, Set) :-
    Lower is Top - 1,
    (   Count =:= 0 -> Set = Taken
    ;   maybe(Count, Top) -> Left is Count - 1, take_random_(Left, Lower, [Top|Taken], Set)
    ;   take_random_(Count, Lower, Taken, Set)
    ).

%!  randseq(+Count, +Top, -Sequence) is det.
%   Draws Count different integers from 1 to Top, in a random order.
randseq(Count, Top, Sequence) :- randset(Count, Top, Set), shuffle_(Set, Sequence).

%!  random_numlist(+Probability, +Low, +High, -List) is det.
%   List has each integer from Low to High with this probability.
random_numlist(Probability, Low, High, List) :-
    findall(Number, ( between(Low, High, Number), maybe(Probability) ), List).

%!  random_subseq(+List, -Chosen, -Rest) is det.
%   Shares out the items of List at random.
random_subseq(List, Chosen, Rest) :- partition(coin_, List, Chosen, Rest).

coin_(_) :- maybe.

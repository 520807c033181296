% library(lists) and library(pairs).

'$each_length'([], Length, Length).
'$each_length'([_|Tail], Known, Length) :- Next is Known + 1, '$each_length'(Tail, Next, Length).

append(File) :- open(File, append, Stream), set_output(Stream).
append(Lists, List) :- must_be(list, Lists), append_all_(Lists, List).
append([], List, List).
append([Item|Items], List, [Item|Rest]) :- append(Items, List, Rest).

append_all_([], []).
append_all_([List|Lists], All) :- append(List, Rest, All), append_all_(Lists, Rest).

prefix(Prefix, List) :- append(Prefix, _, List).

% Looking one cell ahead leaves no choice point on the last item.
member(Item, [First|Rest]) :- member_(Rest, First, Item).

member_(_, Item, Item).
member_([Next|Rest], _, Item) :- member_(Rest, Next, Item).

memberchk(Item, [Item|_]) :- !.
memberchk(Item, [_|Rest]) :- memberchk(Item, Rest).

select(Item, [First|Rest], Others) :- select_(Rest, First, Item, Others).
select(Old, [Old|Rest], New, [New|Rest]).
select(Old, [Item|Rest0], New, [Item|Rest]) :- select(Old, Rest0, New, Rest).

select_(Rest, Item, Item, Rest).
select_([Next|Rest], First, Item, [First|Others]) :- select_(Rest, Next, Item, Others).

selectchk(Item, List, Rest) :- select(Item, List, Found), !, Rest = Found.
selectchk(Old, List0, New, List) :- select(Old, List0, New, List), !.

nextto(X, Y, [X, Y|_]).
nextto(X, Y, [_|Rest]) :- nextto(X, Y, Rest).

delete([], _, []).
delete([Item|Items], Pattern, Kept) :-
    ( Item \= Pattern -> Kept = [Item|Rest] ; Kept = Rest ), delete(Items, Pattern, Rest).

nth0(Index, List, Item) :-
    (   integer(Index) -> Index >= 0, '$drop'(Index, List, Rest), Rest = [Item|_]
    ;   each_nth_(Index, List, 0, Item)
    ).
nth0(Index, List, Item, Rest) :- nth_rest_(Index, 0, List, Item, Rest).

nth1(Index, List, Item) :-
    (   integer(Index) -> Index > 0, Skip is Index - 1, '$drop'(Skip, List, Rest), Rest = [Item|_]
    ;   each_nth_(Index, List, 1, Item)
    ).
nth1(Index, List, Item, Rest) :- nth_rest_(Index, 1, List, Item, Rest).

each_nth_(Index, List, Base, Item) :-
    (   var(Index)
    ->  List = [First|Rest], nth_from_(Rest, First, Base, Item, Index)
    ;   type_error(integer, Index)
    ).

nth_from_(_, Item, Index, Item, Index).
nth_from_([Next|Rest], _, Here, Item, Index) :- After is Here + 1, nth_from_(Rest, Next, After, Item, Index).

nth_rest_(Index, Base, List, Item, Rest) :-
    (   var(Index) -> select_nth_(List, Base, Item, Rest, Index)
    ;   must_be(nonneg, Index), Index >= Base,
        Count is Index - Base, length(Before, Count),
        append(Before, [Item|After], List), append(Before, After, Rest)
    ).

select_nth_([Item|Rest], Index, Item, Rest, Index).
select_nth_([First|List], Here, Item, [First|Rest], Index) :-
    After is Here + 1, select_nth_(List, After, Item, Rest, Index).

last([First|Rest], Last) :- last_(Rest, First, Last).

last_([], Last, Last).
last_([Next|Rest], _, Last) :- last_(Rest, Next, Last).

same_length([], []).
same_length([_|Xs], [_|Ys]) :- same_length(Xs, Ys).

proper_length(List, Length) :- is_list(List), length(List, Length).

reverse(List, Reversed) :-
    ( is_list(List) -> true ; same_length(List, Reversed) ), reverse_(List, [], Reversed).

reverse_([], Reversed, Reversed).
reverse_([Item|Items], Done, Reversed) :- reverse_(Items, [Item|Done], Reversed).

permutation(Xs, Ys) :- same_length(Xs, Ys), permute_(Xs, Ys).

permute_([], []).
permute_([First|Rest], [Item|Items]) :- select_(Rest, First, Item, Others), permute_(Others, Items).

flatten(Tree, List) :- flatten_(Tree, Flat, []), List = Flat.

flatten_(Tree, List, Tail) :-
    (   var(Tree) -> List = [Tree|Tail]
    ;   Tree == [] -> List = Tail
    ;   Tree = [First|Rest] -> flatten_(First, List, Middle), flatten_(Rest, Middle, Tail)
    ;   List = [Tree|Tail]
    ).

clumped([], []).
clumped([Item|Items], [Item-Count|Counts]) :- count_run_(Items, Item, 1, Count, Rest), clumped(Rest, Counts).

count_run_(Items, Item, Count0, Count, Rest) :-
    (   Items = [Next|More], Next == Item
    ->  Count1 is Count0 + 1, count_run_(More, Item, Count1, Count, Rest)
    ;   Count = Count0, Rest = Items
    ).

subseq([], [], []).
subseq([Item|Items], Chosen, [Item|Rest]) :- subseq(Items, Chosen, Rest).
subseq([Item|Items], [Item|Chosen], Rest) :- subseq(Items, Chosen, Rest).

sum_list(Numbers, Sum) :- sum_list_(Numbers, 0, Sum).

sum_list_([], Sum, Sum).
sum_list_([Number|Numbers], Sum0, Sum) :- Sum1 is Sum0 + Number, sum_list_(Numbers, Sum1, Sum).

sumlist(Numbers, Sum) :- sum_list_(Numbers, 0, Sum).

max_list([First|Rest], Max) :- max_list_(Rest, First, Max).

max_list_([], Max, Max).
max_list_([Number|Numbers], Max0, Max) :- Max1 is max(Max0, Number), max_list_(Numbers, Max1, Max).

min_list([First|Rest], Min) :- min_list_(Rest, First, Min).

min_list_([], Min, Min).
min_list_([Number|Numbers], Min0, Min) :- Min1 is min(Min0, Number), min_list_(Numbers, Min1, Min).

max_member(Max, List) :- max_member(@=<, Max, List).
:- meta_predicate max_member(2, -, +).
max_member(AtMost, Max, [First|Rest]) :- foldl(keep_larger_(AtMost), Rest, First, Max).

keep_larger_(AtMost, Item, Max0, Max) :- ( call(AtMost, Item, Max0) -> Max = Max0 ; Max = Item ).

min_member(Min, List) :- min_member(@=<, Min, List).
:- meta_predicate min_member(2, -, +).
min_member(AtMost, Min, [First|Rest]) :- foldl(keep_smaller_(AtMost), Rest, First, Min).

keep_smaller_(AtMost, Item, Min0, Min) :- ( call(AtMost, Min0, Item) -> Min = Min0 ; Min = Item ).

numlist(Low, High, List) :-
    must_be(integer, Low), must_be(integer, High), Low =< High, numlist_(Low, High, List).

numlist_(Low, High, [Low|Rest]) :-
    ( Low =:= High -> Rest = [] ; Next is Low + 1, numlist_(Next, High, Rest) ).

is_set(List) :- is_list(List), sort(List, Sorted), same_length(List, Sorted).

list_to_set(List, Set) :-
    must_be(list, List),
    number_items_(List, 1, Numbered),
    sort(1, @<, Numbered, Firsts),
    sort(2, @<, Firsts, InOrder),
    pairs_keys(InOrder, Set).

number_items_([], _, []).
number_items_([Item|Items], Index, [Item-Index|Rest]) :- Next is Index + 1, number_items_(Items, Next, Rest).

intersection([], _, []).
intersection([Item|Items], Set, Common) :-
    ( memberchk(Item, Set) -> Common = [Item|Rest] ; Common = Rest ), intersection(Items, Set, Rest).

subtract([], _, []).
subtract([Item|Items], Set, Kept) :-
    ( memberchk(Item, Set) -> Kept = Rest ; Kept = [Item|Rest] ), subtract(Items, Set, Rest).

union(First, Second, Union) :- subtract(First, Second, Own), append(Own, Second, Union).

subset([], _).
subset([Item|Items], Set) :- memberchk(Item, Set), subset(Items, Set).

:- meta_predicate predsort(3, +, -).
predsort(Compare, List, Sorted) :-
    length(List, Length), merge_sort_(Length, Compare, List, _, Found), !, Sorted = Found.

merge_sort_(0, _, Rest, Rest, []) :- !.
merge_sort_(1, _, [Item|Rest], Rest, [Item]) :- !.
merge_sort_(Length, Compare, List, Rest, Sorted) :-
    Half is Length // 2, Other is Length - Half,
    merge_sort_(Half, Compare, List, Middle, Left),
    merge_sort_(Other, Compare, Middle, Rest, Right),
    merge_by_(Left, Right, Compare, Sorted).

merge_by_([], Ys, _, Ys) :- !.
merge_by_(Xs, [], _, Xs) :- !.
merge_by_([X|Xs], [Y|Ys], Compare, Merged) :-
    call(Compare, Order, X, Y), !,
    (   Order == (<) -> Merged = [X|Rest], merge_by_(Xs, [Y|Ys], Compare, Rest)
    ;   Order == (>) -> Merged = [Y|Rest], merge_by_([X|Xs], Ys, Compare, Rest)
    ;   Order == (=) -> merge_by_([X|Xs], Ys, Compare, Merged)
    ).

pairs_keys_values([], [], []).
pairs_keys_values([Key-Value|Pairs], [Key|Keys], [Value|Values]) :- pairs_keys_values(Pairs, Keys, Values).

pairs_keys([], []).
pairs_keys([Key-_|Pairs], [Key|Keys]) :- pairs_keys(Pairs, Keys).

pairs_values([], []).
pairs_values([_-Value|Pairs], [Value|Values]) :- pairs_values(Pairs, Values).

group_pairs_by_key([], []).
group_pairs_by_key([Key-Value|Pairs], [Key-[Value|Values]|Groups]) :-
    same_key_(Pairs, Key, Values, Rest),
    group_pairs_by_key(Rest, Groups).

same_key_(Pairs, Key, Values, Rest) :-
    (   Pairs = [Next-Value|More], Next == Key
    ->  Values = [Value|Others], same_key_(More, Key, Others, Rest)
    ;   Values = [], Rest = Pairs
    ).

transpose_pairs(Pairs, Transposed) :-
    pairs_keys_values(Pairs, Keys, Values), pairs_keys_values(Flipped, Values, Keys),
    keysort(Flipped, Transposed).

:- meta_predicate map_list_to_pairs(2, +, -).
map_list_to_pairs(Function, Items, Pairs) :-
    maplist(Function, Items, Keys), pairs_keys_values(Pairs, Keys, Items).

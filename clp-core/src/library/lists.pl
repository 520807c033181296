% Predicates on lists.
:- module(lists, [
    append/2, append/3, prefix/2, member/2, memberchk/2, select/3, select/4, selectchk/3, selectchk/4,
    nextto/3, delete/3, nth0/3, nth0/4, nth1/3, nth1/4, last/2, same_length/2, proper_length/2, reverse/2,
    permutation/2, flatten/2, clumped/2, subseq/3, sum_list/2, sumlist/2, max_list/2, min_list/2,
    max_member/2, max_member/3, min_member/2, min_member/3, numlist/3, is_set/1, list_to_set/2,
    intersection/3, subtract/3, union/3, subset/2
]).

%!  append(+Lists, ?List) is nondet.
%   List is the lists in Lists, joined.
%!  append(?Front, ?Back, ?List) is nondet.
%   List is Front followed by Back.
append(Lists, List) :- must_be(list, Lists), append_all_(Lists, List).
append([], List, List).
append([Item|Items], List, [Item|Rest]) :- append(Items, List, Rest).

append_all_([], []).
append_all_([List|Lists], All) :- append(List, Rest, All), append_all_(Lists, Rest).

%!  prefix(?Prefix, ?List) is nondet.
%   List starts with Prefix.
prefix(Prefix, List) :- append(Prefix, _, List).

%!  member(?Item, ?List) is nondet.
%   Item is in List.
% Looking one cell ahead leaves no choice point on the last item.
member(Item, [First|Rest]) :- member_(Rest, First, Item).

member_(_, Item, Item).
member_([Next|Rest], _, Item) :- member_(Rest, Next, Item).

%!  memberchk(?Item, ?List) is semidet.
%   Item unifies with an item of List; the first such is taken.
memberchk(Item, [Item|_]) :- !.
memberchk(Item, [_|Rest]) :- memberchk(Item, Rest).

%!  select(?Item, ?List, ?Rest) is nondet.
%   Rest is List without one occurrence of Item.
%!  select(?Old, ?List0, ?New, ?List) is nondet.
%   List is List0 with New in place of one Old.
select(Item, [First|Rest], Others) :- select_(Rest, First, Item, Others).
select(Old, [Old|Rest], New, [New|Rest]).
select(Old, [Item|Rest0], New, [Item|Rest]) :- select(Old, Rest0, New, Rest).

select_(Rest, Item, Item, Rest).
select_([Next|Rest], First, Item, [First|Others]) :- select_(Rest, Next, Item, Others).

%!  selectchk(?Item, ?List, ?Rest) is semidet.
%!  selectchk(?Old, ?List0, ?New, ?List) is semidet.
%   The first answer of select/3 or select/4.
selectchk(Item, List, Rest) :- select(Item, List, Found), !, Rest = Found.
selectchk(Old, List0, New, List) :- select(Old, List0, New, List), !.

%!  nextto(?X, ?Y, ?List) is nondet.
%   Y directly follows X in List.
nextto(X, Y, [X, Y|_]).
nextto(X, Y, [_|Rest]) :- nextto(X, Y, Rest).

%!  delete(+List, @Pattern, -Kept) is det.
%   Kept has the items that do not unify with Pattern.
delete([], _, []).
delete([Item|Items], Pattern, Kept) :-
    ( Item \= Pattern -> Kept = [Item|Rest] ; Kept = Rest ), delete(Items, Pattern, Rest).

%!  nth0(?Index, ?List, ?Item) is nondet.
%!  nth0(?Index, ?List, ?Item, ?Rest) is nondet.
%   Item is at Index, counted from 0, and Rest has the other items.
nth0(Index, List, Item) :-
    (   integer(Index) -> Index >= 0, '$drop'(Index, List, Rest), Rest = [Item|_]
    ;   each_nth_(Index, List, 0, Item)
    ).
nth0(Index, List, Item, Rest) :- nth_rest_(Index, 0, List, Item, Rest).

%!  nth1(?Index, ?List, ?Item) is nondet.
%!  nth1(?Index, ?List, ?Item, ?Rest) is nondet.
%   Item is at Index, counted from 1, and Rest has the other items.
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
    ;   ( Base =:= 1, Index \== 0 -> must_be(positive_integer, Index) ; must_be(nonneg, Index) ), Index >= Base,
        Count is Index - Base, length(Before, Count),
        append(Before, [Item|After], List), append(Before, After, Rest)
    ).

select_nth_([Item|Rest], Index, Item, Rest, Index).
select_nth_([First|List], Here, Item, [First|Rest], Index) :-
    After is Here + 1, select_nth_(List, After, Item, Rest, Index).

%!  last(?List, ?Last) is nondet.
%   Last is the last item of List.
last([First|Rest], Last) :- last_(Rest, First, Last).

last_([], Last, Last).
last_([Next|Rest], _, Last) :- last_(Rest, Next, Last).

%!  same_length(?Xs, ?Ys) is nondet.
%   The two lists are equally long.
same_length([], []).
same_length([_|Xs], [_|Ys]) :- same_length(Xs, Ys).

%!  proper_length(@List, -Length) is semidet.
%   List is a proper list of this length.
proper_length(List, Length) :- is_list(List), length(List, Length).

%!  reverse(?List, ?Reversed) is semidet.
%   Reversed has the items of List, last first.
reverse(List, Reversed) :-
    ( is_list(List) -> true ; same_length(List, Reversed) ), reverse_(List, [], Reversed).

reverse_([], Reversed, Reversed).
reverse_([Item|Items], Done, Reversed) :- reverse_(Items, [Item|Done], Reversed).

%!  permutation(?Xs, ?Ys) is nondet.
%   Ys has the items of Xs in some order.
permutation(Xs, Ys) :- same_length(Xs, Ys), permute_(Xs, Ys).

permute_([], []).
permute_([First|Rest], [Item|Items]) :- select_(Rest, First, Item, Others), permute_(Others, Items).

%!  flatten(+Tree, -List) is det.
%   List has the leaves of nested lists.
flatten(Tree, List) :- flatten_(Tree, Flat, []), List = Flat.

flatten_(Tree, List, Tail) :-
    (   var(Tree) -> List = [Tree|Tail]
    ;   Tree == [] -> List = Tail
    ;   Tree = [First|Rest] -> flatten_(First, List, Middle), flatten_(Rest, Middle, Tail)
    ;   List = [Tree|Tail]
    ).

%!  clumped(+Items, -Counts) is det.
%   Counts has Item-Count for each run of identical items.
clumped([], []).
clumped([Item|Items], [Item-Count|Counts]) :- count_run_(Items, Item, 1, Count, Rest), clumped(Rest, Counts).

count_run_(Items, Item, Count0, Count, Rest) :-
    (   Items = [Next|More], Next == Item
    ->  Count1 is Count0 + 1, count_run_(More, Item, Count1, Count, Rest)
    ;   Count = Count0, Rest = Items
    ).

%!  subseq(?List, ?Chosen, ?Rest) is nondet.
%   Chosen and Rest share out the items of List, in order.
subseq([], [], []).
subseq([Item|Items], Chosen, [Item|Rest]) :- subseq(Items, Chosen, Rest).
subseq([Item|Items], [Item|Chosen], Rest) :- subseq(Items, Chosen, Rest).

%!  sum_list(+Numbers, -Sum) is det.
%   Sum is the sum of the numbers.
sum_list(Numbers, Sum) :- sum_list_(Numbers, 0, Sum).

sum_list_([], Sum, Sum).
sum_list_([Number|Numbers], Sum0, Sum) :- Sum1 is Sum0 + Number, sum_list_(Numbers, Sum1, Sum).

%!  sumlist(+Numbers, -Sum) is det.
%   An older name for sum_list/2.
sumlist(Numbers, Sum) :- sum_list_(Numbers, 0, Sum).

%!  max_list(+Numbers, -Max) is semidet.
%   Max is the largest number.
max_list([First|Rest], Max) :- max_list_(Rest, First, Max).

max_list_([], Max, Max).
max_list_([Number|Numbers], Max0, Max) :- Max1 is max(Max0, Number), max_list_(Numbers, Max1, Max).

%!  min_list(+Numbers, -Min) is semidet.
%   Min is the smallest number.
min_list([First|Rest], Min) :- min_list_(Rest, First, Min).

min_list_([], Min, Min).
min_list_([Number|Numbers], Min0, Min) :- Min1 is min(Min0, Number), min_list_(Numbers, Min1, Min).

%!  max_member(-Max, +List) is semidet.
%!  max_member(:AtMost, -Max, +List) is semidet.
%   Max is the largest item, in the standard order or by AtMost.
:- meta_predicate max_member(2, -, +).
max_member(Max, List) :- max_member(@=<, Max, List).
max_member(AtMost, Max, [First|Rest]) :- foldl(keep_larger_(AtMost), Rest, First, Max).

keep_larger_(AtMost, Item, Max0, Max) :- ( call(AtMost, Item, Max0) -> Max = Max0 ; Max = Item ).

%!  min_member(-Min, +List) is semidet.
%!  min_member(:AtMost, -Min, +List) is semidet.
%   Min is the smallest item, in the standard order or by AtMost.
:- meta_predicate min_member(2, -, +).
min_member(Min, List) :- min_member(@=<, Min, List).
min_member(AtMost, Min, [First|Rest]) :- foldl(keep_smaller_(AtMost), Rest, First, Min).

keep_smaller_(AtMost, Item, Min0, Min) :- ( call(AtMost, Min0, Item) -> Min = Min0 ; Min = Item ).

%!  numlist(+Low, +High, -List) is semidet.
%   List is the integers from Low to High.
numlist(Low, High, List) :-
    must_be(integer, Low), must_be(integer, High), Low =< High, numlist_(Low, High, List).

numlist_(Low, High, [Low|Rest]) :-
    ( Low =:= High -> Rest = [] ; Next is Low + 1, numlist_(Next, High, Rest) ).

%!  is_set(@List) is semidet.
%   List is a proper list without two identical items.
is_set(List) :- is_list(List), sort(List, Sorted), same_length(List, Sorted).

%!  list_to_set(+List, -Set) is det.
%   Set has the first of each group of identical items, in order.
list_to_set(List, Set) :-
    must_be(list, List),
    number_items_(List, 1, Numbered),
    sort(1, @<, Numbered, Firsts),
    sort(2, @<, Firsts, InOrder),
    pairs_keys(InOrder, Set).

number_items_([], _, []).
number_items_([Item|Items], Index, [Item-Index|Rest]) :- Next is Index + 1, number_items_(Items, Next, Rest).

%!  intersection(+Xs, +Ys, -Common) is det.
%   Common has the items of Xs that unify with one of Ys.
intersection([], _, []).
intersection([Item|Items], Set, Common) :-
    ( memberchk(Item, Set) -> Common = [Item|Rest] ; Common = Rest ), intersection(Items, Set, Rest).

%!  subtract(+Xs, +Ys, -Kept) is det.
%   Kept has the items of Xs that unify with none of Ys.
subtract([], _, []).
subtract([Item|Items], Set, Kept) :-
    ( memberchk(Item, Set) -> Kept = Rest ; Kept = [Item|Rest] ), subtract(Items, Set, Rest).

%!  union(+Xs, +Ys, -Union) is det.
%   Union has the items that only Xs has, and then Ys.
union(First, Second, Union) :- subtract(First, Second, Own), append(Own, Second, Union).

%!  subset(+Xs, +Ys) is semidet.
%   Each item of Xs unifies with one of Ys.
subset([], _).
subset([Item|Items], Set) :- memberchk(Item, Set), subset(Items, Set).

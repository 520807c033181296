% Lists whose items are made when they are first needed, and only once.
:- module(lazy_lists, [
    lazy_list/2, lazy_list/3, lazy_list_materialize/1, lazy_list_length/2, lazy_findall/3, lazy_findall/4,
    lazy_get_codes/4, lazy_read_terms/4, lazy_read_lines/4, lazy_list_iterator/4
]).

%!  lazy_list(:Next, -List) is det.
%!  lazy_list(:Next, +State0, -List) is det.
%   call(Next, Items, Tail) gives more items, and `[]` as the tail at the end. With a state, call(Next,
%   State0, State, Item) gives one, or fails at the end.
:- meta_predicate lazy_list(2, -), lazy_list(3, +, -).
lazy_list(Next, List) :- pending_(slices(Next), List).
lazy_list(Next, State, List) :- pending_(steps(Next, State), List).

pending_(Source, List) :- put_attr(Tail, lazy_lists, pending(Source, unread)), List = Tail.

% What was made is kept in the attribute for good, so backtracking does not make it again.
attr_unify_hook(Pending, Value) :-
    (   arg(2, Pending, unread)
    ->  arg(1, Pending, Source), more_(Source, Items), nb_setarg(2, Pending, Items)
    ;   true
    ),
    arg(2, Pending, Value).

more_(slices(Next), Items) :-
    once(call(Next, Items, Tail)), ( var(Tail) -> pending_(slices(Next), Tail) ; true ).
more_(steps(Next, State0), Items) :-
    (   call(Next, State0, State, Item)
    ->  Items = [Item|Tail], pending_(steps(Next, State), Tail)
    ;   Items = []
    ).

%!  lazy_list_materialize(?List) is det.
%   Makes all the items of a lazy list.
lazy_list_materialize(List) :- lazy_list_length(List, _).

%!  lazy_list_length(+List, -Length) is det.
%   Makes all the items of a lazy list, and counts them.
lazy_list_length(List, Length) :- count_(List, 0, Length).

count_(List, Before, Length) :-
    (   var(List), \+ get_attr(List, lazy_lists, _) -> instantiation_error(List)
    ;   List = [_|Rest] -> Next is Before + 1, count_(Rest, Next, Length)
    ;   List = [], Length = Before
    ).

%!  lazy_findall(?Template, :Goal, -List) is det.
%!  lazy_findall(+Count, ?Template, :Goal, -List) is det.
%   List has the solutions of Goal, at least Count at a time. Goal starts again for each batch, which is as
%   long as all before it.
:- meta_predicate lazy_findall(?, 0, -), lazy_findall(+, ?, 0, -).
lazy_findall(Template, Goal, List) :- lazy_findall(1, Template, Goal, List).
lazy_findall(Count, Template, Goal, List) :-
    must_be(positive_integer, Count), copy_term(Template-Goal, Own),
    lazy_list(batch_(Own, Count, done(0)), List).

batch_(Template-Goal, Count, Done, Items, Tail) :-
    arg(1, Done, Before), Size is max(Count, Before),
    findall(Template, limit(Size, offset(Before, Goal)), Found), append(Found, Tail, Items),
    ( length(Found, Size) -> After is Before + Size, nb_setarg(1, Done, After) ; Tail = [] ).

%!  lazy_get_codes(+Stream, +Count, -Codes, -Tail) is det.
%   For lazy_list/2: the next Count codes of a stream.
lazy_get_codes(Stream, Count, Codes, Tail) :- some_(Count, get_code(Stream), -1, Codes, Tail).

%!  lazy_read_terms(+Stream, +Options, -Terms, -Tail) is det.
%   For lazy_list/2: the next terms of a stream, `chunk(Count)` at a time.
lazy_read_terms(Stream, Options, Terms, Tail) :-
    option(chunk(Count), Options, 10), some_(Count, term_(Stream, Options), end_of_file, Terms, Tail).

term_(Stream, Options, Term) :- read_term(Stream, Term, Options).

%!  lazy_read_lines(+Stream, +Options, -Lines, -Tail) is det.
%   For lazy_list/2: the next lines of a stream, `as(Type)` string, atom, codes or chars.
lazy_read_lines(Stream, Options, Lines, Tail) :-
    option(chunk(Count), Options, 10), option(as(Type), Options, string),
    some_(Count, line_(Stream, Type), [end], Lines, Tail).

line_(Stream, Type, Line) :-
    read_line_to_string(Stream, Text),
    ( Text == end_of_file -> Line = [end] ; Sink =.. [Type, Line], format(Sink, "~w", [Text]) ).

:- meta_predicate some_(+, 1, +, -, -).
some_(Count, Read, End, Items, Tail) :-
    (   Count =:= 0 -> Items = Tail
    ;   call(Read, Item),
        (   Item == End
        ->  Items = [], Tail = []
        ;   Items = [Item|More], Fewer is Count - 1, some_(Fewer, Read, End, More, Tail)
        )
    ).

%!  lazy_list_iterator(+Iterator, ?Item, :Get, :AtEnd) is det.
%   A directive that defines Iterator with three more arguments, Count, Items and Tail, for lazy_list/2. Get
%   binds Item to the next one, and AtEnd succeeds if that marks the end.
:- meta_predicate lazy_list_iterator(:, ?, 0, 0).
lazy_list_iterator(Qualified, Item, Get, AtEnd) :-
    strip_module(Qualified, Module, Iterator), must_be(callable, Iterator),
    extend_goal(Iterator, [Count, Items, Tail], Head), extend_goal(Iterator, [Fewer, More, Tail], Again),
    Step = ( Get, ( AtEnd -> Items = [], Tail = [] ; Items = [Item|More], Fewer is Count - 1, Again ) ),
    '$add_clause'(Module:(Head :- ( Count =:= 0 -> Items = Tail ; Step ))).

% Ranges of integers, as SICStus and Scryer Prolog have them. between/3 is built in.
:- module(between, [gen_nat/1, gen_int/1, repeat/1, numlist/2, numlist/5]).

%!  gen_nat(?N) is nondet.
%   N is a natural number.
gen_nat(N) :- between(0, inf, N).

%!  gen_int(?N) is nondet.
%   N is an integer; they come as 0, 1, -1, 2 and so on.
gen_int(N) :- ( nonvar(N) -> must_be(integer, N) ; gen_nat(Size), ( N = Size ; Size > 0, N is -Size ) ).

%!  repeat(+Count) is nondet.
%   Succeeds Count times.
repeat(Count) :- between(1, Count, _).

%!  numlist(?High, ?List) is semidet.
%!  numlist(+Low, +Step, +High, ?Length, ?List) is semidet.
%   List is the integers from 1, or from Low in steps, up to High.
numlist(High, List) :- ( var(High) -> length(List, High) ; true ), findall(N, between(1, High, N), List).
numlist(Low, Step, High, Length, List) :-
    ( var(High) -> length(List, Length) ; Length is max(0, (High - Low) div Step + 1) ),
    findall(N, ( between(1, Length, Place), N is Low + (Place - 1) * Step ), List),
    ( var(High) -> High is Low + (Length - 1) * Step ; true ).

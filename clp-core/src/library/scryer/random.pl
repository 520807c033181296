% What Scryer Prolog's library(random) adds to SWI-Prolog's.
:- module(scryer_random, [random_integer/3]).
:- reexport(library(random)).

%!  random_integer(+Low, +Above, -Value) is semidet.
%   Value is at least Low, and less than Above.
random_integer(Low, Above, Value) :- must_be(integer, Above), High is Above - 1, random_between(Low, High, Value).

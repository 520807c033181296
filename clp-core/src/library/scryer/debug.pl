% Scryer Prolog's operator for declarative debugging.
:- module(scryer_debug, [op(950, fy, *), (*)/1]).
:- reexport(library(debug)).

%!  '*'(@Goal) is det.
%   Leaves a goal out, which makes the program more general.
'*'(_).

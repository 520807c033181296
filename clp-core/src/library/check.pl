% Finding a program's faults before they are met.
:- module(check, [check/0]).

%!  check is det.
%   Reads the loaded files again, runs nothing, and prints their faults: syntax errors, calls of what is not
%   defined, singleton variables, and clauses that are not together.
check :- '$check'.

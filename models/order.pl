% A solver for a partial order in four constraint handling rules, and the sieve of Eratosthenes in three.
%
%     hornbeam run models/order.pl -g main
%     hornbeam run models/order.pl --query 'leq(A, B), leq(B, C)'

:- use_module(library(chr)).
:- chr_constraint leq/2, candidate(+int), prime(+int).

reflexivity  @ leq(X, X) <=> true.
antisymmetry @ leq(X, Y), leq(Y, X) <=> X = Y.
idempotence  @ leq(X, Y) \ leq(X, Y) <=> true.
transitivity @ leq(X, Y), leq(Y, Z) ==> leq(X, Z).

candidate(1) <=> true.
candidate(N) <=> prime(N), Next is N - 1, candidate(Next).
prime(P) \ prime(N) <=> N mod P =:= 0 | true.

main :-
    leq(A, B), leq(B, C), leq(C, A),
    ( A == B, B == C -> writeln('A cycle makes its members equal.') ; true ),
    candidate(30), findall(P, current_chr_constraint(prime(P)), Primes), writeln(Primes).

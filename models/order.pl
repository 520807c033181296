% A solver for a partial order in four constraint handling rules, and the sieve of Eratosthenes in three.
%
%     hornbeam run models/order.pl -g main
%     hornbeam run models/order.pl --query 'leq(A, B), leq(B, C)'

:- use_module(library(chr)).
:- chr_constraint leq/2, candidate(+int), prime(+int).

% The store keeps each pair once, and only while its two sides differ.
leq(Low, High) <=> Low == High | true.
leq(Low, High) \ leq(From, To) <=> From-To == Low-High | true.

% Two pairs that meet end to end either close a cycle, or give a longer pair.
leq(Low, Middle) \ leq(Middle, High) <=> High == Low | Middle = Low.
leq(Low, Middle), leq(Middle, High) ==> leq(Low, High).

candidate(1) <=> true.
candidate(N) <=> prime(N), Next is N - 1, candidate(Next).
prime(P) \ prime(N) <=> N mod P =:= 0 | true.

main :-
    leq(A, B), leq(B, C), leq(C, A),
    ( A == B, B == C -> writeln('A cycle makes its members equal.') ; true ),
    candidate(30), findall(P, current_chr_constraint(prime(P)), Primes), writeln(Primes).

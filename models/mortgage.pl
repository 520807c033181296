% A loan as linear constraints, which run in any direction, and a small linear program.
%
%     hornbeam run models/mortgage.pl -g main
%     hornbeam run models/mortgage.pl --query 'loan(Principal, 3, 1r10, Payment)'

:- use_module(library(clpq)).

% Principal is paid off by so many equal payments, at this rate of interest for each period.
loan(Principal, 0, _, _) :- {Principal = 0}.
loan(Principal, Periods, Rate, Payment) :-
    Periods > 0, Left is Periods - 1,
    {Rest = Principal * (1 + Rate) - Payment},
    loan(Rest, Left, Rate, Payment).

% Tables and chairs share 40 hours of work and 45 boards.
workshop(Tables, Chairs, Profit) :-
    {Tables >= 0, Chairs >= 0, 6 * Tables + 3 * Chairs =< 40, 4 * Tables + 5 * Chairs =< 45},
    {Profit = 30 * Tables + 20 * Chairs}.

main :-
    once(loan(200000, 360, 1r300, Payment)), format("Monthly payment: ~2f~n", [Payment]),
    workshop(Tables, Chairs, Profit),
    sup(Profit, Most), format("Profit if parts count: ~2f~n", [Most]),
    bb_inf([Tables, Chairs], -Profit, Least, [T, C]), Best is -Least,
    format("Profit in whole pieces: ~d, from ~d tables and ~d chairs~n", [Best, T, C]).

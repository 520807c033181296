% What writeq/1, print/1 and write_canonical/1 write must read back as the same term.
:- op(200, xfy, **>), op(700, yfx, likes), op(150, yf, '!!'), op(650, xf, done), op(900, fx, maybe),
    op(200, fy, @).

check(First, Last) :-
    forall(between(First, Last, Seed), ( round_trips(Seed) -> true ; throw(differs(Seed)) )).

round_trips(Seed) :-
    set_random(seed(Seed)),
    length(Vars, 2),
    term(4, Vars, Term),
    forall(member(Write,
                  [writeq(Term), write_canonical(Term),
                   write_term(Term, [quoted(true), spacing(next_argument)])]),
           ( with_output_to(string(Text), Write),
             (   catch(term_string(Read, Text), _, fail), Read =@= Term
             ->  true
             ;   writeln(Text), write_canonical(Term), nl, fail
             )
           )).

name(Name) :-
    random_member(Name,
                  [a, 'B', [], '[]', {}, '', ' ', '\n', 'it''s', é, ',', '|', ;, !, '.', .., +, -, -, *, ^,
                   **, \, \+, :-, :, =,
                         is, mod, dynamic, **>, likes, '!!', done, maybe, @, '/*', '%', $, '[|]', -->, e,
                         '∧']).

term(Depth, Vars, Term) :-
    Deeper is Depth - 1,
    (   Depth > 0, maybe(0.75)
    ->  name(Name), random_member(Arity, [1, 1, 2, 2, 2, 3]),
        length(Args, Arity), maplist(term(Deeper, Vars), Args), Term =.. [Name|Args]
    ;   maybe(0.5) -> name(Term)
    ;   random_member(Term,
                      [0, 1, -1, 2.5, -0.0, 1.0e22, 1.0e-7, 123456789012345678901234567890,
                       -98765432109876543210, "", "a\"b\\"|Vars])
    ).

% Tries a goal on ordinary and edge arguments, for the transcripts `sweep_*.txt`. It runs on SWI-Prolog too:
%
%   swipl -g "replay('tests/transcripts/sweep_lists.txt')" -t halt tests/programs/sweep.pl
%
% In try(Goal), each some(Pool) stands for every item of a pool or a list in turn. A line has those items, what the goal
% writes, and its variables in each of its first solutions, or its error. The variables before a ^ are left out.

try(Template) :-
    forall(filled(Template, Goal, Items, []), ( outcome(Goal, Outcome), show(Items), write(': '), show(Outcome), nl )).

filled(Term, Term, Items, Items) :- \+ compound(Term), !.
filled(Term, Term, Items, Items) :- is_dict(Term), !.
filled(some(Pool), Item, [Copy|Items], Items) :- !,
    ( is_list(Pool) -> All = Pool ; pool(Pool, All) ), member(Item, All), copy_term(Item, Copy).
filled(Term0, Term, Items0, Items) :-
    compound_name_arguments(Term0, Name, Args0), foldl(filled, Args0, Args, Items0, Items),
    compound_name_arguments(Term, Name, Args).

outcome(Quantified, Outcome) :-
    ( Quantified = Hidden^Goal -> true ; Goal = Quantified ),
    term_variables(Hidden, Unwanted), term_variables(Unwanted-Goal, All), append(Unwanted, Vars, All),
    with_output_to(string(Text), catch(solutions(Vars, Goal, Result), Ball, raised(Ball, Result))),
    ( Text == "" -> Outcome = Result ; Outcome = Text-Result ).

solutions(Vars, Goal, Result) :-
    call_with_inference_limit(findall(Plain, ( limit(4, Goal), copy_term_nat(Vars, Plain) ), Found), 2000000, Status),
    ( Status == inference_limit_exceeded -> Result = loops ; Found == [] -> Result = false ; Result = Found ).

raised(Ball, Result) :-
    (   Ball = error(Formal, _)
    ->  ( Formal = syntax_error(_) -> Result = syntax_error ; Formal = resource_error(_) -> Result = loops ; Result = Formal )
    ;   Result = thrown(Ball)
    ).

show(Term) :- \+ \+ ( numbervars(Term, 0, _), write_term(Term, [quoted(true), numbervars(true), cycles(true)]) ).

pool(list, [[], [a], [b, a, c, a], [_, f(_)], [a|_], foo]).
pool(proper, [[], [a], [b, a, c, a], [1, 1.0, "s", _]]).
pool(numbers, [[], [3], [2, 7.5, -1], [1, 1.0], [1 + 2, 2], [a, 1]]).
pool(set, [[], [a], [a, c], [1, b, c]]).
pool(index, [0, 1, 3, 9, -1, a, _]).
pool(pairs, [[], [b-1], [b-1, a-2, c-3], [a-1, a-2], [x]]).
pool(key, [a, b, bb, z]).
pool(term, [_, a, 1, "s", f(X, g(X, a), _), [a, b]]).
pool(text, ['', abc, "a b", [0'h, 0'i], [h, i], 12, é]).
pool(code, [0'a, 0'Z, 0'7, 0'_, 32, 9, 10, 12, 0'., 0'(, 0'", 0'é, 127, -1]).
pool(graph, [[], [a-[]], [a-[b, c], b-[c], c-[], d-[]], [a-[b], b-[a, b]]]).

replay(File) :-
    read_file_to_string(File, Text, [encoding(utf8)]), sub_string(Text, Length, _, _, "\n?- "), !,
    sub_string(Text, 0, Length, _, Program), open_string(Program, In), load_files(program, [stream(In)]),
    format("~s~n", [Program]), split_string(Text, "\n", "", Lines),
    forall(( member(Line, Lines), string_concat("?- ", Query, Line) ),
           ( format("~s~n", [Line]), term_string(Goal, Query), call(Goal), format("true.~n~n") )).

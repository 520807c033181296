:- use_module(library(clpfd)).
:- op(150, yf, '!!'), op(900, fx, maybe).

check(Codes) :-
    string_codes(Text, Codes),
    setup_call_cleanup(open_string(Text, Stream), check_terms(Stream), close(Stream)).

check_terms(Stream) :-
    repeat,
    catch(read(Stream, Term), error(syntax_error(_), _), fail),
    reads_back(Term),
    Term == end_of_file,
    !.

reads_back(Term) :-
    with_output_to(string(Text), write_term(Term, [quoted(true)])),
    (   term_string(Read, Text), Read =@= Term
    ->  true
    ;   throw(reads_back_differently(Text))
    ).

% Visits each character of a long string by its position.
main :-
    numlist(1, 40000, Numbers), atomic_list_concat(Numbers, Atom), atom_string(Atom, Text),
    string_length(Text, Length),
    aggregate_all(sum(Code), ( between(1, Length, At), string_code(At, Text, Code) ), Sum),
    aggregate_all(count, ( between(0, Length, At), sub_string(Text, At, 3, _, Part), Part == "123" ), Count),
    writeln(Sum-Count).

% Reads the declarations and the rules of a file.
%
% A constraint is constraint(Line, Name/Arity, Modes, Types). A rule is rule(Line, Heads, Guard, Body), and each
% head is head(Term, Fate, Activity): `removed` or `kept`, and `active` or `passive`. The removed come first.

% Terms and clauses are Line-Term. What is faulty becomes a directive that raises its error, and is left out.
'$chr_compile'(Module, Terms, Clauses) :-
    foldl(read_term_, Terms, Read, []),
    findall(Type, member(_-Type, Read), All), include(subsumes_term(type(_, _)), All, Types),
    distinct_constraints_(Read, [], Constraints, Faults0),
    foldl(checked_(Constraints, Types), Read, Checked, Faults0),
    findall(Line-(:- throw(Ball)), member(Line-fault(Ball), Checked), Faults),
    convlist(placed_rule_, Checked, Rules),
    (   memberchk(_-option(check_guard_bindings, off), Read) -> Guards = unlocked
    ;   Guards = locked
    ),
    (   ( memberchk(_-option(debug, off), Read) ; memberchk(_-option(optimize, full), Read) ) -> Checks = none
    ;   Checks = Types
    ),
    keysort(Faults, InOrder), append(InOrder, Compiled, Clauses),
    compile_(Module, Constraints, Rules, Guards, Checks, Compiled).

placed_rule_(Line-rule(Heads, Guard, Body), rule(Line, Heads, Guard, Body)).

read_term_(Line-Term, Read, Tail) :-
    catch(items_(Term, Items), error(Formal, _), Items = [fault(error(Formal, _))]),
    foldl(at_line_(Line), Items, Read, Tail).

at_line_(Line, Item, [Line-Item|Tail], Tail).

items_((:- Declaration), Items) :- !, items_(Declaration, Items).
items_(chr_constraint(Specifications), Items) :- !, conjuncts_(Specifications, Each), maplist(declared_, Each, Items).
items_(constraints(Specifications), Items) :- !, items_(chr_constraint(Specifications), Items).
items_(handler(_), []) :- !.
items_(chr_type(Definition), [type(Name, Meaning)]) :- !,
    must_be(callable, Definition),
    (   Definition = (Name ---> Cases) -> disjuncts_(Cases, List), Meaning = cases(List)
    ;   Definition = (Name == Other) -> Meaning = alias(Other)
    ;   Name = Definition, Meaning = cases([])
    ),
    must_be(callable, Name).
items_(chr_option(Name, Value), [option(Name, Value)]) :- !,
    must_be(atom, Name), must_be(nonvar, Value),
    (   option_values_(Name, Values) -> ( memberchk(Value, Values) -> true ; domain_error(Values, Value) )
    ;   throw(error(not_supported('CHR option', Name), _))
    ).
items_(Term, _) :- functor(Term, Name, 1), !, throw(error(not_supported('CHR declaration', Name), _)).
items_(Term, [rule(Heads, Guard, Body)]) :-
    ( Term = (_ @ Named) -> must_be(callable, Named) ; Named = Term ),
    ( Named = (Rule pragma Pragmas) -> must_be(callable, Rule), conjuncts_(Pragmas, List) ; Rule = Named, List = [] ),
    (   Rule = (Left ==> Right) -> Removed = [], conjuncts_(Left, Kept)
    ;   Rule = (Left <=> Right)
    ->  (   nonvar(Left), Left = (Stay \ Go) -> conjuncts_(Stay, Kept), conjuncts_(Go, Removed)
        ;   Kept = [], conjuncts_(Left, Removed)
        )
    ;   type_error(chr_rule, Rule)
    ),
    ( nonvar(Right), Right = '|'(Guard, Body) -> true ; Guard = true, Body = Right ),
    maplist(check_pragma_(Left), List),
    maplist(head_(removed, List), Removed, First), maplist(head_(kept, List), Kept, Last), append(First, Last, Heads).

% Only `check_guard_bindings`, `debug` and `optimize` have an effect. The others tune SWI-Prolog's compiler.
option_values_(optimize, [full, off, experimental]).
option_values_(Name, [on, off]) :-
    memberchk(Name, [check_guard_bindings, debug, line_numbers, verbosity, guard_simplification, late_allocation,
                     reorder_heads, set_semantics_rule, storage_analysis, observation_analysis,
                     functional_dependency_analysis, occurrence_subsumption, check_unnecessary_active,
                     check_impossible_rules, reduced_indexing, inline_insertremove]).

conjuncts_(Term, List) :- operands_(Term, ',', List, []).

disjuncts_(Term, List) :- operands_(Term, ;, List, []).

operands_(Term, Name, List, Tail) :-
    (   compound(Term), Term =.. [Name, A, B] -> operands_(A, Name, List, Middle), operands_(B, Name, Middle, Tail)
    ;   List = [Term|Tail]
    ).

declared_(Specification, constraint(Name/Arity, Modes, Types)) :-
    must_be(callable, Specification),
    (   Specification = Name/Arity, atom(Name), integer(Arity)
    ->  length(Args, Arity), maplist(=(?), Args)
    ;   Specification = Inner # _ -> throw(error(not_supported('CHR annotation', Inner), _))
    ;   Specification =.. [Name|Args], length(Args, Arity)
    ),
    maplist(mode_and_type_, Args, Modes, Types).

mode_and_type_(Argument, Mode, Type) :-
    must_be(nonvar, Argument),
    (   ( Argument =.. [Mode, Type] ; Mode = Argument, Type = any ), memberchk(Mode, [+, -, ?]) -> true
    ;   domain_error(chr_mode, Argument)
    ).

check_pragma_(Heads, Pragma) :-
    (   subsumes_term(passive(_), Pragma)
    ->  Pragma = passive(Id),
        ( sub_term(Head, Heads), subsumes_term(_ # _, Head), arg(2, Head, Own), Own == Id -> true
        ; existence_error(head_identifier, Id)
        )
    ;   throw(error(not_supported(pragma, Pragma), _))
    ).

head_(Fate, Pragmas, Written, head(Term, Fate, Activity)) :-
    ( nonvar(Written), Written = Term # Id -> true ; Term = Written ),
    must_be(callable, Term),
    ( ( Id == passive ; member(passive(Other), Pragmas), Other == Id ) -> Activity = passive ; Activity = active ).

distinct_constraints_([], _, [], []).
distinct_constraints_([Line-Item|Read], Seen, Constraints, Faults) :-
    (   Item = constraint(Indicator, Modes, Types)
    ->  (   memberchk(Indicator, Seen)
        ->  Constraints = More, Faults = [Line-fault(error(permission_error(redeclare, constraint, Indicator), _))|Rest]
        ;   Constraints = [constraint(Line, Indicator, Modes, Types)|More], Faults = Rest
        ),
        distinct_constraints_(Read, [Indicator|Seen], More, Rest)
    ;   distinct_constraints_(Read, Seen, Constraints, Faults)
    ).

% An item that names what is not declared becomes a fault.
checked_(Constraints, Types, Line-Item, [Line-Checked|Tail], Tail) :-
    (   undeclared_(Item, Constraints, Types, Kind, Culprit)
    ->  Checked = fault(error(existence_error(Kind, Culprit), _))
    ;   Checked = Item
    ).

undeclared_(rule(Heads, _, _), Constraints, _, chr_constraint, Name/Arity) :-
    member(head(Term, _, _), Heads), functor(Term, Name, Arity),
    \+ memberchk(constraint(_, Name/Arity, _, _), Constraints).
undeclared_(constraint(_, _, Used), _, Types, chr_type, Culprit) :-
    member(Type, Used), unknown_type_(Type, Types, Culprit).
undeclared_(type(_, alias(Type)), _, Types, chr_type, Culprit) :- unknown_type_(Type, Types, Culprit).
undeclared_(type(_, cases(Cases)), _, Types, chr_type, Culprit) :-
    member(Case, Cases), compound(Case), arg(_, Case, Type), unknown_type_(Type, Types, Culprit).

unknown_type_(Type, Types, Culprit) :-
    nonvar(Type), \+ built_in_type_(Type, _, _), Type \= chr_enum(_),
    (   \+ \+ memberchk(type(Type, _), Types)
    ->  compound(Type), arg(_, Type, Inner), unknown_type_(Inner, Types, Culprit)
    ;   Culprit = Type
    ).

% Printing clauses.
:- module(listing, [listing/0, listing/1, listing/2, portray_clause/1, portray_clause/2, portray_clause/3]).

%!  listing is det.
%!  listing(:Spec) is det.
%!  listing(:Spec, +Options) is det.
%   Prints the clauses of all predicates, or of those with a name, an indicator or in a list.
:- meta_predicate listing(:), listing(:, +).
listing :- forall(current_predicate(user:Indicator), listing(user:Indicator)).
listing(Qualified) :-
    strip_module(Qualified, Module, Spec),
    must_be(nonvar, Spec),
    (   is_list(Spec) -> forall(member(Item, Spec), listing(Module:Item))
    ;   ( Spec = Name/Arity -> true ; Spec = Name//Visible -> Arity is Visible + 2 ; Name = Spec ),
        '$predicates'(Name, All),
        forall(member(Module:Name/Arity, All), list_predicate_(Module, Name, Arity))
    ).
listing(Spec, Options) :-
    '$refuse_options'(Options, [variable_names(generated), source(true), thread(_)]), listing(Spec).

list_predicate_(Module, Name, Arity) :-
    functor(Head, Name, Arity),
    ( predicate_property(Module:Head, dynamic) -> format(":- dynamic ~q/~d.~n~n", [Name, Arity]) ; true ),
    (   predicate_property(Module:Head, tabled)
    ->  format(":- table ~q/~d.~n~n", [Name, Arity]), atom_concat(Name, ' tabled', Stored)
    ;   Stored = Name
    ),
    functor(StoredHead, Stored, Arity),
    forall(clause(Module:StoredHead, _, Reference), list_clause_(Name, Reference)),
    nl.

list_clause_(Name, Reference) :-
    '$clause_source'(Reference, _:(Stored :- Body), source(_, _, Names)),
    Stored =.. [_|Args],
    Head =.. [Name|Args],
    (   Body = '$no_matching_rule'(_) -> true
    ;   Body = (subsumes_term(Pattern, Same), _ = _, Guard, !, Rest), Same == Stored
    ->  ( Guard == true -> Left = Pattern ; Left = (Pattern, Guard) ), write_clause_((Left => Rest), Names)
    ;   write_clause_((Head :- Body), Names)
    ).

%!  portray_clause(@Term) is det.
%!  portray_clause(+Stream, @Term) is det.
%!  portray_clause(+Stream, @Term, +Options) is det.
%   Prints a term as a clause that can be read back, with the names of `variable_names(Names)`.
portray_clause(Term) :- \+ \+ ( copy_term_nat(Term, Copy), write_clause_(Copy, []) ).
portray_clause(Stream, Term) :- format(Stream, "~@", [portray_clause(Term)]).
portray_clause(Stream, Term, Options) :-
    '$refuse_options'(Options, [indent(_), right_margin(_), portray_goal(_)]),
    option(variable_names(Names), Options, []),
    \+ \+ ( copy_term_nat(Term-Names, Copy-Known), format(Stream, "~@", [write_clause_(Copy, Known, [])]) ).

write_clause_(Term, SourceNames) :- write_clause_(Term, [], SourceNames).
% A variable that occurs once is written `_`, unless it has one of the given names.
write_clause_(Term, Given, SourceNames) :-
    term_singletons(Term, Singletons),
    maplist(anonymous_, Singletons, Anonymous),
    append([Given, Anonymous, SourceNames], Known),
    term_variables(Term, Vars),
    foldl(name_variable_(Known), Vars, Names, 0, _),
    Options = [quoted(true), numbervars(true), spacing(next_argument), variable_names(Names)],
    (   var(Term) -> write('_')
    ;   Term = (Head :- Body), Body == true -> write_term(Head, Options)
    ;   Term =.. [Neck, Head, Body], memberchk(Neck, [:-, -->, =>])
    ->  write_term(Head, [priority(1199)|Options]), format(" ~w~n    ", [Neck]),
        portray_body_(Body, 4, Options)
    ;   Term = (:- Body) -> write(':- '), portray_body_(Body, 3, Options)
    ;   write_term(Term, Options)
    ),
    write('.\n').

anonymous_(Var, '_' = Var).

name_variable_(Known, Var, Name = Var, Next0, Next) :-
    (   member(Name = Other, Known), Other == Var
    ->  Next = Next0
    ;   between(Next0, inf, Index), format(atom(Name), "~p", ['$VAR'(Index)]), \+ memberchk(Name = _, Known)
    ->  Next is Index + 1
    ).

portray_body_(Goal, Indent, Options) :-
    (   var(Goal) -> write_term(Goal, Options)
    ;   Goal = (First, Rest)
    ->  portray_body_(First, Indent, Options), write(','), new_line_(Indent),
        portray_body_(Rest, Indent, Options)
    ;   is_branch_(Goal)
    ->  write('(   '), portray_branches_(Goal, Indent, Options), new_line_(Indent), write(')')
    ;   Goal = (\+ Inner), nonvar(Inner), Inner = (_, _)
    ->  write('\\+ ( '), Deeper is Indent + 5, portray_body_(Inner, Deeper, Options),
        Closing is Indent + 3, new_line_(Closing), write(')')
    ;   Goal = (\+ Inner)
    ->  write('\\+ '), Deeper is Indent + 3, portray_body_(Inner, Deeper, Options)
    ;   compound(Goal), Goal \= _:_, arg(_, Goal, Arg), is_block_(Arg),
        predicate_property(user:Goal, meta_predicate(Modes))
    ->  Goal =.. [Name|Args], Modes =.. [_|Marks], format(atom(Start), "~q(", [Name]), write(Start),
        atom_length(Start, Width), Deeper is Indent + Width, portray_arguments_(Args, Marks, Deeper, Options), write(')')
    ;   write_term(Goal, [priority(999)|Options])
    ).

is_block_(Goal) :- ( is_branch_(Goal) -> true ; subsumes_term((_, _), Goal) ).

portray_arguments_([Arg|Args], [Mark|Marks], Indent, Options) :-
    (   Mark \== 0, Mark \== (^) -> write_term(Arg, [priority(999)|Options])
    ;   subsumes_term((_, _), Arg)
    ->  write('( '), Deeper is Indent + 2, portray_body_(Arg, Deeper, Options), new_line_(Indent), write(')')
    ;   portray_body_(Arg, Indent, Options)
    ),
    ( Args == [] -> true ; write(','), new_line_(Indent), portray_arguments_(Args, Marks, Indent, Options) ).

is_branch_(Goal) :- nonvar(Goal), functor(Goal, Name, 2), memberchk(Name, [;, ->, *->]).

portray_branches_(Goal, Indent, Options) :-
    Deeper is Indent + 4,
    (   nonvar(Goal), Goal = (Left ; Right)
    ->  ( subsumes_term((_ ; _), Left) -> portray_body_(Left, Deeper, Options)
        ; portray_branches_(Left, Indent, Options) ),
        new_line_(Indent), write(';   '), portray_branches_(Right, Indent, Options)
    ;   is_branch_(Goal), Goal =.. [Arrow, If, Then]
    ->  portray_body_(If, Deeper, Options), new_line_(Indent), format("~w~t~*|", [Arrow, Deeper]),
        portray_body_(Then, Deeper, Options)
    ;   portray_body_(Goal, Deeper, Options)
    ).

new_line_(Indent) :- nl, tab(Indent).

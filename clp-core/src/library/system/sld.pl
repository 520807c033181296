% The interpreter behind SLD trees. It searches depth first, and notes each node as an event.
%
% A goal in a resolvent is g(Goal, Module, Barrier, Ancestors, Place). A cut prunes the nodes from its
% barrier down; a place is Level-Path in the proof tree. A branch is b(Nodes, Depth, Names, Proved).

:- dynamic '$sld_event'/1.

:- dynamic '$sld_pruning'/1.

'$sld'(Goal, Names, Rules, Clauses, OpensLabeling) :-
    b_setval('$sld_clauses', Clauses), b_setval('$sld_opens_labeling', OpensLabeling),
    retractall('$sld_event'(_)), retractall('$sld_pruning'(_)),
    findall(Name, member(Name = _, Names), Taken), b_setval('$sld_goal_names', Taken),
    set_flag('$sld_nodes', 0), set_flag('$sld_cut_offs', 0),
    body_goals_(Goal, user, 0, [], 0-[], query, Goals, []),
    catch(sld_(Goals, edge(root, '', [], 0), b([-1], 0, Names, []), Rules, main(Goal)), '$sld_full', fail).

'$sld_events'(Events) :- findall(Event, retract('$sld_event'(Event)), Events).

'$sld_intended'(Goal, Name) :-
    Goal =.. [_|Args], Intended =.. [Name|Args], call_with_inference_limit(Intended, 1000000, Result),
    ( Result == inference_limit_exceeded -> throw(Result) ; true ).

note_(Node, Kind, Text) :- assertz('$sld_event'(mark(Node, Kind, Text))).

cut_off_(Node) :- flag('$sld_cut_offs', Count, Count + 1), note_(Node, cut_off, '').

sld_(Goals, Edge, b(Nodes, Depth, Names0, Proved), Rules, Tree) :-
    new_node_(Goals, Edge, Nodes, Names0, Rules, Node, Names),
    Rules = rules(Selection, _, MostDepth, _, _, Meaning),
    Deeper is Depth + 1,
    (   Goals == [] -> succeed_(Tree, Node, Proved, Meaning)
    ;   Depth >= MostDepth -> cut_off_(Node), fail
    ;   select_goal_(Selection, Goals, Before, Goal, After)
    ->  resolve_(Goal, Before-After, b([Node|Nodes], Deeper, Names, Proved), Rules, Tree)
    ;   note_(Node, floundered, ''), flag('$sld_cut_offs', Count, Count + 1), fail
    ).

succeed_(subsidiary, Node, _, _) :- note_(Node, refuted, '').
succeed_(main(Goal), Node, Proved, Meaning) :-
    keysort(Proved, InOrder),
    copy_term_nat(InOrder, Copy), numbervars(Copy, 0, _),
    with_output_to(string(Proof),
                   forall(member(_-(Level-Atom), Copy), format("~*c~p~n", [Level, 0'\t, Atom]))),
    note_(Node, success, Proof),
    ( Meaning \== [], \+ '$sld_intended'(Goal, Meaning) -> note_(Node, incorrect, '') ; true ).

select_goal_(leftmost, [Goal|After], [], Goal, After).
select_goal_(rightmost, Goals, Before, Goal, []) :- append(Before, [Goal], Goals).
select_goal_(safe, Goals, Before, Goal, After) :-
    append(Before, [Goal|After], Goals), arg(1, Goal, Atom), \+ ( negated_(Atom, _), \+ ground(Atom) ).

negated_(Goal, Inner) :- nonvar(Goal), ( Goal = (\+ Inner) ; Goal = not(Inner) ), !.

new_node_(Goals, edge(Step, Label, File, Line), [Parent|_], Names0, Rules, Node, Names) :-
    flag('$sld_nodes', Node, Node + 1),
    ( arg(4, Rules, Most), Node >= Most -> note_(Parent, full, ''), throw('$sld_full') ; true ),
    split_names_(Names0, [], Free, Bound),
    maplist(shown_goal_, Goals, Shown),
    reverse(Free, InOrder), '$chr_stored'(_, _, Stored),
    term_attvars(Shown-InOrder, Reached), exclude(is_hidden_, Reached, Attributed),
    term_variables(Attributed-Stored, Constrained),
    '$sld_copy'(Constrained, Copies, Store),
    term_variables(Shown-Bound-Constrained, Vars),
    foldl(name_items_, Bound, Free, Known),
    foldl(name_anonymous_(Node, Known), Vars, Names, 1, _),
    pairs_keys_values(Pairs, Constrained, Copies), convlist(copied_name_(Names), Pairs, CopyNames),
    term_variables(Store, Others),
    foldl(name_anonymous_(Node, CopyNames), Others, StoreNames, 100, _),
    goals_text_(Shown, Names, Resolvent), goals_text_(Store, StoreNames, StoreText),
    maplist(binding_text_(Names), Bound, Bindings), atomic_list_concat(Bindings, ', ', Unifier),
    length(Goals, Count),
    assertz('$sld_event'(node(Parent, Line, Step, Resolvent, Label, Unifier, StoreText, File, Count))).

is_hidden_(Var) :- get_attr(Var, '$clpb', diagram(_, _)).

% Of two names for one variable the older stays, and the other counts as bound.
split_names_([], Free, Free, []).
split_names_([Name = Value|Names], Free0, Free, Bound) :-
    (   var(Value), \+ name_of_(Free0, Value, _)
    ->  split_names_(Names, [Name = Value|Free0], Free, Bound)
    ;   Bound = [Name = Value|More], split_names_(Names, Free0, Free, More)
    ).

name_of_(Names, Var, Name) :- member(Name = Other, Names), Other == Var, !.

% The nameless items of a list that was just bound are called after it: Rows_1, Rows_2, ...
name_items_(Name = Value, Known0, Known) :-
    (   is_list(Value), \+ sub_atom(Name, 0, _, _, '_')
    ->  foldl(name_item_(Name), Value, 1-Known0, _-Known)
    ;   Known = Known0
    ).

name_item_(List, Item, Place-Known0, Next-Known) :-
    Next is Place + 1, atomic_list_concat([List, '_', Place], Name), b_getval('$sld_goal_names', Taken),
    (   var(Item), \+ name_of_(Known0, Item, _), \+ memberchk(Name = _, Known0), \+ memberchk(Name, Taken)
    ->  Known = [Name = Item|Known0]
    ;   Known = Known0
    ).

name_anonymous_(Node, Known, Var, Name = Var, Index, Next) :-
    (   name_of_(Known, Var, Name)
    ->  Next = Index
    ;   format(atom(Name), "_~d_~d", [Node, Index]), Next is Index + 1
    ).

copied_name_(Names, Var-Copy, Name = Copy) :- name_of_(Names, Var, Name).

% As copy_term/3, with each constraint as a person would write it.
'$sld_copy'(Term, Copy, Goals) :- '$copy_answer'(Term, Copy, Residuals), maplist(as_written_, Residuals, Goals).

as_written_(Residual, Goal) :- strip_module(Residual, _, Plain), without_negatives_(Plain, Goal).

without_negatives_(Term, Shown) :-
    (   \+ compound(Term) -> Shown = Term
    ;   subsumes_term(#=<(_, _ + -1), Term) -> Term = #=<(A, B + _), Shown = #<(A, B)
    ;   Term = A + N, integer(N), N < 0 -> Size is -N, Shown = A - Size
    ;   functor(Term, Name, _), sub_atom(Name, 0, _, _, #) -> mapargs(without_negatives_, Term, Shown)
    ;   Shown = Term
    ).

shown_goal_(g(Goal, _, _, _, _), Shown) :-
    ( nonvar(Goal), Goal = '$cut'(_) -> Shown = ! ; Goal == '$soft_cut' -> Shown = ! ; Shown = Goal ).

term_text_for_tree_(Names, Priority, Term, Text) :-
    Options = [quoted(true), spacing(next_argument), max_depth(14), priority(Priority),
               variable_names(Names)],
    format(string(Text), "~W", [Term, Options]).

goals_text_(Goals, Names, Text) :-
    maplist(goal_text_(Names), Goals, Texts), atomic_list_concat(Texts, ', ', Text).

goal_text_(Names, Goal, Text) :-
    (   compound(Goal), Goal =.. [Relation, A, B], memberchk(Relation, [#=, #\=, #<, #>, #=<, #>=, in, ins])
    ->  maplist(term_text_for_tree_(Names, 699), [A, B], [Left, Right]),
        atomic_list_concat([Left, Relation, Right], ' ', Text)
    ;   term_text_for_tree_(Names, 999, Goal, Text)
    ).

binding_text_(Names, Name = Value, Text) :-
    term_text_for_tree_(Names, 699, Value, Shown), atomics_to_string([Name, /, Shown], Text).

% The goals of a body. Each cut gets the name of its clause and its place in it.
body_goals_(Body, Module, Barrier, Ancestors, Level-Path, Owner, Goals, Tail) :-
    commas_list_(Body, Atoms, []),
    foldl(placed_goal_(Module, Barrier, Ancestors, Level-Path, Owner), Atoms, Goals-1, Tail-_).

placed_goal_(Module0, Barrier, Ancestors, Level-Path, Owner, Atom0, Goals-Index, Tail-Next) :-
    Next is Index + 1,
    append(Path, [Index], Own),
    strip_module(Module0:Atom0, Module, Atom),
    (   Atom == true -> Goals = Tail
    ;   Atom == ! -> format(atom(Name), "~w, goal ~d", [Owner, Index]),
        Goals = [g('$cut'(Name), Module, Barrier, [], Level-Own)|Tail]
    ;   Goals = [g(Atom, Module, Barrier, Owner-Ancestors, Level-Own)|Tail]
    ).

% Takes one step, to each child in turn, with new goals in place of the selected one.
resolve_(g(Goal, Module, Barrier, Origin, Place), Before-After, Branch0, Rules, Tree) :-
    Branch0 = b([Node|_], _, _, _),
    step_(Goal, at(Module, Barrier, Origin, Place), Branch0, Rules, Edge, New, Branch),
    append([Before, New, After], Goals),
    (   '$sld_pruning'(Node), Edge \= edge(cut, _, _, _)
    ->  Branch = b(Nodes, _, Names, _), new_node_(Goals, Edge, Nodes, Names, Rules, Pruned, _),
        note_(Pruned, pruned, ''), fail
    ;   sld_(Goals, Edge, Branch, Rules, Tree)
    ).

step_(Goal, _, _, _, _, _, _) :- var(Goal), !, instantiation_error(Goal).
step_('$cut'(Name), at(_, Barrier, _, _), Branch, Rules, edge(cut, Name, [], 0), [], Branch) :- !,
    allow_cut_(Rules, Name),
    Branch = b([_|Nodes], _, _, _),
    (   arg(5, Rules, Name)
    ->  true
    ;   forall(( member(Node, Nodes), Node >= Barrier ), assertz('$sld_pruning'(Node)))
    ).
step_('$soft_cut', at(_, Barrier, _, _), Branch, Rules, edge(cut, '', [], 0), [], Branch) :- !,
    allow_cut_(Rules, ''), assertz('$sld_pruning'(Barrier)).
step_(Goal, at(Module, _, Owner-Ancestors, Place), Branch0, Rules, edge(negation, '', [], 0), [], Branch) :-
    negated_(Goal, Inner), !,
    Branch0 = b([Node|Nodes], Depth, Names, _),
    Own is Node + 1,
    body_goals_(Inner, Module, Own, Ancestors, Place, Owner, Goals, []),
    get_flag('$sld_cut_offs', Before),
    \+ ( b_setval('$sld_clauses', []),
         sld_(Goals, edge(subsidiary, '', [], 0), b([Node|Nodes], Depth, Names, []), Rules, subsidiary) ),
    ( get_flag('$sld_cut_offs', Before) -> proved_(Goal, Place, [], Branch0, Branch) ; cut_off_(Node), fail ).
step_(Goal, at(Module, Barrier, Owner-Ancestors, Level-Path), Branch, Rules, edge(choice, Label, [], 0),
      Goals, Branch) :-
    ( alternatives_(Goal, Alternatives) ; labeling_branches_(Goal, Module, Alternatives) ), !,
    Branch = b([Node|_], _, _, _),
    member(Label-Parts, Alternatives),
    foldl(part_goals_(Module, Barrier, Node, Owner-Ancestors, Level-Path, Rules), Parts, Goals-1, []-_).
step_(Goal, at(Module, _, _-Ancestors, Level-Path), Branch0, _, edge(unfold, Label, File, Line), Goals,
      Branch) :-
    own_clauses_(Goal, Module, Definer, References), \+ '$chr_declared'(Definer, Goal), !,
    Branch0 = b([Node|_], Depth, _, _),
    copy_term_nat(Goal, AsCalled),
    (   term_attvars(Goal, []), member(Earlier, Ancestors), Earlier =@= AsCalled
    ->  note_(Node, loop, '')
    ;   true
    ),
    chosen_clause_(References, Definer:Goal, Node, Reference),
    '$clause_source'(Reference, Home:(Goal :- Body), source(File, Line, Names)),
    functor(Goal, Name, Arity),
    format(atom(Label), "~q/~d at line ~d", [Name, Arity, Line]),
    maplist(renamed_(Depth), Names, Renamed),
    Inner is Level + 1,
    body_goals_(Body, Home, Node, [AsCalled|Ancestors], Inner-Path, Label, Goals, []),
    proved_(Goal, Level-Path, Renamed, Branch0, Branch).
step_(Goal, at(Module, _, _, Place), Branch0, Rules, edge(Step, '', [], 0), [], Branch) :-
    Branch0 = b(Nodes, _, _, _), Nodes = [Node|_],
    Ball = error(_, _),
    catch(call_with_inference_limit(call_det_(Module:Goal, Last), 100000000, Result), Ball,
          ( '$describe'(Ball, Text), note_(Node, error, Text), throw(Ball) )),
    ( Result == inference_limit_exceeded -> cut_off_(Node), fail ; true ),
    ( is_constraint_(Goal) -> Step = solve ; Step = built_in ),
    (   proved_(Goal, Place, [], Branch0, Branch)
    ;   % What a cut removed is drawn, but never run.
        Last == false, '$sld_pruning'(Node), !,
        new_node_([], edge(Step, 'further solutions', [], 0), Nodes, [], Rules, Pruned, _),
        note_(Pruned, pruned, ''), fail
    ).

chosen_clause_(References, Home:Goal, Node, Reference) :-
    (   b_getval('$sld_clauses', [Place|Later])
    ->  b_setval('$sld_clauses', Later),
        functor(Goal, Name, Arity), functor(Head, Name, Arity), findall(Each, clause(Home:Head, _, Each), All),
        (   nth1(Place, All, Reference)
        ->  true
        ;   format(atom(Text), "~q/~d has no clause ~d", [Name, Arity, Place]), note_(Node, error, Text), fail
        )
    ;   member(Reference, References)
    ).

% The first choice of a labeling. Each branch goes on with the same labeling, as labeling/2 does.
labeling_branches_(Goal, Module, Branches) :-
    b_getval('$sld_opens_labeling', true),
    memberchk(Goal-Options-Xs, [label(Ys)-[]-Ys, labeling(Own, Ys)-Own-Ys, indomain(Y)-[]-[Y]]),
    '$properties'(Module:Goal, Properties), memberchk(built_in, Properties),
    is_list(Options), ground(Options), subset(Options, [leftmost, ff, min, max, up, down, step, enum, bisect]),
    catch(( clpfd:labeling(Options, []), '$fd_finite'(Xs) ), error(_, _), fail),
    include(var, Xs, Open), map_list_to_pairs(labeling_rank_(Options), Open, Ranked), keysort(Ranked, [_-X|_]),
    clpfd:fd_inf(X, Low), clpfd:fd_sup(X, High),
    (   memberchk(enum, Options)
    ->  clpfd:fd_dom(X, Domain), findall(Value, clpfd:( in(Value, Domain), indomain(Value) ), Values),
        maplist(value_branch_(X), Values, Rising)
    ;   memberchk(bisect, Options)
    ->  Middle is (Low + High) div 2, Rising = ['lower half'-(#=<(X, Middle)), 'upper half'-(#>(X, Middle))]
    ;   memberchk(down, Options)
    ->  Rising = ['other values'-(#\=(X, High)), 'greatest value'-(#=(X, High))]
    ;   Rising = ['least value'-(#=(X, Low)), 'other values'-(#\=(X, Low))]
    ),
    ( memberchk(down, Options) -> reverse(Rising, Choices) ; Choices = Rising ),
    maplist(choice_then_(Goal), Choices, Branches).

labeling_rank_(Options, X, Rank) :-
    (   memberchk(ff, Options) -> clpfd:fd_size(X, Rank)
    ;   memberchk(min, Options) -> clpfd:fd_inf(X, Rank)
    ;   memberchk(max, Options) -> clpfd:fd_sup(X, High), Rank is -High
    ;   Rank = 0
    ).

value_branch_(X, Value, value-(#=(X, Value))).

choice_then_(Goal, Label-Choice, Label-[body(clpfd:Choice), body(Goal)]).

is_constraint_(Goal) :-
    functor(Goal, Name, _),
    ( sub_atom(Name, 0, _, _, #) ; memberchk(Name, [{}, sat]) ; term_attvars(Goal, [_|_])
    ; '$chr_declared'(_, Goal) ), !.

allow_cut_(Rules, Name) :-
    (   Rules = rules(leftmost, depth, _, _, _, _) -> true
    ;   format(string(Place), "there is one in ~w", [Name]), throw(error(cut_needs_prologs_rules, context(_, Place)))
    ).

proved_(Goal, Level-Path, NewNames, b(Nodes, Depth, Names0, Proved),
        b(Nodes, Depth, Names, [Path-(Level-Goal)|Proved])) :-
    append(Names0, NewNames, Names).

% A clause's variable gets the number of the step, after as many underscores as keep it apart from the goal's.
renamed_(Depth, Name = Var, Renamed = Var) :-
    ( sub_atom(Name, _, 1, 0, Last), ( char_type(Last, digit) ; Last == '_' ) -> Joint = '_' ; Joint = '' ),
    atom_concat(Name, Joint, Stem), b_getval('$sld_goal_names', Taken), free_name_(Stem, Depth, Taken, Renamed).

free_name_(Stem, Depth, Taken, Name) :-
    atom_concat(Stem, Depth, First),
    ( memberchk(First, Taken) -> atom_concat(Stem, '_', Longer), free_name_(Longer, Depth, Taken, Name)
    ; Name = First ).

% A control construct as its branches. The cuts of a `local` part stay within it.
alternatives_((Left ; Else), [then-Parts, else-[body(Else)]]) :- nonvar(Left), guarded_(Left, Parts).
alternatives_((Left ; Right), [left-[body(Left)], right-[body(Right)]]).
alternatives_(Goal, [then-Parts]) :- guarded_(Goal, Parts).
alternatives_(once(Goal), [once-[local(Goal), commit('$cut'(''))]]).
alternatives_(call(Goal), [call-[local(Goal)]]) :- must_be(callable, Goal).
alternatives_(phrase(Body, List), Branches) :- alternatives_(phrase(Body, List, []), Branches).
alternatives_(phrase(Body, List, Rest), [phrase-[local(Goal)]]) :-
    nonvar(Body), list_or_var_(List), list_or_var_(Rest), dcg_body_(Body, S0, S, Goal), S0 = List, S = Rest.
alternatives_((A, B), [and-[body((A, B))]]).

guarded_((If -> Then), [local(If), commit('$cut'('')), body(Then)]).
guarded_((If *-> Then), [local(If), commit('$soft_cut'), body(Then)]).

part_goals_(Module, Barrier, Node, Owner-Ancestors, Level-Path, Rules, Part, Goals-Index, Tail-Next) :-
    Next is Index + 1,
    append(Path, [Index], Own),
    (   Part = commit(Cut)
    ->  allow_cut_(Rules, Owner), Goals = [g(Cut, Module, Node, [], Level-Own)|Tail]
    ;   ( Part = local(Body) -> Inner is Node + 1 ; Part = body(Body), Inner = Barrier ),
        format(atom(Within), "~w, in a branch", [Owner]),
        body_goals_(Body, Module, Inner, Ancestors, Level-Own, Within, Goals, Tail)
    ).

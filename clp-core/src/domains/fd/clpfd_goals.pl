% library(clpfd): a learning search beside goals that the solver cannot see, such as freeze/2 and custom propagators.
%
% The search runs on the constraints alone. Each candidate that it finds is tried on the variables themselves. If a goal
% fails, a few of its values that are to blame are ruled out together, and the search goes on.

% Judge is what the searches have to ask about each candidate: `none`, `plain(Note)` if there can be no learning, or a term
% for '$accepts'/1. Note is called on each one that is accepted.
judge_(Vars, Note, Judge) :-
    '$fd_watched'(Vars, Watched), maplist(post_difs_, Watched), term_variables(Watched, Open),
    include(has_unseen_goal_, Open, Carriers),
    (   member(X, Carriers), get_attr(X, '$big', _) -> Judge = plain(Note), give_up_learning_("a variable is beyond 2^60")
    ;   Carriers == [], Note == true -> Judge = none
    ;   length(Vars, Count), Patience is 200 + 20 * Count, Judge = judge(Note, Vars, Carriers, Patience, 0)
    ).

has_goals_(judge(_, _, [_|_], _, _)).

% On integers, dif/2 is a constraint like any other.
post_difs_(X) :- ( get_attr(X, '$waiting', Entries) -> maplist(post_dif_, Entries) ; true ).

post_dif_(Entry) :- ( dif_constraint_(Entry, Constraint) -> '$enforce'(Constraint) ; true ).

dif_constraint_(waiting(Done, dif(A, B)), Constraint) :-
    var(Done), unifiable(A, B, [X = Y|Pairs]),
    forall(( member(Left = Right, [X = Y|Pairs]), member(Side, [Left, Right]) ), ( integer(Side) ; fd_var(Side) )),
    foldl(or_unequal_, Pairs, X #\= Y, Constraint).

or_unequal_(X = Y, Others, Others #\/ X #\= Y).

has_unseen_goal_(X) :-
    own_attributes_(X, Pairs), member(Module-Value, Pairs),
    ( Module == '$waiting' -> member(Entry, Value), arg(1, Entry, Done), var(Done), \+ dif_constraint_(Entry, _) ; true ),
    !.

own_attributes_(X, Pairs) :- ( '$attributes'(X, Attributes) -> attribute_pairs_(Attributes, Pairs) ; Pairs = [] ).

attribute_pairs_([], []).
attribute_pairs_(att(Module, Value, Rest), [Module-Value|Pairs]) :- attribute_pairs_(Rest, Pairs).

% The solver calls this, and undoes its bindings. A failure that rules nothing out ends the search.
'$accepts'(Judge) :-
    Judge = judge(Note, Vars, Carriers, Patience, Rejected),
    (   as_found_(Vars) -> nb_setarg(5, Judge, 0), call(Note)
    ;   Rejected < Patience
    ->  More is Rejected + 1, nb_setarg(5, Judge, More), blame_(Vars, Carriers, Culprits),
        forall(( member(Culprit, Culprits), term_variables(Culprit, Together) ), '$rule_out'(Together)), fail
    ;   format(string(Reason), "goals on its variables have refused ~d solutions in a row", [Rejected]),
        give_up_learning_(Reason), fail
    ).

% All at once, so that no goal meets an unbound variable that plain labeling would have bound before.
as_found_(Term) :-
    term_variables(Term, Vars), '$last_best'(Vars, Values), maplist(value_or_open_, Values, Vars, Found), Vars = Found.

value_or_open_(Value, X, Found) :- ( Value == none -> Found = X ; Found = Value ).

% A goal may count on the other variables that it mentions being bound, as `freeze(Y, X \== Y)` does. So those make a unit
% with it, and it is taken off its variable unless the whole unit is tried.
blame_(Vars, Carriers, Culprits) :-
    term_variables(Carriers, Open), maplist(unit_of_(Vars), Open, Singles), maplist(detach_, Singles),
    pairs_keys(Singles, Mentions), copy_term_nat(Mentions, Copies), maplist(one_variable_, Copies, Keys),
    term_variables(Keys, Distinct), foldl(number_slot_, Distinct, 0, _),
    pairs_keys_values(Keyed, Keys, Singles), keysort(Keyed, Sorted), group_pairs_by_key(Sorted, Groups),
    pairs_values(Groups, Units), maplist(alone_, Units, Alone), include(is_refused_, Alone, Refused),
    (   Refused \== [] -> maplist(unit_variables_, Refused, Culprits)
    ;   is_refused_(Units) -> needed_(clpfd:is_refused_, Units, [], 1, Needed), unit_variables_(Needed, Culprit), Culprits = [Culprit]
    ;   Culprits = [Vars]
    ).

% The variables that X's goals mention, and its attributes. A custom propagator has to be right on any domains, and stays.
unit_of_(Vars, X, Mentioned-(X-Pairs)) :-
    own_attributes_(X, All), exclude(is_propagators_, All, Pairs), maplist(mentions_, Pairs, Terms),
    term_variables([X|Terms], Direct),
    ( member(Y, Direct), attvar(Y), \+ fd_var(Y) -> term_variables(Direct-Vars, Mentioned) ; Mentioned = Direct ).

is_propagators_('$propagators'-_).

mentions_(Module-Value, Term) :- ( Module == '$waiting' -> exclude(is_idle_or_dif_, Value, Term) ; Term = Value ).

is_idle_or_dif_(waiting(Done, Goal)) :- ( Done == true -> true ; Goal = dif(_, _) ).

detach_(_-(X-Pairs)) :- pairs_keys(Pairs, Modules), maplist(del_attr(X), Modules).

attach_(_-(X-Pairs)) :- pairs_keys_values(Pairs, Modules, Values), maplist(put_attr(X), Modules, Values).

one_variable_([X|Xs], X) :- maplist(=(X), Xs).

number_slot_(Slot, Slot, Next) :- Next is Slot + 1.

alone_(Unit, [Unit]).

unit_variables_(Units, Mentions) :- append(Units, Singles), pairs_keys(Singles, Mentions).

is_refused_(Units) :-
    append(Units, Singles), pairs_keys(Singles, Mentions),
    \+ ( maplist(attach_, Singles), catch(as_found_(Mentions), error(_, _), true) ).

% Needed has Kept, and those of Open without which Test fails. It leaves out the first few, and twice as many if it can.
needed_(Test, Open, Kept, Size, Needed) :-
    length(Open, Count), Taken is min(Size, Count), length(Out, Taken), append(Out, Rest, Open), append(Rest, Kept, Others),
    (   Open == [] -> Needed = Kept
    ;   call(Test, Others) -> More is 2 * Taken, needed_(Test, Rest, Kept, More, Needed)
    ;   Out = [Item] -> needed_(Test, Rest, [Item|Kept], 1, Needed)
    ;   Fewer is Taken // 2, needed_(Test, Open, Kept, Fewer, Needed)
    ).

give_up_learning_(Reason) :-
    flag('$fd_gave_up', Before, 1),
    (   Before == 0
    ->  print_message(warning, format("labeling goes on without learning, which may be far slower: ~w", [Reason]))
    ;   true
    ).

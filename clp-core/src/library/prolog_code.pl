% Taking goals and heads apart, and building them.
:- module(prolog_code, [
    comma_list/2, semicolon_list/2, mkconj/3, mkdisj/3, is_predicate_indicator/1, pi_head/2,
    head_name_arity/3, most_general_goal/2, extend_goal/3, predicate_label/2, predicate_sort_key/2,
    is_control_goal/1, body_term_calls/2
]).

%!  comma_list(?Conjunction, ?Goals) is semidet.
%   Goals are the parts of a conjunction.
comma_list(Conjunction, List) :-
    (   var(Conjunction), is_list(List)
    ->  list_commas_(List, Conjunction)
    ;   commas_list_(Conjunction, List, [])
    ).

%!  semicolon_list(?Disjunction, ?Goals) is semidet.
%   Goals are the parts of a disjunction.
semicolon_list(Disjunction, Goals) :-
    (   var(Disjunction), is_list(Goals)
    ->  Goals = [Goal|Rest],
        ( Rest == [] -> Disjunction = Goal ; Disjunction = (Goal ; More), semicolon_list(More, Rest) )
    ;   nonvar(Disjunction), Disjunction = (A ; B)
    ->  semicolon_list(A, As), semicolon_list(B, Bs), append(As, Bs, Goals)
    ;   Goals = [Disjunction]
    ).

%!  mkconj(?A, ?B, -Conjunction) is det.
%   Joins two goals by a comma, and leaves out `true`.
mkconj(A, B, Conjunction) :-
    (   A == true -> Conjunction = B
    ;   B == true -> Conjunction = A
    ;   nonvar(A), A = (First, Rest) -> mkconj(Rest, B, Later), mkconj(First, Later, Conjunction)
    ;   Conjunction = (A, B)
    ).

%!  mkdisj(?A, ?B, -Disjunction) is det.
%   Joins two goals by a semicolon, and leaves out `false`.
mkdisj(A, B, Disjunction) :-
    (   ( A == false ; A == fail ) -> Disjunction = B
    ;   ( B == false ; B == fail ) -> Disjunction = A
    ;   nonvar(A), A = (First ; Rest) -> mkdisj(Rest, B, Later), Disjunction = (First ; Later)
    ;   Disjunction = (A ; B)
    ).

%!  is_predicate_indicator(@Term) is semidet.
%   Term is Name/Arity or Name//Arity, with or without a module.
is_predicate_indicator(Term) :-
    strip_module(Term, _, Plain), nonvar(Plain), ( Plain = Name/Arity ; Plain = Name//Arity ), atom(Name),
    integer(Arity), Arity >= 0, !.

%!  pi_head(?Indicator, ?Head) is det.
%   Head is a goal of the predicate that Indicator names.
pi_head(Indicator, Head) :-
    (   ( subsumes_term(_:_, Indicator) ; subsumes_term(_:_, Head) )
    ->  Indicator = Module:Plain, Head = Module:Goal, pi_head(Plain, Goal)
    ;   nonvar(Indicator), Indicator = Name//Visible -> Arity is Visible + 2, functor(Head, Name, Arity)
    ;   Indicator = Name/Arity, functor(Head, Name, Arity)
    ).

%!  head_name_arity(?Head, ?Name, ?Arity) is det.
%   Like functor/3, where a module goes with the name.
head_name_arity(Head, Name, Arity) :-
    (   ( subsumes_term(_:_, Name) ; subsumes_term(_:_, Head) )
    ->  Name = Module:Plain, Head = Module:Goal, functor(Goal, Plain, Arity)
    ;   functor(Head, Name, Arity)
    ).

%!  most_general_goal(+Goal, -General) is det.
%   General is Goal with new variables as arguments.
most_general_goal(Goal, General) :-
    ( var(Goal) -> General = Goal ; pi_head(Indicator, Goal), pi_head(Indicator, General) ).

%!  extend_goal(+Closure, +Args, -Goal) is det.
%   Goal is Closure with further arguments.
extend_goal(Closure, Args, Goal) :-
    (   var(Closure) -> Goal =.. [call, Closure|Args]
    ;   Closure = Module:Plain -> Goal = Module:Extended, extend_goal(Plain, Args, Extended)
    ;   Closure =.. Parts, append(Parts, Args, All), Goal =.. All
    ).

%!  predicate_label(+Predicate, -Label) is det.
%   Label is the indicator of a head, or the indicator itself, as a string.
predicate_label(Predicate, Label) :-
    ( is_predicate_indicator(Predicate) -> Indicator = Predicate ; pi_head(Indicator, Predicate) ),
    ( Indicator = user:Shown -> true ; Shown = Indicator ), term_string(Shown, Label).

%!  predicate_sort_key(+Predicate, -Key) is det.
%   Key is the name of a head or an indicator.
predicate_sort_key(Predicate, Key) :-
    strip_module(Predicate, _, Plain),
    ( is_predicate_indicator(Plain) -> arg(1, Plain, Key) ; functor(Plain, Key, _) ).

%!  is_control_goal(@Goal) is semidet.
%   Goal is a conjunction, a disjunction, a condition or a negation.
is_control_goal(Goal) :-
    nonvar(Goal), memberchk(Goal, [(_, _), (_ ; _), (_ -> _), (_ *-> _), '|'(_, _), \+ _]).

%!  body_term_calls(:Body, -Goal) is nondet.
%   Goal is Body, or a goal within its control constructs and the goals that it is given to call.
:- meta_predicate body_term_calls(:, -).
body_term_calls(Qualified, Goal) :-
    strip_module(Qualified, Module, Body),
    (   Goal = Body
    ;   is_control_goal(Body), arg(_, Body, Part), body_term_calls(Module:Part, Goal)
    ;   callable(Body), \+ is_control_goal(Body), predicate_property(Module:Body, meta_predicate(Modes)),
        arg(Place, Modes, Count), integer(Count), arg(Place, Body, Closure), callable(Closure), length(Extra, Count),
        extend_goal(Closure, Extra, Called), body_term_calls(Module:Called, Goal)
    ).

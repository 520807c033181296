% Messages by topic, and assertions.
:- module(debug, [
    debug/1, debug/3, nodebug/1, debugging/1, debugging/2, list_debug_topics/0, list_debug_topics/1,
    debug_message_context/1, assertion/1
]).

:- dynamic '$debugging'/1.

%!  debug(+Topic) is det.
%!  debug(+Topic, +Format, +Args) is det.
%   Turns a topic on, or prints a message if its topic is on.
debug(Topic) :- assertz('$debugging'(Topic)).
debug(Topic, Format, Args) :-
    ( '$debugging'(Topic) -> print_message(informational, format(Format, Args)) ; true ).

%!  nodebug(+Topic) is det.
%   Turns a topic off.
nodebug(Topic) :- retractall('$debugging'(Topic)).

%!  debugging(?Topic) is nondet.
%!  debugging(?Topic, ?Enabled) is nondet.
%   The topic is on.
debugging(Topic) :- '$debugging'(Topic).
debugging(Topic, Enabled) :- ( '$debugging'(Topic) *-> Enabled = true ; nonvar(Topic), Enabled = false ).

%!  list_debug_topics is det.
%!  list_debug_topics(+Options) is det.
%   Prints the topics that are on, or those of them that hold the text of `search(Text)`.
list_debug_topics :- list_debug_topics([]).
list_debug_topics(Options) :-
    '$refuse_options'(Options, [active(false), output(_)]),
    option(search(Part), Options, ''),
    forall(( '$debugging'(Topic), term_to_atom(Topic, Text), once(sub_atom(Text, _, _, _, Part)) ),
           print_message(informational, format("~w", [Text]))).

%!  debug_message_context(+Change) is det.
%   `+thread` and `-thread` say whether messages name a thread other than the main one. `+time` is refused.
debug_message_context(Change) :-
    must_be(ground, Change),
    (   memberchk(Change, [+thread, -thread, -time, -time(_)]) -> true
    ;   memberchk(Change, [+time, +time(_)]) -> '$not_supported'(time_zone, local)
    ;   domain_error(message_context, Change)
    ).

%!  assertion(:Goal) is det.
%   Throws an error unless Goal succeeds. It binds nothing.
:- meta_predicate assertion(0).
assertion(Goal) :-
    (   \+ \+ catch(Goal, _, fail) -> true
    ;   strip_module(Goal, Module, Plain), throw(error(assertion_error(fail, Module:Plain), _))
    ).

% Lists of options, each `Name(Value)` or `Name = Value`, or dicts of them.
:- module(option, [
    option/2, option/3, select_option/3, select_option/4, merge_options/3, meta_options/3, dict_options/2
]).

%!  option(?Option, +Options) is semidet.
%!  option(?Option, +Options, +Default) is semidet.
%   Option has the value that Options give it, or else Default.
option(Option, Options) :- select_option(Option, Options, _).
option(Option, Options, Default) :- select_option(Option, Options, _, Default).

%!  select_option(?Option, +Options, -Rest) is semidet.
%!  select_option(?Option, +Options, -Rest, +Default) is semidet.
%   Like option/2,3, where Rest has the other options.
select_option(Option, Options, Rest) :-
    (   has_one_value_(Option) -> given_option_(Option, Options, Value, Rest), arg(1, Option, Value)
    ;   functor(Option, Name, Arity), functor(General, Name, Arity), selectchk(General, Options, Rest), General = Option
    ).
select_option(Option, Options, Rest, Default) :-
    ( given_option_(Option, Options, Value, Rest0) -> Rest = Rest0 ; Value = Default, Rest = Options ),
    arg(1, Option, Value).

% An option may also be a plain name, or have several values.
has_one_value_(Option) :- functor(Option, _, 1).

%!  merge_options(+New, +Old, -Merged) is det.
%   Merged has New, and those of Old that New does not give.
merge_options(New, Old, Merged) :-
    (   is_dict(Old) -> put_dict(New, Old, Merged)
    ;   is_dict(New) -> dict_options(New, List), merge_options(List, Old, Merged)
    ;   exclude(overridden_(New), Old, Kept), append(New, Kept, Given),
        maplist(canonical_option_, Given, All), msort(All, Merged)
    ).

canonical_option_(Given, Option) :- ( Given = (Name = Value) -> Option =.. [Name, Value] ; Option = Given ).

overridden_(Options, Given) :-
    canonical_option_(Given, Option), functor(Option, Name, Arity), functor(General, Name, Arity),
    option(General, Options).

given_option_(Option, Options, Value, Rest) :-
    functor(Option, Name, 1),
    General =.. [Name, Value],
    (   is_dict(Options) -> del_dict(Name, Options, Value, Rest)
    ;   selectchk(General, Options, Rest) -> true
    ;   selectchk(Name = Value, Options, Rest)
    ).

%!  meta_options(:IsMeta, :Options0, -Options) is det.
%   Qualifies with the caller's module the value of each option whose name passes IsMeta.
:- meta_predicate meta_options(1, :, -).
meta_options(IsMeta, Qualified, Options) :-
    strip_module(Qualified, Module, Given), maplist(meta_option_(IsMeta, Module), Given, Options).

meta_option_(IsMeta, Module, Given, Option) :-
    (   canonical_option_(Given, Plain), Plain =.. [Name, Value], call(IsMeta, Name)
    ->  ( subsumes_term(_:_, Value) -> Goal = Value ; Goal = Module:Value ),
        ( Given = (_ = _) -> Option = (Name = Goal) ; Option =.. [Name, Goal] )
    ;   Option = Given
    ).

%!  dict_options(?Dict, ?Options) is det.
%   Dict and the list Options give the same options.
dict_options(Dict, Options) :-
    (   nonvar(Dict) -> dict_pairs(Dict, _, Pairs), maplist(pair_option_, Pairs, Options)
    ;   maplist(canonical_option_, Options, Plain), maplist(pair_option_, All, Plain),
        sort(1, @<, All, Pairs), dict_pairs(Dict, _, Pairs)
    ).

pair_option_(Name-Value, Option) :- Option =.. [Name, Value].

% Lists of dicts.
:- module(dicts, [
    dict_keys/2, dict_size/2, dicts_same_tag/2, dicts_same_keys/2, dicts_to_same_keys/3, dict_fill/4,
    dict_no_fill/3, dicts_join/3, dicts_join/4, dicts_slice/3, dicts_to_compounds/4
]).

%!  dict_keys(+Dict, -Keys) is det.
%   Keys are the keys, in order.
dict_keys(Dict, Keys) :- dict_pairs(Dict, _, Pairs), pairs_keys(Pairs, Keys).

%!  dict_size(+Dict, -Size) is det.
%   Dict has Size keys.
dict_size(Dict, Size) :- dict_pairs(Dict, _, Pairs), length(Pairs, Size).

%!  dicts_same_tag(+Dicts, ?Tag) is semidet.
%   Each dict has this tag.
dicts_same_tag(Dicts, Tag) :- maplist(has_tag_(Tag), Dicts).

has_tag_(Tag, Dict) :- is_dict(Dict, Tag).

%!  dicts_same_keys(+Dicts, ?Keys) is semidet.
%   Each dict has just these keys.
dicts_same_keys(Dicts, Keys) :- maplist(has_keys_(Keys), Dicts).

has_keys_(Keys, Dict) :- dict_keys(Dict, Keys).

%!  dicts_to_same_keys(+Dicts0, :OnEmpty, -Dicts) is det.
%   Each dict gets the keys of the others, with the values of call(OnEmpty, Key, Dict, Value).
:- meta_predicate dicts_to_same_keys(+, 3, -).
dicts_to_same_keys(Dicts0, OnEmpty, Dicts) :-
    all_keys_(Dicts0, Keys), maplist(filled_(Keys, OnEmpty), Dicts0, Dicts).

all_keys_(Dicts, Keys) :- maplist(dict_keys, Dicts, Lists), ord_union(Lists, Keys).

filled_(Keys, OnEmpty, Dict0, Dict) :-
    convlist(entry_(OnEmpty, Dict0), Keys, Pairs), is_dict(Dict0, Tag), dict_create(Dict, Tag, Pairs).

entry_(OnEmpty, Dict, Key, Key-Value) :-
    ( get_dict(Key, Dict, Value) -> true ; call(OnEmpty, Key, Dict, Value) ).

%!  dict_fill(+Template, +Key, +Dict, -Value) is det.
%   For OnEmpty: a missing value is a copy of Template.
dict_fill(Template, _, _, Value) :- copy_term(Template, Value).

%!  dict_no_fill(+Key, +Dict, -Value) is semidet.
%   For OnEmpty: a missing value stays missing.
dict_no_fill(_, _, _) :- fail.

%!  dicts_join(+Key, +Dicts0, -Dicts) is semidet.
%!  dicts_join(+Key, +Left, +Right, -Dicts) is semidet.
%   Merges the dicts that have the same value for Key, and fails if they disagree on another.
dicts_join(Key, Dicts0, Dicts) :-
    map_list_to_pairs(get_dict(Key), Dicts0, Pairs), keysort(Pairs, Sorted),
    group_pairs_by_key(Sorted, Groups),
    maplist(joined_, Groups, Dicts).
dicts_join(Key, Left, Right, Dicts) :- append(Left, Right, All), dicts_join(Key, All, Dicts).

joined_(_-[First|Rest], Dict) :- foldl(merged_, Rest, First, Dict).

merged_(A, B, Dict) :- A >:< B, put_dict(A, B, Dict).

%!  dicts_slice(+Keys, +Dicts0, -Dicts) is det.
%   Each dict keeps only these keys.
dicts_slice(Keys, Dicts0, Dicts) :-
    sort(Keys, Wanted), maplist(filled_(Wanted, dicts:dict_no_fill), Dicts0, Dicts).

%!  dicts_to_compounds(?Dicts, ?Keys, :OnEmpty, ?Compounds) is semidet.
%   Each compound has a dict's tag, or `row`, as its name, and the values of Keys as its arguments.
:- meta_predicate dicts_to_compounds(?, ?, 3, ?).
dicts_to_compounds(Dicts, Keys, OnEmpty, Compounds) :-
    ( var(Keys) -> all_keys_(Dicts, Keys) ; true ), maplist(as_compound_(Keys, OnEmpty), Dicts, Compounds).

as_compound_(Keys, OnEmpty, Dict, Compound) :-
    (   is_dict(Dict, Tag)
    ->  ( var(Tag) -> Name = row ; Name = Tag ), maplist(entry_(OnEmpty, Dict), Keys, Pairs),
        pairs_values(Pairs, Values),
        Compound =.. [Name|Values]
    ;   Compound =.. [Tag|Values], pairs_keys_values(Pairs, Keys, Values), dict_create(Dict, Tag, Pairs)
    ).

% Dicts, and their functional notation. The reader turns `Dict.Function` into '$dot'(Dict, Function).

is_dict(Dict, Tag) :- is_dict(Dict), arg(1, Dict, Tag).

get_dict(Key, Dict, Value) :-
    (   var(Key) -> must_be(dict, Dict), dict_pairs(Dict, _, Pairs), member(Key-Value, Pairs)
    ;   '$dict_place'(Key, Dict, Index), arg(Index, Dict, Value)
    ).
get_dict(Key, Dict0, Old, New, Dict) :- get_dict(Key, Dict0, Old), put_dict(Key, Dict0, New, Dict).

get_dict_ex(Key, Dict, Value) :-
    ( var(Key) -> true ; '$dict_place'(Key, Dict, _) -> true ; existence_error(key, Key, Dict) ),
    get_dict(Key, Dict, Value).

put_dict(New, Dict0, Dict) :-
    as_dict_(New, Added), as_dict_(Dict0, Known), dict_pairs(Added, _, First), dict_pairs(Known, Tag, Rest),
    append(First, Rest, All), sort(1, @<, All, Pairs), dict_create(Dict, Tag, Pairs).
put_dict(Key, Dict0, Value, Dict) :- put_dict([Key-Value], Dict0, Dict).

as_dict_(Given, Dict) :-
    ( is_list(Given) -> dict_create(Dict, _, Given) ; must_be(dict, Given), Dict = Given ).

del_dict(Key, Dict0, Value, Dict) :-
    get_dict(Key, Dict0, Value), dict_pairs(Dict0, Tag, All), selectchk(Key-_, All, Pairs),
    dict_create(Dict, Tag, Pairs).

select_dict(Select, From, Rest) :-
    Select :< From, dict_pairs(Select, _, Taken), dict_pairs(From, _, All), subtract(All, Taken, Pairs),
    dict_create(Rest, _, Pairs).

':<'(Select, From) :-
    as_dict_(Select, Wanted), as_dict_(From, Dict), dict_pairs(Wanted, Tag, Pairs), is_dict(Dict, Tag),
    maplist(has_pair_(Dict), Pairs).

has_pair_(Dict, Key-Value) :- get_dict(Key, Dict, Value).

'>:<'(Left, Right) :-
    as_dict_(Left, A), as_dict_(Right, B), dict_pairs(A, Tag, Pairs), is_dict(B, Tag),
    maplist(agrees_with_(B), Pairs).

agrees_with_(Dict, Key-Value) :- ( get_dict(Key, Dict, Own) -> Value = Own ; true ).

dict_same_keys(A, B) :-
    ( var(A) -> Known = B, Other = A ; Known = A, Other = B ),
    dict_pairs(Known, _, Pairs), pairs_keys(Pairs, Keys), pairs_keys(Fresh, Keys),
    dict_create(Other, _, Fresh).

b_set_dict(Key, Dict, Value) :-
    get_dict_ex(Key, Dict, _), '$dict_place'(Key, Dict, Index), setarg(Index, Dict, Value).

nb_set_dict(Key, Dict, Value) :-
    get_dict_ex(Key, Dict, _), '$dict_place'(Key, Dict, Index), nb_setarg(Index, Dict, Value).

nb_link_dict(Key, Dict, Value) :- nb_set_dict(Key, Dict, Value).

'$dot'(Given, Function, Value) :-
    as_dict_(Given, Dict),
    (   \+ compound(Function) -> get_dict_ex(Function, Dict, Value)
    ;   Function = get(Path) -> get_path_(Path, Dict, Value)
    ;   Function = get(Path, Default) -> ( get_path_(Path, Dict, Found) *-> Value = Found ; Value = Default )
    ;   Function = put(New) -> put_dict(New, Dict, Value)
    ;   Function = put(Path, New) -> put_path_(Path, Dict, New, Value)
    ;   is_dict(Dict, Module), atom(Module) -> call(Module:Function, Dict, Value)
    ;   existence_error(dict_function, Function, Dict)
    ).

get_path_(Path, Dict, Value) :-
    (   nonvar(Path), Path = Front/Key
    ->  get_path_(Front, Dict, Inner), get_dict(Key, Inner, Value)
    ;   get_dict(Path, Dict, Value)
    ).

put_path_(Path, Dict0, Value, Dict) :-
    (   nonvar(Path), Path = Front/Key
    ->  ( get_path_(Front, Dict0, Old), is_dict(Old) -> true ; Old = [] ),
        put_dict(Key, Old, Value, New), put_path_(Front, Dict0, New, Dict)
    ;   put_dict(Path, Dict0, Value, Dict)
    ).

% A term with a variable for each function, and the goals that give those their values, inner ones first.
without_dots_(Term, Plain, Goals, Tail) :-
    (   compound(Term)
    ->  compound_name_arguments(Term, Name, Args0), foldl(without_dots_, Args0, Args, Goals, Later),
        (   Name == '$dot', Args = [Dict, Function] -> Later = ['$dot'(Dict, Function, Plain)|Tail]
        ;   compound_name_arguments(Plain, Name, Args), Later = Tail
        )
    ;   Plain = Term, Goals = Tail
    ).

'$call_with_dots'(Query) :- expand_body_(user, [], Query, Goal), call(Goal).

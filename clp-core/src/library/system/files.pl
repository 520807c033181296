% The names of files, and the search for them.

file_base_name(Path, Base) :-
    path_parts_(Path, Parts), ( Parts == [''], sub_atom(Path, 0, _, _, /) -> Base = (/) ; last(Parts, Base) ).

% Slashes at the end do not count.
path_parts_(Path, Parts) :-
    '$split'(Path, /, All), once(( append(Parts, Empty, All), Parts = [_|_], maplist(==(''), Empty) )).

file_directory_name(Path, Directory) :-
    path_parts_(Path, Parts), once(append(Folders, [_], Parts)),
    (   ( Folders == [''] ; Parts == [''], sub_atom(Path, 0, _, _, /) ) -> Directory = (/)
    ;   Folders == [] -> Directory = '.'
    ;   '$join'(Folders, /, atom, Directory)
    ).

directory_file_path(Directory, File, Path) :-
    (   var(Path), ( is_absolute_file_name(File) ; Directory == '.', nonvar(File) ) -> atom_string(Path, File)
    ;   var(Path) -> ( sub_atom(Directory, _, _, 0, /) -> Slash = '' ; Slash = (/) ),
        '$join'([Directory, File], Slash, atom, Path)
    ;   file_directory_name(Path, Directory), file_base_name(Path, File)
    ).

file_name_extension(Base, Extension, Name) :-
    (   var(Name) ->
        ( sub_atom(Extension, 0, 1, _, '.') -> Suffix = Extension ; atom_concat('.', Extension, Suffix) ),
        (   ( Suffix == '.' ; sub_atom(Base, _, _, 0, Suffix) )
        ->  Name = Base
        ;   atom_concat(Base, Suffix, Name)
        )
    ;   '$split'(Name, '.', Parts), append([First|Rest], [Last], Parts), \+ sub_atom(Last, _, _, _, /)
    ->  Extension = Last, '$join'([First|Rest], '.', atom, Base)
    ;   Extension = '', Base = Name
    ).

% The program's own clauses, in `user`, say where `Alias(Name)` leads.
:- dynamic file_search_path/2.

absolute_file_name(Spec, Path) :- once(candidate_(Spec, '.', 0, Path)).
absolute_file_name(Spec, Path, Options) :-
    (   is_list(Path), \+ is_list(Options) -> absolute_file_name(Spec, Options, Path)
    ;   option(solutions(all), Options) -> matching_file_(Spec, Options, Path)
    ;   matching_file_(Spec, Options, Found) -> Path = Found
    ;   \+ option(file_errors(fail), Options), existence_error(source_sink, Spec)
    ).

matching_file_(Spec, Options, Path) :-
    option(file_type(Type), Options, txt), option(access(Access), Options, none),
    (   option(extensions(Extensions), Options) -> true
    ;   memberchk(Type, [prolog, source]) -> Extensions = [pl, prolog, '']
    ;   Extensions = ['']
    ),
    ( option(expand(true), Options), atomic(Spec) -> expand_file_name(Spec, Specs) ; Specs = [Spec] ),
    base_folder_(Options, Base), member(Each, Specs), candidate_(Each, Base, 0, Stem),
    member(Extension, Extensions), file_name_extension(Stem, Extension, Path),
    (   Type == directory -> exists_directory(Path)
    ;   memberchk(Access, [read, exist, execute]) -> exists_file(Path)
    ;   true
    ).

base_folder_(Options, Base) :-
    (     option(relative_to(Given), Options)
    ->  ( exists_directory(Given) -> Base = Given ; file_directory_name(Given, Base)
    )
    ;   prolog_load_context(directory, Base)
    ;   Base = '.'
    ).

% Depth ends aliases that lead to each other.
candidate_(Spec, Base, Depth, Path) :-
    (   compound(Spec), Spec =.. [Alias, Inner]
    ->  Depth < 16, Deeper is Depth + 1, user:file_search_path(Alias, Folder),
        candidate_(Folder, Base, Deeper, Start),
        candidate_(Inner, Start, Deeper, Path)
    ;   '$path_text'(Spec, Name),
        directory_file_path(Base, Name, Joined), '$absolute_path'(Joined, Path)
    ).

is_absolute_file_name(Name) :- atomic(Name), sub_atom(Name, 0, _, _, /).

'$source_path'(Spec, Path) :-
    absolute_file_name(Spec, Path, [file_type(prolog), access(read), file_errors(fail)]).

access_file(File, Mode) :-
    (   Mode == none -> true
    ;   Mode == exist -> ( exists_file(File) -> true ; exists_directory(File) )
    ;   Mode == read -> catch(open(File, read, Stream), error(_, _), fail), close(Stream)
    ;   memberchk(Mode, [write, append]) -> can_write_(File)
    ;   '$not_supported'(access_mode, Mode)
    ).

% Only trying tells, and it leaves nothing changed.
can_write_(File) :-
    (   exists_directory(File)
    ->  tmp_file(probe, Path), file_base_name(Path, Name), directory_file_path(File, Name, Probe), can_write_(Probe)
    ;   ( exists_file(File) -> Undo = true ; Undo = delete_file(File) ),
        catch(open(File, append, Stream), error(_, _), fail), close(Stream), Undo
    ).

prolog_to_os_filename(Name, Native) :- ( nonvar(Name) -> atom_string(Native, Name) ; atom_string(Name, Native) ).

working_directory(Old, New) :-
    '$absolute_path'('.', Folder), ( sub_atom(Folder, _, _, 0, /) -> Old = Folder ; atom_concat(Folder, /, Old) ),
    ( New == Old -> true ; '$change_directory'(New) ).

% The file, if there is one by then, is deleted when the run ends.
tmp_file(Stem, Path) :- '$temporary_path'(Stem, Path), at_halt(system:delete_temporary_(Path)).

delete_temporary_(Path) :- ( exists_file(Path) -> catch(delete_file(Path), error(_, _), true) ; true ).

tmp_file_stream(First, Second, Third) :-
    (   is_list(Third) -> Path-Stream-Options = First-Second-Third
    ;   Path-Stream-Options = Second-Third-[encoding(First)]
    ),
    option(encoding(Given), Options, utf8), ( Given == binary -> Encoding = octet ; Encoding = Given ),
    option(extension(Extension), Options, ''), '$temporary_path'(file, Stem),
    file_name_extension(Stem, Extension, Path),
    open(Path, write, Stream, [encoding(Encoding)]), at_halt(system:delete_temporary_(Path)).

% A program's changes to the environment are its own, since it starts no other process.
:- dynamic '$environment'/2.

getenv(Name, Value) :-
    atom_string(Key, Name), ( '$environment'(Key, Values) -> Values = [Value] ; '$getenv'(Key, Value) ).

setenv(Name, Value) :- atom_string(Text, Value), change_environment_(Name, [Text]).

unsetenv(Name) :- change_environment_(Name, []).

change_environment_(Name, Values) :-
    atom_string(Key, Name), retractall('$environment'(Key, _)), assertz('$environment'(Key, Values)).

% A name without wildcards stands for itself, whether or not there is such a file.
expand_file_name(Pattern, Files) :-
    atom_codes(Pattern, Given),
    ( Given = [0'~|Rest], ( Rest = [] ; Rest = [0'/|_] ) -> append(`${HOME}`, Rest, Codes) ; Codes = Given ),
    with_variables_(Codes, Expanded), atom_codes(Name, Expanded),
    (   has_wildcard_(Name)
    ->  '$split'(Name, /, Parts), ( Parts = [''|Steps] -> Start = (/) ; Steps = Parts, Start = '.' ),
        findall(File, foldl(matching_entry_, Steps, Start, File), All), sort(All, Found),
        ( sub_atom(Name, 0, _, _, './') -> maplist(atom_concat('./'), Found, Files) ; Files = Found )
    ;   Files = [Name]
    ).

with_variables_([], []).
with_variables_([Code|Codes], Expanded) :-
    (   Code == 0'$,
        ( Codes = [0'{|Inner], append(Name, [0'}|Rest], Inner) ; name_codes_(Codes, Name, Rest), Name \== [] )
    ->  atom_codes(Key, Name), ( getenv(Key, Value) -> true ; existence_error(variable, Key) ),
        atom_codes(Value, Start), append(Start, More, Expanded), with_variables_(Rest, More)
    ;   Expanded = [Code|More], with_variables_(Codes, More)
    ).

name_codes_(Codes, Name, Rest) :-
    ( Codes = [Code|Later], code_type(Code, csym) -> Name = [Code|More], name_codes_(Later, More, Rest)
    ; Name-Rest = []-Codes ).

has_wildcard_(Name) :- member(Mark, [*, ?, '[', '{']), sub_atom(Name, _, _, _, Mark), !.

matching_entry_(Step, Folder, Path) :-
    exists_directory(Folder),
    (   has_wildcard_(Step)
    ->  catch(directory_files(Folder, Names), error(permission_error(_, _, _), _), fail), member(Name, Names),
        ( sub_atom(Name, 0, _, _, '.') -> sub_atom(Step, 0, _, _, '.') ; true ), wildcard_match(Step, Name),
        directory_file_path(Folder, Name, Path)
    ;   directory_file_path(Folder, Step, Path), access_file(Path, exist)
    ).

wildcard_match(Pattern, Text) :- atom_codes(Pattern, Marks), atom_codes(Text, Codes), once(wildcard_(Marks, Codes)).
wildcard_match(Pattern, Text, Options) :-
    (   option(case_sensitive(false), Options)
    ->  downcase_atom(Pattern, Lower), downcase_atom(Text, Plain), wildcard_match(Lower, Plain)
    ;   wildcard_match(Pattern, Text)
    ).

wildcard_([], []).
wildcard_([Mark|Marks], Codes) :-
    (   Mark == 0'* -> append(_, Rest, Codes), wildcard_(Marks, Rest)
    ;   Mark == 0'? -> Codes = [_|Rest], wildcard_(Marks, Rest)
    ;   Mark == 0'\\, Marks = [Code|Later] -> Codes = [Code|Rest], wildcard_(Later, Rest)
    ;   Mark == 0'[, append(Set, [0']|Later], Marks)
    ->  Codes = [Code|Rest], in_wildcard_set_(Set, Code), wildcard_(Later, Rest)
    ;   Mark == 0'{, wildcard_choices_(Marks, 0, Choices, Later)
    ->  member(Choice, Choices), append(Choice, Later, Whole), wildcard_(Whole, Codes)
    ;   Codes = [Mark|Rest], wildcard_(Marks, Rest)
    ).

in_wildcard_set_(Set, Code) :-
    (   Set = [Low, 0'-, High|Rest] -> ( between(Low, High, Code) -> true ; in_wildcard_set_(Rest, Code) )
    ;   Set = [First|Rest], ( First == Code -> true ; in_wildcard_set_(Rest, Code) )
    ).

% The choices up to the closing brace, where Depth braces within them are open.
wildcard_choices_([Mark|Marks], Depth, Choices, Later) :-
    (   Depth =:= 0, Mark == 0'} -> Choices = [[]], Later = Marks
    ;   Depth =:= 0, Mark == 0', -> Choices = [[]|Others], wildcard_choices_(Marks, 0, Others, Later)
    ;   ( Mark == 0'{ -> Next is Depth + 1 ; Mark == 0'} -> Next is Depth - 1 ; Next = Depth ),
        Choices = [[Mark|Choice]|Others], wildcard_choices_(Marks, Next, [Choice|Others], Later)
    ).

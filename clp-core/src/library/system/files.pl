% The names of files, and the search for them.

file_base_name(Path, Base) :- '$split'(Path, /, Parts), last(Parts, Base).

file_directory_name(Path, Directory) :-
    '$split'(Path, /, Parts),
    once(append(Folders, [_], Parts)),
    (   Folders == []
    ->  Directory = '.'
    ;   Folders == ['']
    ->  Directory = (/)
    ;   '$join'(Folders, /, atom, Directory)
    ).

directory_file_path(Directory, File, Path) :-
    (   var(Path) -> '$join'([Directory, File], /, atom, Path)
    ;   file_directory_name(Path, Directory), file_base_name(Path, File)
    ).

file_name_extension(Base, Extension, Name) :-
    (   var(Name) ->
        ( sub_atom(Extension, 0, 1, _, '.') -> Suffix = Extension ; atom_concat('.', Extension, Suffix) ),
        (   ( Suffix == '.' ; sub_atom(Base, _, _, 0, Suffix) )
        ->  Name = Base
        ;   atom_concat(Base, Suffix, Name)
        )
    ;   '$split'(Name, '.', Parts), append([First|Rest], [Last], Parts)
    ->  Extension = Last, '$join'([First|Rest], '.', atom, Base)
    ;   Extension = '', Base = Name
    ).

% The program's own clauses, in `user`, say where `Alias(Name)` leads.
:- dynamic file_search_path/2.

absolute_file_name(Spec, Path) :- once(candidate_(Spec, '.', 0, Path)).
absolute_file_name(Spec, Path, Options) :-
    (   is_list(Path), \+ is_list(Options) -> absolute_file_name(Spec, Options, Path)
    ;   '$refuse_options'(Options, [expand(true)]),
        option(solutions(all), Options) -> matching_file_(Spec, Options, Path)
    ;   matching_file_(Spec, Options, Found) -> Path = Found
    ;   \+ option(file_errors(fail), Options), existence_error(source_sink, Spec)
    ).

matching_file_(Spec, Options, Path) :-
    option(file_type(Type), Options, txt), option(access(Access), Options, none),
    (   option(extensions(Extensions), Options) -> true
    ;   memberchk(Type, [prolog, source]) -> Extensions = [pl, prolog, '']
    ;   Extensions = ['']
    ),
    base_folder_(Options, Base), candidate_(Spec, Base, 0, Stem),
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
        ( is_absolute_file_name(Name) -> Joined = Name ; directory_file_path(Base, Name, Joined) ),
        '$absolute_path'(Joined, Path)
    ).

is_absolute_file_name(Name) :- atomic(Name), sub_atom(Name, 0, _, _, /).

'$source_path'(Spec, Path) :-
    absolute_file_name(Spec, Path, [file_type(prolog), access(read), file_errors(fail)]).

access_file(File, Mode) :-
    (   Mode == none -> true
    ;   Mode == exist -> ( exists_file(File) -> true ; exists_directory(File) )
    ;   Mode == read -> catch(open(File, read, Stream), error(_, _), fail), close(Stream)
    ;   '$not_supported'(access_mode, Mode)
    ).

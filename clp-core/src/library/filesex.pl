% More on files and folders. directory_file_path/3 is built in.
:- module(filesex, [
    directory_member/3, relative_file_name/3, copy_file/2, copy_directory/2, make_directory_path/1, ensure_directory/1,
    delete_directory_and_contents/1, delete_directory_contents/1
]).

entry_(Folder, Name, Path) :-
    directory_files(Folder, Names), member(Name, Names), Name \== '.', Name \== '..',
    directory_file_path(Folder, Name, Path).

%!  directory_member(+Folder, -Path, +Options) is nondet.
%   Path is in Folder. The options are `recursive(true)`, `follow_links(false)`, `hidden(false)`, `extensions(List)`,
%   `file_type(Type)`, `access(Mode)`, `matches(Pattern)`, `exclude(Pattern)`, `exclude_directory(Pattern)` and
%   `file_errors(fail)`.
directory_member(Folder, Path, Options) :-
    must_be(list, Options),
    (   exists_directory(Folder) -> member_(Folder, [Folder], Options, Path)
    ;   \+ option(file_errors(fail), Options), existence_error(directory, Folder)
    ).

% A link may lead back to a folder that is above it.
member_(Folder, Above, Options, Path) :-
    entry_(Folder, Name, Entry), \+ ( option(hidden(false), Options), sub_atom(Name, 0, _, _, '.') ),
    (   forall(member(Option, Options), passes_(Option, Name, Entry)), Path = Entry
    ;   option(recursive(true), Options), exists_directory(Entry),
        \+ ( option(exclude_directory(Pattern), Options), wildcard_match(Pattern, Name) ),
        \+ ( option(follow_links(false), Options), read_link(Entry, _, _) ),
        \+ ( member(Outer, Above), same_file(Outer, Entry) ),
        member_(Entry, [Entry|Above], Options, Path)
    ).

passes_(Option, Name, Path) :-
    (   Option = extensions(Wanted) -> file_name_extension(_, Own, Name), atom_concat('.', Own, Dotted),
        ( memberchk(Own, Wanted) ; memberchk(Dotted, Wanted) )
    ;   Option = file_type(Type)
    ->  (   Type == directory -> exists_directory(Path)
        ;   memberchk(Type, [prolog, source]) -> passes_(extensions([pl, prolog]), Name, Path)
        ;   Type == regular -> exists_file(Path)
        ;   must_be(oneof([txt]), Type)
        )
    ;   Option = access(Mode) -> access_file(Path, Mode)
    ;   Option = matches(Pattern) -> wildcard_match(Pattern, Name)
    ;   Option = exclude(Pattern) -> \+ wildcard_match(Pattern, Name)
    ;   true
    ).

%!  relative_file_name(?Path, +File, ?Relative) is det.
%   Relative leads to Path from the folder of File, or from File itself if that ends in a slash.
relative_file_name(Path, File, Relative) :-
    ( sub_atom(File, _, _, 0, /) -> Start = File ; file_directory_name(File, Start) ),
    absolute_file_name(Start, Folder),
    (   var(Path) -> directory_file_path(Folder, Relative, Joined), absolute_file_name(Joined, Path)
    ;   absolute_file_name(Path, Whole), maplist(steps_, [Whole, Folder], [Down, Up]), way_(Up, Down, Steps),
        ( Steps == [] -> Relative = '.' ; atomic_list_concat(Steps, /, Relative) )
    ).

steps_(Path, Steps) :- atomic_list_concat(Parts, /, Path), exclude(==(''), Parts, Steps).

way_(Up, Down, Steps) :-
    (   Up = [Same|Higher], Down = [Same|Lower] -> way_(Higher, Lower, Steps)
    ;   same_length(Up, Dots), maplist(=('..'), Dots), append(Dots, Down, Steps)
    ).

%!  copy_file(+From, +To) is det.
%   Copies a file to another, or into a folder.
copy_file(From, To) :-
    ( exists_directory(To) -> file_base_name(From, Name), directory_file_path(To, Name, Target) ; Target = To ),
    ( exists_file(Target), same_file(From, Target) -> permission_error(copy_onto_itself, file, From) ; true ),
    setup_call_cleanup(open(From, read, In, [type(binary)]), copy_into_(In, Target), close(In)).

copy_into_(In, Target) :-
    setup_call_cleanup(open(Target, write, Out, [type(binary)]), copy_stream_data(In, Out), close(Out)).

%!  copy_directory(+From, +To) is det.
%   Copies what is in a folder into another, which is made if need be.
copy_directory(From, To) :-
    findall(Name-Path, entry_(From, Name, Path), Entries), ensure_directory(To),
    forall(( member(Name-Path, Entries), \+ same_file(Path, To), directory_file_path(To, Name, Target) ),
           ( exists_directory(Path) -> copy_directory(Path, Target) ; copy_file(Path, Target) )).

%!  ensure_directory(+Folder) is det.
%   Makes a folder unless it exists.
ensure_directory(Folder) :- ( exists_directory(Folder) -> true ; make_directory(Folder) ).

%!  make_directory_path(+Folder) is det.
%   Makes a folder and those above it, unless they exist.
make_directory_path(Folder) :-
    file_directory_name(Folder, Parent),
    ( ( exists_directory(Parent) ; Parent == Folder ) -> true ; make_directory_path(Parent) ),
    ensure_directory(Folder).

%!  delete_directory_and_contents(+Folder) is det.
%   Deletes a folder with all in it. A link is deleted, and not what it leads to.
delete_directory_and_contents(Folder) :-
    steps_(Folder, Steps), ( is_absolute_file_name(Folder) -> Parts = [''|Steps] ; Parts = Steps ),
    atomic_list_concat(Parts, /, Plain),
    ( read_link(Plain, _, _) -> delete_file(Plain) ; delete_directory_contents(Folder), delete_directory(Folder) ).

%!  delete_directory_contents(+Folder) is det.
%   Deletes all that is in a folder.
delete_directory_contents(Folder) :-
    forall(entry_(Folder, _, Path),
           ( exists_directory(Path) -> delete_directory_and_contents(Path) ; delete_file(Path) )).

% Ten jobs visit ten machines, each in its own order. When can all be done?
%
%     hornbeam run models/jobshop.pl -g main
%
% jobshop.mzn is the same problem in MiniZinc.
:- use_module(library(clpfd)).

% The steps of a job, as Machine-Duration.
job([6-41, 3-96, 7-54, 10-90, 1-49, 8-7, 5-64, 2-50, 4-26, 9-83]).
job([1-19, 2-68, 7-12, 4-32, 10-41, 9-21, 6-99, 3-36, 5-55, 8-55]).
job([10-68, 2-15, 4-26, 6-62, 7-56, 5-75, 1-40, 3-22, 9-60, 8-75]).
job([4-40, 1-95, 3-58, 8-50, 10-92, 2-53, 9-34, 7-24, 5-15, 6-27]).
job([2-24, 4-34, 6-89, 1-34, 5-6, 7-67, 8-80, 3-28, 9-38, 10-41]).
job([9-5, 7-23, 6-58, 4-73, 5-52, 10-83, 3-77, 2-45, 1-21, 8-93]).
job([4-70, 2-84, 5-88, 8-91, 10-99, 3-11, 6-63, 9-92, 1-76, 7-55]).
job([9-55, 7-56, 3-55, 10-18, 8-66, 2-86, 4-56, 5-12, 1-29, 6-13]).
job([9-31, 6-61, 10-25, 8-19, 3-48, 5-81, 4-11, 7-18, 2-5, 1-77]).
job([2-24, 5-73, 8-17, 6-51, 7-83, 1-8, 9-14, 3-31, 10-83, 4-53]).

main :- schedule(_, End), format("makespan ~d~n", [End]).

schedule(Starts, End) :-
    findall(Job, job(Job), Jobs),
    append(Jobs, Steps),
    pairs_keys_values(Steps, Machines, Durations),
    sum_list(Durations, Horizon),
    End in 0..Horizon,
    maplist(in_order(End), Jobs, StartsByJob, Finishes),
    foldl(later, Finishes, 0, End),
    append(StartsByJob, Starts),
    pairs_keys_values(Tasks, Starts, Durations),
    pairs_keys_values(Placed, Machines, Tasks),
    keysort(Placed, Sorted),
    group_pairs_by_key(Sorted, ByMachine),
    maplist(one_at_a_time, ByMachine),
    once(labeling([min(End)], Starts)).

in_order(End, Job, Starts, Finish) :- foldl(step_after(End), Job, Starts, 0, Finish).

step_after(End, _-Duration, Start, Ready, Start + Duration) :- Start #>= Ready, Start + Duration #=< End.

later(Finish, Latest, Max) :- Max #= max(Latest, Finish).

one_at_a_time(_-Tasks) :- pairs_keys_values(Tasks, Starts, Durations), serialized(Starts, Durations).

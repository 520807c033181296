% Ten jobs visit ten machines, each in its own order. When can all be done?
%
%     hornbeam run models/jobshop.pl -g main
%
% jobshop.mzn is the same problem in MiniZinc.
:- use_module(library(clpfd)).

% The steps of a job, as Machine-Duration.
job([2-69, 1-57, 5-67, 4-50, 3-58, 9-49, 10-5, 8-73, 7-74, 6-84]).
job([1-83, 4-47, 5-63, 2-81, 3-8, 10-34, 6-86, 8-27, 7-75, 9-79]).
job([2-28, 1-16, 5-75, 4-37, 3-9, 6-91, 10-14, 7-15, 9-7, 8-62]).
job([1-6, 2-40, 4-36, 3-39, 5-19, 8-84, 7-28, 10-49, 6-42, 9-13]).
job([3-26, 1-25, 2-37, 4-72, 5-26, 8-89, 6-39, 10-87, 7-96, 9-42]).
job([5-63, 2-94, 4-46, 3-68, 1-65, 10-19, 9-8, 8-44, 6-54, 7-48]).
job([2-58, 4-29, 5-38, 1-18, 3-37, 10-98, 8-70, 6-31, 7-82, 9-60]).
job([2-7, 4-33, 5-7, 3-55, 1-23, 9-9, 6-97, 7-25, 8-62, 10-95]).
job([2-69, 5-91, 1-59, 3-74, 4-33, 9-85, 8-93, 10-71, 7-62, 6-33]).
job([3-72, 1-88, 2-8, 4-55, 5-91, 9-78, 6-46, 7-89, 8-85, 10-59]).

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

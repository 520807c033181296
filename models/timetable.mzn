% Four exams that cannot be fitted into one morning. To see why:
%
%   hornbeam solve models/timetable.mzn --explain

enum Exam = {Algebra, Biology, Chemistry, Drawing};

array[Exam] of var 9..11: hour;

set of Exam: sciences = {Algebra, Biology, Chemistry};

constraint :: "shared students" forall(a, b in sciences where a < b)(hour[a] != hour[b]);
constraint :: "the laboratory opens late" hour[Biology] >= 10 /\ hour[Chemistry] >= 10;
constraint :: "drawing needs daylight" hour[Drawing] >= 10;
constraint :: "one examiner for both" hour[Drawing] < hour[Algebra];

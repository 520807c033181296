% Reading dates and taking them apart. format_time/3, stamp_date_time/3 and date_time_stamp/2 are built in.
:- module(date, [date_time_value/3, day_of_the_week/2, day_of_the_year/2, parse_time/2, parse_time/3]).

%!  date_time_value(?Key, +Date, ?Value) is nondet.
%   Value is a part of a date/9 or a date/3, such as its `year`, `time` or `utc_offset`.
date_time_value(Key, date(Y, M, D, H, Mn, S, Offset, Zone, Saving), Value) :-
    part_(Key, [year-Y, month-M, day-D, hour-H, minute-Mn, second-S, utc_offset-Offset, time_zone-Zone,
                daylight_saving-Saving, date-date(Y, M, D), time-time(H, Mn, S)], Value).
date_time_value(Key, date(Y, M, D), Value) :- part_(Key, [year-Y, month-M, day-D, date-date(Y, M, D)], Value).

part_(Key, Parts, Value) :- ( nonvar(Key) -> memberchk(Key-Value, Parts) ; member(Key-Value, Parts) ), Value \== (-).

%!  day_of_the_week(+Date, -Weekday) is det.
%   Weekday runs from 1 for a Monday to 7.
day_of_the_week(date(Year, Month, Day), Weekday) :-
    day_number_(Year, Month, Day, Days), Weekday is (Days + 3) mod 7 + 1.

%!  day_of_the_year(+Date, -Number) is det.
%   Number is 1 for 1 January.
day_of_the_year(date(Year, Month, Day), Number) :-
    day_number_(Year, Month, Day, Days), day_number_(Year, 1, 1, First), Number is Days - First + 1.

%!  parse_time(+Text, -Stamp) is semidet.
%!  parse_time(+Text, ?Format, -Stamp) is semidet.
%   Text is a time in the format `iso_8601` or `rfc_1123`. One without a zone is in UTC.
parse_time(Text, Stamp) :- parse_time(Text, _, Stamp).
parse_time(Text, Format, Stamp) :-
    text_to_string(Text, String), string_codes(String, Codes), time_(Format, Days, Seconds, Codes, []), !,
    Stamp is float(Days * 86400 + Seconds).

time_(iso_8601, Days, Seconds, S0, S) :-
    digits_(4, Year, S0, S1), optional_(0'-, S1, S2), day_(Year, Days, S2, S3),
    ( S3 = [Mark|S4], memberchk(Mark, `T `), clock_(Seconds, S4, S) ; Seconds = 0, S = S3 ).
time_(rfc_1123, Days, Seconds, S0, S) :-
    ( S0 = [_, _, _, 0',, 32|S1] ; S1 = S0 ), ( digits_(2, Day, S1, S2) ; digits_(1, Day, S1, S2) ),
    S2 = [32, A, B, C, 32|S3], '$month_name'(Month, Name), atom_codes(Name, [A, B, C|_]),
    digits_(4, Year, S3, [32|S4]), calendar_day_(Year, Month, Day, Days), clock_(Seconds, S4, S).

day_(Year, Days, S0, S) :-
    digits_(2, Month, S0, S1), ( optional_(0'-, S1, S2), digits_(2, Day, S2, S) ; Day = 1, S = S1 ),
    calendar_day_(Year, Month, Day, Days).
day_(Year, Days, S0, S) :- digits_(3, Day, S0, S), between(1, 366, Day), day_number_(Year, 1, Day, Days).
% The first week is that of 4 January.
day_(Year, Days, [0'W|S0], S) :-
    digits_(2, Week, S0, S1), ( optional_(0'-, S1, S2), digits_(1, Weekday, S2, S) ; Weekday = 1, S = S1 ),
    between(1, 53, Week), between(1, 7, Weekday), day_number_(Year, 1, 4, Fourth),
    Days is Fourth - (Fourth + 3) mod 7 + (Week - 1) * 7 + Weekday - 1.

calendar_day_(Year, Month, Day, Days) :-
    between(1, 12, Month), between(1, 31, Day), day_number_(Year, Month, Day, Days).

clock_(Seconds, S0, S) :-
    digits_(2, Hour, S0, S1), Hour =< 24, sixtieths_(Minute, S1, S2), sixtieths_(Second, S2, S3),
    (   S3 = [Point|S4], memberchk(Point, `.,`), S2 \== S3
    ->  between(1, 30, Count), digits_(Count, Digits, S4, S5), Fraction is Digits / 10.0 ** Count
    ;   Fraction = 0, S5 = S3
    ),
    optional_(32, S5, S6), zone_(East, S6, S), Seconds is Hour * 3600 + Minute * 60 + Second + Fraction - East.

sixtieths_(Value, S0, S) :- ( optional_(0':, S0, S1), digits_(2, Value, S1, S) -> Value =< 60 ; Value = 0, S = S0 ).

zone_(East, S0, S) :-
    member(Name-Hours, [`Z`-0, `GMT`-0, `UTC`-0, `UT`-0, `EST`-(-5), `EDT`-(-4), `CST`-(-6), `CDT`-(-5), `MST`-(-7),
                        `MDT`-(-6), `PST`-(-8), `PDT`-(-7), []-0]),
    append(Name, S, S0), East is Hours * 3600.
zone_(East, [Mark|S0], S) :-
    memberchk(Mark-Sign, [0'+ - 1, 0'- - -1]), digits_(2, Hours, S0, S1), sixtieths_(Minutes, S1, S),
    East is Sign * (Hours * 3600 + Minutes * 60).

optional_(Code, S0, S) :- ( S0 = [Code|S1] -> S = S1 ; S = S0 ).

digits_(Count, Value, S0, S) :-
    length(Codes, Count), append(Codes, S, S0), maplist(between(0'0, 0'9), Codes), number_codes(Value, Codes).

% Dates in the Gregorian calendar, at a given offset from UTC in seconds to the west.

date_time_stamp(Date, Stamp) :-
    (   Date = date(Year, Month, Day) -> Clock = [0, 0, 0], Offset = 0
    ;   Date = date(Year, Month, Day, H, M, S, Offset, _, _) -> Clock = [H, M, S]
    ;   type_error(date, Date)
    ),
    ( var(Offset) -> '$not_supported'(time_zone, local) ; true ),
    term_variables(Clock, Missing), maplist(=(0), Missing), Clock = [Hour, Minute, Second],
    day_number_(Year, Month, Day, Days),
    Stamp is float(Days * 86400 + Hour * 3600 + Minute * 60 + Second + Offset).

% Days since 1 January 1970. Years are counted from March, so that a leap day ends one.
day_number_(Year, Month, Day, Days) :-
    Months is Year * 12 + Month - 3, Y is Months div 12,
    Days is Y * 365 + Y div 4 - Y div 100 + Y div 400 + (153 * (Months mod 12) + 2) // 5 + Day - 719469.

stamp_date_time(Stamp, date(Year, Month, Day, Hour, Minute, Second, Offset, Name, -), Zone) :-
    (   integer(Zone) -> Offset = Zone, Name = (-)
    ;   Zone == 'UTC' -> Offset = 0, Name = Zone
    ;   '$not_supported'(time_zone, Zone)
    ),
    Whole is floor(Stamp) - Offset, Days is Whole div 86400,
    Guess is 1970 * 12 + Days * 4800 div 146097 + 1,
    once(( between(0, 2, Back), Year is (Guess - Back) div 12, Month is (Guess - Back) mod 12 + 1,
           day_number_(Year, Month, 1, First), First =< Days )),
    Day is Days - First + 1, Hour is Whole mod 86400 // 3600, Minute is Whole mod 3600 // 60,
    Second is float(Whole mod 60 + Stamp - floor(Stamp)).

date_time_value(Key, date(Y, M, D, H, Mn, S, Offset, Zone, Saving), Value) :-
    member(Key-Value, [year-Y, month-M, day-D, hour-H, minute-Mn, second-S, utc_offset-Offset, time_zone-Zone,
                       daylight_saving-Saving, date-date(Y, M, D), time-time(H, Mn, S)]),
    Value \== (-).

day_of_the_week(date(Year, Month, Day), Weekday) :-
    day_number_(Year, Month, Day, Days), Weekday is (Days + 3) mod 7 + 1.

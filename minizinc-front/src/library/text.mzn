% Functions that give text, or print it.

% A matrix of texts with the labels of its rows and columns.
function string: show2d_indexed(
  array[int] of string: row_hdr, array[int] of string: col_hdr, array[int, int] of string: vs
) = "[| " ++ concat(label in col_hdr)(label ++ ": ") ++ if length(col_hdr) > 0 then
    "\n | " endif ++ join("\n | ", [
    if length(row_hdr) > 0 then
      array1d(row_hdr)[i - min(index_set_1of2(vs)) + 1] ++ ": " endif ++ join(", ", vs[i, ..])
  | i in index_set_1of2(vs)]) ++ "\n |]";

% JSON text from that of its parts.
function string: json_array(array[int] of string: arr) = "[" ++ join(", ", arr) ++ "]";
function string: json_object(array[int, int] of string: obj) =
  "{" ++ join(", ", [showJSON(obj[i, 1]) ++ ": " ++ obj[i, 2] | i in index_set_1of2(obj)]) ++ "}";

% Prints a value, and gives it.
function any $T: trace_exp(any $T: x) = trace_to_section("trace_exp", "\(x)\n", x);

% Prints to a section while compiling, and gives `x` or true.
test trace_to_section(string: section, string: msg) = hb_trace(section, msg, false);
function any $T: trace_to_section(string: section, string: msg, any $T: x) =
  if hb_trace(section, msg, false) then x else x endif;
test trace_to_json_section(string: section, any $T: x) = hb_trace(section, showJSON(x) ++ "\n", true);

% A Gantt chart with a row for each task, at most 60 characters wide.
function string: show_gantt(
  array[int] of var int: start, array[int] of var int: dur, array[int] of string: name
) = if length(start) = 0 then "" else let {
  any: from = fix(start); any: to = [i: from[i] + fix(dur[i]) | i in index_set(start)];
  int: step = max(1, (max(to) - min(from) + 59) div 60); int: margin = max(n in name)(string_length(n))
} in concat(i in index_set(start))(format_justify_string(-margin, name[i]) ++ " " ++ concat([
  if from[i] < time + step /\ time < to[i] /\ from[i] < to[i] then "█" else "·" endif
  | k in 0..(max(to) - min(from) - 1) div step, time = min(from) + k * step]) ++
    " \(from[i])..\(to[i])\n") endif;
function string: show_gantt(array[$$T] of var int: start, array[$$T] of var int: dur) =
  show_gantt(start, dur, [i: show(i) | i in index_set(start)]);

% A matrix of truth values as a picture.
function string: show_array2d_bool(array[int, int] of var bool: x) = concat(i in index_set_1of2(x))(
  concat(j in index_set_2of2(x))(if fix(x[i, j]) then "█" else "·" endif) ++ "\n");

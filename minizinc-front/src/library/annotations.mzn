% Annotations. Those that steer the search are read in search.rs; the others have no effect.

% Ways to choose the variable to branch on.
annotation input_order;
annotation first_fail;
annotation anti_first_fail;
annotation smallest;
annotation largest;
annotation occurrence;
annotation most_constrained;
annotation max_regret;
annotation dom_w_deg;
annotation impact;
annotation random_order;
annotation smallest_largest;
annotation largest_smallest;

% Ways to choose its value, or to split its domain.
annotation indomain;
annotation indomain_min;
annotation indomain_max;
annotation indomain_middle;
annotation indomain_median;
annotation indomain_random;
annotation indomain_split;
annotation indomain_split_random;
annotation indomain_reverse_split;
annotation indomain_interval;
annotation outdomain_min;
annotation outdomain_max;
annotation outdomain_median;
annotation outdomain_random;

% The only way to explore: the whole tree.
annotation complete;

% The search never starts again.
annotation restart_none;

% Whether a declaration is printed.
annotation output;
annotation add_to_output;
annotation no_output;
annotation output_only;
annotation output_var;
annotation is_output;

% Stands where an annotation is needed and there is none.
annotation empty_annotation;

% How strongly a constraint is to be propagated.
annotation domain;
annotation bounds;
annotation domain_propagation;
annotation bounds_propagation;
annotation value_propagation;

% What a function or an expression promises, or asks of the compiler.
annotation promise_total;
annotation promise_commutative;
annotation maybe_partial;
annotation no_cse;
annotation cache_result;
annotation annotated_expression;
annotation promise_ctx_monotone;
annotation promise_ctx_antitone;

% Notes that MiniZinc's own compiler leaves in FlatZinc, or reads.
annotation ctx_root;
annotation ctx_pos;
annotation ctx_neg;
annotation ctx_mix;
annotation is_defined_var;
annotation var_is_introduced;
annotation is_reverse_map;
annotation mzn_break_here;
annotation mzn_check_var;
annotation mzn_rhs_from_assignment;
annotation domain_change_constraint;
annotation computed_domain;
annotation array_check_form;

% One search after the other.
annotation seq_search(array[$X] of ann: s);

% Branches on these variables. An optional one counts as 0 where it is absent.
annotation int_search(array[$X] of var opt int: x, ann: select, ann: choice);
annotation int_search(array[$X] of var opt int: x, ann: select, ann: choice, ann: explore);
annotation bool_search(array[$X] of var opt bool: x, ann: select, ann: choice);
annotation bool_search(array[$X] of var opt bool: x, ann: select, ann: choice, ann: explore);
annotation set_search(array[$X] of var set of int: x, ann: select, ann: choice);
annotation set_search(array[$X] of var set of int: x, ann: select, ann: choice, ann: explore);
annotation float_search(array[$X] of var opt float: x, float: prec, ann: select, ann: choice);
annotation float_search(array[$X] of var opt float: x, float: prec, ann: select, ann: choice, ann: explore);

% Chuffed's search by priority. Its searches are taken in their order.
annotation priority_search(array[int] of var int: xs, array[int] of ann: searches, ann: select, ann: explore);

% How to search the variables that no other annotation names. The solver makes its own choice.
annotation int_default_search(ann: select, ann: choice);
annotation bool_default_search(ann: select, ann: choice);

% When the search starts again, in failures.
annotation restart_constant(int: scale);
annotation restart_linear(int: scale);
annotation restart_luby(int: scale);
annotation restart_geometric(float: base, int: scale);

% Values to try first.
annotation warm_start_array(array[$X] of ann: w);
annotation warm_start(array[$X] of var opt int: x, array[$Y] of opt int: v);
annotation warm_start(array[$X] of var opt float: x, array[$Y] of opt float: v);
annotation warm_start(array[$X] of var set of int: x, array[$Y] of opt set of int: v);

% Searches near the best solution, keeping this share of its values.
annotation relax_and_reconstruct(array[$X] of var int: x, int: p);
annotation relax_and_reconstruct(array[$X] of var int: xs, int: percentage, array[$Y] of int: start);

% Names for `--explain`, and notes that have no effect.
annotation constraint_name(string: s);
annotation expression_name(string: s);
annotation mzn_constraint_name(string: n);
annotation mzn_expression_name(string: n);
annotation doc_comment(string: s);
annotation mzn_path(string: s);
annotation mzn_deprecated(string: version, string: explanation);
annotation defines_var(any $T: c);
annotation output_array(array[$X] of set of int: a);
annotation mzn_check_enum_var(array[int] of set of int: x);
annotation mzn_add_annotated_expression(int: idx);
annotation 'output'(any $T: x);

% The section of an output item, for text or for JSON.
annotation mzn_output_section(string: s);
annotation json_section(string: s);

% A name that an expression has only under `--debug`.
function ann: expression_name_dbg(string: s) =
  if debug_mode then expression_name(s) else empty_annotation endif;

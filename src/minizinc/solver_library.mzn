% What MiniZinc passes to Hornbeam whole instead of decomposing it.

%% fzn_all_different_int.mzn
predicate fzn_all_different_int(array[int] of var int: xs);
%% fzn_alldifferent_except.mzn
predicate fzn_alldifferent_except(array[int] of var int: xs, set of int: except);
%% fzn_alldifferent_except_0.mzn
predicate fzn_alldifferent_except_0(array[int] of var int: xs);
%% fzn_count_eq.mzn
predicate fzn_count_eq(array[int] of var int: xs, var int: y, var int: c);
%% fzn_global_cardinality.mzn
predicate fzn_global_cardinality(array[int] of var int: xs, array[int] of int: cover, array[int] of var int: counts);
%% fzn_global_cardinality_closed.mzn
predicate fzn_global_cardinality_closed(array[int] of var int: xs, array[int] of int: cover, array[int] of var int: counts);
%% fzn_cumulative.mzn
predicate fzn_cumulative(array[int] of var int: s, array[int] of var int: d, array[int] of var int: r, var int: b);
%% fzn_disjunctive.mzn
predicate fzn_disjunctive(array[int] of var int: s, array[int] of var int: d);
%% fzn_disjunctive_strict.mzn
predicate fzn_disjunctive_strict(array[int] of var int: s, array[int] of var int: d);
%% fzn_diffn.mzn
predicate fzn_diffn(array[int] of var int: x, array[int] of var int: y,
  array[int] of var int: dx, array[int] of var int: dy);
%% fzn_diffn_nonstrict.mzn
predicate fzn_diffn_nonstrict(array[int] of var int: x, array[int] of var int: y,
  array[int] of var int: dx, array[int] of var int: dy);
%% fzn_lex_less_int.mzn
predicate fzn_lex_less_int(array[int] of var int: xs, array[int] of var int: ys);
%% fzn_lex_lesseq_int.mzn
predicate fzn_lex_lesseq_int(array[int] of var int: xs, array[int] of var int: ys);
%% fzn_value_precede_chain_int.mzn
predicate fzn_value_precede_chain_int(array[int] of int: values, array[int] of var int: xs);
%% fzn_table_int.mzn
predicate hornbeam_table(array[int] of var int: xs, array[int] of int: rows);
predicate fzn_table_int(array[int] of var int: xs, array[int, int] of int: t) =
  length(xs) = 0 \/ hornbeam_table(array1d(xs), array1d(t));
%% fzn_regular.mzn
predicate hornbeam_automaton(array[int] of var int: xs, array[int] of int: moves, int: start, set of int: accepting);
predicate fzn_regular(array[int] of var int: xs, int: Q, int: S, array[int, int] of int: d, int: q0, set of int: F) =
  hornbeam_automaton(array1d(xs), [[q, s, d[q, s]][k] | q in 1..Q, s in 1..S where d[q, s] > 0, k in 1..3], q0, F);
%% fzn_circuit.mzn
predicate hornbeam_circuit(array[int] of var int: xs);
predicate fzn_circuit(array[int] of var int: xs) =
  length(xs) = 0 \/ hornbeam_circuit([x - min(index_set(xs)) | x in xs]);
%% fzn_subcircuit.mzn
predicate hornbeam_subcircuit(array[int] of var int: xs);
predicate fzn_subcircuit(array[int] of var int: xs) =
  length(xs) = 0 \/ hornbeam_subcircuit([x - min(index_set(xs)) | x in xs]);
%% fzn_inverse.mzn
predicate hornbeam_inverse(array[int] of var int: f, array[int] of var int: g);
predicate fzn_inverse(array[int] of var int: f, array[int] of var int: g) =
  hornbeam_inverse([j - min(index_set(g)) | j in f], [i - min(index_set(f)) | i in g]);
%% fzn_bin_packing_load.mzn
predicate hornbeam_bin_packing_load(array[int] of var int: load, array[int] of var int: bin, array[int] of int: weight);
predicate fzn_bin_packing_load(array[int] of var int: load, array[int] of var int: bin, array[int] of int: weight) =
  hornbeam_bin_packing_load(array1d(load), [b - min(index_set(load)) | b in bin], array1d(weight));
%% redefinitions.mzn
predicate array_bool_xor_reif(array[int] of var bool: xs, var bool: r) = array_bool_xor(xs ++ [not r]);
% Half reification.
predicate int_eq_imp(var int: x, var int: y, var bool: r);
predicate int_ne_imp(var int: x, var int: y, var bool: r);
predicate int_le_imp(var int: x, var int: y, var bool: r);
predicate int_lt_imp(var int: x, var int: y, var bool: r);
predicate int_lin_eq_imp(array[int] of int: as, array[int] of var int: xs, int: c, var bool: r);
predicate int_lin_ne_imp(array[int] of int: as, array[int] of var int: xs, int: c, var bool: r);
predicate int_lin_le_imp(array[int] of int: as, array[int] of var int: xs, int: c, var bool: r);
%% redefinitions-2.0.mzn
predicate bool_clause_reif(array[int] of var bool: xs, array[int] of var bool: ys, var bool: r);
predicate array_int_maximum(var int: y, array[int] of var int: xs);
predicate array_int_minimum(var int: y, array[int] of var int: xs);
predicate array_float_maximum(var float: y, array[int] of var float: xs);
predicate array_float_minimum(var float: y, array[int] of var float: xs);

//! A MiniZinc compiler for fd-solver.

//! A Prolog system with a native library(clpfd).

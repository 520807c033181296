//! A finite-domain constraint solver with optional clause learning.

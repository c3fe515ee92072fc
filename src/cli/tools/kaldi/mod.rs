//! Kaldi's tools for building speech graphs.

pub(super) mod addselfloops;
pub(super) mod arpa2fst;
mod common;
pub(super) mod determinizestar;
pub(super) mod isstochastic;
pub(super) mod minimizeencoded;
pub(super) mod pushspecial;
pub(super) mod rmepslocal;
pub(super) mod rmsymbols;
pub(super) mod tablecompose;

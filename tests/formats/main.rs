//! Files in and out, against OpenFst's, foma's and HFST's own tools.

#[path = "../common/mod.rs"]
mod common;

mod archives;
mod contract;
mod damage;
mod dialects;
mod drawing;
mod openfst;
mod text;

//! Files in and out, against OpenFst's, foma's and HFST's own tools.

#[path = "../common/mod.rs"]
mod common;

mod archives;
mod contract;
mod damage;
mod dialects;
mod drawing;
mod install;
mod kinds;
mod labels;
mod library;
mod openfst;
mod originals;
mod saved;
mod sources;
mod text;

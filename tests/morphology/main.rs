//! Lexicons, two-level rules, flag diacritics and their files, against HFST's and foma's tools.

#[path = "../common/mod.rs"]
mod common;

mod binaries;
mod flags;
mod lexc;
mod lookup;
mod random;
mod tools;
mod twolc;

use std::collections::BTreeMap;

use common::Sandbox;

/// `count`, times `RWFST_SOAK`.
fn rounds(count: u64) -> std::ops::Range<u64> {
    0..count * std::env::var("RWFST_SOAK").map_or(1, |times| times.parse().unwrap())
}

/// Each input and output with its lowest weight, from rows of `input TAB output [TAB weight]`.
/// The rows by which a lookup tool says that there is no output are left out.
fn analyses(rows: &str) -> BTreeMap<(String, String), f32> {
    let mut analyses = BTreeMap::new();
    for row in rows.lines().filter(|row| !row.is_empty() && !row.contains("+?")) {
        let fields = Vec::from_iter(row.split('\t'));
        let weight: f32 = fields.get(2).map_or(0.0, |weight| weight.parse().unwrap());
        if weight.is_finite() {
            let best = analyses.entry((fields[0].into(), fields[1].into())).or_insert(weight);
            *best = weight.min(*best);
        }
    }
    analyses
}

/// What `rwapply` with `arguments` makes of the lines of the file `words`.
fn ours(sandbox: &Sandbox, arguments: &str) -> BTreeMap<(String, String), f32> {
    analyses(&sandbox.ok(&format!("rwapply --all --on_fail=copy {arguments} <words")))
}

/// All strings of at most `length` of `symbols`, but the empty one.
fn strings(symbols: &[&str], length: usize) -> Vec<String> {
    let (mut all, mut last) = (Vec::new(), vec![String::new()]);
    for _ in 0..length {
        last = last
            .iter()
            .flat_map(|start| symbols.iter().map(move |it| format!("{start}{it}")))
            .collect();
        all.extend_from_slice(&last);
    }
    all
}

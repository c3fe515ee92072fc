//! The tools. Each is a module with a clap `Args` and a `run(Args, &Context)`, a row in the table
//! below, and a launcher in `bin/`. A tool reads its flags and calls the library.

mod apply;
mod arcsort;
mod closure;
mod comparing;
mod compile;
mod compose;
mod concat;
mod connect;
mod convert;
mod determinize;
mod difference;
mod direction;
mod disambiguate;
mod draw;
mod encode;
mod epsnormalize;
mod equal;
mod equivalent;
mod far;
mod info;
mod intersect;
mod invert;
mod isomorphic;
mod kaldi;
mod map;
mod minimize;
mod optimize;
mod print;
mod project;
mod prune;
mod push;
mod randgen;
mod relabel;
mod replace;
mod report;
mod reverse;
mod reweight;
mod rmepsilon;
mod several;
mod shortestdistance;
mod shortestpath;
mod symbols;
mod synchronize;
mod topsort;
mod union;

use super::frame::{Purpose, Tool};
use kaldi::{
    addselfloops, arpa2fst, determinizestar, isstochastic, minimizeencoded, pushspecial,
    rmepslocal, rmsymbols, tablecompose,
};

/// The [`Tool`] in `$module`, with its purpose and the commands that it stands in for.
macro_rules! tool {
    ($module:ident, $purpose:ident $(, $original:literal)*) => {
        Tool {
            name: stringify!($module),
            purpose: Purpose::$purpose,
            originals: &[$($original),*],
            flags: <$module::Args as clap::Args>::augment_args,
            run: |matches, cx| $module::run(clap::FromArgMatches::from_arg_matches(matches)?, cx),
        }
    };
}

/// This is also a program of its own, which holds no other tool.
pub(super) const APPLY: Tool = tool!(apply, Grammars);

pub(super) const TOOLS: &[Tool] = &[
    APPLY,
    tool!(arcsort, Optimizing, "fstarcsort"),
    tool!(closure, Combining, "fstclosure"),
    tool!(compile, Grammars, "fstcompile", "thraxcompiler"),
    tool!(compose, Combining, "fstcompose"),
    tool!(concat, Combining, "fstconcat"),
    tool!(connect, Optimizing, "fstconnect"),
    tool!(convert, Files, "fstconvert"),
    tool!(determinize, Optimizing, "fstdeterminize"),
    tool!(difference, Combining, "fstdifference"),
    tool!(disambiguate, Optimizing, "fstdisambiguate"),
    tool!(draw, Inspecting, "fstdraw"),
    tool!(encode, Changing, "fstencode"),
    tool!(epsnormalize, Optimizing, "fstepsnormalize"),
    tool!(equal, Inspecting, "fstequal"),
    tool!(equivalent, Inspecting, "fstequivalent"),
    tool!(
        far,
        Files,
        "farcreate",
        "farextract",
        "farinfo",
        "farcompilestrings",
        "farprintstrings",
        "farconvert",
        "farencode",
        "farequal",
        "farisomorphic"
    ),
    tool!(info, Inspecting, "fstinfo"),
    tool!(intersect, Combining, "fstintersect"),
    tool!(invert, Changing, "fstinvert"),
    tool!(isomorphic, Inspecting, "fstisomorphic"),
    tool!(map, Changing, "fstmap"),
    tool!(minimize, Optimizing, "fstminimize"),
    tool!(optimize, Optimizing),
    tool!(print, Inspecting, "fstprint"),
    tool!(project, Changing, "fstproject"),
    tool!(prune, Searching, "fstprune"),
    tool!(push, Optimizing, "fstpush"),
    tool!(randgen, Searching, "fstrandgen"),
    tool!(relabel, Changing, "fstrelabel"),
    tool!(replace, Combining, "fstreplace"),
    tool!(reverse, Changing, "fstreverse"),
    tool!(reweight, Optimizing, "fstreweight"),
    tool!(rmepsilon, Optimizing, "fstrmepsilon"),
    tool!(shortestdistance, Searching, "fstshortestdistance"),
    tool!(shortestpath, Searching, "fstshortestpath"),
    tool!(symbols, Files, "fstsymbols"),
    tool!(synchronize, Optimizing, "fstsynchronize"),
    tool!(topsort, Optimizing, "fsttopsort"),
    tool!(union, Combining, "fstunion"),
    tool!(addselfloops, Kaldi, "fstaddselfloops"),
    tool!(arpa2fst, Kaldi, "arpa2fst"),
    tool!(determinizestar, Kaldi, "fstdeterminizestar"),
    tool!(isstochastic, Kaldi, "fstisstochastic"),
    tool!(minimizeencoded, Kaldi, "fstminimizeencoded"),
    tool!(pushspecial, Kaldi, "fstpushspecial"),
    tool!(rmepslocal, Kaldi, "fstrmepslocal"),
    tool!(rmsymbols, Kaldi, "fstrmsymbols"),
    tool!(tablecompose, Kaldi, "fsttablecompose"),
];

//! The tools. Each is a module with a clap `Args` and a `run(Args, &Context)`, a row in the table
//! below, and a launcher in `bin/`. A tool reads its flags and calls the library.

mod apply;
mod arcsort;
mod compile;
mod compose;
mod convert;
mod determinize;
mod draw;
mod equivalent;
mod far;
mod info;
mod invert;
mod minimize;
mod optimize;
mod print;
mod project;
mod rmepsilon;
mod shortestpath;

use super::frame::{Purpose, Tool};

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

// These two are also programs of their own, which hold no other tool.
pub(super) const APPLY: Tool = tool!(apply, Grammars);
pub(super) const COMPILE: Tool = tool!(compile, Grammars, "fstcompile", "thraxcompiler");

pub(super) const TOOLS: &[Tool] = &[
    APPLY,
    tool!(arcsort, Optimizing, "fstarcsort"),
    COMPILE,
    tool!(compose, Combining, "fstcompose"),
    tool!(convert, Files, "fstconvert"),
    tool!(determinize, Optimizing, "fstdeterminize"),
    tool!(draw, Inspecting, "fstdraw"),
    tool!(equivalent, Inspecting, "fstequivalent"),
    tool!(far, Files, "farcreate", "farextract", "farinfo"),
    tool!(info, Inspecting, "fstinfo"),
    tool!(invert, Changing, "fstinvert"),
    tool!(minimize, Optimizing, "fstminimize"),
    tool!(optimize, Optimizing),
    tool!(print, Inspecting, "fstprint"),
    tool!(project, Changing, "fstproject"),
    tool!(rmepsilon, Optimizing, "fstrmepsilon"),
    tool!(shortestpath, Searching, "fstshortestpath"),
];

//! The command-line tools. Each `main` in `bin/` calls the function of its name here.
//!
//! A tool is a module with a clap `Args` and a `run(Args, &Context)`, and a line in `tools!`.

mod apply;
mod arcsort;
mod choices;
mod compile;
mod compile_rules;
mod compile_text;
mod compose;
mod context;
mod convert;
mod crash;
mod depfile;
mod determinize;
mod draw;
mod equivalent;
mod far;
mod flags;
mod frame;
mod info;
mod invert;
mod manual;
mod memory;
mod minimize;
mod operands;
mod optimize;
mod print;
mod progress;
mod project;
mod rmepsilon;
mod shortestpath;
mod thrax;
mod thresholds;

pub(crate) use context::Context;
pub(crate) use flags::{Files, OutputFlags};
pub(crate) use frame::{Exit, usage};
pub use memory::Allocator;

macro_rules! tools {
    ($($tool:ident => $module:ident,)*) => {
        $(
            #[doc = concat!("Runs `", stringify!($tool), "` on the arguments of this process.")]
            pub fn $tool() -> std::process::ExitCode {
                frame::main(stringify!($tool), $module::run)
            }
        )*
    };
}

tools! {
    rwapply => apply,
    rwarcsort => arcsort,
    rwcompile => compile,
    rwcompose => compose,
    rwconvert => convert,
    rwdeterminize => determinize,
    rwdraw => draw,
    rwequivalent => equivalent,
    rwfar => far,
    rwinfo => info,
    rwinvert => invert,
    rwminimize => minimize,
    rwoptimize => optimize,
    rwprint => print,
    rwproject => project,
    rwrmepsilon => rmepsilon,
    rwshortestpath => shortestpath,
}

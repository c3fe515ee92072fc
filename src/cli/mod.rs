//! The command-line tools. Each `main` in `bin/` calls the function of its name here.
//!
//! A tool is a module with a clap `Args` and a `run(Args, &Context)`, and a line in `tools!`.

mod apply;
mod arcsort;
mod compile;
mod compile_rules;
mod compile_text;
mod compose;
mod context;
mod convert;
mod depfile;
mod determinize;
mod draw;
mod equivalent;
mod far;
mod flags;
mod frame;
mod info;
mod invert;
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

macro_rules! tools {
    ($($tool:ident => $module:ident,)*) => {
        $(
            #[doc = concat!("Runs `", stringify!($tool), "` on the arguments of this process.")]
            pub fn $tool() -> std::process::ExitCode {
                frame::main(frame::command::<$module::Args>(stringify!($tool)), $module::run)
            }
        )*

        /// The flags of every tool, from which manual pages and completions are made.
        pub fn commands() -> Vec<clap::Command> {
            vec![$(frame::command::<$module::Args>(stringify!($tool))),*]
        }
    };
}

tools! {
    rwoptimize => optimize,
    rwminimize => minimize,
    rwdeterminize => determinize,
    rwequivalent => equivalent,
    rwshortestpath => shortestpath,
    rwrmepsilon => rmepsilon,
    rwcompose => compose,
    rwapply => apply,
    rwfar => far,
    rwdraw => draw,
    rwproject => project,
    rwinvert => invert,
    rwarcsort => arcsort,
    rwinfo => info,
    rwconvert => convert,
    rwcompile => compile,
    rwprint => print,
}

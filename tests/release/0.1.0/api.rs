mod apply {
    use rwfst::apply::{Change, Failure, FailureKind, Options, Rewriter, Stage, Worker};
}

mod format {
    use rwfst::format::{
        Archive, ArchiveWriter, AttOptions, Diagnostic, Dialect, Encoding, Error, FarType, FstType,
        Input, Output, PrintOptions, ReadOptions, Result, WriteOptions, parse, print, read,
        read_symbols, write, write_symbols,
    };
}

mod fst {
    use rwfst::fst::{
        AnyFst, Arc, ArcType, Builder, EPSILON, Fst, Label, Log, Log64, StateId, SymbolTable,
        TokenType, Tropical, Weight,
    };
}

mod grammar {
    use rwfst::grammar::{Algorithm, Rules, RulesOptions, Thrax, ThraxOptions};
}

mod ops {
    use rwfst::ops::{
        Branch, Budget, ComposeFilter, ComposeOptions, Counterexample, DeterminizeOptions,
        DeterminizeType, Equivalence, Error, MinimizeOptions, Path, Result, Side, TwoArcs,
        TwoLoops, TwoOutputs, arcsort, closure, compose, compose_with, concat, connect, cross,
        determinize, determinize_with, difference, equivalent, invert, is_functional, minimize,
        minimize_with, optimize, paths, project, reverse, rmepsilon, shortest_distance,
        shortest_path, union,
    };
}

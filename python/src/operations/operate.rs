//! The two frames in which an operation runs.

/// Evaluates `$body` without the interpreter, with each `$value` bound to that of its `$machine`.
macro_rules! operate {
    ($py:ident, $budget:ident, [$first:ident = $own:expr $(, $value:ident = $machine:expr)*] => $body:expr) => {
        $crate::work::run($py, |$budget| $crate::machine::typed!($own.kind, W => {
            let $first = $own.value::<W>()?;
            $(let $value = $machine.value::<W>()?;)*
            Ok($body)
        }))
    };
}
pub(super) use operate;

/// The machine that `$body` makes of a copy of `$machine`, which is bound to `$fst`. What is known
/// of it is what was known of the operand, but no more than `$known`.
macro_rules! transform {
    ($py:ident, $budget:ident, $machine:expr, $known:ident, $fst:ident => $body:expr) => {
        $crate::operations::operate::operate!($py, $budget, [value = $machine] => {
            let $fst = value.owned($budget)?;
            $crate::machine::Machine::of(value.leads_to($body, value.known.min($crate::value::Known::$known)))
        })
    };
}
pub(super) use transform;

"""The exceptions and warnings of the whole package. The extension module raises them too."""


class Error(Exception):
    """The base of all of rwfst's exceptions."""


class GrammarError(Error, ValueError):
    """A grammar cannot be compiled. The message shows the place."""


class RewriteError(Error, ValueError):
    """A machine gives no output for a text. The message says where it stops."""


class GrammarWarning(UserWarning):
    """A grammar compiles, but may not mean what its author thinks."""


class FstError(Error):
    """The base of the exceptions that have Pynini's names."""


class FstArgError(FstError, ValueError):
    """An argument has a value that the function does not take."""


class FstBadWeightError(FstError, ValueError):
    """A value is no weight."""


class FstIndexError(FstError, IndexError):
    """A machine has no such state."""


class FstIOError(FstError, OSError):
    """A file cannot be read or written."""


class FstOpError(FstError, RuntimeError):
    """An operation gives no result. The message says why."""


class FstStringCompilationError(FstArgError):
    """A string cannot be turned into labels."""

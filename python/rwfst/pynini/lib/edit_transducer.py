"""Edit distance, and the nearest words of a lexicon.

A machine with an arc for each pair of symbols would be quadratic in the alphabet. So an edit is
made in two halves: one machine turns the input into markers, and another turns markers into output.
"""

from collections.abc import Iterable

from rwfst.pynini import NO_STATE_ID, Fst, FstLike, accep, compose, cross, shortestdistance, shortestpath, union
from rwfst.pynini.lib import rewrite

DEFAULT_INSERT_COST = 1.0
DEFAULT_DELETE_COST = 1.0
DEFAULT_SUBSTITUTE_COST = 1.0


class Error(Exception):
    """No edits lead from the one string to the other."""


class EditTransducer:
    """The edits over `alphabet`, with their costs. A `bound` above 0 is the most edits allowed.

    As in Pynini, an insertion and a deletion each cost the mean of `insert_cost` and `delete_cost`.
    """

    DELETE = "<delete>"
    INSERT = "<insert>"
    SUBSTITUTE = "<substitute>"

    def __init__(
        self,
        alphabet: Iterable[FstLike],
        insert_cost: float = DEFAULT_INSERT_COST,
        delete_cost: float = DEFAULT_DELETE_COST,
        substitute_cost: float = DEFAULT_SUBSTITUTE_COST,
        bound: int = 0,
    ) -> None:
        symbol = union(*alphabet).optimize()
        insertion = accep(f"[{self.INSERT}]", (insert_cost + delete_cost) / 4)
        deletion = accep(f"[{self.DELETE}]", (insert_cost + delete_cost) / 4)
        substitution = accep(f"[{self.SUBSTITUTE}]", substitute_cost / 2)

        def half(edit: Fst) -> Fst:
            return (symbol.star + (edit + symbol.star).closure(0, bound)).optimize()

        self._to_markers = half(cross("", insertion) | cross(symbol, deletion | substitution))
        self._from_markers = half(cross(deletion, "") | cross(insertion | substitution, symbol))

    @staticmethod
    def check_lattice(lattice: Fst) -> None:
        """Raises `Error` if `lattice` has no path."""
        if lattice.start() == NO_STATE_ID:
            raise Error("Lattice is empty")

    def lattice(self, iexpr: FstLike, oexpr: FstLike) -> Fst:
        """All ways to edit `iexpr` into `oexpr`."""
        lattice = compose(iexpr, self._to_markers) @ compose(self._from_markers, oexpr)
        self.check_lattice(lattice)
        return lattice


class LevenshteinDistance(EditTransducer):
    """Measures the cost of editing one string into another."""

    def distance(self, iexpr: FstLike, oexpr: FstLike) -> float:
        """The least cost of editing `iexpr` into `oexpr`."""
        lattice = EditTransducer.lattice(self, iexpr, oexpr)
        return float(shortestdistance(lattice, reverse=True)[lattice.start()])


class LevenshteinAutomaton(LevenshteinDistance):
    """Finds the words of `lexicon` that are nearest to a query."""

    def __init__(
        self,
        alphabet: Iterable[FstLike],
        lexicon: Iterable[FstLike],
        insert_cost: float = DEFAULT_INSERT_COST,
        delete_cost: float = DEFAULT_DELETE_COST,
        substitute_cost: float = DEFAULT_SUBSTITUTE_COST,
        bound: int = 0,
    ) -> None:
        super().__init__(alphabet, insert_cost, delete_cost, substitute_cost, bound)
        self._to_words = (self._from_markers @ union(*lexicon)).optimize()

    def lattice(self, query: FstLike) -> Fst:  # type: ignore[override]
        """All ways to edit `query` into a word."""
        lattice = compose(query, self._to_markers) @ self._to_words
        self.check_lattice(lattice)
        return lattice

    def closest_match(self, query: FstLike) -> str:
        """One of the nearest words."""
        return shortestpath(self.lattice(query)).string()

    def closest_matches(self, query: FstLike) -> list[str]:
        """All of the nearest words."""
        words = self.lattice(query).project("output").rmepsilon()
        return rewrite.lattice_to_strings(rewrite.lattice_to_dfa(words, True))

"""Inflection by composition, after Roark and Sproat, "Computational Approaches to Morphology and Syntax", chapter 2."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property

from rwfst.pynini import Fst, FstLike, concat, generated_symbols, invert, project, union
from rwfst.pynini.lib import byte, features, pynutil, rewrite

Analysis = tuple[str, features.FeatureVector]
ParadigmSlot = tuple[Fst, features.FeatureVector]


class Error(Exception):
    """The parts of a paradigm do not fit together."""


def build_stem_ids(min_id: int, max_id: int) -> Fst:
    """Accepts `__n__` for each n from `min_id` up to, but without, `max_id`."""
    return union(*(f"__{number}__" for number in range(min_id, max_id))).optimize()


def make_byte_star_except_boundary(boundary: FstLike = "+") -> Fst:
    """Accepts any bytes but `boundary`."""
    return (byte.BYTE - boundary).closure().optimize()


def prefix(affix: FstLike, stem_form: FstLike) -> Fst:
    """Inserts `affix` before what `stem_form` makes of a stem."""
    return concat(pynutil.insert(affix), stem_form)


def suffix(affix: FstLike, stem_form: FstLike) -> Fst:
    """Inserts `affix` after what `stem_form` makes of a stem."""
    return concat(stem_form, pynutil.insert(affix))


class Paradigm:
    """The forms of some `stems`.

    Each slot is a machine that makes a form of a stem, with the features of that form. The `rules`
    then apply in turn, and can see the `boundary` and the features. A `parent_paradigm` gives the
    slots that are missing here, and the rules if there are none.
    """

    def __init__(
        self,
        category: features.Category,
        slots: Sequence[ParadigmSlot],
        lemma_feature_vector: features.FeatureVector,
        stems: Sequence[FstLike],
        rules: Sequence[Fst] | None = None,
        name: str | None = None,
        boundary: str = "+",
        parent_paradigm: Paradigm | None = None,
    ) -> None:
        self.category = category
        self.slots: list[ParadigmSlot] = list(slots)
        self.stems = list(stems)
        self.rules: list[Fst] | None = None if rules is None else list(rules)
        self.name = name
        self.boundary = boundary
        self._lemma_features = lemma_feature_vector
        if parent_paradigm is not None:
            self._inherit(parent_paradigm)
        if any(vector.category != category for _, vector in self.slots):
            raise Error("A slot has the features of another category")
        if all(vector != lemma_feature_vector for _, vector in self.slots):
            raise Error("Lemma form not found in slots")
        forms = union(*self.stems).optimize() @ union(*(shape + pynutil.insert(vector.acceptor) for shape, vector in self.slots))
        for rule in self.rules or ():
            forms @= rule
        #: Maps a stem to its forms, with boundaries and features.
        self.stems_to_forms = forms.optimize()

    def _inherit(self, parent: Paradigm) -> None:
        if parent.category != self.category or parent.boundary != self.boundary:
            raise Error("A paradigm must have the category and the boundary of its parent")
        own = [vector for _, vector in self.slots]
        self.slots += [slot for slot in parent.slots if slot[1] not in own]
        if self.rules is None:
            self.rules = parent.rules

    @cached_property
    def _boundary_deleter(self) -> Fst:
        return pynutil.join(make_byte_star_except_boundary(self.boundary), pynutil.delete(self.boundary)).optimize()

    @cached_property
    def deleter(self) -> Fst:
        """Deletes boundaries and features."""
        return (self._boundary_deleter | pynutil.delete(self.category.feature_labels)).closure().optimize()

    @cached_property
    def feature_label_rewriter(self) -> Fst:
        """Spells out the features' symbols, and keeps the rest."""
        return (byte.BYTE | self.category.feature_mapper).closure().optimize()

    @cached_property
    def feature_label_encoder(self) -> Fst:
        """Turns features that are spelled out at the end of a word into their symbols."""
        spelled = project(self.category.feature_mapper, "output")
        word = byte.BYTE.star - (byte.BYTE.star + (spelled - ""))
        return (word + invert(self.category.feature_mapper) + self.category.feature_labels).optimize()

    @cached_property
    def analyzer(self) -> Fst:
        """Maps a word to its form with boundaries and features."""
        return (project(self.stems_to_forms, "output") @ self.deleter).invert().optimize()

    @cached_property
    def tagger(self) -> Fst:
        """Maps a word to itself with features."""
        return (self.analyzer @ (self._boundary_deleter + self.category.feature_labels)).optimize()

    def _stems_to_words(self, vector: features.FeatureVector) -> Fst:
        return self.stems_to_forms @ (self._boundary_deleter + pynutil.delete(vector.acceptor))

    @cached_property
    def lemmatizer(self) -> Fst:
        """Maps a word to its lemma, with the features of the word."""
        lemmas = self._stems_to_words(self._lemma_features).optimize()
        return union(*((self._stems_to_words(vector).invert() @ lemmas) + pynutil.insert(vector.acceptor) for _, vector in self.slots)).optimize()

    @cached_property
    def inflector(self) -> Fst:
        """Maps a lemma with features to the word."""
        return invert(self.lemmatizer)

    def _analyses(self, word: FstLike, machine: Fst) -> list[Analysis]:
        names = generated_symbols()
        paths = rewrite.lattice_to_dfa(rewrite.rewrite_lattice(word, machine), False).paths()
        analyses = []
        while not paths.done():
            labels = paths.olabels()
            text = bytes(label for label in labels if 0 < label < 256).decode()
            analyses.append((text, features.FeatureVector(self.category, *(names.find(label) for label in labels if label >= 256))))
            paths.next()
        return analyses

    def analyze(self, word: FstLike) -> list[Analysis]:
        """Each way to part `word` by boundaries, with its features."""
        return self._analyses(word, self.analyzer)

    def tag(self, word: FstLike) -> list[Analysis]:
        """`word`, with each set of features that it can have."""
        return self._analyses(word, self.tagger)

    def lemmatize(self, word: FstLike) -> list[Analysis]:
        """Each lemma of `word`, with the features of `word`."""
        return self._analyses(word, self.lemmatizer)

    def inflect(self, lemma: FstLike, featvec: features.FeatureVector) -> list[str]:
        """The words of `lemma` that have these features."""
        return rewrite.rewrites(concat(lemma, featvec.acceptor), self.inflector)

"""Morphological features. Each value is one generated symbol, such as `[case=nom]`."""

from __future__ import annotations

from collections.abc import Iterable

from rwfst.pynini import Fst, accep, cross, escape, union
from rwfst.pynini.lib import byte, pynutil


class Error(Exception):
    """A feature or a value is unknown, or missing."""


def _sequence(parts: Iterable[Fst]) -> Fst:
    return sum(parts, accep("")).optimize()


class Feature:
    """A feature and its values. The `default` is one of them, whether it is listed or not."""

    def __init__(self, name: str, *values: str, default: str | None = None) -> None:
        if not values:
            raise Error("No values provided")
        self._name = name
        self._values = list(values)
        if default is not None and default not in values:
            self._values.append(default)
        self._acceptor = union(*map(self._symbol, self._values)).optimize()
        self._default_acceptor = None if default is None else accep(self._symbol(default))

    def _symbol(self, value: str) -> str:
        return f"[{self._name}={value}]"

    def __repr__(self) -> str:
        return f"{type(self).__name__}({', '.join(map(repr, [self._name, *self._values]))})"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Feature) and self._name == other._name and set(self._values) == set(other._values)

    @property
    def name(self) -> str:
        return self._name

    @property
    def values(self) -> list[str]:
        return self._values

    @property
    def acceptor(self) -> Fst:
        """Accepts the symbol of any value."""
        return self._acceptor

    @property
    def default_acceptor(self) -> Fst | None:
        """Accepts the symbol of the default, if there is one."""
        return self._default_acceptor


class Category:
    """The features of a class of words. Their symbols always stand in the order of their names."""

    def __init__(self, *features: Feature) -> None:
        if not features:
            raise Error("No features provided")
        self._features = sorted(features, key=lambda feature: feature.name)
        symbols = [feature._symbol(value) for feature in self._features for value in feature.values]
        self._acceptor = _sequence(feature.acceptor for feature in self._features)
        self._feature_filler = _sequence(
            feature.acceptor | pynutil.insert(feature.default_acceptor or feature.acceptor) for feature in self._features
        )
        self._feature_mapper = union(*(cross(symbol, escape(symbol)) for symbol in symbols)).closure().optimize()
        self._feature_labels = union(*symbols).closure().optimize()
        self._sigma_star = union(byte.BYTE, *symbols).closure().optimize()

    def __repr__(self) -> str:
        return f"{type(self).__name__}({', '.join(map(repr, self._features))})"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Category) and self._features == other._features

    def __lt__(self, other: Category) -> bool:
        return repr(self) < repr(other)

    @property
    def features(self) -> list[Feature]:
        return self._features

    @property
    def acceptor(self) -> Fst:
        """Accepts one value of each feature."""
        return self._acceptor

    @property
    def feature_filler(self) -> Fst:
        """Inserts each missing feature: its default, or else any of its values."""
        return self._feature_filler

    @property
    def feature_labels(self) -> Fst:
        """Accepts any string of the features' symbols."""
        return self._feature_labels

    @property
    def feature_mapper(self) -> Fst:
        """Spells out each symbol, brackets included."""
        return self._feature_mapper

    @property
    def sigma_star(self) -> Fst:
        """Accepts any string of bytes and the features' symbols."""
        return self._sigma_star


class FeatureVector:
    """Values, each written as "name=value", for some of the features of `category`."""

    def __init__(self, category: Category, *features_and_values: str) -> None:
        if not features_and_values:
            raise Error("No features_and_values provided")
        known = {feature.name: feature for feature in category.features}
        self._category = category
        self._values: dict[str, str] = {}
        for setting in features_and_values:
            name, _, value = setting.partition("=")
            if name not in known:
                raise Error(f"Invalid name: {name}")
            if value not in known[name].values:
                raise Error(f"Invalid value of {name}: {value}")
            self._values[name] = value
        self._acceptor = _sequence(
            accep(feature._symbol(self._values[name])) if name in self._values else feature.acceptor for name, feature in known.items()
        )

    def __repr__(self) -> str:
        settings = ", ".join(repr(f"{name}={value}") for name, value in self._values.items())
        return f"{type(self).__name__}({self._category!r}, {settings})"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, FeatureVector) and self._category == other._category and self._values == other._values

    def __lt__(self, other: FeatureVector) -> bool:
        return (self._category, sorted(self._values.items())) < (other._category, sorted(other._values.items()))

    def unify(self, other: FeatureVector) -> FeatureVector | None:
        """The values of both, or None if they disagree or their categories differ."""
        both = other._values | self._values
        if self._category != other._category or any(both[name] != value for name, value in other._values.items()):
            return None
        return FeatureVector(self._category, *(f"{name}={value}" for name, value in both.items()))

    @property
    def acceptor(self) -> Fst:
        """Accepts these values, with any value of the other features."""
        return self._acceptor

    @property
    def category(self) -> Category:
        return self._category

    @property
    def values(self) -> dict[str, str]:
        return self._values

"""What Pynini has pickled names this module."""

from rwfst._alias import alias

alias(__name__, "rwfst.pywrapfst")

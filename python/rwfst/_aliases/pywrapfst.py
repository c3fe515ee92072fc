"""`import pywrapfst` finds this file after `python -m rwfst.pynini enable`."""

from rwfst._alias import alias

alias(__name__, "rwfst.pywrapfst")

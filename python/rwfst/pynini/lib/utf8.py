"""Acceptors of the bytes of UTF-8, as RFC 3629 defines it."""

from rwfst.pynini import union
from rwfst.pynini.lib._sets import any_of, between

SINGLE_BYTE = between(0x01, 0x7F)
LEADING_BYTE = between(0xC2, 0xF4)
CONTINUATION_BYTE = between(0x80, 0xBF)
VALID_BYTE = (SINGLE_BYTE | LEADING_BYTE | CONTINUATION_BYTE).optimize()

# The narrower second bytes rule out overlong forms, surrogates and what lies past U+10FFFF.
VALID_UTF8_CHAR = union(
    SINGLE_BYTE,
    between(0xC2, 0xDF) + CONTINUATION_BYTE,
    any_of([0xE0]) + between(0xA0, 0xBF) + CONTINUATION_BYTE,
    (between(0xE1, 0xEC) | between(0xEE, 0xEF)) + CONTINUATION_BYTE**2,
    any_of([0xED]) + between(0x80, 0x9F) + CONTINUATION_BYTE,
    any_of([0xF0]) + between(0x90, 0xBF) + CONTINUATION_BYTE**2,
    between(0xF1, 0xF3) + CONTINUATION_BYTE**3,
    any_of([0xF4]) + between(0x80, 0x8F) + CONTINUATION_BYTE**2,
).optimize()

# U+1F1E6 to U+1F1FF, of which two make a flag.
VALID_UTF8_CHAR_REGIONAL_INDICATOR_SYMBOL = (any_of([0xF0]) + any_of([0x9F]) + any_of([0x87]) + between(0xA6, 0xBF)).optimize()

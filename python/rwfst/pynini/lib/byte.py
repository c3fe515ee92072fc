"""Acceptors of one byte, for the classes of C's <ctype.h>."""

import string

from rwfst.pynini.lib._sets import any_of, between

BYTE = between(1, 255)
DIGIT = any_of(string.digits.encode())
LOWER = any_of(string.ascii_lowercase.encode())
UPPER = any_of(string.ascii_uppercase.encode())
ALPHA = (LOWER | UPPER).optimize()
ALNUM = (ALPHA | DIGIT).optimize()
HEX = any_of(string.hexdigits.encode())
SPACE = any_of(b" \t\n\r")
NOT_SPACE = (BYTE - SPACE).optimize()
NOT_QUOTE = (BYTE - any_of(b'"')).optimize()
PUNCT = any_of(string.punctuation.encode())
GRAPH = (ALNUM | PUNCT).optimize()

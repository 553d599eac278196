"""Seeded damage to programs, of the kind that typing does."""

import re

_STRAYS = [
    *"\n\r\t ;|.:\"'<>/(){}#@&=-+*\\!$,0",
    "\r\n",
    "é",
    "😀",
    "\u00a0",
    "\u201c",
    "\u2028",
    "\f",
    "ß",
    "²",
]


def mutate(text, random):
    """`text` after one deletion, insertion, copy or move of a character, word or line."""
    pieces = random.choice([list(text), re.findall(r"\w+|\W", text), text.splitlines(keepends=True)])
    if not pieces:
        return random.choice(_STRAYS)
    here, there = random.randrange(len(pieces)), random.randrange(len(pieces))
    match random.randrange(5):
        case 0:
            del pieces[here : here + random.choice([1, 1, 2, 5])]
        case 1:
            pieces.insert(here, random.choice(_STRAYS))
        case 2:
            pieces.insert(here, pieces[there])
        case 3:
            pieces[here] = pieces[there]
        case _:
            pieces.insert(here, pieces.pop(there))
    return "".join(pieces)

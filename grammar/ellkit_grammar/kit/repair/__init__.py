"""The search for the small edit that mends an error, which is the same for every language.

`passage` reads the tokens around the error, by the language's `lexicon`. `proposals` lists the edits that
would undo one slip there, and `usage` says how ordinary the text would then be. `search` analyses the
likeliest of them and ranks those that work. `losses` keeps it from preferring one that drops words.

All scores are **costs**: the negative logarithm of a probability. They add up, and less is likelier.
"""

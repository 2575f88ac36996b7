"""Each machine's figures per month and year, stored so that a whole plant reads quickly. They are only a cache.

`refresh` keeps hours, counts and losses up to date, and `analyses` follows with statistics and advice. `reading` takes
what is stored where it still holds and computes the rest from the log, so it needs no worker and never writes.
"""

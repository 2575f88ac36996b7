"""Each machine's figures by day, month and year, stored so that a whole plant reads quickly. They are only a cache.

`refresh` keeps hours, counts and losses up to date, and `analyses` follows with statistics. `reading` takes what is
stored where it still holds and computes the rest from the log, so it needs no worker and never writes. Advice depends
on other machines, so it is stored for no period; `lives` keeps what each machine lends to its type.
"""

"""Each machine's figures by day, month and year, stored so that a whole plant reads quickly. They are only a cache.

`refresh` keeps hours, counts and losses up to date, and `analyses` follows with statistics. `reading` takes what is
stored where it still holds and computes the rest from the log, so it needs no worker and never writes. Advice depends
on the other machines of a type, whose logs `packed_logs` makes quick to read.
"""

"""Users' spreadsheets as tables of text, and the dates, durations and numbers in them.

Nothing here knows what a table is about or touches the database. Most modules are slow to import, so import them
inside functions wherever start-up time counts; `limits` and `words` are light.
"""

"""The index of words, through which a search of a large table reads only the rows that can match."""

from django.db import models


class IndexedTable(models.Model):
    """How far the index has read a table and its history. Rows and changes beyond that are searched directly."""

    backed_up = False

    table = models.CharField(max_length=100, primary_key=True)
    last_row = models.BigIntegerField()
    last_change = models.BigIntegerField()

    def __str__(self) -> str:
        return self.table


class IndexedWord(models.Model):
    """The rows in which a column holds the word, or once did. Those of a common word are not listed."""

    backed_up = False

    table = models.CharField(max_length=100)
    column = models.CharField(max_length=100)
    word = models.TextField()
    count = models.IntegerField()
    rows = models.JSONField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["table", "column", "word"], name="word_indexed_once")]

    def __str__(self) -> str:
        return self.word

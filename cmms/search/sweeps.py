import time
from datetime import datetime

from django.apps import apps

from cmms.core.storage import exclusive
from cmms.core.sweeps import ItemErrors, Sweep
from cmms.core.word_index import extend_index

# A million notes take minutes, and other sweeps are waiting.
_SECONDS_FOR_A_TABLE = 20


def index_words(now: datetime) -> None:
    with exclusive("word index", wait=False) as held, ItemErrors() as errors:
        for model in apps.get_models():
            if held and hasattr(model, "indexed_texts"):
                deadline = time.monotonic() + _SECONDS_FOR_A_TABLE
                with errors.catch(model._meta.db_table):
                    for _batch in extend_index(model):
                        if time.monotonic() > deadline:
                            break


SWEEPS = [Sweep("word index", index_words)]

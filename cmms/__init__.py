"""Wrenchbook: the Django project."""

import gc
import os

# Before NumPy loads. The matrices are small, so further threads would only spin, and take the cores from requests.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
# By default the collector walks all of Django, SciPy and pandas again and again, as they load and in every large page.
gc.set_threshold(50_000)

from django.db import connection
from django.test.utils import CaptureQueriesContext


def assert_flat_queries(client, url, add_row):
    """Assert that `url` takes no more queries after `add_row(n)` has run for n up to 7 than for n up to 1."""

    def queries_with(numbers):
        for number in numbers:
            add_row(number)
        client.get(url)  # whatever is computed once and stored is not a cost per visit
        with CaptureQueriesContext(connection) as captured:
            assert client.get(url).status_code == 200
        return [query["sql"] for query in captured]

    few, many = queries_with(range(2)), queries_with(range(2, 8))
    assert len(many) <= len(few), "\n".join([f"{len(few)} queries grew to {len(many)}:", *many])

import pytest

# Gearbox lives in km, from Vintr; * marks a failure.
GEARBOXES = """110 539 543 718 995 1210* 1286* 1462 1563 1574 2129* 2523 2807* 3152 3766 3802* 4150 4255* 4268*
4322* 6247 6439* 6696* 7298 7350 7576* 7760* 8002* 9792"""


@pytest.fixture
def gearboxes():
    words = GEARBOXES.split()
    return [float(word.rstrip("*")) for word in words], [word.endswith("*") for word in words]

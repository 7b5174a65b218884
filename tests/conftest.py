import random

import numpy as np
import pytest
from hypothesis import HealthCheck, settings

from deap_fuzzy import models

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=60,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def seeded():
    random.seed(0)
    np.random.seed(0)


@pytest.fixture(scope="session")
def tea():
    return models.load("tea")


@pytest.fixture(scope="session")
def garments():
    return models.load("garments")


@pytest.fixture(scope="session")
def biodiesel():
    return models.load("biodiesel")


@pytest.fixture(scope="session")
def recycling():
    return models.load("recycling")

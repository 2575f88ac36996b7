import numpy as np
import pytest

from reliability import NoEstimateError
from reliability.life import (
    Exponential,
    LifeData,
    Lognormal,
    Normal,
    Weibull,
    choose_model,
    compare_lives,
    fit_exponential,
    fit_lognormal,
    fit_weibull,
    goodness_of_fit,
)


@pytest.mark.parametrize("model", [Weibull(1.8, 50), Exponential(0.02), Lognormal(3, 0.8), Normal(100, 10)])
def test_a_large_sample_chooses_the_model_that_made_it(model):
    choice = choose_model(model.sample(np.random.default_rng(4), 1500))
    assert choice.best.name == model.name
    assert sum(choice.weights) == pytest.approx(1)
    assert not choice.goodness.rejects(0.01)


def test_aicc_follows_its_formula(gearboxes):
    assert fit_weibull(*gearboxes).aicc == pytest.approx(2 * 126.8379058 + 4 + 12 / 26)


def test_a_few_lives_give_a_choice_but_no_test():
    assert choose_model([3, 9, 20, 50]).goodness is None
    with pytest.raises(NoEstimateError):
        choose_model([3, 9])


def test_the_best_of_four_models_is_still_rejected_for_mixed_causes():
    rng = np.random.default_rng(1)
    assert choose_model(np.append(Weibull(1, 5).sample(rng, 30), Weibull(5, 200).sample(rng, 70))).goodness.rejects()


@pytest.mark.parametrize(
    ("model", "fitter", "size"),
    [(Weibull(2, 1), fit_weibull, 15), (Exponential(1), fit_exponential, 25), (Lognormal(0, 1), fit_lognormal, 70)],
)
def test_the_test_of_fit_keeps_its_level_on_censored_lives(model, fitter, size):
    rng = np.random.default_rng(2)
    rejected = []
    for _ in range(200):
        lives, watched = model.sample(rng, size), 4 * model.sample(rng, size)
        if (lives <= watched).sum() >= 8:
            rejected.append(goodness_of_fit(fitter(np.minimum(lives, watched), lives <= watched)).rejects())
    assert 0.015 < np.mean(rejected) < 0.09


def test_the_test_of_fit_works_on_lives_known_only_from_inspections():
    lower = np.floor(Weibull(3, 10).sample(np.random.default_rng(3), 200))
    data = LifeData.from_intervals(lower, lower + 1)
    assert goodness_of_fit(fit_exponential(data)).rejects()
    assert not goodness_of_fit(fit_weibull(data)).rejects()


def groups(rng, *models, size=40):
    return [LifeData.from_times(model.sample(rng, size)) for model in models]


def test_like_groups_are_seldom_told_apart():
    rng = np.random.default_rng(5)
    assert np.mean([compare_lives(groups(rng, *[Weibull(2, 1)] * 4, size=12)).rejects() for _ in range(200)]) < 0.08


@pytest.mark.parametrize("other", [Weibull(1, 300), Weibull(3, 140)])
def test_groups_of_another_scale_or_shape_are_told_apart(other):
    assert compare_lives(groups(np.random.default_rng(6), Weibull(1, 100), other)).rejects()

# %% starter
def my_hastings_ratio(n_current, n_candidate):
    return ...


# %% solution
def my_hastings_ratio(n_current, n_candidate):
    return n_current / n_candidate


# %% check
def check(my_hastings_ratio):
    import numpy as np

    from mhlab.homework import Probe

    points = [(1, 2), (2, 1), (2, 2), (3, 8), (5, 4)]
    current, candidate = np.transpose(points)
    ratios = current / candidate
    mistakes = {
        "The ratio is upside down. The move back starts at the candidate, "
        "and its probability is the numerator.": 1 / ratios,
        "You return the logarithm. Return the ratio itself.": np.log(ratios),
        "You return only the probability of the move back. Divide it by the "
        "probability of the move itself.": 1 / candidate,
        "You limit the ratio to 1. Return it as it is, because the sampler "
        "must first multiply it by the ratio of the target's "
        "probabilities.": np.minimum(ratios, 1),
    }
    probe = Probe(my_hastings_ratio, "n_current n_candidate")
    probe.require_values(points, ratios, mistakes)


# %% trials
mistakes = [
    {
        "replace": "n_current / n_candidate",
        "by": "n_candidate / n_current",
        "feedback": "upside down",
    },
    {
        "replace": "n_current / n_candidate",
        "by": "1 / n_candidate",
        "feedback": "only the probability of the move back",
    },
    {
        "replace": "n_current / n_candidate",
        "by": "min(1, n_current / n_candidate)",
        "feedback": "limit the ratio to 1",
    },
]
alternatives = [
    {
        "replace": "n_current / n_candidate",
        "by": "(1 / n_candidate) / (1 / n_current)",
    },
]

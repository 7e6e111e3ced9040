"""Where the book explains each topic. Checks name topics, so a heading is given only here."""

from typing import NamedTuple


class Section(NamedTuple):
    chapter: int
    heading: str


SECTIONS = {
    "products": Section(2, "Add logarithms instead"),
    "underflow": Section(2, "Watch it underflow"),
    "posterior": Section(3, "Log prior plus log likelihood"),
    "grids": Section(3, "Log prior plus log likelihood"),
    "tables": Section(3, "Two parameters"),
    "distributions": Section(3, "Five priors, and what they predict"),
    "wrong priors": Section(3, "Four ways to code the wrong prior"),
    "metropolis": Section(4, "The four steps"),
    "the loop": Section(4, "The sampler in twelve lines"),
    "accepting": Section(4, "Four ways to get it wrong"),
    "rejections": Section(4, "Why record a rejection?"),
    "warm-up": Section(4, "Warm-up"),
    "step size": Section(5, "Too small, too large, about right"),
    "mcse": Section(5, "The error of the mean"),
    "conjugacy": Section(6, "An answer key"),
    "z-score": Section(6, "Close is not equal"),
    "intervals": Section(7, "Credible and confidence intervals"),
    "seed model": Section(8, "The model"),
    "sweeps": Section(8, "One update, written once"),
    "rates": Section(8, "A rate for each parameter"),
    "redrawing": Section(9, "Two faults, taken apart"),
    "hastings": Section(9, "The Hastings correction"),
    "jacobian": Section(9, "Positive parameters, three ways"),
    "gibbs": Section(10, "A step that is never rejected"),
    "stale density": Section(10, "The stale density"),
    "learning a step": Section(11, "Stage 1: learn the scales"),
    "freezing": Section(11, "Why the learning must stop"),
    "starts": Section(13, "Several chains, far apart"),
    "r-hat": Section(13, "R-hat"),
    "ess": Section(13, "ESS and MCSE"),
    "tail ess": Section(13, "Why `summary()` uses ranks"),
    "blind spots": Section(13, "A target with two modes"),
    "finished draws": Section(14, "Checking finished draws"),
    "logistic model": Section(15, "2. Write the model"),
    "derived quantities": Section(15, "6. Answer the question"),
    "neighbours": Section(16, "Fewer neighbours at an edge"),
    "non-centring": Section(17, "The non-centred form"),
    "powers": Section(18, "Flatten the target"),
    "swaps": Section(18, "Replicas and swaps"),
    "leapfrog": Section(19, "The leapfrog"),
    "tuning hmc": Section(19, "A warm-up rule"),
    "weights": Section(20, "Weights in place of rejections"),
    "weights ess": Section(20, "The ESS of weights"),
    "light tails": Section(20, "The ESS of weights"),
    "evidence": Section(20, "The evidence"),
    "estimating an evidence": Section(20, "Did the mines become safer?"),
    "level": Section(21, "The slice sampler"),
    "slice": Section(21, "Finding the slice"),
    "random window": Section(21, "Why the window is placed at random"),
    "labels": Section(21, "The labels, given the parameters"),
    "mixture parameters": Section(21, "The parameters, given the labels"),
}


def advice(mistake: str, topic: str) -> str:
    """Add the chapter and section to reread to the description of a mistake.

    Parameters
    ----------
    mistake : str
        What the student has done, in a sentence or two.
    topic : str
        What they should reread. An unknown topic gets an error that lists the known ones.

    Examples
    --------
    >>> print(advice("The warm-up is kept.", "warm-up"))  # doctest: +ELLIPSIS
    The warm-up is kept. Reread chapter 4, “...”.
    """
    if topic not in SECTIONS:
        raise ValueError(f"There is no topic {topic!r}. Choose from: {', '.join(SECTIONS)}.")
    chapter, heading = SECTIONS[topic]
    return f"{mistake} Reread chapter {chapter}, “{heading}”."

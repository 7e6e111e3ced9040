"""What ``calibrate`` returns."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from mhlab._reporting import style
from mhlab.checking._calibration.likelihood import LikelihoodTest
from mhlab.checking._calibration.pictures import Group, draw_ranks, split_by_estimate
from mhlab.checking._calibration.ranks import Pair
from mhlab.checking._calibration.symptoms import PValues, Symptom, significant
from mhlab.checking._card import Card

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

FALSE_ALARM_RATE = 0.001  # for all the tests together
_MOST_PAIRS = 3  # to describe and draw
_SMALLEST_P_SHOWN = 1e-12  # below this, the exact size tells a reader nothing more
_SYMPTOMS_OF_A_WRONG_PRIOR = (Symptom.TOO_CAUTIOUS, Symptom.TOO_BOLD)

_TRUTH_FITS_BETTER = (
    "The draws explain the data less well than the true parameters do. The fit may ignore some of "
    "its data, so make sure that every observation reaches its likelihood. The log-likelihood of "
    "the true parameters ranks too high."
)
_DRAWS_FIT_BETTER = (
    "The draws explain the data better than the true parameters do. Check whether the fit counts "
    "some data twice or leaves out the prior, and that log_likelihood matches simulate. The "
    "log-likelihood of the true parameters ranks too low."
)

# The sizes of the figure, in inches.
_WIDTH = 4.6
_PANEL_HEIGHT = 1.8
_TITLE_HEIGHT = 0.7


class _WrongPair(NamedTuple):
    """Two parameters whose correlation is wrong."""

    names: str  # as in "a and b"
    direction: str  # "low" or "high"
    ranks: np.ndarray


class CalibrationReport(Card):
    """The verdict of :func:`mhlab.calibrate`. Print it, or show it in a notebook, to see why.

    Attributes
    ----------
    ranks : numpy.ndarray
        Shape (simulations, parameters): how many thinned draws fell below the true value.
    max_rank : int
        How many thinned draws each fit gave, so ranks run from 0 to this.
    p_value : float
        The smallest p-value of all the tests, multiplied by their number.
    passed : bool
        Whether ``p_value`` is above 0.001. The report is true or false accordingly.
    notes : list of str
        Things worth knowing that are not failures, such as fits that are too short.
    """

    __module__ = "mhlab.checking"

    # These stay as they are if no log-likelihood was ranked.
    _likelihood_ranks: np.ndarray | None = None
    _likelihood_lean = 0.0  # it is kept only if it is too large to be chance

    def __init__(
        self,
        ranks: np.ndarray,
        max_rank: int,
        centres: np.ndarray,
        names: list[str],
        symptoms: list[PValues],
        pairs: Sequence[Pair] = (),
        notes: list[str] | None = None,
        likelihood: LikelihoodTest | None = None,
    ) -> None:
        if notes is None:
            # The first release had no pairs, so a call in its form has the notes in their place.
            notes = [str(each) for each in pairs if not isinstance(each, Pair)]
            pairs = [each for each in pairs if isinstance(each, Pair)]
        self.ranks = ranks
        self.max_rank = max_rank
        self.notes = notes
        self._names = names
        self._centres = centres  # each fit's estimate of each parameter; `estimates` elsewhere

        # Every test is a chance of a false alarm, so the rate is shared among them (Bonferroni).
        p_values = [pair.p_value for pair in pairs]
        for of_one_parameter in symptoms:
            p_values.extend(of_one_parameter.values())
        if likelihood is not None:
            p_values.append(likelihood.p_value)
        level = FALSE_ALARM_RATE / len(p_values)
        self.p_value = float(min(1.0, len(p_values) * min(p_values)))
        self.passed = self.p_value > FALSE_ALARM_RATE

        self._symptoms = [significant(of_one_parameter, level) for of_one_parameter in symptoms]
        self._pairs = self._wrong_pairs(pairs, level)
        if likelihood is not None:
            self._likelihood_ranks = likelihood.ranks
            if likelihood.p_value <= level:
                self._likelihood_lean = likelihood.lean

    def _wrong_pairs(self, pairs: Sequence[Pair], level: float) -> list[_WrongPair]:
        """Return the pairs that are most at fault, with the worst first."""
        wrong = []
        for pair in sorted(pairs, key=lambda pair: abs(pair.lean), reverse=True):
            first, second = pair.columns
            # A parameter that is wrong by itself upsets its pairs too, so those are not blamed.
            if self._symptoms[first] or self._symptoms[second]:
                continue
            if pair.p_value <= level:
                names = f"{self._names[first]} and {self._names[second]}"
                direction = "low" if pair.lean > 0 else "high"
                wrong.append(_WrongPair(names, direction, pair.ranks))
        return wrong[:_MOST_PAIRS]

    def _to_data(self) -> dict[str, Any]:
        """Give a pickle plain names and tuples, in place of our private classes."""
        symptom_names = []
        for of_one_parameter in self._symptoms:
            symptom_names.append([symptom.name for symptom in of_one_parameter])
        pairs = tuple(tuple(pair) for pair in self._pairs)
        return vars(self) | {"_symptoms": symptom_names, "_pairs": pairs}

    def _from_data(self, data: dict[str, Any], number: int) -> None:
        if number == 0:  # that format holds the symptoms themselves, and has no pairs
            symptoms = data.pop("_findings")
            pairs = []
        else:
            symptoms = []
            for of_one_parameter in data["_symptoms"]:
                symptoms.append([Symptom[name] for name in of_one_parameter])
            pairs = [_WrongPair(*pair) for pair in data.get("_pairs", ())]
        vars(self).update(data, _symptoms=symptoms, _pairs=pairs)

    def _words(self) -> tuple[str, list[str]]:
        paragraphs = []
        for name, symptoms in zip(self._names, self._symptoms, strict=True):
            paragraphs += [symptom.describe(name) for symptom in symptoms]
        for pair in self._pairs:
            paragraphs.append(
                f"The posterior correlation of {pair.names} is too {pair.direction}, though each "
                "looks correct alone. Make sure that every update uses the newest values of the "
                "other parameters, and that each row of the draws comes from one iteration."
            )
        # Any other fault upsets the log-likelihood too, and then this advice would mislead.
        if self._likelihood_lean and not paragraphs:
            paragraphs.append(
                _TRUTH_FITS_BETTER if self._likelihood_lean > 0 else _DRAWS_FIT_BETTER
            )
        if self.passed and self._likelihood_ranks is None:
            paragraphs.append(
                "A fit that ignores some of its data would pass too. To test for that, give "
                "calibrate your log_likelihood."
            )
        ranked = "value" if self._likelihood_ranks is None else "value, and its log-likelihood,"
        paragraphs.append(
            f"In each of {len(self.ranks)} simulations, we ranked the true {ranked} among "
            f"{self.max_rank} thinned posterior draws. A correct fit makes every rank equally "
            "likely."
        )
        paragraphs += [f"Note: {note}" for note in self.notes]
        return self._headline(), paragraphs

    def _headline(self) -> str:
        verdict = "Passed: no sign of miscalibration" if self.passed else "Failed: not calibrated"
        if self.p_value > _SMALLEST_P_SHOWN:
            return f"{verdict} (p = {self.p_value:.2g})."
        return f"{verdict} (p < {_SMALLEST_P_SHOWN:g})."

    def _alt(self) -> str:
        picture = "Histograms of the ranks, with the band in which a correct fit's bars should lie."
        return f"{picture} {self._headline()}"

    def plot(self) -> "np.ndarray | Axes":
        """Draw a histogram of each parameter's ranks, with the band that holds 99% of right bars.

        Returns
        -------
        matplotlib.axes.Axes or numpy.ndarray
            The axes, or an array of them when there are several parameters. A pair whose
            correlation is wrong gets one more, and so does the log-likelihood if it was ranked.
        """
        import matplotlib.pyplot as plt

        axes = self._draw(plt.figure(figsize=self._size, layout="constrained"))
        return axes[0] if axes.size == 1 else axes

    @property
    def _panel_count(self) -> int:
        count = len(self._names) + len(self._pairs)
        return count if self._likelihood_ranks is None else count + 1

    @property
    def _size(self) -> tuple[float, float]:  # type: ignore[override]
        return _WIDTH, _TITLE_HEIGHT + _PANEL_HEIGHT * self._panel_count

    def _draw(self, figure: "Figure") -> np.ndarray:
        """Draw a panel for each parameter, each pair that is at fault, and the log-likelihood."""
        axes = figure.subplots(self._panel_count, squeeze=False)[:, 0]
        for column, name in enumerate(self._names):
            draw_ranks(axes[column], self._groups_of_ranks(column), self.max_rank)
            axes[column].set(xlabel=f"rank of the true value of {name}")
        for pair, ax in zip(self._pairs, axes[len(self._names) :], strict=False):
            draw_ranks(ax, [Group(pair.ranks, style.WRONG)], self.max_rank)
            ax.set(xlabel=f"rank of the true values of\n{pair.names}, combined")
        if self._likelihood_ranks is not None:
            colour = style.WRONG if self._likelihood_lean else style.DRAWS
            draw_ranks(axes[-1], [Group(self._likelihood_ranks, colour)], self.max_rank)
            axes[-1].set(xlabel="rank of the log-likelihood of the true values")
        axes[0].set_title("grey band: 99% range of a correct fit's bars", fontsize="medium")
        return axes

    def _groups_of_ranks(self, column: int) -> list[Group]:
        ranks = self.ranks[:, column]
        symptoms = self._symptoms[column]
        if not symptoms:
            return [Group(ranks, style.DRAWS)]
        if symptoms[0] in _SYMPTOMS_OF_A_WRONG_PRIOR:
            return split_by_estimate(ranks, self._centres[:, column])
        return [Group(ranks, style.WRONG)]

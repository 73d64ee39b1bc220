"""Integration over the unit cube."""

from collections.abc import Iterable
from dataclasses import dataclass

from mcx._arguments import whole
from mcx._core import LANES
from mcx._engine.estimate import Doubt, Estimate
from mcx._engine.intervals import student_quantile
from mcx._engine.method import Method, cannot_apply, chosen_method, method_text
from mcx._engine.result import with_error
from mcx._engine.stopping import DEFAULT_REL_TOLERANCE, MOST_PATHS
from mcx._engine.streams import stream_key
from mcx._toolkit.cubature import Cubature, Integrand, begin
from mcx._toolkit.subject import Subject
from mcx._trades.trade import Trade

_METHODS = frozenset({"antithetic", "stratified", "sobol", "halton"})
_FIRST_PATHS = 8192
# Limits in coordinates, as a guess at the function's cost: by default, and for going past the tolerance in
# search of an interval that can be trusted.
_MOST_COORDINATES, _PATIENCE_COORDINATES = 1 << 29, 1 << 23
_PATIENCE_PATHS = 1 << 20


@dataclass(frozen=True, repr=False, kw_only=True)
class Integral:
    """What `mcx.integrate` found.

    Attributes
    ----------
    value, std_error : float
        The estimate and its standard error, which is never 0: no sample shows that a function is constant.
    ci_low, ci_high : float
        The confidence interval.
    paths : int
        The number of points at which the function was evaluated.
    method : str
        How they were placed.
    status, message : str
        ``ok`` or ``warning``, and the text of any warning.
    """

    value: float
    std_error: float
    ci_low: float
    ci_high: float
    paths: int
    method: str
    status: str
    message: str

    def __repr__(self) -> str:
        summary = f"{with_error(self.value, self.std_error)} from {self.paths:,} points ({self.method})"
        return f"{summary}\nwarning: {self.message}" if self.message else summary


def integrate(
    f: Integrand,
    dim: int,
    *,
    method: str | Iterable[str] = "auto",
    tolerance: float | None = None,
    rel_tolerance: float | None = None,
    paths: int | None = None,
    max_paths: int | None = None,
    confidence: float = 0.95,
    seed: int = 0,
) -> Integral:
    """Integrate a function over the unit cube.

    Parameters
    ----------
    f
        Maps an (n, dim) array of points, all strictly inside the cube, to n numbers or booleans.
    dim
        The number of coordinates.
    method
        ``plain``, ``sobol`` (which ``auto`` is), ``halton``, or ``stratified`` along the first coordinate.
        ``antithetic`` may stand alone or be joined to them by ``+``.
    tolerance, rel_tolerance
        Go on until the standard error is at most this amount, or this share of the value. By default, 0.1% of
        the mean of ``|f|``.
    paths
        This many points instead, rounded up only as far as the method needs.
    max_paths
        Give up on the tolerance here, with a warning. By default about 500 million over `dim`.
    confidence, seed
        As for `mcx.price`.

    Returns
    -------
    Integral

    Raises
    ------
    ValueError
        If a setting is not valid, or `f` does not give one finite number for each point.

    Examples
    --------
    >>> disc = mcx.integrate(lambda u: 4 * ((u * u).sum(axis=1) < 1), 2, tolerance=1e-4)
    >>> round(disc.value, 2)
    3.14
    """
    dim = whole("dim", dim)
    goal = {"tolerance": tolerance, "rel_tolerance": rel_tolerance, "paths": paths, "max_paths": max_paths}
    subject = Subject.of_keywords({**goal, "method": method, "confidence": confidence, "seed": seed})
    settings, names = subject.trade, _method(subject.trade)
    most = min(settings.max_paths or _MOST_COORDINATES // dim, MOST_PATHS)
    first = settings.paths or min(_FIRST_PATHS, most)
    key = stream_key(subject.run.seed, "integral")
    sample = begin(f, dim, names, key, first, round_up=bool(settings.paths))
    found = sample.estimate() if settings.paths else _converge(sample, settings, most, dim)
    message = " | ".join(_warnings(sample, settings, found))
    reach = found.error * student_quantile(found.freedom, settings.confidence or 0.95)
    return Integral(
        value=found.value,
        std_error=found.error,
        ci_low=found.value - reach,
        ci_high=found.value + reach,
        paths=sample.paths,
        method=method_text(names),
        status="warning" if message else "ok",
        message=message,
    )


def _method(settings: Trade) -> Method:
    method = chosen_method(settings)
    if method and (others := method - _METHODS):
        raise cannot_apply(min(others), "it needs a model and a payoff, and integrate knows only f")
    return frozenset({"sobol"}) if method is None else method


def _tolerance(sample: Cubature, settings: Trade, found: Estimate) -> float:
    if settings.tolerance is None and settings.rel_tolerance is None:
        return DEFAULT_REL_TOLERANCE * (sample.scale or 1.0)
    return max(settings.tolerance or 0.0, (settings.rel_tolerance or 0.0) * abs(found.value))


def _converge(sample: Cubature, settings: Trade, most_paths: int, dim: int) -> Estimate:
    found = sample.estimate()
    while sample.count % LANES == 0:
        tolerance = _tolerance(sample, settings, found)
        patient = sample.paths < min(_PATIENCE_PATHS, _PATIENCE_COORDINATES // dim)
        settled = found.error <= tolerance or found.doubt is Doubt.UNIFORM
        if settled and not (found.doubt and patient):
            break
        shortfall = min(found.error / tolerance, 1e9) if tolerance else 2.0
        count = sample.next_count(shortfall, most_paths * sample.count // sample.paths)
        if count <= sample.count:
            break
        sample.grow_to(count)
        found = sample.estimate()
    return found


def _warnings(sample: Cubature, settings: Trade, found: Estimate) -> list[str]:
    points = f"({sample.paths:,} points)"
    if found.doubt is Doubt.UNIFORM:
        return [
            f"every sample gave the same value {points}, so the error is a guess: check f, or give more paths"
        ]
    texts = []
    if found.doubt:
        texts.append(
            f"the values are too skewed for a normal interval {points}, so the error may be understated: "
            "give more paths"
        )
    if not settings.paths and found.error > (tolerance := _tolerance(sample, settings, found)):
        texts.append(
            f"stopped at {sample.paths:,} points with a standard error of {found.error:.3g}, over the tolerance of "
            f"{tolerance:.3g}: raise max_paths or the tolerance"
        )
    return texts

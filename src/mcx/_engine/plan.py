"""A plan is a product, a grid and a method. It turns into a job for the core."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from mcx._core.job import QUASI_DIMENSIONS, Job
from mcx._core.specs import Construction, Floats, JobSpec, LegSpec, Numbers, SamplerSpec
from mcx._engine.construction import bridged, in_order, with_jumps
from mcx._engine.lazy import lazy
from mcx._engine.method import QUASI, Method, cannot_apply
from mcx._engine.truncation import terminal_clock, truncation
from mcx._models.base import KEPT, Control, Dynamics, Frame, Hold
from mcx._models.grid import Grid
from mcx._products.base import Product, Remainder
from mcx._trades.notes import TradeError

# Steps times factors. A block's paths take about a kilobyte for each, on each thread.
MOST_COORDINATES = 400_000
# Past these, a bridge's coordinates carry too little variance to repay the slower inversion.
_QUASI_ON_A_BRIDGE = 32
# These act on the first coordinates, which matter only if the path is built from coarse to fine.
_NEED_A_BRIDGE = frozenset({"bridge", "pca", "stratified", "importance", "truncated"})


class Tilt(NamedTuple):
    """The law that the leading coordinates are drawn from, for importance sampling."""

    shift: Numbers = ()
    widening: Numbers = ()
    jitter: float = 0.0
    # The price's typical value, from which likelihood ratios weigh the distance.
    centre: float = 0.0
    guard: Numbers = ()
    # Whether the weighted payoff is a smooth bump in one coordinate, which evenly spaced points suit best.
    lattice: bool = False


class Simulation(NamedTuple):
    """A job, and what its estimate needs to know. The price is the first output, and its controls follow."""

    job: Job
    # In steps of gbm, for one sample: a path, or an antithetic pair.
    cost: float
    control_means: tuple[float, ...] = ()

    @property
    def sampler(self) -> SamplerSpec:
        return self.job.spec.sampler


@dataclass(frozen=True, eq=False)
class Plan:
    product: Product
    grid: Grid
    method: Method
    controls: tuple[str, ...] = ()
    tilt: Tilt = Tilt()  # noqa: RUF009  (immutable)
    strata: int = 0
    normal: str = "box_muller"
    # The time at which the bridge's first coordinate sets the path, if before expiry.
    anchor: float | None = None
    # Simulated in place of the product's payoff.
    remainder: Remainder | None = None

    def but(self, **changes: Any) -> "Plan":
        return Plan(**{name: getattr(self, name) for name in self.__dataclass_fields__} | changes)

    def with_controls(self, names: tuple[str, ...]) -> "Plan":
        method = self.method | {"control"} if names else self.method - {"control"}
        return self._on_same_paths(self.but(method=method, controls=names))

    def with_tilt(self, tilt: Tilt) -> "Plan":
        return self._on_same_paths(self.but(method=self.method | {"importance"}, tilt=tilt))

    def with_remainder(self, remainder: Remainder, tilt: Tilt) -> "Plan":
        method = self.method | {"importance", "control"}
        return self._on_same_paths(self.but(method=method, controls=(), tilt=tilt, remainder=remainder))

    def on_same_draws(self, product: Product, grid: Grid, frame: Frame) -> "Plan":
        """For a leg on this plan's sampler: the trade in a slightly different market."""
        plan = self.but(product=product, grid=grid)
        vars(plan)["frame"] = frame
        return plan

    def _on_same_paths(self, plan: "Plan") -> "Plan":
        """Hands on what is already worked out, which for a small trade is much of the cost."""
        if plan.spare_factors == self.spare_factors:
            vars(plan).update(
                frame=self.frame, dynamics=self.dynamics, _components=self._components, _found=self._found
            )
        return plan

    @lazy
    def _components(self) -> tuple[Floats, Floats] | None:
        return self.product.model.principal_components(self.product.asset_weights(), self._hold)

    @lazy
    def _hold(self) -> Hold | None:
        return holdable(self.product) if "conditional" in self.method else None

    @property
    def _clock(self) -> Floats:
        """The bridge's time. It nearly stops at the anchor, leaving the first coordinate out of later steps."""
        times = self.grid.times
        return times if self.anchor is None else np.minimum(times, self.anchor) + 1e-10 * times

    @lazy
    def frame(self) -> Frame:
        hold, components = self._hold, self._components
        direction = (
            np.sqrt(np.diff(self._clock) / self._clock[-1]) if hold and hold.first_coordinate else None
        )
        watched = self.product.watched or self.spare_factors > 0
        return Frame(hold, watched, direction, None if components is None else components[0])

    @property
    def spare_factors(self) -> int:
        return self.product.spare_factors("conditional" in self.method, self.controls)

    @lazy
    def dynamics(self) -> Dynamics:
        check_size(self.grid.steps, self.product.market.assets)
        return self.product.model.discretise(self.grid, self.frame)

    @property
    def dimension(self) -> int:
        return self.grid.steps * (self.dynamics.spec.factors + self.spare_factors) + self._jump_coordinates

    @property
    def _jump_coordinates(self) -> int:
        jumps = self.dynamics.spec.jumps
        return jumps.coordinates if jumps else 0

    @lazy
    def _found(self) -> dict[str, Control | None]:
        return dict(self.dynamics.controls)

    def control(self, name: str) -> Control | None:
        if name not in self._found and name in self.product.controls:
            self._found[name] = self.product.control(name, self.dynamics)
        return self._found.get(name)

    def _construction(self) -> Construction:
        factors, spare = self.dynamics.spec.factors, self.spare_factors
        first_is_held = self.frame.direction is not None
        if not (self.method & _NEED_A_BRIDGE or first_is_held):
            return in_order(self.grid.steps, factors + spare)
        shares = self.dynamics.factor_shares or (1.0,) * factors
        if self._components is not None:
            shares = tuple(self._components[1].round(9).tolist())
        clock = terminal_clock(self.dynamics) if "truncated" in self.method else self._clock
        keep_first = first_is_held or "truncated" in self.method
        return bridged(clock, shares + (0.5,) * spare, pca="pca" in self.method, keep_first=keep_first)

    @lazy
    def sampler(self) -> SamplerSpec:
        construction = with_jumps(self._construction(), self._jump_coordinates)
        sampler = SamplerSpec(construction, normal=self.normal, antithetic="antithetic" in self.method)
        for points in self.method & QUASI:
            factors = construction.factors
            on_bridge = max(_QUASI_ON_A_BRIDGE * min(factors, 2), 2 * factors)
            wanted = on_bridge if len(construction.split_rows) else self.dimension
            sampler.points, sampler.quasi = points, min(wanted, self.dimension, QUASI_DIMENSIONS[points])
            sampler.jitter, sampler.lattice = self.tilt.jitter, self.tilt.lattice
        if "truncated" in self.method:
            sampler.truncation = truncation(self.product, self.dynamics)
        sampler.strata = self.strata if "stratified" in self.method else 0
        sampler.shift, sampler.widening, sampler.guard = self.tilt.shift, self.tilt.widening, self.tilt.guard
        sampler.first_kept = 1.0 if self.frame.direction is None else KEPT
        return sampler

    def leg(self, controls: Sequence[Control] = ()) -> LegSpec:
        if self.remainder is not None:
            return LegSpec(self.dynamics.spec, [self.remainder.payoff])
        payoff = self.product.payoff(self.dynamics, "conditional" in self.method)
        return LegSpec(self.dynamics.spec, [payoff, *(control.payoff for control in controls)])

    def merged(self, leg: LegSpec, grid: Grid) -> LegSpec:
        """A leg on some of this plan's nodes, made to follow the same Brownian paths."""
        ends = self.grid.nodes(grid.times[1:])
        weights = np.sqrt(self.grid.spans / np.repeat(grid.spans, np.diff(ends, prepend=0)))
        return replace(leg, merge_ends=ends, merge_weights=weights)

    def cost(self, legs: Sequence[LegSpec]) -> float:
        step = self.product.model.step_cost + 2 * self.spare_factors + self.product.watched
        work = sum(step * len(leg.model.coefficients) + self.product.path_cost for leg in legs)
        work += self._jump_coordinates * (1 + len(legs))
        return work * (2 if self.sampler.antithetic else 1)

    def simulation_of(
        self, legs: Sequence[LegSpec], combination: Floats, centres: Numbers = ()
    ) -> Simulation:
        """Any sums of any legs' payoffs, on this plan's draws."""
        return Simulation(Job(JobSpec(self.sampler, legs, combination, centres=centres)), self.cost(legs))

    def simulation(self, probe: Numbers = ()) -> Simulation:
        controls = [control for name in self.controls if (control := self.control(name)) is not None]
        legs, outputs = [self.leg(controls)], 1 + len(controls)
        centres = [self.tilt.centre, *(control.mean if self.tilt.centre else 0.0 for control in controls)]
        joint = 0 if self.method & QUASI else outputs
        job = Job(JobSpec(self.sampler, legs, np.eye(outputs), joint, centres, probe))
        return Simulation(job, self.cost(legs), tuple(control.mean for control in controls))


def holdable(product: Product) -> Hold | None:
    hold = product.hold()
    return hold and product.model.holdable(hold)


def can_condition(product: Product) -> bool:
    return product.crosses or holdable(product) is not None


def require_conditioning(product: Product) -> None:
    if not can_condition(product):
        reason = (
            f"this {product.name} under {product.model.name} has no noise to integrate out in closed form"
        )
        raise cannot_apply("conditional", reason)


def check_size(steps: int, assets: int) -> None:
    if steps * assets > MOST_COORDINATES:
        raise TradeError(
            f"{steps:,} steps of {assets} asset(s) are over the limit of {MOST_COORDINATES:,} in all: use fewer steps "
            "or fixings",
            "steps",
        )


def base_grid(product: Product) -> Grid:
    """The product's dates, and the times at which something happens to the price or its coefficients."""
    model = product.model
    # Only the exact step in the logarithm takes a change of coefficients in its stride.
    blind = model.logarithmic and not product.watched and step_order(product) is None
    return Grid.through(
        product.expiry,
        product.dates,
        model.dates,
        [time for time, _ in model.market.dividends],
        () if blind else model.knots,
    )


def step_order(product: Product) -> float | None:
    """The power of the time step with which the price's bias falls, or None if there is no bias."""
    orders = (product.bias_order, product.model.bias_order(product.watched))
    return min((order for order in orders if order is not None), default=None)

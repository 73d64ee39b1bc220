"""How the Greeks' pass draws its paths."""

import numpy as np

from mcx._engine.choose import make_plan
from mcx._engine.contract import revised_product
from mcx._engine.greeks.reach import deviations, time_to_barrier
from mcx._engine.plan import Plan, Tilt
from mcx._engine.tilt import WIDENING, known_tilt, search_tilt, standing_tilt
from mcx._engine.workers import Runner
from mcx._models.gbm import Gbm
from mcx._products.exercise import EarlyExercise
from mcx._trades.trade import Trade

# In standard deviations. Few paths touch a barrier while it is farther than this.
_OUT_OF_REACH = 2.3


def plan_for_greeks(trade: Trade, priced: Plan, key: int, runner: Runner) -> Plan:
    """Whatever method priced the trade, Greeks need the smoothest payoff and the most even points."""
    plan = _smoothest_plan(trade, priced, key, runner)
    # A lattice's noise would be less than the differences' truncation, which is only bounded and not measured.
    return plan.with_tilt(Tilt(plan.tilt.shift, (WIDENING,))) if plan.tilt.lattice else plan


def _smoothest_plan(trade: Trade, priced: Plan, key: int, runner: Runner) -> Plan:
    product = priced.product
    automatic = trade.method is None and "sobol" in priced.method
    plan = (priced if automatic else make_plan(Trade(), product, priced.grid)).with_controls(())
    if isinstance(product, EarlyExercise):
        plan = plan.but(product=_hedged_and_waiting(trade, product))
    if plan.frame.hold is not None and _is_singular(plan):
        # What is held exists only for these very vols.
        plan = plan.but(method=plan.method - {"conditional"}, tilt=Tilt())
    elif plan.frame.direction is not None:
        # From the anchor on, the held coordinate moves every date alike, just as a bump of the spot does.
        anchor = time_to_barrier(plan, float(deviations(plan)[0]), _OUT_OF_REACH)
        plan = plan.but(anchor=anchor, tilt=Tilt())
    elif automatic:
        return plan
    tilt = known_tilt(plan)
    if tilt is None and (not automatic or _is_far(priced.tilt)):
        found = search_tilt(plan, key, runner)
        tilt = found if _is_far(found) else None
    tilt = tilt or standing_tilt(plan)
    return plan.with_tilt(tilt) if tilt else plan


def without_method(trade: Trade) -> Trade:
    return trade.but(method=None, control=None, control_coefficient=None, normal=None)


def _hedged_and_waiting(trade: Trade, product: EarlyExercise) -> EarlyExercise:
    """Beside the boundary, a rule on fewer dates may exercise today. Extrapolating from it would bend the Greeks."""
    policy, hedged = product.policy, revised_product(without_method(trade))
    assert policy is not None
    assert isinstance(hedged, EarlyExercise)
    return hedged.following(policy.only(policy.rules[0]) if policy.today else policy)


def _is_singular(plan: Plan) -> bool:
    model = plan.product.model
    if not isinstance(model, Gbm) or model.market.assets == 1:
        return False
    return bool(np.linalg.eigvalsh(model.correlation)[0] < 1e-8)


def _is_far(tilt: Tilt) -> bool:
    """Whether it aims at rare paths."""
    return bool(np.abs(tilt.shift).max(initial=0) > 1 or np.max(tilt.widening, initial=1) > 1.5)

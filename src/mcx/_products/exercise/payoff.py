"""Packs a policy and the market into the payoff of csrc/exercise/follow.h."""

from itertools import chain

import numpy as np

from mcx._core.specs import Floats, Integers, PayoffSpec
from mcx._models.base import Dynamics
from mcx._products.base import Product
from mcx._products.exercise.rule import VARIABLES, Basis, Policy, Rule

# As in csrc/exercise/regressors.h.
_RANKED_ROWS = 4


def policy_payoff(
    product: Product, dynamics: Dynamics, policy: Policy, intrinsic: float, hedge_share: float
) -> PayoffSpec:
    assert dynamics.grid.steps == policy.grid.steps
    basis, variables = policy.basis, policy.basis.variables
    contract = (policy.today * intrinsic, product.sign, product.strike, hedge_share)
    terms = [np.array(contract), variables.sums.ravel(), basis.directions.ravel(), variables.traits.ravel()]
    cells, tables = [np.empty(0, np.int32)], [np.empty(0)]
    for rule in policy.rules:
        terms += [np.array([rule.weight]), _market_dates(product, dynamics, rule).ravel()]
        cells.append(rule.nodes * len(dynamics.spec.start))
        tables.append(rule.table.ravel())
    return PayoffSpec(
        "exercise",
        np.concatenate(terms),
        np.concatenate(cells),
        np.concatenate(tables),
        _integers(policy),
        _scratch_rows(basis, dynamics.spec.assets),
    )


def _integers(policy: Policy) -> list[int]:
    """The `rule_counts` of csrc/exercise/rule.h, the features, the terms, and each rule's number of dates."""
    basis, variables = policy.basis, policy.basis.variables
    counts = (
        variables.ranking,
        variables.ranks,
        len(variables.sums),
        variables.others,
        len(basis.directions),
    )
    lists = (basis.features, basis.value_terms, basis.hedge_terms)
    dates = [len(rule.nodes) for rule in policy.rules]
    return [*counts, *map(len, lists), len(dates), *chain(*chain(*lists)), *dates]


def _scratch_rows(basis: Basis, assets: int) -> int:
    """As `open_view` lays them out: two dates' quotes, the gains, the ranked assets, and the regressors."""
    variables, shocks = basis.variables, 2 * len(basis.directions)
    regressors = VARIABLES + variables.size + len(variables.sums) + shocks + len(basis.features)
    return 2 * (assets + 1) + assets + _RANKED_ROWS * (variables.ranks + 1) + regressors


def _market_dates(product: Product, dynamics: Dynamics, rule: Rule) -> Floats:
    """In the order of `market_date`."""
    nodes, times = rule.nodes, dynamics.grid.times[rule.nodes]
    # A dividend has a moment to itself, and no hedge is held across it.
    hedged = np.append(np.diff(_dividends_paid(dynamics)[nodes]) == 0, False)
    means = (np.vstack([part, part[-1]]) for part in _next_means(product, dynamics, nodes))
    european = black_terms(product, dynamics, nodes)
    return np.column_stack([product.market.discounts(times), rule.exercisable, hedged, european, *means])


def _dividends_paid(dynamics: Dynamics) -> Integers:
    """How many have been paid by each node."""
    paying = np.asarray(dynamics.spec.dividends) != 0 if len(dynamics.spec.dividends) else 0
    return np.cumsum(np.append(0, np.broadcast_to(paying, dynamics.grid.steps)), dtype=np.int32)


def has_known_means(dynamics: Dynamics) -> bool:
    """Whether the mean of the next price, as simulated, is known from this one."""
    return dynamics.law is not None or dynamics.martingale


def _next_means(product: Product, dynamics: Dynamics, nodes: Integers) -> tuple[Floats, Floats]:
    """The mean of the next date's prices is growth S + drift. Each is shaped (dates - 1, assets)."""
    law = dynamics.law
    if law is None or dynamics.spec.logarithmic:
        growth = np.exp(np.diff(product.market.carry(dynamics.grid.times[nodes]), axis=0))
        return growth, np.zeros_like(growth)
    starts, lengths = nodes[:-1], np.diff(nodes)
    growth, drift = law.growth[starts], law.drift[starts]
    for offset in range(1, lengths.max()):
        longer = lengths > offset
        steps = starts[longer] + offset
        growth[longer] *= law.growth[steps]
        drift[longer] = drift[longer] * law.growth[steps] + law.drift[steps]
    return growth, drift


def has_european(product: Product, dynamics: Dynamics) -> bool:
    """Whether Black's formula gives the European's value on the way, once the dividends are paid."""
    spec = dynamics.spec
    lognormal = dynamics.law is not None and spec.logarithmic and not spec.jumps
    return lognormal and spec.assets == 1 and product.asset_weights()[0] == 1 and product.strike > 0


def black_terms(product: Product, dynamics: Dynamics, nodes: Integers) -> Floats:
    """For each node, in the order of `black_terms`; all 0 where the formula does not hold."""
    if dynamics.law is None or not has_european(product, dynamics):
        return np.zeros((len(nodes), 4))
    market, times = product.market, dynamics.grid.times[nodes]
    carry = market.carry(np.append(times, product.expiry))[:, 0]
    carry = carry[-1] - carry[:-1]
    variances = np.cumsum(np.append(np.square(dynamics.law.deviation[:, 0]), 1e-200)[::-1])[::-1]
    scale = market.discount / market.discounts(times)
    terms = np.column_stack([scale, np.exp(carry), carry - np.log(product.strike), np.sqrt(variances[nodes])])
    paid = _dividends_paid(dynamics)
    return np.where((paid[nodes] == paid[-1])[:, None], terms, 0.0)

"""From a trade to its model and product: what is required, what is unused, and what is left to simulate."""

from dataclasses import dataclass

from mcx._models import MODELS
from mcx._models.base import Model
from mcx._models.frozen import Frozen
from mcx._models.market import Market
from mcx._products import PRODUCTS
from mcx._products.base import Certain, Product
from mcx._products.exercise import BERMUDAN_FORMS
from mcx._trades.notes import Note, TradeError
from mcx._trades.spelling import listed
from mcx._trades.trade import Curve, Trade

_PRODUCT_TERMS = {term: None for product in PRODUCTS.values() for term in product.required + product.optional}
_MODEL_TERMS = {term: None for model in MODELS.values() for term in model.required + model.optional}
_SEVERAL_ASSET_TERMS = ("correlation", "repair_correlation")
# On a row whose model has no such parameter, these are the user's own Greeks.
_GREEK_LETTERS = ("theta", "rho", "beta")


@dataclass(frozen=True)
class Contract:
    trade: Trade
    product: Product | Certain
    warnings: tuple[Note, ...] = ()


def product_name(trade: Trade) -> str:
    return trade.product or ("formula" if trade.payoff else "european")


def _product_class(trade: Trade) -> type[Product]:
    name = product_name(trade)
    return BERMUDAN_FORMS[name] if trade.exercises and name in BERMUDAN_FORMS else PRODUCTS[name]


def read_contract(trade: Trade, product_class: type[Product] | None = None) -> Contract:
    """As the product that the trade names, unless another is given. Raises TradeError if it cannot be priced."""
    product_class = product_class or _product_class(trade)
    name, model_class = product_class.name, MODELS[trade.model or "gbm"]
    if trade.product is None and name == "european":
        _refuse_foreign_terms(trade)
    if trade.expiry is not None and trade.expiry < 0 and name != "stock":
        ago = f"{-trade.expiry * 365:.0f} days" if trade.expiry > -1 else f"{-trade.expiry:.1f} years"
        note = Note(
            f"the trade expired {ago} ago, so it is worth 0: check expiry and valuation_date", "expiry"
        )
        return Contract(trade, Certain(0.0), (note,))
    _require(trade, product_class, model_class)
    product, model = _build(trade, product_class)
    warnings = (*model.warnings, *product.warnings, *_unused(trade, product, model))
    return Contract(trade, product.simplest(), warnings)


def revised_product(trade: Trade) -> Product | Certain:
    """For a trade that has been read before, with other numbers in it."""
    return _build(trade, _product_class(trade))[0].simplest()


def _build(trade: Trade, product_class: type[Product]) -> tuple[Product, Model]:
    market = Market(trade)
    _check_assets(market, product_class)
    model = MODELS[trade.model or "gbm"](trade, market)
    product = product_class(trade, model)
    return product if market.expiry else product_class(trade, Frozen(model)), model


def _is_blank(value: object) -> bool:
    """Sheets put 0 or FALSE in the columns that a row has no use for."""
    return not value or value == (0.0,)


def _refuse_foreign_terms(trade: Trade) -> None:
    for term in _PRODUCT_TERMS:
        if term not in ("type", "strike") and not _is_blank(getattr(trade, term)):
            owners = [
                name for name, product in PRODUCTS.items() if term in product.required + product.optional
            ]
            raise TradeError(
                f"{term} is {_shown(getattr(trade, term))} but product is empty, and a european has no {term}: "
                f"set product to {listed(owners)}, or clear {term}",
                term,
            )


def _require(trade: Trade, product: type[Product], model: type[Model]) -> None:
    market = ("spot",) if product.name == "stock" else ("spot", "expiry", "rate")
    # A forward's price does not depend on the volatility, so it need not be given.
    linear = product.name in ("stock", "forward")
    wanted = (
        *product.required,
        *market,
        *(term for term in model.required if not (linear and term == "vol")),
    )
    if (
        product.name != "stock"
        and isinstance(trade.spot, tuple)
        and len(trade.spot) > 1
        and product.assets[1] > 1
    ):
        wanted += ("correlation",)
    absent = tuple(term for term in wanted if getattr(trade, term) is None)
    if absent:
        names = " and ".join([", ".join(absent[:-1]), absent[-1]] if len(absent) > 1 else absent)
        raise TradeError(f"{names} {'is' if len(absent) == 1 else 'are'} missing", absent[0], absent)


def _check_assets(market: Market, product: type[Product]) -> None:
    least, most = product.assets
    if least <= market.assets <= most:
        return
    remedy = "give one spot, or use basket, rainbow or spread"
    if most > 1:
        remedy = f"list {least if least == most else f'at least {least}'} spots, separated by ;"
    raise TradeError(f"spot lists {market.assets} for a {product.name}: {remedy}", "spot")


def _unused(trade: Trade, product: Product, model: Model) -> list[Note]:
    own = {*product.required, *product.optional}.difference(product.unused)
    idle = {term: f"this {product.name}" for term in _PRODUCT_TERMS if term not in own}
    used = (*model.required, *model.optional, *_GREEK_LETTERS)
    idle |= {term: f"model {model.name}" for term in _MODEL_TERMS if term not in used}
    if model.market.assets == 1:
        idle |= dict.fromkeys(_SEVERAL_ASSET_TERMS, "a trade on one asset")
    return [
        Note(f"{term} is {_shown(value)}, but {owner} does not use it: clear it, or correct the row", term)
        for term, owner in idle.items()
        if not _is_blank(value := getattr(trade, term)) and term not in model.reads + product.reads
    ]


def _shown(value: object) -> str:
    if isinstance(value, Curve):
        return "a term structure"
    if isinstance(value, tuple):
        return ";".join(map(_shown, value[:4])) + ("..." if len(value) > 4 else "")
    return f"{value:g}" if isinstance(value, float) else str(value)

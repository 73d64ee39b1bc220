"""One trade's results."""

import math
from dataclasses import dataclass
from html import escape

from mcx._engine.priced import PricedBook
from mcx._trades.columns import GREEKS

_Greek = float | tuple[float, ...] | None


@dataclass(frozen=True, repr=False, kw_only=True)
class Result:
    """What `mcx.price` found. The names are those of a priced sheet's columns, without ``mc_``.

    Attributes
    ----------
    price, std_error : float
        The simulated price and its standard error, which is 0 only where the price is exact.
    bias : float
        The estimated size of the error that more paths would not remove.
    ci_low, ci_high : float
        The confidence interval, widened by `bias`.
    value : float or None
        The price times the quantity and multiplier, signed by the side, if any of them was given.
    closed_form : float or None
        The exact price, where a formula exists. It is a cross-check, never the source of `price`.
    paths : int
        How many paths were run.
    method : str
        How they were run; valid input for ``method``.
    status, message : str
        ``ok`` or ``warning``, and the text of any warning.
    delta, gamma, vega, rho, theta : float, tuple of float or None
        With ``greeks``; one for each asset where there are several. Each has its standard error in
        ``delta_error`` and so on.
    upper_bound, upper_bound_error : float or None
        With ``upper_bound``, the dual bound on a price with early exercise, and its standard error.
    """

    price: float
    std_error: float
    bias: float
    ci_low: float
    ci_high: float
    value: float | None = None
    closed_form: float | None = None
    paths: int
    method: str
    status: str
    message: str
    delta: _Greek = None
    delta_error: _Greek = None
    gamma: _Greek = None
    gamma_error: _Greek = None
    vega: _Greek = None
    vega_error: _Greek = None
    rho: _Greek = None
    rho_error: _Greek = None
    theta: _Greek = None
    theta_error: _Greek = None
    upper_bound: float | None = None
    upper_bound_error: float | None = None

    @classmethod
    def _of_row(cls, priced: PricedBook, row: int, message: str) -> "Result":
        cells = {name: column.item(row) for name, column in priced.columns.items()}
        filled = {name: cell for name, cell in cells.items() if cell == cell}
        filled.update(paths=int(cells["paths"]), message=message)
        return cls._of(**filled)

    @classmethod
    def _of(cls, **fields: object) -> "Result":
        """Many times quicker than a frozen class's own way, which sets every field in turn."""
        result = object.__new__(cls)
        vars(result).update(fields)
        return result

    def _lines(self) -> list[tuple[str, str]]:
        error = self.std_error
        lines = [("price", with_error(self.price, error))]
        if error or self.bias:
            lines.append(
                (
                    "interval",
                    f"{rounded_to_error(self.ci_low, error)} to {rounded_to_error(self.ci_high, error)}",
                )
            )
        if self.bias:
            lines.append(("bias", f"{self.bias:.2g}"))
        if self.closed_form is not None:
            lines.append(("closed form", rounded_to_error(self.closed_form, error)))
        if self.value is not None:
            lines.append(
                ("value", with_error(self.value, error * abs(self.value / self.price) if self.price else 0))
            )
        for name in ("upper_bound", *GREEKS):
            value, its_error = getattr(self, name), getattr(self, f"{name}_error")
            if value is not None:
                pairs = (
                    zip(value, its_error, strict=True) if isinstance(value, tuple) else [(value, its_error)]
                )
                lines.append((name.replace("_", " "), "; ".join(with_error(*pair) for pair in pairs)))
        lines.append(("paths", f"{self.paths:,} ({self.method})" if self.paths else "none needed"))
        return lines + ([(self.status, self.message)] if self.message else [])

    def __repr__(self) -> str:
        return "\n".join(f"{name:<12}{text}" for name, text in self._lines())

    def _repr_html_(self) -> str:
        cell = '<td style="text-align: left">'
        rows = (f"<tr><th>{name}</th>{cell}{escape(text)}</td></tr>" for name, text in self._lines())
        return f"<table>{''.join(rows)}</table>"


def rounded_to_error(value: float, error: float) -> str:
    """To the place of the error's second digit."""
    if not error:
        return f"{value:.10g}"
    decimals = 1 - math.floor(math.log10(error))
    if decimals <= 8:
        return f"{round(value, decimals):.{max(decimals, 0)}f}"
    digits = decimals + math.floor(math.log10(abs(value) or error)) + 1
    return f"{value:.{min(max(digits, 2), 15)}g}"


def with_error(value: float, error: float) -> str:
    # Plain ASCII, because a Windows console may not have the plus-minus sign.
    return (
        f"{rounded_to_error(value, error)} +/- {rounded_to_error(error, error)}"
        if error
        else rounded_to_error(value, error)
    )

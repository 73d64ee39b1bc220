"""Prices or checks every row of a book. A bad row never stops the others."""

from typing import NamedTuple

from mcx._engine import one_date
from mcx._engine.choose import make_plan
from mcx._engine.contract import product_name, read_contract
from mcx._engine.options import RunOptions
from mcx._engine.plan import base_grid, check_size
from mcx._engine.priced import PricedBook
from mcx._engine.run import Run
from mcx._engine.workers import Workers
from mcx._products.base import Certain
from mcx._trades.book import Book
from mcx._trades.notes import Note, TradeError, note_of


class CheckedRow(NamedTuple):
    product: str
    model: str
    errors: tuple[Note, ...]
    warnings: tuple[Note, ...]


def price_book(book: Book, options: RunOptions) -> PricedBook:
    if options.executor is not None:
        from mcx._engine.cluster import price_on_cluster

        return price_on_cluster(book, options)
    with Workers(options.threads) as workers:
        return Run(book, options, workers).price()


def check_book(book: Book) -> list[CheckedRow]:
    """What pricing would say of each row, short of simulating it."""
    batched = {row for batch in one_date.batches(book) for row in one_date.plain_rows(batch)}
    return [_check_row(book, row, row in batched) for row in range(book.size)]


def _check_row(book: Book, row: int, known_good: bool) -> CheckedRow:
    trade = book.trade(row)
    checked = CheckedRow(
        product_name(trade), trade.model or "gbm", book.errors.get(row, ()), book.warnings.get(row, ())
    )
    if checked.errors or known_good:
        return checked
    try:
        contract = read_contract(trade)
        product = contract.product
        if not isinstance(product, Certain) and not product.model.deterministic:
            check_size(trade.steps or 0, product.market.assets)
            make_plan(trade, product, base_grid(product))
    except TradeError as error:
        return checked._replace(errors=(note_of(error),))
    return checked._replace(warnings=checked.warnings + contract.warnings)

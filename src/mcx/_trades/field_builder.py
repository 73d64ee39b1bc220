"""Building each field of the book: from its columns first, then option symbols, then what is given once."""

from collections.abc import Container
from datetime import date
from functools import reduce

import numpy as np

from mcx._trades import occ, units
from mcx._trades.cell_column import CellColumn, Distinct, distinct, has_own_unit
from mcx._trades.cells import Conventions, complaint
from mcx._trades.claims import GREEK_NAMESAKES, Claim
from mcx._trades.column import Column, Group, Kind
from mcx._trades.columns import CALENDAR_FIELDS, COLUMNS
from mcx._trades.dates import has_doubtful_date
from mcx._trades.doubts import Provenance, doubt_long_expiries, settle_unit
from mcx._trades.evidence import Evidence
from mcx._trades.field import TIMED_KINDS, Field, Rows, parse_column
from mcx._trades.given import Given, Origin
from mcx._trades.numbers import UNIT_EXPONENTS
from mcx._trades.report import Report, row_numbers
from mcx._trades.rivals import Candidate, merge
from mcx._trades.spelling import listed
from mcx._trades.table import Table
from mcx._trades.times import TIME_UNITS
from mcx._trades.values import DESCRIBING, EMPTY

# The other fields are read in the light of these.
_FIRST = ("model", *CALENDAR_FIELDS, "product", "type")
_MODELS_WITH = {
    "theta": ("heston", "bates", "ou"),
    "rho": ("heston", "bates", "sabr"),
    "beta": ("cev", "sabr"),
}
_ORDER_WORDS = {"dmy": "day first", "mdy": "month first"}


class FieldBuilder:
    def __init__(self, table: Table, claims: list[Claim], givens: dict[str, Given], report: Report) -> None:
        self.size, self.givens, self.report = table.size, givens, report
        self.evidence = Evidence(claims, table.decimal_mark)
        self.fields: dict[str, Field] = {}
        self._claims = sorted((claim for claim in claims if claim.column), key=lambda claim: -claim.rank)
        self._candidates: dict[str, list[Candidate]] = {}
        self._symbols = _cells_from_symbols(claims, givens.get("id"), table.size)
        # A symbol given as a keyword yields to the other keywords.
        self._symbols_in_table = any(claim.has_symbols for claim in claims)
        # The different conventions among the rows, which grow as the calendar's fields are read.
        self.calendars = Distinct(
            [Conventions(date.today(), dates_1904=table.dates_1904)], np.zeros(table.size, np.intp)
        )

    def build(self) -> None:
        claims_of: dict[str, list[Claim]] = {}
        for claim in self._claims:
            assert claim.column is not None
            claims_of.setdefault(claim.column.field, []).append(claim)
        for name in DESCRIBING:
            for claim in claims_of.pop(name, ()):
                self._read_descriptions(claim, COLUMNS[name])
        names = {**claims_of, **self._candidates, **self._symbols, **self.givens}
        for name in sorted(names, key=lambda name: _FIRST.index(name) if name in _FIRST else len(_FIRST)):
            if name in COLUMNS and COLUMNS[name].group is Group.RUN:
                continue
            self.fields[name] = self._build_field(name, claims_of.get(name, []))
            if name in CALENDAR_FIELDS:
                self._add_to_calendars(name)

    def _with_model(self, models: tuple[str | None, ...]) -> Rows:
        if "model" not in self.fields:
            return np.full(self.size, None in models)
        return self.fields["model"].among(models)

    def _build_field(self, name: str, claims: list[Claim]) -> Field:
        candidates = [self._read_claim(claim) for claim in claims] + self._candidates.get(name, [])
        layers = [merge(name, candidates, self.report)] if candidates else []
        if name in self._symbols and self._symbols_in_table:
            layers.append(self._read_symbols(name))
        if name in self.givens:
            wanted = np.ones(self.size, dtype=bool)
            for layer in layers:
                wanted &= layer.empty
            layers.append(self._read_given(self.givens[name], wanted))
        if name in self._symbols and not self._symbols_in_table:
            layers.append(self._read_symbols(name))
        return reduce(Field.filled_from, layers)

    def _add_to_calendars(self, name: str) -> None:
        values = self.fields[name].objects().tolist()
        pairs = distinct(list(zip(self.calendars.codes.tolist(), values, strict=True)))
        if self.size:
            old = self.calendars.values
            calendars = [
                old[code]._replace(**{name: value}) if value else old[code] for code, value in pairs.values
            ]
            self.calendars = Distinct(calendars, pairs.codes)

    def _conventions(self, column: Column, unit: str | None, mark: str | None, order: str | None) -> Distinct:
        calendars = self.calendars.values if column.kind in TIMED_KINDS else self.calendars.values[:1]
        styles = [
            calendar._replace(
                unit=unit if unit in _units_of(column) else None,
                decimal_mark=mark,
                date_order=calendar.date_order or order,
            )
            for calendar in calendars
        ]
        return Distinct(styles, self.calendars.codes)

    def _parse_claim(self, claim: Claim, column: Column) -> tuple[Field, dict[int, str], str]:
        """The column's values, its complaints, and the key under which notes point at its cells."""
        mark, order = self.evidence.decimal_mark(claim), self.evidence.date_order(claim)
        field, complaints = parse_column(
            claim.cells, column, self._conventions(column, claim.header.unit, mark, order)
        )
        is_rival = column.field in self.report.sources
        source = f"{column.field} {claim.position}" if is_rival else column.field
        self.report.sources[source] = claim.position
        if column.kind is Kind.WORD and 1 < len(complaints) == np.count_nonzero(~field.empty):
            aside = " (if the column is something else, hide it with ignore)"
            complaints = {
                row: text if text.endswith("?") else text + aside for row, text in complaints.items()
            }
        return field, complaints, source

    def _read_claim(self, claim: Claim) -> Candidate:
        column = claim.column
        assert column is not None
        field, complaints, source = self._parse_claim(claim, column)
        if column.name in GREEK_NAMESAKES:
            own_greeks = ~self._with_model(_MODELS_WITH[column.name])
            field.clear(own_greeks)
            complaints = {row: text for row, text in complaints.items() if not own_greeks[row]}
        self.report.fail(complaints, source)
        self._warn_if_model_lacks(column, field, source)
        origin = Provenance(claim.cells, claim.header.unit, repr(claim.header.text), source)
        claim.remark = self._judge(column, field, origin)
        self._tell_of_conventions(claim, column)
        return Candidate(claim, field, source)

    def _warn_if_model_lacks(self, column: Column, field: Field, source: str | None) -> None:
        """The engine lets an unused theta pass as the user's own Greek, which model_theta never is."""
        if column.name != column.field:
            unused = ~self._with_model(_MODELS_WITH[column.field]) & ~field.among((None, 0))
            remedy = f"only {listed(_MODELS_WITH[column.field], 'and')} use it; clear it, or set model"
            texts = {row: complaint(column.name, field.values[row], remedy) for row in row_numbers(unused)}
            self.report.warn(texts, source)

    def _read_descriptions(self, claim: Claim, column: Column) -> None:
        """A product or type column may fill several fields: down_and_out_call fills three."""
        field, complaints, source = self._parse_claim(claim, column)
        earlier = self._candidates.get("product", [])
        if column.name == "product" and earlier and earlier[0].claim.rank > claim.rank:
            complaints = {row: text for row, text in complaints.items() if earlier[0].field.empty[row]}
        self.report.fail(complaints, source)
        descriptions = distinct(field.objects().tolist())
        stated = [dict(terms or ()) for terms in descriptions.values]
        for name in dict.fromkeys(name for terms in stated for name in terms):
            words = Field.of([terms.get(name, EMPTY) for terms in stated], descriptions.codes)
            self._candidates.setdefault(name, []).append(Candidate(claim, words, source))

    def _read_symbols(self, name: str) -> Field:
        cells = self._symbols[name]
        if name == "expiry":
            return parse_column(CellColumn(cells), COLUMNS[name], self.calendars)[0]
        return Field.of([EMPTY if cell is None else cell for cell in cells], np.arange(self.size))

    def _read_given(self, given: Given, wanted: Rows) -> Field:
        column, on_sheet = given.column, given.origin is Origin.SETTINGS
        if column.name in DESCRIBING:
            return Field.of([given.cell], np.zeros(self.size, np.intp))
        calendars = self.calendars
        if on_sheet:
            calendars = self._conventions(
                column, given.unit, self.evidence.table_mark or ".", self.evidence.table_order
            )
        if column.kind not in TIMED_KINDS:
            calendars = Distinct(calendars.values[:1], np.zeros(self.size, np.intp))
        field = Field.of([given.parse(calendar) for calendar in calendars.values], calendars.codes)
        if self.size and (column.name in units.SCALES or column.kind is Kind.TIME):
            self._judge_given(given, field, wanted)
        self._warn_if_model_lacks(column, field, None)
        return field

    def _judge_given(self, given: Given, field: Field, wanted: Rows) -> None:
        name = given.column.name
        if given.origin is not Origin.KEYWORD:
            field.clear(~wanted)
            label = f"{name}, given {given.origin.value},"
            origin = Provenance(CellColumn([given.cell] * self.size), given.unit, label, None)
            self._judge(given.column, field, origin)
        elif name in units.SCALES and not field.empty[0] and not has_own_unit(given.cell):
            doubt = units.literal_doubt(name, field.values[0])
            if doubt:
                rows = wanted & self._with_model(units.LOGNORMAL_MODELS) if name == "vol" else wanted
                self.report.warn_all(rows, complaint(name, given.cell, doubt))

    def _judge(self, column: Column, field: Field, origin: Provenance) -> str:
        """Settle the unit of the bare numbers, and name it."""
        if column.name in units.SCALES:
            return settle_unit(column.name, field, origin, self.fields.get("model"), self.report)
        if origin.header_unit in _units_of(column):
            return str(origin.header_unit)
        if column.kind is Kind.TIME:
            doubt_long_expiries(field, origin, self.report)
        return ""

    def _tell_of_conventions(self, claim: Claim, column: Column) -> None:
        label, order = repr(claim.header.text), self.evidence.date_order(claim)
        if column.kind in TIMED_KINDS and order in _ORDER_WORDS and "date_order" not in self.fields:
            if self.evidence.own_date_order(claim):
                claim.remark = claim.remark or _ORDER_WORDS[order]
            elif has_doubtful_date(claim.cells.text):
                claim.remark = claim.remark or _ORDER_WORDS[order]
                self.report.notices.append(
                    f"The dates of {label} were read {_ORDER_WORDS[order]}, like the table's others."
                )
        if example := self.evidence.assumed_point(claim):
            self.report.notices.append(f"In {label}, the point in {example} was read as the decimal mark.")


def _units_of(column: Column) -> Container[str | None]:
    """The units in a header that apply cell by cell. Those of a vol, rate or yield apply to the column."""
    if column.kind is Kind.TIME:
        return TIME_UNITS
    return () if column.name in units.SCALES else UNIT_EXPONENTS


def _cells_from_symbols(claims: list[Claim], given_id: Given | None, size: int) -> dict[str, list[object]]:
    """The underlying, type, strike and expiry that each row's option symbol stands for."""
    columns = [claim.cells.cells for claim in claims if claim.has_symbols]
    if not columns and given_id is not None and occ.terms_of_symbol(given_id.cell):
        columns = [[given_id.cell] * size]
    if not columns:
        return {}
    terms = [next(filter(None, map(occ.terms_of_symbol, cells)), {}) for cells in zip(*columns, strict=True)]
    return {name: [row.get(name) for row in terms] for name in ("underlying", "type", "strike", "expiry")}

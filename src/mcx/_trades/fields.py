"""Building each field of the book: from its columns first, then option symbols, then what is given once."""

from datetime import date
from typing import Any

import numpy as np

from mcx._trades import occ, units
from mcx._trades.cell_column import CellColumn, Distinct, distinct, has_own_unit
from mcx._trades.cells import Conventions, complaint
from mcx._trades.claims import GREEK_NAMESAKES, Claim
from mcx._trades.column import Column, Group, Kind
from mcx._trades.columns import COLUMNS
from mcx._trades.conventions import Evidence
from mcx._trades.dates import has_doubtful_date
from mcx._trades.field import TIMED_KINDS, Field, Rows, parse_column
from mcx._trades.given import Given, Origin
from mcx._trades.numbers import UNIT_EXPONENTS
from mcx._trades.report import Report, row_numbers
from mcx._trades.rivals import Candidate, merge
from mcx._trades.table import Table
from mcx._trades.times import TIME_UNITS
from mcx._trades.values import DESCRIBING, EMPTY

CALENDAR_FIELDS = ("date_order", "day_count", "valuation_date")

# The other fields are read in the light of these.
_FIRST = ("model", *CALENDAR_FIELDS, "product", "type")
_MODELS_WITH = {
    "theta": ("heston", "bates", "ou"),
    "rho": ("heston", "bates", "sabr"),
    "beta": ("cev", "sabr"),
}
_ORDER_WORDS = {"dmy": "day first", "mdy": "month first"}
_COMMONEST_YEARS = 15


class FieldBuilder:
    def __init__(self, table: Table, claims: list[Claim], givens: dict[str, Given], report: Report) -> None:
        self.size, self.givens, self.report = table.size, givens, report
        self.evidence = Evidence(claims, table.decimal_mark)
        self.fields: dict[str, Field] = {}
        self._claims = sorted((claim for claim in claims if claim.column), key=lambda claim: -claim.rank)
        self._candidates: dict[str, list[Candidate]] = {}
        self._symbols = _cells_from_symbols(claims, givens.get("id"), table.size)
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
        for name in [name for name in _FIRST if name in names] + [
            name for name in names if name not in _FIRST
        ]:
            if name in COLUMNS and COLUMNS[name].group is Group.RUN:
                continue
            self.fields[name] = self._build_field(name, claims_of.get(name, []))
            if name in CALENDAR_FIELDS:
                self._add_to_calendars(name)

    def with_model(self, models: tuple[str | None, ...]) -> Rows:
        if "model" not in self.fields:
            return np.full(self.size, None in models)
        return self.fields["model"].among(models)

    def _build_field(self, name: str, claims: list[Claim]) -> Field:
        candidates = [self._read_claim(claim) for claim in claims] + self._candidates.get(name, [])
        layers = [merge(name, candidates, self.report)] if candidates else []
        if name in self._symbols:
            layers.append(self._read_symbols(name))
        if name in self.givens:
            wanted = layers[0].empty if layers else None
            layers.append(self._read_given(self.givens[name], wanted))
        if name in self._symbols and not any(claim.has_symbols for claim in self._claims):
            # A symbol given as a keyword yields to the other keywords.
            layers.append(layers.pop(1 if candidates else 0))
        field = layers[0]
        for layer in layers[1:]:
            field = field.filled_from(layer)
        return field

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
        allowed = (
            TIME_UNITS if column.kind is Kind.TIME else () if column.name in units.SCALES else UNIT_EXPONENTS
        )
        calendars = self.calendars.values if column.kind in TIMED_KINDS else self.calendars.values[:1]
        styles = [
            calendar._replace(
                unit=unit if unit in allowed else None,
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
        source = (
            column.field if column.field not in self.report.sources else f"{column.field} {claim.position}"
        )
        self.report.sources[source] = claim.position
        if (
            len(complaints) > 1
            and len(complaints) == np.count_nonzero(~field.empty)
            and column.kind is Kind.WORD
        ):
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
            own_greeks = ~self.with_model(_MODELS_WITH[column.name])
            field.clear(own_greeks)
            complaints = {row: text for row, text in complaints.items() if not own_greeks[row]}
        self.report.fail(complaints, source)
        if column.name in units.SCALES:
            claim.remark = self._judge_unit(
                column.name, field, claim.cells, claim.header.unit, repr(claim.header.text), source
            )
        elif column.kind is Kind.TIME and claim.header.unit not in TIME_UNITS:
            self._doubt_long_expiries(field, claim.cells, ~field.empty)
        elif claim.header.unit in (TIME_UNITS if column.kind is Kind.TIME else UNIT_EXPONENTS):
            claim.remark = str(claim.header.unit)
        self._tell_of_conventions(claim, column)
        return Candidate(claim, field, source)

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

    def _read_given(self, given: Given, wanted: Rows | None) -> Field:
        column, on_sheet = given.column, given.origin is Origin.SETTINGS
        if column.name in DESCRIBING:
            return Field.constant(given.cell, self.size)
        calendars = self.calendars
        if on_sheet:
            calendars = self._conventions(
                column, given.unit, self.evidence.table_mark or ".", self.evidence.table_order
            )
        if len(calendars.values) == 1 or column.kind not in TIMED_KINDS:
            value = given.parse(calendars.values[0])
            field = (
                Field.of([value], np.zeros(self.size, np.intp))
                if value is EMPTY
                else Field.constant(value, self.size)
            )
        else:
            field = Field.of([given.parse(calendar) for calendar in calendars.values], calendars.codes)
        if self.size and (column.name in units.SCALES or column.kind is Kind.TIME):
            self._judge_given(given, field, wanted)
        return field

    def _judge_given(self, given: Given, field: Field, wanted: Rows | None) -> None:
        name = given.column.name
        if given.origin is Origin.KEYWORD:
            value = None if field.empty[0] else field.values[0]
            doubt = name in units.SCALES and value is not None and units.literal_doubt(name, value)
            if doubt and not has_own_unit(given.cell):
                rows = self._in_unit(name) if wanted is None else self._in_unit(name) & wanted
                self.report.warn_all(rows, complaint(name, given.cell, doubt))
            return
        if wanted is not None:
            field.clear(~wanted)
        cells = CellColumn([given.cell] * self.size)
        if name in units.SCALES:
            self._judge_unit(name, field, cells, given.unit, f"{name}, given {given.origin.value},", None)
        elif given.unit not in TIME_UNITS:
            self._doubt_long_expiries(field, cells, ~field.empty)

    def _in_unit(self, name: str) -> Rows:
        """The rows on which a number of this column is a share, and so may be in percent."""
        return self.with_model(units.LOGNORMAL_MODELS) if name == "vol" else np.ones(self.size, dtype=bool)

    def _judge_unit(
        self, name: str, field: Field, cells: CellColumn, unit: str | None, label: str, source: str | None
    ) -> str:
        bare = ~cells.has_own_unit & ~field.empty
        verdict = units.apply_unit(name, field, bare & self._in_unit(name), unit)
        for record, remedies in ((self.report.warn, verdict.warnings), (self.report.fail, verdict.errors)):
            record({row: complaint(name, cells.cells[row], text) for row, text in remedies.items()}, source)
        if name == "vol" and unit == "percent":
            remedy = "under this model a bare vol is never rescaled; add a percent sign if it is a percentage"
            rows = row_numbers(bare & self.with_model(("cev", "sabr", "bachelier", "ou")))
            self.report.warn({row: complaint(name, cells.cells[row], remedy) for row in rows}, source)
        if verdict.unit in UNIT_EXPONENTS:
            self.report.notices.append(f"The bare numbers of {label} were read as {verdict.unit}.")
            if unit != verdict.unit:
                self.report.asides.append((verdict.rescaled, f"{name} was read as percent"))
        return verdict.unit or ""

    def _doubt_long_expiries(self, field: Field, cells: CellColumn, rows: Rows) -> None:
        doubts = {}
        for row in row_numbers(rows & (field.values > _COMMONEST_YEARS)):
            cell, years = cells.cells[row], field.values[row]
            if _is_bare(cell, years):
                doubts[row] = complaint(
                    "expiry", cell, f"it was read as years; write {years:g}D or {years:g}Y to be sure"
                )
        self.report.warn(doubts, "expiry")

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


def _is_bare(cell: Any, years: float) -> bool:
    try:
        return bool(float(str(cell).replace(",", ".")) == years)
    except ValueError:
        return False


def _cells_from_symbols(claims: list[Claim], given_id: Given | None, size: int) -> dict[str, list[object]]:
    """The underlying, type, strike and expiry that each row's option symbol stands for."""
    columns = [claim.cells.cells for claim in claims if claim.has_symbols]
    if not columns and given_id is not None and occ.terms_of_symbol(given_id.cell):
        columns = [[given_id.cell] * size]
    if not columns:
        return {}
    terms = [next(filter(None, map(occ.terms_of_symbol, cells)), {}) for cells in zip(*columns, strict=True)]
    return {name: [row.get(name) for row in terms] for name in ("underlying", "type", "strike", "expiry")}

import pandas as pd
import pytest
from support.references import reference_frame

ONE_ASSET = "eur|dig|bar|discbar|dblbar|lb|disclb|asian|geoasian|floatasian|bachelier"
FAMILIES = [ONE_ASSET, "contasian", "basket|spread|rainbow", "div", "heston|bates", "merton|cev", "sabr"]


def priced_rows(families, **settings):
    frame = reference_frame("prices.csv")
    frame = frame[frame.id.str.match(f"({families})-") & ~frame["product"].isin(["american", "bermudan"])]
    priced = frame.mc.price(**settings)
    priced[["reference", "reference_error"]] = priced[["reference", "reference_error"]].astype(float)
    return priced.set_index("id")


def misses(priced):
    allowed = 4.5 * priced.mc_std_error + priced.mc_bias + priced.reference_error
    return list(priced.index[~((priced.mc_price - priced.reference).abs() <= allowed)])


@pytest.mark.parametrize("families", FAMILIES)
def test_every_row_holds_at_default_settings(families):
    priced = priced_rows(families)
    scale = pd.to_numeric(priced.cash).fillna(priced.spot.str.split(";").str[0].astype(float).abs())
    tolerance = (1e-3 * priced.mc_price).clip(lower=1e-6 * scale)
    assert misses(priced) == []
    assert list(priced.index[(priced.mc_std_error > tolerance) | (priced.mc_bias > tolerance)]) == []
    assert (
        list(priced.index[(priced.mc_closed_form - priced.reference).abs() > priced.reference_error + 1e-9])
        == []
    )


def test_nearly_worthless_rows_hold_to_one_percent():
    priced = priced_rows("eur|dig", rel_tolerance=0.01)
    assert misses(priced) == []
    assert (priced.mc_std_error <= 0.01 * priced.mc_price).all()


def test_a_million_antithetic_paths_hold():
    frame = reference_frame("prices.csv").set_index("id")
    priced = priced_rows(ONE_ASSET, method="antithetic", paths=1_000_000)
    averaged_continuously = (frame["product"] == "asian") & (frame.fixings == "continuous")
    assert misses(priced[(priced.reference >= 0.01) & ~averaged_continuously[priced.index]]) == []
    assert set(priced.mc_paths) == {1_000_000}


def test_every_edge_has_its_status_message_and_value():
    priced = reference_frame("edges.csv").mc.price().set_index("id")
    assert priced.mc_status.to_dict() == priced.expect.to_dict()
    for row in priced.dropna(subset="message_names").itertuples():
        assert row.message_names in row.mc_message
    valued = priced.dropna(subset="reference").astype({"reference": float, "reference_error": float})
    assert misses(valued) == []

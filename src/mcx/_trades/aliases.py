"""The other headers under which people keep each column.

Case, spaces, punctuation, bracketed symbols and units never matter, so each spelling is listed once.
"""

_HEADERS = {
    "id": "trade id, option id, position id, deal id, contract id, instrument id, trade ref, deal ref, "
    "trade reference, trade no, trade number, deal no, deal number, trade name, contract symbol, "
    "option symbol, occ symbol, osi symbol",
    "underlying": "underlier, underlying symbol, underlying ticker, underlying name, underlying asset, "
    "root symbol, undl, opt undl ticker, currency pair, ccy pair",
    "product": "product type, product name, style, option style, exercise style, exercise type, "
    "instrument type, security type, sec type, payoff type, opt exer typ",
    "type": "option type, opt type, call put, put call, call or put, put or call, C/P, P/C, cp flag, "
    "call put flag, put call flag, right, option right, opt put call, call, is call, put, is put",
    "spot": "S, S0, spot price, spot rate, spot level, spot px, spot ref, fx spot, stock price, share price, "
    "asset price, underlying price, underlying px, underlying spot, underlying last, underlying level, "
    "underlying value, underlier price, und price, undl px, opt undl px, spots, "
    "initial stock price, initial asset price",
    "strike": "K, X, strike price, strike px, strike rate, strike level, exercise price, opt strike px",
    "expiry": "T, TTM, TTE, tenor, maturity, maturity date, expiration, expiration date, expiry date, "
    "expire date, exp date, expires, time to expiry, time to maturity, time to expiration, opt expire dt, "
    "days to maturity, days to expiry, days to expiration, DTE, DTM, years to maturity, years to expiry",
    "rate": "r, RF, RFR, risk free, risk free rate, risk free interest rate, riskless rate, rf rate, "
    "interest rate, int rate, discount rate, zero rate, rate domestic, domestic rate, dom rate, rd, rates, "
    "domestic interest rate, domestic risk free rate",
    "dividend_yield": "q, div yield, div yld, dvd yld, dividend yld, div rate, dividend rate, "
    "continuous dividend yield, rate foreign, foreign rate, for rate, fgn rate, foreign interest rate, "
    "foreign risk free rate, dividend yields",
    "vol": "V, sigma, volatility, implied vol, implied volatility, imp vol, impl vol, IV, IVOL, ivol mid, "
    "mid vol, mid iv, atm vol, vols, volatilities, standard deviation sigma",
    "dividends": "cash dividends, discrete dividends, dividend schedule, divs",
    "valuation_date": "pricing date, price date, eval date, evaluation date, val date, as of, as of date, "
    "as at, quote date, cob date",
    "day_count": "day count convention, day count basis, day counter, day basis, DCC",
    "quantity": "qty, holding, holdings, position, position size, contracts, number of contracts, "
    "no of contracts, notional, lots, units, net qty, net quantity, net position",
    "multiplier": "mult, contract multiplier, contract size, lot size, opt cont size",
    "side": "buy sell, B/S, buy or sell, long short, L/S, long or short, bought sold",
    "fixings": "fixing dates, fixing times, fixing frequency, number of fixings, num fixings, n fixings, "
    "observations, observation dates, monitoring, monitoring dates, monitoring frequency, averaging dates",
    "digital_type": "binary type",
    "cash": "cash amount, cash payoff, cash payout, payout",
    "average": "average type, averaging, averaging type, avg type",
    "past_average": "running average, average so far, average to date",
    "barrier_type": "barrier spec, knock type, barrier kind, barrier style",
    "barrier": "barrier level, barrier price, knock level, ko level, ki level",
    "lower_barrier": "barrier lower, low barrier, barrier low",
    "upper_barrier": "barrier upper, high barrier, barrier high",
    "rebate": "rebate amount, cash rebate",
    "knocked": "barrier hit, barrier touched",
    "running_min": "running minimum, min so far, s min",
    "running_max": "running maximum, max so far, s max",
    "exercises": "exercise dates, exercise times, exercise schedule",
    "weights": "basket weights",
    "rainbow": "rainbow type",
    "correlation": "corr, correl, correlations, correlation matrix",
    "payoff": "payoff formula",
    "model": "pricing model",
    "v0": "initial variance",
    "kappa": "mean reversion",
    "vol_of_vol": "volvol, vol of variance, volatility of volatility, xi",
    "jump_intensity": "jump rate, jump lambda, lambda j",
    "jump_mean": "mu j",
    "jump_vol": "jump volatility, jump std, sigma j",
    "rel_tolerance": "relative tolerance, rel tol",
    "tolerance": "abs tolerance, absolute tolerance",
    "paths": "n paths, num paths, number of paths, simulations, number of simulations, n sims, "
    "number of trials",
    "steps": "time steps, n steps, num steps, number of steps",
    "confidence": "confidence level",
    "seed": "random seed",
}

ALIASES = {name: tuple(headers.split(", ")) for name, headers in _HEADERS.items()}

# Headers whose meaning the cells must decide, with the columns that each may be, likeliest first.
_BY_VALUES = {
    "type, option type, opt type, kind, option kind": ("type", "product", "side"),
    "C/P, P/C, right, call, put, is call, is put": ("type",),
    "option, trade type, contract type, deal type": ("type", "product", "side"),
    "style, instrument type, security type, sec type, product type, product name": ("product",),
    "exercise": ("product", "strike"),
    "payoff": ("product", "payoff"),
    "underlying, underlier, undl, underlying asset, stock, asset": ("spot", "underlying"),
    "instrument": ("product",),
    "symbol, ticker": ("underlying",),
    "position": ("quantity", "side"),
    "units": ("quantity",),
    "side": ("side", "type"),
    "B/S, L/S, direction, action": ("side",),
    "basis": ("basis", "day_count"),
    "dividend, div": ("dividends", "dividend_yield"),
    "time, term, days, years": ("expiry",),
    "name, trade, deal, ref": ("id",),
}

MEANINGS = {header: names for headers, names in _BY_VALUES.items() for header in headers.split(", ")}

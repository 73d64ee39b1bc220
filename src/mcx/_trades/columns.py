"""The one table of columns. Parsing, `--help`, the template and the manual's reference all come from it."""

from mcx._trades.column import Bounds, Column, Group, Kind, ResultColumn

TRADE, PRODUCT, MODEL, SETTING, RUN = Group

PRICE = "price"
YEARLY = "yearly decimal"

NOT_NEGATIVE = Bounds(0)
POSITIVE = Bounds(0, ends_allowed=False)
ONE_OR_MORE = Bounds(1)
CORRELATION = Bounds(-1, 1)

FREQUENCIES = ("daily", "weekly", "monthly", "continuous")
GREEKS = ("delta", "gamma", "vega", "rho", "theta")


def _words(text: str) -> tuple[str, ...]:
    return tuple(text.split(", "))


_TABLE = (
    Column('id', TRADE, Kind.NAME, "The trade's name. With the seed, it fixes the row's random numbers."),
    Column('underlying', TRADE, Kind.NAME, 'The name of the underlying, by which Greeks are added up. If the column holds numbers, it is the' ' spot.'),
    Column('product', TRADE, Kind.WORD, 'What is traded. It may be joined with the type, as in lookback_put or down_and_out_call.', default='european; formula if payoff is filled', choices=_words('european, digital, asian, barrier, touch, lookback, american, bermudan, basket, rainbow, ' 'spread, formula, stock, forward')),
    Column('type', TRADE, Kind.WORD, 'Whether the option is a call or a put.', default='required for options', choices=_words('call, put')),
    Column('spot', TRADE, Kind.PER_ASSET, "Today's price of the underlying.", default='required', unit=PRICE),
    Column('strike', TRADE, Kind.NUMBER, 'The strike price.', default='required where it applies', unit=PRICE),
    Column('expiry', TRADE, Kind.TIME, 'When the trade ends: years, a date, or a tenor such as 1Y, 3M, 2W or 90D.', default='required', unit='years'),
    Column('rate', TRADE, Kind.CURVE, 'The continuously compounded interest rate, or zero rates as time:value;...', default='required', unit=YEARLY),
    Column('dividend_yield', TRADE, Kind.QUOTE, 'The continuously compounded dividend yield, or the foreign rate.', default='0', unit=YEARLY),
    Column('vol', TRADE, Kind.QUOTE, 'The volatility, or implied volatilities as time:value;... Under bachelier and ou it is in price ' 'units.', default='required where it applies', unit=YEARLY, bounds=NOT_NEGATIVE),
    Column('dividends', TRADE, Kind.CASH_FLOWS, 'Cash dividends, as time:amount;... The spot drops by each amount on its date.', unit=PRICE),
    Column('valuation_date', TRADE, Kind.DATE, 'The day from which dates are counted.', default='today'),
    Column('day_count', TRADE, Kind.WORD, 'How dates, and tenors in days or weeks, become years.', default='ACT/365', choices=ACT/365, ACT/360, 30/360, BUS/252),
    Column('date_order', TRADE, Kind.WORD, 'The order of day and month, for text dates that could be read either way.', default='from the column, if it settles it', choices=_words('dmy, mdy')),
    Column('quantity', TRADE, Kind.NUMBER, 'The size of the position. It scales mc_value only.', default='1'),
    Column('multiplier', TRADE, Kind.NUMBER, 'Units of the underlying in one contract. It scales mc_value only.', default='1'),
    Column('side', TRADE, Kind.WORD, 'The sign of mc_value. A sale with a negative quantity is signed once.', default='buy', choices=_words('buy, sell')),
    Column('fixings', PRODUCT, Kind.SCHEDULE, 'The dates on which the price is watched: a count of even dates, a list of times or dates, or a ' 'frequency.', default='asian: daily; barrier, touch, lookback: continuous; formula: 1', choices=FREQUENCIES),
    Column('digital_type', PRODUCT, Kind.WORD, 'Whether a digital pays cash or the asset. On a basket it makes the trade a digital.', default='cash', choices=_words('cash, asset')),
    Column('cash', PRODUCT, Kind.NUMBER, 'The amount that a cash digital or a touch pays.', default='1', unit=PRICE),
    Column('average', PRODUCT, Kind.WORD, 'The kind of average in an Asian.', default='arithmetic', choices=_words('arithmetic, geometric')),
    Column('strike_type', PRODUCT, Kind.WORD, "Whether an Asian's or a lookback's strike is fixed, or is the average or the extreme.", default='fixed; floating for a lookback with no strike', choices=_words('fixed, floating')),
    Column('include_spot', PRODUCT, Kind.BOOLEAN, "Whether today's spot is one more point in an Asian's average.", default='false'),
    Column('past_fixings', PRODUCT, Kind.COUNT, "How many of an Asian's fixings are already known.", default='0', bounds=NOT_NEGATIVE),
    Column('past_average', PRODUCT, Kind.NUMBER, 'The average of the fixings already known.', unit=PRICE),
    Column('barrier_type', PRODUCT, Kind.WORD, 'Where the barrier lies and what touching it does. For a touch, in is a one-touch and out a no-' 'touch.', default='required for barrier and touch', choices=_words('up-and-out, up-and-in, down-and-out, down-and-in, double-out, double-in')),
    Column('barrier', PRODUCT, Kind.NUMBER, 'The level of a single barrier.', unit=PRICE),
    Column('lower_barrier', PRODUCT, Kind.NUMBER, 'The lower level of a double barrier.', unit=PRICE),
    Column('upper_barrier', PRODUCT, Kind.NUMBER, 'The upper level of a double barrier.', unit=PRICE),
    Column('rebate', PRODUCT, Kind.NUMBER, 'What a barrier option pays if it is knocked out, or never knocked in.', default='0', unit=PRICE),
    Column('pay_at', PRODUCT, Kind.WORD, 'When a rebate or a one-touch is paid.', default="hit for a knock-out's rebate, else expiry", choices=_words('hit, expiry')),
    Column('knocked', PRODUCT, Kind.BOOLEAN, 'Whether the barrier was touched before today.', default='false'),
    Column('running_min', PRODUCT, Kind.NUMBER, "A lookback's lowest price so far.", default='the spot', unit=PRICE),
    Column('running_max', PRODUCT, Kind.NUMBER, "A lookback's highest price so far.", default='the spot', unit=PRICE),
    Column('exercises', PRODUCT, Kind.SCHEDULE, 'The dates on which a Bermudan may be exercised, written as fixings are. It makes a trade on ' 'several assets Bermudan.', default='required for bermudan', choices=FREQUENCIES),
    Column('weights', PRODUCT, Kind.NUMBERS, 'The weight of each asset in a basket.', default='equal, summing to 1'),
    Column('rainbow', PRODUCT, Kind.WORD, 'Whether a rainbow is on the highest or the lowest of its assets.', default='required for rainbow', choices=_words('max, min')),
    Column('correlation', PRODUCT, Kind.MATRIX, 'The correlation of the assets: one number, the upper triangle row by row, or the whole matrix.', default='required for several assets', bounds=CORRELATION),
    Column('repair_correlation', PRODUCT, Kind.BOOLEAN, 'Whether to move an impossible correlation matrix to the nearest possible one, with a warning.', default='false'),
    Column('payoff', PRODUCT, Kind.FORMULA, "What the trade pays at expiry, in Excel's syntax, such as MAX(AVERAGE(S) - strike, 0)."),
    Column('discounted', PRODUCT, Kind.BOOLEAN, "Whether the payoff formula's value is already discounted.", default='false'),
    Column('model', MODEL, Kind.WORD, 'How the underlying moves.', default='gbm', choices=_words('gbm, bachelier, cev, heston, merton, bates, sabr, garch, ou, ito')),
    Column('beta', MODEL, Kind.NUMBER, 'The exponent of the price in cev and sabr. Not read beside a delta, gamma or vega column.'),
    Column('v0', MODEL, Kind.NUMBER, "Today's variance in heston and bates.", bounds=NOT_NEGATIVE),
    Column('kappa', MODEL, Kind.NUMBER, 'The speed of mean reversion in heston, bates and ou.', unit='per year', bounds=NOT_NEGATIVE),
    Column('theta', MODEL, Kind.NUMBER, 'The long-run variance in heston and bates, or the long-run price in ou. Not read beside a delta,' ' gamma or vega column.'),
    Column('vol_of_vol', MODEL, Kind.NUMBER, 'The volatility of the variance in heston and bates, or of the volatility in sabr.', bounds=NOT_NEGATIVE),
    Column('rho', MODEL, Kind.NUMBER, 'The correlation of price and volatility in heston, bates and sabr. Not read beside a delta, ' 'gamma or vega column.'),
    Column('model_beta', MODEL, Kind.NUMBER, "The model's beta, under a name that no Greek shares."),
    Column('model_theta', MODEL, Kind.NUMBER, "The model's theta, under a name that no Greek shares."),
    Column('model_rho', MODEL, Kind.NUMBER, "The model's rho, under a name that no Greek shares."),
    Column('jump_intensity', MODEL, Kind.NUMBER, 'The expected number of jumps in merton and bates.', unit='per year', bounds=NOT_NEGATIVE),
    Column('jump_mean', MODEL, Kind.NUMBER, "The mean of a jump's logarithm."),
    Column('jump_vol', MODEL, Kind.NUMBER, "The standard deviation of a jump's logarithm.", bounds=NOT_NEGATIVE),
    Column('garch_omega', MODEL, Kind.NUMBER, "The constant in garch's daily variance.", bounds=NOT_NEGATIVE),
    Column('garch_alpha', MODEL, Kind.NUMBER, "The weight of the day's squared shock in garch.", bounds=NOT_NEGATIVE),
    Column('garch_beta', MODEL, Kind.NUMBER, "The weight of the day's variance in garch.", bounds=NOT_NEGATIVE),
    Column('garch_lambda', MODEL, Kind.NUMBER, 'The price of risk in garch.', default='0'),
    Column('drift', MODEL, Kind.FORMULA, 'The drift of the ito model, as a formula in S and t.'),
    Column('diffusion', MODEL, Kind.FORMULA, 'The diffusion of the ito model, as a formula in S and t.'),
    Column('tolerance', SETTING, Kind.NUMBER, 'Simulate until the standard error is at most this amount.', unit=PRICE, bounds=POSITIVE),
    Column('rel_tolerance', SETTING, Kind.NUMBER, 'Simulate until the standard error is at most this share of the price.', default='0.001', bounds=POSITIVE),
    Column('paths', SETTING, Kind.COUNT, 'Simulate this many paths, whatever the error. An antithetic pair is two.', bounds=ONE_OR_MORE),
    Column('max_paths', SETTING, Kind.COUNT, 'Give up on the tolerance at this many paths, with a warning.', default='such that no row takes minutes', bounds=ONE_OR_MORE),
    Column('method', SETTING, Kind.WORDS, 'How to sample: auto, plain, or several of the other names joined by +.', default='auto', choices=_words('auto, plain, antithetic, control, stratified, importance, truncated, conditional, sobol, ' 'halton, bridge, pca')),
    Column('strata', SETTING, Kind.COUNT, 'The number of bins for stratified sampling.', default='automatic', bounds=ONE_OR_MORE),
    Column('control', SETTING, Kind.WORDS, "The control variates to use: final_price, european, geometric, or others of the product's.", default='automatic'),
    Column('control_coefficient', SETTING, Kind.NUMBER, "A fixed multiple of the control's error to subtract.", default='the best'),
    Column('normal', SETTING, Kind.WORD, 'How uniform numbers become normal ones.', default='auto', choices=_words('auto, box_muller, inverse, excel12')),
    Column('scheme', SETTING, Kind.WORD, 'How the model takes a time step.', default='auto', choices=_words('auto, exact, euler, milstein, qe')),
    Column('steps', SETTING, Kind.COUNT, 'The number of time steps to expiry.', default='automatic', bounds=ONE_OR_MORE),
    Column('stream', SETTING, Kind.NAME, 'Stands in for the id in choosing random numbers, so that rows can share them.', default='the id'),
    Column('confidence', SETTING, Kind.NUMBER, 'The confidence level of the interval.', default='0.95', bounds=Bounds(0, 1, ends_allowed=False)),
    Column('greeks', SETTING, Kind.WORDS, 'True for all the Greeks, or a list of those wanted.', default='false', choices=GREEKS),
    Column('basis', SETTING, Kind.WORD, 'The polynomials on which the early exercise rule is fitted.', default='auto', choices=_words('auto, monomial, laguerre, hermite, legendre, chebyshev, gegenbauer, jacobi')),
    Column('degree', SETTING, Kind.COUNT, 'The highest degree of those polynomials.', default='automatic', bounds=NOT_NEGATIVE),
    Column('upper_bound', SETTING, Kind.BOOLEAN, 'Whether to add the dual upper bound for early exercise.', default='false'),
    Column('seed', RUN, Kind.COUNT, "The seed of the run's random numbers.", default='0', bounds=NOT_NEGATIVE),
    Column('threads', RUN, Kind.COUNT, 'The number of threads.', default='the cores that the process may use', bounds=ONE_OR_MORE),
    Column('executor', RUN, Kind.EXECUTOR, 'A concurrent.futures.Executor or a Dask Client to run on. On the command line, --cluster ' 'ADDRESS.'),
    Column('progress', RUN, Kind.BOOLEAN, 'Whether to show a progress bar.', default='on for long work at a terminal or in a notebook'),
)

COLUMNS = {column.name: column for column in _TABLE}

_GREEK_UNITS = ("per unit of spot", "per unit of spot, twice", "per 1.00 of vol", "per 1.00 of rate", "per year that passes")

RESULTS = (
    ResultColumn("price", "The simulated price, per unit of the underlying."),
    ResultColumn("std_error", "Its standard error, which is 0 only where the price is exact."),
    ResultColumn("bias", "The estimated size of the error that more paths would not remove."),
    ResultColumn("ci_low", "The lower end of the confidence interval, widened by the bias."),
    ResultColumn("ci_high", "The upper end of the confidence interval, widened by the bias."),
    ResultColumn("value", "Price x quantity x multiplier, signed.", "quantity, multiplier or side"),
    ResultColumn("closed_form", "The exact price where a formula exists. It is only a cross-check."),
    ResultColumn("paths", "The number of paths; 0 for a row that needed no simulation."),
    ResultColumn("method", "The method that was run, as valid input for method."),
    ResultColumn("status", "ok, warning or error. A failed row has empty numbers."),
    ResultColumn("message", "For a warning or an error: the column, the value and the remedy."),
    *(
        result
        for greek, unit in zip(GREEKS, _GREEK_UNITS, strict=True)
        for result in (
            ResultColumn(greek, f"The change in price {unit}.", "greeks"),
            ResultColumn(f"{greek}_error", f"The standard error of {greek}.", "greeks"),
        )
    ),
    ResultColumn("upper_bound", "The dual upper bound for early exercise.", "upper_bound"),
    ResultColumn("upper_bound_error", "The standard error of the upper bound.", "upper_bound"),
)

"""The one table of columns. Parsing, `--help`, the template and the manual's reference all come from it."""

from mcx._trades.column import Bounds, Column, Group, Kind, ResultColumn

TRADE, PRODUCT, MODEL, SETTING, RUN = Group

PRICE = "price"
YEARLY = "yearly decimal"

NOT_NEGATIVE = Bounds(0)
POSITIVE = Bounds(0, ends_allowed=False)
ONE_OR_MORE = Bounds(1)
CORRELATION = Bounds(-1, 1)

FREQUENCIES = ("daily", "weekly", "monthly", "quarterly", "semiannual", "annual", "continuous")
GREEKS = ("delta", "gamma", "vega", "rho", "theta")


def _words(text: str) -> tuple[str, ...]:
    return tuple(text.split(", "))


# fmt: off
_TABLE = (
    Column("id", TRADE, Kind.NAME,
           help="The trade's name. With the seed, it fixes the row's random numbers."),
    Column("underlying", TRADE, Kind.NAME,
           help="The name of the underlying, by which Greeks are added up. If the column holds numbers, it "
                "is the spot."),
    Column("product", TRADE, Kind.WORD, default="european; formula if payoff is filled",
           choices=_words("european, digital, asian, barrier, touch, lookback, american, bermudan, basket,"
                          " rainbow, spread, formula, stock, forward"),
           help="What is traded. It may be joined with the type, as in lookback_put or down_and_out_call."),
    Column("type", TRADE, Kind.WORD, default="required for options", choices=_words("call, put"),
           help="Whether the option is a call or a put."),
    Column("spot", TRADE, Kind.PER_ASSET, default="required", unit=PRICE,
           help="Today's price of the underlying."),
    Column("strike", TRADE, Kind.NUMBER, default="required where it applies", unit=PRICE,
           help="The strike price."),
    Column("expiry", TRADE, Kind.TIME, default="required", unit="years",
           help="When the trade ends: years, a date, or a tenor such as 1Y, 3M, 2W or 90D."),
    Column("rate", TRADE, Kind.CURVE, default="required", unit=YEARLY,
           help="The continuously compounded interest rate, or zero rates as time:value;..."),
    Column("dividend_yield", TRADE, Kind.QUOTE, default="0", unit=YEARLY,
           help="The continuously compounded dividend yield, or the foreign rate."),
    Column("vol", TRADE, Kind.QUOTE, default="required where it applies", unit=YEARLY, bounds=NOT_NEGATIVE,
           help="The volatility, or implied volatilities as time:value;... Under bachelier and ou it is in "
                "price units."),
    Column("dividends", TRADE, Kind.CASH_FLOWS, unit=PRICE,
           help="Cash dividends, as time:amount;... The spot drops by each amount on its date."),
    Column("valuation_date", TRADE, Kind.DATE, default="today",
           help="The day from which dates are counted."),
    Column("day_count", TRADE, Kind.WORD, default="ACT/365",
           choices=_words("ACT/365, ACT/360, 30/360, BUS/252"),
           help="How dates, and tenors in days or weeks, become years."),
    Column("date_order", TRADE, Kind.WORD, default="from the column, if it settles it",
           choices=_words("dmy, mdy"),
           help="The order of day and month, for text dates that could be read either way."),
    Column("quantity", TRADE, Kind.NUMBER, default="1",
           help="The size of the position. It scales mc_value only."),
    Column("multiplier", TRADE, Kind.NUMBER, default="1",
           help="Units of the underlying in one contract. It scales mc_value only."),
    Column("side", TRADE, Kind.WORD, default="buy", choices=_words("buy, sell"),
           help="The sign of mc_value. A sale with a negative quantity is signed once."),
    Column("fixings", PRODUCT, Kind.SCHEDULE,
           default="asian: daily; barrier, touch, lookback: continuous; formula: 1", choices=FREQUENCIES,
           help="The dates on which the price is watched: a count of even dates, a list of times or dates, "
                "or a frequency."),
    Column("digital_type", PRODUCT, Kind.WORD, default="cash", choices=_words("cash, asset"),
           help="Whether a digital pays cash or the asset. On a basket it makes the trade a digital."),
    Column("cash", PRODUCT, Kind.NUMBER, default="1", unit=PRICE,
           help="The amount that a cash digital or a touch pays."),
    Column("average", PRODUCT, Kind.WORD, default="arithmetic", choices=_words("arithmetic, geometric"),
           help="The kind of average in an Asian."),
    Column("strike_type", PRODUCT, Kind.WORD, default="fixed; floating for a lookback with no strike",
           choices=_words("fixed, floating"),
           help="Whether an Asian's or a lookback's strike is fixed, or is the average or the extreme."),
    Column("include_spot", PRODUCT, Kind.BOOLEAN, default="false",
           help="Whether today's spot is one more point in an Asian's average."),
    Column("past_fixings", PRODUCT, Kind.COUNT, default="0", bounds=NOT_NEGATIVE,
           help="How many of an Asian's fixings are already known."),
    Column("past_average", PRODUCT, Kind.NUMBER, unit=PRICE,
           help="The average of the fixings already known."),
    Column("barrier_type", PRODUCT, Kind.WORD, default="required for barrier and touch",
           choices=_words("up-and-out, up-and-in, down-and-out, down-and-in, double-out, double-in"),
           help="Where the barrier lies and what touching it does. For a touch, in is a one-touch and out a"
                " no-touch."),
    Column("barrier", PRODUCT, Kind.NUMBER, unit=PRICE,
           help="The level of a single barrier."),
    Column("lower_barrier", PRODUCT, Kind.NUMBER, unit=PRICE,
           help="The lower level of a double barrier."),
    Column("upper_barrier", PRODUCT, Kind.NUMBER, unit=PRICE,
           help="The upper level of a double barrier."),
    Column("rebate", PRODUCT, Kind.NUMBER, default="0", unit=PRICE,
           help="What a barrier option pays if it is knocked out, or never knocked in."),
    Column("pay_at", PRODUCT, Kind.WORD, default="hit for a knock-out's rebate, else expiry",
           choices=_words("hit, expiry"),
           help="When a rebate or a one-touch is paid."),
    Column("knocked", PRODUCT, Kind.BOOLEAN, default="false",
           help="Whether the barrier was touched before today."),
    Column("running_min", PRODUCT, Kind.NUMBER, default="the spot", unit=PRICE,
           help="A lookback's lowest price so far."),
    Column("running_max", PRODUCT, Kind.NUMBER, default="the spot", unit=PRICE,
           help="A lookback's highest price so far."),
    Column("exercises", PRODUCT, Kind.SCHEDULE, default="required for bermudan", choices=FREQUENCIES,
           help="The dates on which a Bermudan may be exercised, written as fixings are. It makes a trade "
                "on several assets Bermudan."),
    Column("weights", PRODUCT, Kind.NUMBERS, default="equal, summing to 1",
           help="The weight of each asset in a basket."),
    Column("rainbow", PRODUCT, Kind.WORD, default="required for rainbow", choices=_words("max, min"),
           help="Whether a rainbow is on the highest or the lowest of its assets."),
    Column("correlation", PRODUCT, Kind.MATRIX, default="required for several assets", bounds=CORRELATION,
           help="The correlation of the assets: one number, the upper triangle row by row, or the whole "
                "matrix."),
    Column("repair_correlation", PRODUCT, Kind.BOOLEAN, default="false",
           help="Whether to move an impossible correlation matrix to the nearest possible one, with a "
                "warning."),
    Column("payoff", PRODUCT, Kind.FORMULA,
           help="What the trade pays at expiry, in Excel's syntax, such as MAX(AVERAGE(S) - strike, 0)."),
    Column("discounted", PRODUCT, Kind.BOOLEAN, default="false",
           help="Whether the payoff formula's value is already discounted."),
    Column("model", MODEL, Kind.WORD, default="gbm",
           choices=_words("gbm, bachelier, cev, heston, merton, bates, sabr, garch, ou, ito"),
           help="How the underlying moves."),
    Column("beta", MODEL, Kind.NUMBER,
           help="The exponent of the price in cev and sabr. Not read beside a delta, gamma or vega column."),
    Column("v0", MODEL, Kind.NUMBER, bounds=NOT_NEGATIVE,
           help="Today's variance in heston and bates."),
    Column("kappa", MODEL, Kind.NUMBER, unit="per year", bounds=NOT_NEGATIVE,
           help="The speed of mean reversion in heston, bates and ou."),
    Column("theta", MODEL, Kind.NUMBER,
           help="The long-run variance in heston and bates, or the long-run price in ou. Not read beside a "
                "delta, gamma or vega column."),
    Column("vol_of_vol", MODEL, Kind.NUMBER, bounds=NOT_NEGATIVE,
           help="The volatility of the variance in heston and bates, or of the volatility in sabr."),
    Column("rho", MODEL, Kind.NUMBER,
           help="The correlation of price and volatility in heston, bates and sabr. Not read beside a "
                "delta, gamma or vega column."),
    Column("model_beta", MODEL, Kind.NUMBER,
           help="The model's beta, under a name that no Greek shares."),
    Column("model_theta", MODEL, Kind.NUMBER,
           help="The model's theta, under a name that no Greek shares."),
    Column("model_rho", MODEL, Kind.NUMBER,
           help="The model's rho, under a name that no Greek shares."),
    Column("jump_intensity", MODEL, Kind.NUMBER, unit="per year", bounds=NOT_NEGATIVE,
           help="The expected number of jumps in merton and bates."),
    Column("jump_mean", MODEL, Kind.NUMBER,
           help="The mean of a jump's logarithm."),
    Column("jump_vol", MODEL, Kind.NUMBER, bounds=NOT_NEGATIVE,
           help="The standard deviation of a jump's logarithm."),
    Column("garch_omega", MODEL, Kind.NUMBER, bounds=NOT_NEGATIVE,
           help="The constant in garch's daily variance."),
    Column("garch_alpha", MODEL, Kind.NUMBER, bounds=NOT_NEGATIVE,
           help="The weight of the day's squared shock in garch."),
    Column("garch_beta", MODEL, Kind.NUMBER, bounds=NOT_NEGATIVE,
           help="The weight of the day's variance in garch."),
    Column("garch_lambda", MODEL, Kind.NUMBER, default="0",
           help="The price of risk in garch."),
    Column("drift", MODEL, Kind.FORMULA,
           help="The drift of the ito model, as a formula in S and t."),
    Column("diffusion", MODEL, Kind.FORMULA,
           help="The diffusion of the ito model, as a formula in S and t."),
    Column("tolerance", SETTING, Kind.NUMBER, unit=PRICE, bounds=POSITIVE,
           help="Simulate until the standard error is at most this amount."),
    Column("rel_tolerance", SETTING, Kind.NUMBER, default="0.001", bounds=POSITIVE,
           help="Simulate until the standard error is at most this share of the price."),
    Column("paths", SETTING, Kind.COUNT, bounds=ONE_OR_MORE,
           help="Simulate this many paths, whatever the error. An antithetic pair is two."),
    Column("max_paths", SETTING, Kind.COUNT, default="such that no row takes minutes", bounds=ONE_OR_MORE,
           help="Give up on the tolerance at this many paths, with a warning."),
    Column("method", SETTING, Kind.WORDS, default="auto",
           choices=_words("auto, plain, antithetic, control, stratified, importance, truncated, "
                          "conditional, sobol, halton, bridge, pca"),
           help="How to sample: auto, plain, or several of the other names joined by +."),
    Column("strata", SETTING, Kind.COUNT, default="automatic", bounds=ONE_OR_MORE,
           help="The number of bins for stratified sampling."),
    Column("control", SETTING, Kind.WORDS, default="automatic",
           help="The control variates to use: final_price, european, geometric, or others of the product's."),
    Column("control_coefficient", SETTING, Kind.NUMBER, default="the best",
           help="A fixed multiple of the control's error to subtract."),
    Column("normal", SETTING, Kind.WORD, default="auto",
           choices=_words("auto, box_muller, inverse, excel12"),
           help="How uniform numbers become normal ones."),
    Column("scheme", SETTING, Kind.WORD, default="auto", choices=_words("auto, exact, euler, milstein, qe"),
           help="How the model takes a time step."),
    Column("steps", SETTING, Kind.COUNT, default="automatic", bounds=ONE_OR_MORE,
           help="The number of time steps to expiry."),
    Column("stream", SETTING, Kind.NAME, default="the id",
           help="Stands in for the id in choosing random numbers, so that rows can share them."),
    Column("confidence", SETTING, Kind.NUMBER, default="0.95", bounds=Bounds(0, 1, ends_allowed=False),
           help="The confidence level of the interval."),
    Column("greeks", SETTING, Kind.WORDS, default="false", choices=GREEKS,
           help="True for all the Greeks, or a list of those wanted."),
    Column("basis", SETTING, Kind.WORD, default="auto",
           choices=_words("auto, monomial, laguerre, hermite, legendre, chebyshev, gegenbauer, jacobi"),
           help="The polynomials on which the early exercise rule is fitted."),
    Column("degree", SETTING, Kind.COUNT, default="automatic", bounds=NOT_NEGATIVE,
           help="The highest degree of those polynomials."),
    Column("upper_bound", SETTING, Kind.BOOLEAN, default="false",
           help="Whether to add the dual upper bound for early exercise."),
    Column("seed", RUN, Kind.COUNT, default="0", bounds=NOT_NEGATIVE,
           help="The seed of the run's random numbers."),
    Column("threads", RUN, Kind.COUNT, default="the cores that the process may use", bounds=ONE_OR_MORE,
           help="The number of threads."),
    Column("executor", RUN, Kind.EXECUTOR,
           help="A concurrent.futures.Executor or a Dask Client to run on. On the command line, --cluster "
                "ADDRESS."),
    Column("progress", RUN, Kind.BOOLEAN, default="on for long work at a terminal or in a notebook",
           help="Whether to show a progress bar."),
)
# fmt: on

COLUMNS = {column.name: column for column in _TABLE}

# These say how to read dates, and so never reach a `Trade`.
CALENDAR_FIELDS = ("date_order", "day_count", "valuation_date")
POSITION_FIELDS = ("quantity", "multiplier", "side")

_GREEK_UNITS = (
    "price per unit of spot",
    "delta per unit of spot",
    "price per 1.00 of vol",
    "price per 1.00 of rate",
    "price per year that passes",
)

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
            ResultColumn(greek, f"The change in {unit}.", "greeks"),
            ResultColumn(f"{greek}_error", f"The standard error of {greek}.", "greeks"),
        )
    ),
    ResultColumn("upper_bound", "The dual upper bound for early exercise.", "upper_bound"),
    ResultColumn("upper_bound_error", "The standard error of the upper bound.", "upper_bound"),
)

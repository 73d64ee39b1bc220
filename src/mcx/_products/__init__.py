"""The products: a file a family, with its terms, checks, dates, controls and closed form."""

from mcx._products.asian import Asian
from mcx._products.barrier import Barrier, Touch
from mcx._products.base import Product
from mcx._products.basket import Basket, Spread
from mcx._products.european import Digital, European
from mcx._products.exercise import American, Bermudan
from mcx._products.formula import Formula
from mcx._products.linear import Forward, Stock
from mcx._products.lookback import Lookback
from mcx._products.rainbow import Rainbow

_ALL: tuple[type[Product], ...] = (
    European,
    Digital,
    Asian,
    Barrier,
    Touch,
    Lookback,
    American,
    Bermudan,
    Basket,
    Rainbow,
    Spread,
    Formula,
    Stock,
    Forward,
)
PRODUCTS = {product.name: product for product in _ALL}

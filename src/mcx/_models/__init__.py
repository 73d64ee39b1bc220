"""The models: a file each, with its parameters, its checks and its steps."""

from mcx._models.bachelier import Bachelier
from mcx._models.base import Model
from mcx._models.bates import Bates
from mcx._models.cev import Cev
from mcx._models.garch import Garch
from mcx._models.gbm import Gbm
from mcx._models.heston import Heston
from mcx._models.ito import Ito
from mcx._models.merton import Merton
from mcx._models.ou import OrnsteinUhlenbeck
from mcx._models.sabr import Sabr

_ALL: tuple[type[Model], ...] = (
    Gbm,
    Bachelier,
    Cev,
    Heston,
    Merton,
    Bates,
    Sabr,
    Garch,
    OrnsteinUhlenbeck,
    Ito,
)
MODELS = {model.name: model for model in _ALL}

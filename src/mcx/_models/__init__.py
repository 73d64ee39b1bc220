"""The models: a file each, with its parameters, its checks and its steps."""

from mcx._models.bachelier import Bachelier
from mcx._models.base import Model
from mcx._models.cev import Cev
from mcx._models.gbm import Gbm
from mcx._models.heston import Heston
from mcx._models.ito import Ito

_ALL: tuple[type[Model], ...] = (
    Gbm,
    Bachelier,
    Cev,
    Ito,
    Heston,
)
MODELS = {model.name: model for model in _ALL}

"""Brownian motion between two absorbing levels, which underlies every continuous barrier.

A wide corridor is summed by the method of images and a narrow one by its sine series, so either
takes a handful of terms. Borodin and Salminen (2002), "Handbook of Brownian Motion", appendix 1.
"""

import cmath
import math
from collections.abc import Iterator
from typing import NamedTuple

from scipy.special import erfcx

from mcx._closed_forms.vanilla import normal_cdf

# Distances are divided by the deviation and then squared; below this they would overflow.
LEAST_DEVIATION = 1e-100

# Deviations beyond which a normal density is lost in rounding.
_REACH = 9.0
# Images paid at the hit cancel to within eps * exp(-rate), which is 1e-9 at this rate.
_LEAST_RATE = -15.0
_SQRT_HALF = math.sqrt(0.5)


class Corridor(NamedTuple):
    """X(t) = drift t + W(t) for t up to 1, with lower < 0 < upper. Either level may be infinite.

    The methods that take ``start`` and ``end`` count only paths with start < X(1) < end.
    """

    drift: float
    lower: float
    upper: float

    @property
    def width(self) -> float:
        return self.upper - self.lower

    @property
    def is_narrow(self) -> bool:
        """Whether the sine series is the shorter sum."""
        return self.width < 1.5

    def mirrored(self) -> "Corridor":
        return Corridor(-self.drift, -self.upper, -self.lower)

    def untouched(self, start: float = -math.inf, end: float = math.inf) -> float:
        """The chance of touching neither level."""
        start, end = max(start, self.lower), min(end, self.upper)
        if start >= end:
            return 0.0
        if self.is_narrow:
            chance = self._sine_integral(end) - self._sine_integral(start)
        else:
            chance = self._mass(0.0, start, end) - self._reflected_mass(start, end)
        return min(max(chance, 0.0), 1.0)

    def touched(self, start: float = -math.inf, end: float = math.inf) -> float:
        """The chance of touching a level; summed directly, so that a small one keeps its digits."""
        if self.is_narrow:
            return max(self._mass(0.0, start, end) - self.untouched(start, end), 0.0)
        below = self._mass(0.0, start, min(end, self.lower))
        above = self._mass(0.0, max(start, self.upper), end)
        returned = self._reflected_mass(max(start, self.lower), min(end, self.upper))
        return min(max(below + above + returned, 0.0), 1.0)

    def paid_at_hit(self, rate: float) -> float | None:
        """The value of 1 paid when a level is first touched, if that is by time 1."""
        if rate < _LEAST_RATE and math.isfinite(self.width):
            return None
        return max(self._paid_at_upper(rate) + self.mirrored()._paid_at_upper(rate), 0.0)

    def images(self) -> Iterator[tuple[int, float]]:
        """The weight and starting point of each free motion in the sum for paths that touch and return."""
        for side, level in ((-1, self.lower), (1, self.upper)):
            if math.isfinite(level):
                yield 1, 2 * level
            for trip in self._round_trips():
                yield -1, side * trip
                yield 1, side * trip + 2 * level

    def modes(self) -> Iterator[tuple[float, float]]:
        """The weight and frequency of each sin(frequency (x - lower)) in the driftless untouched density."""
        for n in range(1, 2 + int(_REACH * self.width / math.pi)):
            frequency = n * math.pi / self.width
            decay = math.exp(-frequency * frequency / 2)
            yield 2 / self.width * math.sin(-frequency * self.lower) * decay, frequency

    def _round_trips(self) -> list[float]:
        if math.isinf(self.width):
            return []
        return [2 * n * self.width for n in range(1, 2 + int(_REACH / (2 * self.width)))]

    def _reflected_mass(self, start: float, end: float) -> float:
        return sum(weight * self._mass(image, start, end) for weight, image in self.images())

    def _mass(self, image: float, start: float, end: float) -> float:
        """exp(drift image) P(start < image + X(1) < end)."""
        if start >= end:
            return 0.0
        centre = image + self.drift
        if centre <= start:
            return self._tail(image, start) - self._tail(image, end)
        if centre >= end:
            return self._tail(image, end) - self._tail(image, start)
        return math.exp(self.drift * image) - self._tail(image, start) - self._tail(image, end)

    def _tail(self, image: float, x: float) -> float:
        """exp(drift image) N(-|x - image - drift|), whose factors alone may overflow and underflow."""
        if math.isinf(x):
            return 0.0
        miss = x - self.drift
        exponent = image * (x - image / 2) - miss * miss / 2
        return math.exp(exponent) * float(erfcx(abs(miss - image) * _SQRT_HALF)) / 2

    def _sine_integral(self, x: float) -> float:
        """An antiderivative of the density of untouched paths."""
        total = 0.0
        for weight, frequency in self.modes():
            angle = frequency * (x - self.lower)
            wave = self.drift * math.sin(angle) - frequency * math.cos(angle)
            total += weight * wave / (self.drift * self.drift + frequency * frequency)
        return total * math.exp(self.drift * (x - self.drift / 2))

    def _paid_at_upper(self, rate: float) -> float:
        if math.isinf(self.upper):
            return 0.0
        # Discounting acts as a change of drift to this speed, which a negative rate can make imaginary.
        speed = cmath.sqrt(self.drift * self.drift + 2 * rate)
        # The sine series has removable poles from speed * width = i pi on; images have none.
        if self.is_narrow and speed.imag * self.width < 3:
            return self._paid_ever(rate, speed) - self._paid_late(rate)
        value = self._passage(self.upper, rate, speed)
        for trip in self._round_trips():
            value += self._passage(trip + self.upper, rate, speed)
            value -= self._passage(trip - self.upper, rate, speed)
        return value

    def _passage(self, distance: float, rate: float, speed: complex) -> float:
        """exp(drift upper) (exp(-s d) N(s - d) + exp(s d) N(-s - d)), for speed s and distance d."""
        detour = distance - self.upper
        miss = self.upper - self.drift
        scale = math.exp(-rate - miss * miss / 2 - detour * (distance + self.upper) / 2) / 2
        far = scale * complex(erfcx((distance + speed) * _SQRT_HALF)).real
        if speed.real <= distance:
            return far + scale * complex(erfcx((distance - speed) * _SQRT_HALF)).real
        exponent = self._lag(rate, speed).real * self.upper - speed.real * detour
        return far + math.exp(exponent) * normal_cdf(speed.real - distance)

    def _paid_ever(self, rate: float, speed: complex) -> float:
        """With no time limit: exp(drift upper) sinh(-speed lower) / sinh(speed width)."""
        if speed.imag:
            ratio = math.sin(-speed.imag * self.lower) / math.sin(speed.imag * self.width)
        elif speed.real:
            ratio = math.expm1(2 * speed.real * self.lower) / math.expm1(-2 * speed.real * self.width)
        else:
            ratio = -self.lower / self.width
        return math.exp(self._lag(rate, speed).real * self.upper) * ratio

    def _paid_late(self, rate: float) -> float:
        """The part of that which is paid after time 1."""
        total = 0.0
        for n, (weight, frequency) in enumerate(self.modes()):
            decay = self.drift * self.drift + 2 * rate + frequency * frequency
            total += (-1) ** n * weight * frequency / decay
        return total * math.exp(self.drift * (self.upper - self.drift / 2) - rate)

    def _lag(self, rate: float, speed: complex) -> complex:
        """drift - speed, without cancellation."""
        return -2 * rate / (self.drift + speed) if self.drift > 0 else self.drift - speed

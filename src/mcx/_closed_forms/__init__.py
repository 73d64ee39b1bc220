"""Exact prices, as plain functions of numbers.

Throughout, ``sign`` is +1 for a call and -1 for a put, and a ``deviation`` is the standard
deviation at expiry: vol * sqrt(expiry) when vol is flat. A function that takes a forward gives an
undiscounted value; one that takes a spot and a rate gives today's. ``None`` means that the formula
cannot be trusted for these numbers.
"""

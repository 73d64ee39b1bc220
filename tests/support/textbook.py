"""The textbooks' trades."""

CALL = {"type": "call", "spot": 55, "strike": 50, "rate": 0.05, "vol": 0.4, "expiry": 0.75}
CALL_AT_THE_MONEY = {"type": "call", "spot": 100, "strike": 100, "rate": 0.05, "vol": 0.3, "expiry": 1}
CALL_FOR_A_MONTH = {"type": "call", "spot": 42, "strike": 40, "rate": 0.05, "vol": 0.35, "expiry": 1 / 12}
ASIAN_PUT = {"product": "asian", "type": "put", "spot": 50, "strike": 50, "rate": 0.05, "vol": 0.2}
ASIAN_PUT |= {"expiry": 1 / 3, "fixings": 50, "include_spot": True}
UP_AND_OUT = {"product": "barrier", "type": "call", "spot": 120, "strike": 100, "rate": 0.02, "vol": 0.3}
UP_AND_OUT |= {"expiry": 1.5, "barrier_type": "up-and-out", "barrier": 120, "fixings": 1}
# Longstaff and Schwartz's.
PUT_OF_50_DATES = {"product": "bermudan", "type": "put", "spot": 36, "strike": 40, "rate": 0.06, "vol": 0.2}
PUT_OF_50_DATES |= {"expiry": 1, "exercises": 50}

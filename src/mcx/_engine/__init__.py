"""Planning, running and estimating: from a book of trades to its prices."""

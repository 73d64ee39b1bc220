"""A Monte Carlo option pricer for trades that live in spreadsheets."""

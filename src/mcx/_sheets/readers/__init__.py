"""A reader for each kind of file.

Each keeps what general-purpose readers drop and a pricer cannot do without: an error cell is not a blank,
a formula may have no stored value, and 25% is not 25.
"""

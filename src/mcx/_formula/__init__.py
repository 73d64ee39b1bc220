"""Excel formulas, compiled for the machine in csrc/formula.

text -> tokens -> grammar (postfix terms) -> lowering (a graph of values) -> program (instructions)

`compiler` is the way in.
"""

"""The derivative of a node, by the chain rule. A jump adds nothing, and a kink the slope of one side."""

from mcx._formula.graph import Graph, Node, Op, Source, walk

_STEPS = frozenset({Op.EQUAL, Op.UNEQUAL, Op.LESS, Op.AT_MOST, Op.IS_NUMBER, Op.MATCH_EXACT, Op.MATCH_SORTED})


def derivative(graph: Graph, result: Node, variable: Node) -> Node:
    slopes = {variable: graph.numbers(1)}
    zero = graph.numbers(0)
    for node in walk(result):
        if node.op not in _STEPS and any(operand in slopes for operand in node.operands):
            inner = [slopes.get(operand, zero) for operand in node.operands]
            slopes[node] = (_of_elements if node.is_elementwise else _of_array)(graph, node, inner)
    return slopes.get(result, zero)


def _of_elements(graph: Graph, node: Node, slopes: list[Node]) -> Node:
    each = graph.each
    u, du = node.operands[0], slopes[0]
    v, dv = node.operands[-1], slopes[-1]
    match node.op:
        case Op.ADD | Op.SUBTRACT:
            return each(node.op, du, dv)
        case Op.MULTIPLY:
            return each(Op.ADD, _times(graph, v, du), _times(graph, u, dv))
        case Op.DIVIDE:
            return each(Op.DIVIDE, each(Op.SUBTRACT, du, _times(graph, node, dv)), v)
        case Op.POWER:
            by_base = each(Op.DIVIDE, each(Op.MULTIPLY, v, node), u)
            by_exponent = each(Op.MULTIPLY, node, each(Op.LN, u))
            # At a base of 0 the power is flat or its slope is infinite; either way none is taken.
            return each(Op.IF, u, each(Op.ADD, _times(graph, by_base, du), _times(graph, by_exponent, dv)), 0)
        case Op.LARGER | Op.SMALLER:
            return each(Op.IF, each(Op.EQUAL, node, u), du, dv)
        case Op.ABS:
            return each(Op.IF, each(Op.LESS, u, 0), each(Op.SUBTRACT, 0, du), du)
        case Op.EXP:
            return _times(graph, node, du)
        case Op.LN:
            return each(Op.DIVIDE, du, u)
        case Op.SQRT:
            return each(Op.IF, node, each(Op.DIVIDE, du, each(Op.ADD, node, node)), 0)
        case Op.IF:
            return each(Op.IF, u, slopes[1], slopes[2])
        case Op.IFERROR:
            return each(Op.IF, each(Op.IS_NUMBER, u), du, dv)
    raise NotImplementedError(node.op)


def _of_array(graph: Graph, node: Node, slopes: list[Node]) -> Node:
    array = node.operands[0]
    slope = slopes[0]
    if slope.length < array.length:
        slope = graph.each(Op.ADD, slope, graph.numbers(*[0] * array.length))
    match node.op:
        case Op.SUM:
            return graph.reduce(Op.SUM, slope)
        case Op.PRODUCT:
            return _times(graph, node, graph.reduce(Op.SUM, graph.each(Op.DIVIDE, slope, array)))
        case Op.MAX | Op.MIN:
            return graph.node(Op.INDEX, (slope, graph.node(Op.MATCH_EXACT, (array, node), 1)), 1)
        case Op.INDEX | Op.PAD | Source.SLICE:
            return graph.node(node.op, (slope, *node.operands[1:]), node.length, node.detail)
    raise NotImplementedError(node.op)


def _times(graph: Graph, factor: Node, slope: Node) -> Node:
    """A slope of 0 wins over a factor that is an error, such as the logarithm of a negative base."""
    if slope.number in (0, 1):
        return factor if slope.number else slope
    return graph.each(Op.MULTIPLY, factor, slope)

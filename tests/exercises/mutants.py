"""Every small change of a few kinds that can be made to a piece of code."""

import ast

OPPOSITES = {
    ast.Add: [ast.Sub],
    ast.Sub: [ast.Add],
    ast.Mult: [ast.Add],
    ast.Gt: [ast.GtE, ast.Lt],
    ast.Lt: [ast.LtE, ast.Gt],
    ast.Eq: [ast.NotEq],
}
SWAPS = {"min": "max", "max": "min", "h": "p", "p": "h", "holding": "penalty", "penalty": "holding"}


def variants(node):
    """What else might be written in place of this expression, as text."""
    text = ast.unparse(node)
    match node:
        case ast.BinOp(left, operator, right):
            for other in OPPOSITES[type(operator)]:  # a sign
                yield ast.unparse(ast.BinOp(left, other(), right))
            yield from map(ast.unparse, (left, right))  # a dropped term or factor
            yield f"max({text}, 0)"
        case ast.UnaryOp(_, operand):
            yield ast.unparse(operand)
        case ast.Compare(left, [operator], rights):
            for other in OPPOSITES[type(operator)]:
                yield ast.unparse(ast.Compare(left, [other()], rights))
        case ast.Constant(int(number)):  # a bound, or an index
            yield from (str(number - 1), str(number + 1))
        case ast.IfExp(_, one, other) | ast.Call(ast.Name("max" | "min"), [one, other]):
            yield from map(ast.unparse, (one, other))
        case ast.Call(ast.Name("range"), [stop]):
            yield f"range(1, {ast.unparse(stop)})"
        case ast.Name(name, ast.Load()) if name in SWAPS:
            yield SWAPS[name]
        case ast.Name("x" | "y" | "x1" | "x2" | "y1" | "y2", ast.Load()):
            yield f"max({text}, 0)"
        case ast.Attribute(owner, name) if name in SWAPS:
            yield f"{ast.unparse(owner)}.{SWAPS[name]}"


def mutants(code):
    """For each change: the line as it was, the expression, what replaced it, and the new code."""
    lines = code.splitlines(keepends=True)
    for node in ast.walk(ast.parse(code)):
        for new in variants(node):
            first, last = node.lineno - 1, node.end_lineno - 1
            changed = (
                f"{lines[first][: node.col_offset]}({new}){lines[last][node.end_col_offset :]}"
            )
            mutant = "".join([*lines[:first], changed, *lines[last + 1 :]])
            yield lines[first].strip(), ast.unparse(node), new, mutant

"""Every small change of a few kinds that can be made to a piece of code, and short-sighted ones."""

import ast
import re

OPPOSITES = {
    ast.Add: [ast.Sub],
    ast.Sub: [ast.Add],
    ast.Mult: [ast.Add],
    ast.Gt: [ast.GtE, ast.Lt],
    ast.Lt: [ast.LtE, ast.Gt],
    ast.Eq: [ast.NotEq],
}
FEWER_PERIODS = "min(t, 1)", "min(t, 2)", "max(t - 1, 1)"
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


def short_sighted(node):
    """Ways to write this expression so that it does not look far enough ahead."""
    text = ast.unparse(node)
    match node:
        case ast.BinOp(ast.Name("t")) | ast.Call(ast.Name("G" | "v" | "plans")):
            yield from with_fewer_periods(text)
        case ast.Call(ast.Name("min"), [ast.GeneratorExp(cost, loops)]):
            # The choice is made for fewer periods, and then all of them are paid for.
            paid, choices = ast.unparse(cost), "".join(map(ast.unparse, loops))
            for weighed in with_fewer_periods(paid):
                yield f"min(({weighed}, {paid}){choices})[1]"
        case ast.Name("max_order", ast.Load()):  # no more than this period could demand
            yield "min(max_order, max(demand))"


def with_fewer_periods(text):
    return [re.sub(r"\bt\b", fewer, text) for fewer in FEWER_PERIODS]


def mutants(code, kind=variants):
    """For each change: the line as it was, the expression, what replaced it, and the new code."""
    lines = code.splitlines(keepends=True)
    for node in ast.walk(ast.parse(code)):
        for new in kind(node):
            first, last = node.lineno - 1, node.end_lineno - 1
            changed = (
                f"{lines[first][: node.col_offset]}({new}){lines[last][node.end_col_offset :]}"
            )
            mutant = "".join([*lines[:first], changed, *lines[last + 1 :]])
            yield lines[first].strip(), ast.unparse(node), new, mutant

"""The tests edit notebook 14's solutions as text. The notebook may still rename a variable."""

import ast
import re

# What the tests call each solution's local variables, in the order in which they are first set.
KNOWN = {
    "1a": "h p largest_demand D total d chance now left later j c supplier q k R x most orders s",
    "1b": "total d chance now s",
    "2": "total d chance now fee s",
    "3": "orders total d chance now fast slow price s",
    "4": "deliveries total d chance now R most s",
    "5": (
        "nodes P c supplier q largest_demand D most found s outcomes R chance k x total d1 chance1 "
        "d2 chance2 y1 y2 later j price1 outcomes1 price2 outcomes2 x1 x2 m plan1 plan2"
    ),
}


def variables_in(code):
    nodes = [node for node in ast.walk(ast.parse(code)) if isinstance(node, ast.Name)]
    nodes.sort(key=lambda node: (node.lineno, node.col_offset))
    return list(dict.fromkeys(node.id for node in nodes if isinstance(node.ctx, ast.Store)))


def renamed(code, old, new):
    return re.sub(rf"(?<!\.)\b{old}\b", new, code)


def with_known_names(number, code):
    """The same solution, in which each variable that was renamed has its known name again."""
    known, found = KNOWN[number].split(), variables_in(code)
    unknown = [name for name in found if name not in known]
    missing = [name for name in known if name not in found]
    if len(unknown) == len(missing):
        for old, new in zip(unknown, missing, strict=True):
            code = renamed(code, old, new)
    return code

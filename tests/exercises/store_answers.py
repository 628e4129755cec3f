"""Solve the drawn problems of notebook 13 by the routes of routes.py, and store the answers there.

Run this after a change to `drawn_problem`, from the top of the repository:

    PYTHONPATH=tests .venv/bin/python tests/exercises/store_answers.py
"""

import json
from textwrap import fill

import nbformat
import routes
from handout import HANDOUT, run

SEEDS = range(60)
START = "ANSWERS = "  # from here to the end of its cell
ROUTES = {
    "lost_sales": routes.lost_sales,
    "lead_time": routes.lead_time,
    "fixed_cost": routes.cost_of_each_order,  # V is the least of them, and a policy pays one
    "dual_sourcing": routes.dual_sourcing,
    "fail_together": routes.fail_together,
    "free_choice": routes.free_choice_on_a_grid,
}


def answers(name):
    drawn_problem = run()["drawn_problem"]
    problems = [drawn_problem(name, seed) for seed in SEEDS]
    return [rounded(ROUTES[name](*given)(*at)) for given, at in problems]


def rounded(answer):
    if isinstance(answer, list):
        return [rounded(cost) for cost in answer]
    return int(answer) if answer % 1 == 0 else round(answer, 4)


def all_answers_as_code():
    entries = [fill(f'"{name}": {json.dumps(answers(name))}', 79) for name in ROUTES]
    return START + 'json.loads("""{\n' + ",\n".join(entries) + '\n}""")'


if __name__ == "__main__":
    notebook = nbformat.read(HANDOUT, 4)
    [cell] = [cell for cell in notebook.cells if START in cell.source]
    cell.source = cell.source.partition(START)[0] + all_answers_as_code()
    nbformat.write(notebook, HANDOUT)
    print("stored the answers in", HANDOUT.name)

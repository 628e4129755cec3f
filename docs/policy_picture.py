"""Draw the optimal policy of Section 4.3, for the README and the website's front page.

python docs/policy_picture.py docs/policy.png
"""

import sys

import numpy as np
from matplotlib.figure import Figure

from flexlib import OnePeriod, figures, paper

STOCKS = np.linspace(7, 18, 221)

figures.use_style()
model = paper.one_period_model()
problem = OnePeriod(model)
thresholds = problem.thresholds()
backup, main = sorted(thresholds, key=thresholds.get)

figure = Figure(figsize=(4.4, 3.5))
axes = figure.subplots()
for name, kind, dashes in (backup, "Reliable", "-"), (main, "Cheap", "--"):
    c, q = model.suppliers[name].cost, model.suppliers[name].reliability
    label = f"{kind} supplier: {c:g} / {q:.0%} = {c / q:.2f}"
    orders = [problem.orders(stock)[name] for stock in STOCKS]
    axes.plot(STOCKS, orders, linestyle=dashes, linewidth=2.2, label=label)

edges = [STOCKS[0], thresholds[backup], thresholds[main], STOCKS[-1]]
ranges = {"order from both": "0.88", "one": "0.94", "neither": "white"}
for (name, shade), low, high in zip(ranges.items(), edges, edges[1:], strict=False):
    axes.axvspan(low, high, color=shade, zorder=0)
    axes.text((low + high) / 2, 1.02, name, ha="center", transform=axes.get_xaxis_transform())

axes.set(xlabel="Stock before ordering, units", ylabel="Optimal order, units")
axes.set_xlim(STOCKS[0], STOCKS[-1])
axes.grid(False)
figure.legend(
    title="Price / chance of delivery = cost per delivered unit", loc="outside lower center"
)
figure.savefig(sys.argv[1], dpi=200, facecolor="white", metadata={"Software": None})

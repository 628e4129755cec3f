"""Draw the front page's picture, the optimal policy of Section 4.3: policy_picture.py FILE."""

import sys

import numpy as np
from matplotlib.figure import Figure

from flexlib import OnePeriod, figures, paper

STOCKS = np.linspace(7, 18, 221)

figures.use_style()
problem = OnePeriod(paper.one_period_model())
thresholds = problem.thresholds()
backup, main = sorted(thresholds, key=thresholds.get)

figure = Figure(figsize=(4.4, 3.3), layout="constrained")
axes = figure.subplots()
for supplier, name, dashes in (backup, "higher c/q", "-"), (main, "lower c/q", "--"):
    orders = [problem.orders(stock)[supplier] for stock in STOCKS]
    axes.plot(STOCKS, orders, linestyle=dashes, linewidth=2.2, label=name)

edges = [STOCKS[0], thresholds[backup], thresholds[main], STOCKS[-1]]
ranges = {"order from both": "0.88", "one": "0.94", "neither": "white"}
for (name, shade), low, high in zip(ranges.items(), edges, edges[1:], strict=False):
    axes.axvspan(low, high, color=shade, zorder=0)
    axes.text((low + high) / 2, 1.02, name, ha="center", transform=axes.get_xaxis_transform())

axes.set(xlabel="Stock before ordering (Section 4.3)", ylabel="Optimal order, units")
axes.set_xlim(STOCKS[0], STOCKS[-1])
axes.grid(False)
axes.legend(title="Supplier with the", loc="upper right")
figure.savefig(sys.argv[1], facecolor="white", metadata={"Date": None})

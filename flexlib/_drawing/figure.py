"""A figure that shows as a picture in a notebook, even one that has never used pyplot."""

import matplotlib.figure

from .style import SCREEN_DPI, render


class Figure(matplotlib.figure.Figure):
    """Matplotlib's figure, which Jupyter can otherwise draw only once pyplot has taught it how.

    Pyplot does not know of this figure, so it does not show it a second time as a cell ends.
    """

    def _repr_png_(self) -> tuple[bytes, dict[str, int]]:
        """The picture and its width on screen, as IPython asks for them."""
        return render(self, "png"), {"width": round(SCREEN_DPI * self.get_figwidth())}

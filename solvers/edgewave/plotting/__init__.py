"""HoloViews figures of cases and results. `import edgewave` does not load this package."""

from edgewave.plotting.curves import result_figure
from edgewave.plotting.report import report_html
from edgewave.plotting.scenes import case_figure

__all__ = ["case_figure", "report_html", "result_figure"]

"""numba, scipy, pyqtgraph and openpyxl take seconds to import, so a worker thread imports them.

The GUI thread may import such a module only once a job that called `preload` has reported back.
"""

import threading

#: Two threads that enter a package with circular imports at once can get half-made modules.
_one_at_a_time = threading.Lock()


def preload(*_: object) -> None:
    """Import all that running and showing results needs. Call it on a worker thread."""
    with _one_at_a_time:
        import past_seriation.analysis
        import past_seriation.formats.reading
        import past_seriation.formats.writing
        import past_seriation.gui.plotting.canvas
        import past_seriation.gui.results.pages
        import past_seriation.project.file  # noqa: F401

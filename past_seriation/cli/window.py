"""`past-seriation [FILE]`"""

import os
from argparse import Namespace
from contextlib import closing

from past_seriation.cli import qt
from past_seriation.errors import InputError
from past_seriation.gui.precompiling import Precompiler
from past_seriation.resources import examples


def main(arguments: Namespace) -> int:
    path = next((e.path for e in examples() if e.name == arguments.example), arguments.file)
    if path is not None and not path.exists():
        raise InputError(f"There is no file or command called “{path}”. Try --help.")
    qt.check_display()
    # While it compiles, numba would colour thousands of messages that it then discards.
    os.environ["NUMBA_DISABLE_ERROR_MESSAGE_HIGHLIGHTING"] = "1"
    # The compiler starts first, so that it works on another core while the window is made.
    with closing(Precompiler()) as precompiler:
        qt.check_libraries(for_window=True)
        from past_seriation.gui import app

        return app.main(path, precompiler.close)

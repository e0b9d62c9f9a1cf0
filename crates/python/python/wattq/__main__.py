"""The `wattq` command, also as `python -m wattq`."""

import signal
import sys
from pathlib import Path

from . import _native


def main() -> int:
    """Runs the command line, and gives its exit status."""
    # The command handles Ctrl-C itself. Python's handler would add a traceback.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    script = Path(sys.argv[0]).absolute()
    launcher = [sys.executable, "-m", "wattq"] if script.suffix == ".py" else [str(script)]
    return _native.main(["wattq", *sys.argv[1:]], launcher)


if __name__ == "__main__":
    sys.exit(main())

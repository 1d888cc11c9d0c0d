"""How a fault in iosim itself is reported."""

import os
import traceback
from pathlib import Path


def describe_fault(error: Exception) -> str:
    if os.environ.get("IOSIM_TRACEBACK"):
        return "".join(traceback.format_exception(error))
    frame = traceback.extract_tb(error.__traceback__)[-1]
    place = f"{'/'.join(Path(frame.filename).parts[-2:])}:{frame.lineno}"
    return (
        f"internal error at {place}: {error!r}. This is a fault in iosim; "
        "IOSIM_TRACEBACK=1 shows more for a report."
    )

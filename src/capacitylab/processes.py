"""Settings for the processes that capacitylab starts."""

import atexit
import gc

# Small fits run far slower on several threads; parallelism comes from processes.
ONE_THREAD = dict.fromkeys(
    ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1"
)


def collect_garbage_rarely() -> None:
    """Big libraries make many lasting objects, which the collector would visit again and again."""
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)

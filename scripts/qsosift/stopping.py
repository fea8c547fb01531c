"""Stopping on a signal: the work unwinds, so that its workers end and its scratch files go."""

import gc
import os
import signal
import sys
import threading
import traceback
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

# A batch system or `kill` sends the first, and a closing terminal the second.
TERMINATING = tuple(getattr(signal, one) for one in ("SIGTERM", "SIGHUP") if hasattr(signal, one))
_RETRY = 0.1  # seconds


class Stopped(KeyboardInterrupt):
    """A signal ended the work. As an interrupt, it passes through other libraries' handlers."""

    def __init__(self, number: int) -> None:
        super().__init__(number)
        self.signal = signal.Signals(number)


@contextmanager
def raising_on(signals: Sequence[int]) -> Iterator[None]:
    """Within the block these signals raise `Stopped`, unless they are ignored or have a handler."""
    usual = signal.SIG_DFL, signal.default_int_handler
    previous = {one: signal.getsignal(one) for one in signals if signal.getsignal(one) in usual}
    if not previous or threading.current_thread() is not threading.main_thread():
        yield
        return
    received: list[int] = []
    show_unraisable = sys.unraisablehook

    def stop(number: int, _: Any) -> None:
        received.append(number)
        # `timeout` signals twice, and so do people. The second must not cut the clean-up short.
        if not _is_stopping():
            raise Stopped(number)

    def stop_again(unraisable: Any) -> None:
        """Python drops an exception that is raised in a finaliser or in a callback from C."""
        if isinstance(unraisable.exc_value, Stopped):
            threading.Timer(_RETRY, signal.raise_signal, received[:1]).start()
        elif not received:
            show_unraisable(unraisable)

    sys.unraisablehook = stop_again
    for number in previous:
        signal.signal(number, stop)
    try:
        yield
    except BaseException as error:
        if not received:
            raise
        # Ends the generators that the frames hold, and with them their workers and files.
        traceback.clear_frames(error.__traceback__)
        gc.collect()
        # A library may have put an error of its own in its place, as for workers that got it too.
        raise Stopped(received[0]) from None
    finally:
        sys.unraisablehook = show_unraisable
        for number, handler in previous.items():
            signal.signal(number, handler)


@contextmanager
def cleaning_up_on_termination() -> Iterator[None]:
    """For library functions: SIGTERM still ends the program, but once the block has unwound."""
    try:
        with raising_on(TERMINATING):
            yield
    except Stopped as stop:
        if signal.getsignal(stop.signal) == signal.SIG_DFL:
            signal.raise_signal(stop.signal)
        raise


@contextmanager
def shielding_children() -> Iterator[None]:
    """Processes that start within the block never see Ctrl-C, which their parent answers."""
    if sys.platform == "win32":
        yield
        return
    from multiprocessing import resource_tracker

    resource_tracker.ensure_running()  # Starting it later would lift the mask.
    mask = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, mask)


def follow_parent(parent: int) -> None:
    """For a worker: leave Ctrl-C to this process, and end if it is killed."""

    def watch() -> None:
        while os.getppid() == parent:
            threading.Event().wait(1)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if sys.platform != "win32":  # There, a launcher may stand between the two.
        threading.Thread(target=watch, daemon=True).start()


def _is_stopping() -> bool:
    """Whether the code that a signal interrupted is already cleaning up after one."""
    error = sys.exception()
    while error is not None and not isinstance(error, Stopped):
        error = error.__context__
    return error is not None

"""The command line. Commands import what they need when called, so that --help is quick."""

import logging
import os
import signal
import sys
from collections.abc import Sequence
from importlib import import_module

from capacitylab.cli.failures import explain, report
from capacitylab.cli.parser import build_parser
from capacitylab.redaction import redact
from capacitylab.threads import ONE_THREAD


def main(argv: Sequence[str] | None = None) -> int:
    arguments = build_parser().parse_args(argv)
    for variable, value in ONE_THREAD.items():
        os.environ.setdefault(variable, value)
    # A scheduler's SIGTERM gets the same tidy exit as Ctrl-C.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    _redact_library_logs()
    module, function = arguments.handler
    try:
        status = getattr(import_module(f"capacitylab.cli.{module}"), function)(arguments) or 0
        sys.stdout.flush()
        return status
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except (Exception, KeyboardInterrupt) as error:
        status, message = explain(error)
        report(status, message, for_parent=arguments.command == "stage")
        return status


def _redact_library_logs() -> None:
    make_record = logging.getLogRecordFactory()

    def redacted(*args: object, **kwargs: object) -> logging.LogRecord:
        record = make_record(*args, **kwargs)
        if (clean := redact(message := record.getMessage())) != message:
            record.msg, record.args = clean, ()
        return record

    logging.setLogRecordFactory(redacted)

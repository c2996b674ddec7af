"""The command-line options that bench/run and bench/compare share."""

import argparse
from collections.abc import Collection

from .measure import Timing


def _positive(text: str) -> int:
    if not text.isdecimal() or int(text) == 0:
        raise argparse.ArgumentTypeError(f"'{text}' is not a whole number above 0")
    return int(text)


def parse(parser: argparse.ArgumentParser, workloads: Collection[str]) -> tuple[argparse.Namespace, Timing]:
    """Adds the shared options to the parser, and reads the command line."""
    parser.add_argument("workloads", nargs="*", default=[], metavar="WORKLOAD", help=f"of {', '.join(workloads)} (default: all)")
    parser.add_argument("--rounds", type=_positive, default=10, help="default: %(default)s")
    parser.add_argument("--seconds", type=_positive, default=2, help="of one round (default: %(default)s)")
    parser.add_argument("--warm-up", type=_positive, default=40, help="seconds for a JVM (default: %(default)s)")
    args = parser.parse_intermixed_args()
    if unknown := set(args.workloads) - set(workloads):
        parser.error(f"no such workload: {', '.join(sorted(unknown))}")
    args.workloads = args.workloads or list(workloads)
    return args, Timing(args.rounds, args.seconds, args.warm_up)

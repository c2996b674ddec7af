"""The command-line options that the benchmark's commands share."""

import argparse
from collections.abc import Collection

from . import launchers
from .measure import Timing


def _positive(text: str) -> int:
    if not text.isdecimal() or int(text) == 0:
        raise argparse.ArgumentTypeError(f"'{text}' is not a whole number above 0")
    return int(text)


def parse(parser: argparse.ArgumentParser, workloads: Collection[str], just_one: bool = False) -> tuple[argparse.Namespace, Timing]:
    """Adds the shared options to the parser, reads the command line, and builds the gateway unless it names one."""
    if just_one:
        parser.add_argument("workloads", nargs=1, metavar="WORKLOAD", help=f"one of {', '.join(workloads)}")
    else:
        parser.add_argument("workloads", nargs="*", default=[], metavar="WORKLOAD", help=f"of {', '.join(workloads)} (default: all)")
    parser.add_argument("--gateway", type=launchers.jar_or_launcher, metavar="BUILD", help="a jar or a launcher to measure (default: this checkout's jar)")
    parser.add_argument("--rounds", type=_positive, default=parser.get_default("rounds") or 10, help="default: %(default)s")
    parser.add_argument("--seconds", type=_positive, default=parser.get_default("seconds") or 2, help="of one round (default: %(default)s)")
    parser.add_argument("--warm-up", type=_positive, default=40, help="seconds for a JVM (default: %(default)s)")
    args = parser.parse_intermixed_args()
    if unknown := set(args.workloads) - set(workloads):
        parser.error(f"no such workload: {', '.join(sorted(unknown))}")
    args.workloads = args.workloads or list(workloads)
    args.gateway = args.gateway or launchers.build_checkout()
    return args, Timing(args.rounds, args.seconds, args.warm_up)

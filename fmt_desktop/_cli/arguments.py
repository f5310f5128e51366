"""The command line's grammar."""

from argparse import ArgumentParser, ArgumentTypeError, Namespace, RawDescriptionHelpFormatter
from collections.abc import Callable, Sequence
from difflib import get_close_matches
from importlib.metadata import version
from pathlib import Path

from fmt_desktop._cli.new_arguments import new_grammar
from fmt_desktop._paths import DEMO, default_log, resource
from fmt_desktop._reports.formats import FORMATS
from solver._hga import METHODS

_COMMANDS = {
    "demo": "write a demo scenario",
    "new": "build a scenario from a map extract and tables",
    "solve": "plan one trip for each vehicle, and log the run",
    "plan": "plan a whole shift with every request known, and log it",
    "simulate": "run a shift with each request known from its booking time, and log it",
    "sweep": "find how many vehicles a shift needs",
    "matrix": "print a scenario as a matrix instance or a shift instance",
    "export": "write a plan or a shift as a report, driver sheets, a map, tables or GeoJSON",
    "history": "list the logged runs",
}
MAX_SEED = 2**31 - 1


def parse_arguments(argv: Sequence[str]) -> Namespace:
    parser = _window_parser()
    first, rest = _first_word(argv)
    if first not in _COMMANDS:
        if first and not Path(first).exists() and (meant := get_close_matches(first, _COMMANDS, 1, 0.75)):
            parser.error(f"“{first}” is neither a file nor a command. Did you mean {meant[0]}?")
        return parser.parse_args(argv, Namespace(command=None))
    parser = ArgumentParser(prog=f"fmt-desktop {first}", description=f"{_COMMANDS[first].capitalize()}.")
    _GRAMMARS[first](parser)
    if first in ("solve", "plan", "simulate", "sweep", "matrix", "export"):
        _osrm_option(parser)
    return parser.parse_args(rest, Namespace(command=first, osrm=None))


def _first_word(argv: Sequence[str]) -> tuple[str | None, list[str]]:
    """The command, which may follow --log, and the other arguments."""
    skip = 2 if argv[:1] == ["--log"] else 1 if argv and argv[0].startswith("--log=") else 0
    return argv[skip] if len(argv) > skip else None, [*argv[:skip], *argv[skip + 1 :]]


def _window_parser() -> ArgumentParser:
    parser = ArgumentParser(
        prog="fmt-desktop",
        usage="fmt-desktop [FILE] [--log PATH]\n       fmt-desktop COMMAND ...",
        description="Plan electric minibus routes to and from rail stations. Without a command, open the window.",
        epilog="commands (each has its own --help):\n" + "\n".join(f"  {n:10}{t}" for n, t in _COMMANDS.items()),
        formatter_class=RawDescriptionHelpFormatter,
    )
    parser.add_argument("file", nargs="?", type=Path, metavar="FILE", help="default: the last scenario, else the demo")
    parser.add_argument("--version", action="version", version=f"FMT Desktop {version('fmt-desktop')}")
    _log_option(parser)
    _osrm_option(parser)
    return parser


def _demo(parser: ArgumentParser) -> None:
    parser.add_argument("out", type=Path, metavar="OUT")
    which = parser.add_mutually_exclusive_group()
    which.add_argument("--rush-hour", action="store_true", help="45 vehicles and 300 passengers")
    which.add_argument("--whole-day", action="store_true", help="rides to and from invented trains, with charging")


def _solve(parser: ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help="a scenario or a matrix instance")
    _search_options(parser)
    parser.add_argument("--method", choices=METHODS, default="hga", help="default: hga")
    _json_option(parser)
    _log_option(parser)


def _plan(parser: ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help="a scenario or a shift instance")
    _search_options(parser)
    _json_option(parser)
    _log_option(parser)


def _simulate(parser: ArgumentParser) -> None:
    _shift_or_demo(parser)
    _seconds_option(parser, "time to plan what is known at the start (default: a repeatable amount of search)")
    _seed_option(parser)
    _json_option(parser)
    _log_option(parser)


def _sweep(parser: ArgumentParser) -> None:
    _shift_or_demo(parser)
    parser.add_argument("--quick", action="store_true", help="a first look, with fewer draws and less search")
    parser.add_argument("--cluster", metavar="ADDRESS", help="of a Dask scheduler (default: this computer's cores)")
    parser.add_argument("--csv", type=Path, metavar="OUT.csv", help="write the table too")
    parser.add_argument("--report", type=Path, metavar="OUT.pdf", help="write the result as a report too")
    _json_option(parser)

    add, size = parser.add_argument_group("fleets to try").add_argument, _number(int, 5_000, lowest=1)
    add("--fewest", type=size, metavar="N", help="vehicles (default: half the fleet)")
    add("--most", type=size, metavar="N", help="vehicles (default: half as many again)")
    add("--step", type=size, metavar="N", help="between one size and the next")
    add("--seats", default="", metavar="N,N", help="of every vehicle (default: as now)")
    add("--plugs", default="", metavar="N,N", help="at the main station (default: as now)")
    add("--draws", type=_number(int, 100, lowest=1), metavar="N", help="days of demand (default: 5; quick: 2)")

    add = parser.add_argument_group("the target, to be met in every draw").add_argument
    add("--percent", type=_number(float, 100, lowest=1), metavar="P", help="of the passengers (default: 95)")
    add("--within", type=_number(float, 1440, lowest=1), metavar="MIN", help="travel no longer than this (default: 20)")


def _matrix(parser: ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="SCENARIO")
    parser.add_argument("--shift", action="store_true", help="its whole shift, for plan, simulate and sweep")


def _export(parser: ArgumentParser) -> None:
    source = parser.add_mutually_exclusive_group(required=True)
    source.add_argument("file", nargs="?", type=Path, metavar="SCENARIO", help="its saved plan, or else a new one")
    source.add_argument("--run", type=_number(int, 2**62), metavar="N", help="a logged run instead")
    for name, (title, suffix, _) in FORMATS.items():
        parser.add_argument(f"--{name}", type=Path, metavar=f"OUT{suffix}", help=f"write the {title}")
    add = parser.add_argument
    add("--vehicle", action="append", default=[], metavar="ID", help="only its driver's sheet; may be repeated")
    add("--names", action="store_true", help="add riders' names and phone numbers, which only the sheets have anyway")
    add("--without-one-more", action="store_true", help="spare the report the search for what one more vehicle buys")
    _log_option(parser)


def _history(parser: ArgumentParser) -> None:
    _json_option(parser)
    _log_option(parser)


_GRAMMARS = {
    "demo": _demo,
    "new": new_grammar,
    "solve": _solve,
    "plan": _plan,
    "simulate": _simulate,
    "sweep": _sweep,
    "matrix": _matrix,
    "export": _export,
    "history": _history,
}


def _shift_or_demo(parser: ArgumentParser) -> None:
    text = "a scenario or a shift instance (default: the demo)"
    parser.add_argument("file", nargs="?", type=Path, default=resource(DEMO), metavar="FILE", help=text)


def _search_options(parser: ArgumentParser) -> None:
    _seconds_option(parser, "time to search (default: 2)")
    parser.add_argument("--iterations", type=_number(int, 10**9), metavar="N", help="a repeatable amount of search")
    _seed_option(parser)


def _seconds_option(parser: ArgumentParser, text: str) -> None:
    parser.add_argument("--seconds", type=_number(float, 86_400), metavar="S", help=text)


def _seed_option(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--seed", type=_number(int, MAX_SEED), default=1, metavar="N", help="of the search (default: 1)"
    )


def _osrm_option(parser: ArgumentParser) -> None:
    parser.add_argument("--osrm", metavar="URL", help="take travel times from this OSRM server")


def _json_option(parser: ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print JSON")


def _log_option(parser: ArgumentParser) -> None:
    parser.add_argument("--log", type=Path, default=default_log(), metavar="PATH", help="default: %(default)s")


def _number(kind: Callable[[str], float], highest: int, *, lowest: int = 0) -> Callable[[str], float]:
    def parse(text: str) -> float:
        try:
            if lowest <= kind(text) <= highest:
                return kind(text)
        except ValueError:
            pass
        number = "a whole number" if kind is int else "a number"
        raise ArgumentTypeError(f"should be {number} from {lowest} to {highest:,}, not “{text}”")

    return parse

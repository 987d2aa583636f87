"""Write a commented study to start from."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from stormline import bundle
from stormline.errors import InputError


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("folder", metavar="DIR", type=Path, help="where to write study.yaml")
    parser.add_argument("--example", choices=bundle.examples(), help="start from a bundled study")


def execute(options: Namespace) -> int:
    template = bundle.examples().get(options.example, bundle.ROOT / "config" / "starter.yaml")
    study = options.folder / "study.yaml"
    if study.exists():
        raise InputError(f"{study} exists already and was left as it is. Choose another folder.")
    try:
        options.folder.mkdir(parents=True, exist_ok=True)
        study.write_bytes(template.read_bytes())
    except OSError as error:
        raise InputError(
            f"{study}: cannot be written ({error.strerror}). Choose another folder."
        ) from None
    print(f"Wrote {study}. Edit it, then give it to `stormline run`.")
    return 0

"""The main function of a grammar that writes several archives, which `--outputs` names. It needs the package absl-py."""

from collections.abc import Callable, Mapping

from absl import app, flags

from rwfst.pynini.export.export import Exporter

ExporterMapping = Mapping[str, Exporter]

FLAGS = flags.FLAGS
flags.DEFINE_string("outputs", None, "The archives to write, as NAME=FILE,NAME=FILE.")


def run(generator_main: Callable[[ExporterMapping], None]) -> None:
    """Reads the command line, lets `generator_main` fill the archives, and exits."""

    def main(words: list[str]) -> None:
        targets = [target.partition("=") for target in (FLAGS.outputs or "").split(",")]
        if len(words) > 1 or not all(name and path for name, _, path in targets):
            raise app.UsageError("give --outputs=NAME=FILE,NAME=FILE, and no other argument")
        exporters = {name: Exporter(path) for name, _, path in targets}
        generator_main(exporters)
        for exporter in exporters.values():
            exporter.close()

    app.run(main)

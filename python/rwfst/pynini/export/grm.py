"""The main function of a grammar that writes one archive, which `--output` names. It needs the package absl-py."""

from collections.abc import Callable

from absl import app, flags

from rwfst.pynini.export.export import Exporter

__all__ = ["FLAGS", "Exporter", "run"]

FLAGS = flags.FLAGS
flags.DEFINE_string("output", None, "The archive to write.")


def run(generator_main: Callable[[Exporter], None]) -> None:
    """Reads the command line, lets `generator_main` fill the archive, and exits."""

    def main(words: list[str]) -> None:
        if len(words) > 1 or not FLAGS.output:
            raise app.UsageError("give --output=FILE, and no other argument")
        exporter = Exporter(FLAGS.output)
        generator_main(exporter)
        exporter.close()

    app.run(main)

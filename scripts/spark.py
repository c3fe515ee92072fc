"""Runs a machine over a sharded corpus: spark-submit spark.py MACHINE CORPUS OUTPUT [RWAPPLY_FLAG...].

CORPUS is a file, folder or pattern. OUTPUT gets a part for each partition, with a line for each line.
Every worker must have `rwapply` somewhere on the driver's PATH; the machine is sent to them.
"""

import os
import shlex
import sys
from pathlib import Path

from pyspark import RDD, SparkContext, SparkFiles


def main(machine: str, corpus: str, output: str, *flags: str) -> None:
    spark = SparkContext(appName="rwapply")
    spark.addFile(machine)
    name = Path(machine).name
    # Local workers share the driver's copy. On a cluster, each has one in its working folder.
    path = SparkFiles.get(name) if spark.master.startswith("local") else name
    # Spark gives each core a partition. With checkCode, a line without output fails the job.
    command = shlex.join(["rwapply", "--threads=1", *flags, path])
    lines: RDD[str] = spark.textFile(corpus, spark.defaultParallelism)
    lines.pipe(command, env={"PATH": os.environ["PATH"]}, checkCode=True).saveAsTextFile(output)
    spark.stop()


if __name__ == "__main__":
    main(*sys.argv[1:])

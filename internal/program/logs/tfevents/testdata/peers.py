"""Writes event files with a real library, or prints what TensorBoard itself reads in a folder.

    peers.py write tensorboard|tensorboardX|torch FOLDER PACKAGES
    peers.py where
    peers.py read FOLDER
    peers.py time FOLDER
"""

import json
import math
import sys
import time
from pathlib import Path

import numpy as np

STEPS = range(0, 200, 5)


def write_tensors(folder):
    from tensorboard.summary import Writer
    writer = Writer(folder)
    for step in STEPS:
        writer.add_scalar("train/loss", math.exp(-step / 50), step)
        if step % 50 == 0:
            writer.add_scalar("val/accuracy", step / 200, step)
    writer.close()


def write_summaries(writer, **scalar_options):
    random = np.random.default_rng(1)
    for step in STEPS:
        writer.add_scalar("train/loss", math.exp(-step / 50), step)
        if step % 50 == 0:
            writer.add_scalar("val/accuracy", step / 200, step, **scalar_options)
            writer.add_text("note", "step %d" % step, step)
            writer.add_image("noise", random.random((3, 200, 200)), step)
    writer.close()


def write(library, folder, packages):
    sys.path.append(packages)  # PyTorch may be on a Python that lacks tensorboard
    if library == "tensorboard":
        write_tensors(folder)
    elif library == "tensorboardX":
        from tensorboardX import SummaryWriter
        writer = SummaryWriter(folder)
        writer.add_histogram("weights", np.arange(100.0), 0)
        write_summaries(writer)
    else:
        from torch.utils.tensorboard import SummaryWriter
        write_summaries(SummaryWriter(folder), new_style=True, double_precision=True)


def accumulate(folder):
    from tensorboard.backend.event_processing.event_accumulator import EventAccumulator
    return EventAccumulator(folder, size_guidance={"scalars": 0, "tensors": 0}).Reload()


def read(folder):
    from tensorboard.util.tensor_util import make_ndarray
    events = accumulate(folder)
    found = {tag: [[e.step, e.value] for e in events.Scalars(tag)] for tag in events.Tags()["scalars"]}
    for tag in events.Tags()["tensors"]:
        if events.SummaryMetadata(tag).plugin_data.plugin_name == "scalars":
            found[tag] = [[e.step, make_ndarray(e.tensor_proto).item()] for e in events.Tensors(tag)]
    print(json.dumps(found))


def time_reading(folder):
    import tensorboard.backend.event_processing.event_accumulator  # noqa: F401
    begin = time.perf_counter()
    accumulate(folder)
    print(time.perf_counter() - begin)


def where():
    import tensorboard
    print(Path(tensorboard.__file__).parent.parent)


if __name__ == "__main__":
    {"write": write, "where": where, "read": read, "time": time_reading}[sys.argv[1]](*sys.argv[2:])

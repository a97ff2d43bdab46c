"""Times scipy or librosa on request: one line of JSON in, one line out. The clock runs here, so the pipe costs it nothing."""

import base64
import importlib
import json
import platform
import sys
import timeit

import numpy
import scipy
import scipy.fft

import family

REAL = {"f32": numpy.float32, "f64": numpy.float64}
COMPLEX = {"f32": numpy.complex64, "f64": numpy.complex128}

prepared = {}


def versions(library):
    version = importlib.import_module(library).__version__
    return {"library": version, "numpy": numpy.__version__, "python": platform.python_version()}


def write(id, kind, precision, shape, axes, data, taps, span=None, variant=None):
    dtype = (COMPLEX if kind in ("fft", "irfft", "channelize") else REAL)[precision]
    x = numpy.frombuffer(base64.b64decode(data), dtype).reshape(-1 if kind == "irfft" else shape).copy()
    if kind in ("fft", "rfft"):
        # The 1-D functions spend less time on their arguments. scipy uses one worker unless asked for more.
        transform = getattr(scipy.fft, kind if len(axes) == 1 else kind + "n")
        call = "transform(x)" if len(axes) == 1 else "transform(x, axes=axes)"
    else:
        taps = numpy.array(taps, REAL[precision])
        transform = getattr(family, kind)(x, shape=shape, span=span, taps=taps, variant=variant)
        call = "transform()"
    names = {"transform": transform, "x": x, "axes": axes, "last": [None]}
    # Dropping the last result first lets the next one reuse its memory while that is still in cache.
    prepared[id] = (timeit.Timer(f"last[0] = None; last[0] = {call}", globals=names), names["last"])
    return {}


def time(id, repetitions):
    timer, _ = prepared[id]
    return {"seconds": timer.timeit(repetitions)}


def read(id):
    _, last = prepared[id]
    return {"data": base64.b64encode(last[0].tobytes()).decode()}


def dispose(id):
    prepared.pop(id, None)
    return {}


COMMANDS = {command.__name__: command for command in (versions, write, time, read, dispose)}

for line in sys.stdin:
    request = json.loads(line)
    try:
        reply = COMMANDS[request.pop("command")](**request)
    except Exception as error:
        reply = {"error": f"{type(error).__name__}: {error}"}
    print(json.dumps(reply), flush=True)

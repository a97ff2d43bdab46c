"""The ways that a scipy user would do each workload. Each prepares what it can, and returns the call to be timed."""

import numpy
import scipy.fft
import scipy.signal
from numpy.lib.stride_tricks import sliding_window_view


def irfft(x, shape, **_):
    return lambda: scipy.fft.irfft(x, shape[0])


def dct(x, **_):
    return (lambda: scipy.fft.dct(x)) if x.ndim == 1 else (lambda: scipy.fft.dctn(x))


def convolve(x, taps, variant, **_):
    method = getattr(scipy.signal, variant)
    return lambda: method(x, taps)


def hilbert(x, **_):
    return lambda: scipy.signal.hilbert(x)


def resample(x, span, **_):
    return lambda: scipy.signal.resample(x, span)


def stft(x, span, **_):
    """One batched rfft, which is the core of scipy.signal.stft without its further copies."""
    window = scipy.signal.get_window("hann", span).astype(x.dtype)
    return lambda: scipy.fft.rfft(sliding_window_view(numpy.pad(x, span // 2), span)[:: span // 4] * window)


def welch(x, **_):
    return lambda: scipy.signal.welch(x)[1]


def melSpectrogram(x, **_):
    import librosa

    return lambda: librosa.feature.melspectrogram(y=x).T


def mfcc(x, **_):
    import librosa

    return lambda: librosa.feature.mfcc(y=x).T


def channelize(x, span, taps, **_):
    phases = taps.reshape(-1, span)[::-1].copy()

    def run():
        rows = numpy.pad(x, (taps.size - 1, 0))[: taps.size - span + x.size].reshape(-1, span)[:, ::-1]
        sums = numpy.einsum("trp,pr->tr", sliding_window_view(rows, len(phases), axis=0), phases)
        return scipy.fft.ifft(sums, norm="forward", overwrite_x=True)

    return run


def poisson(x, **_):
    grids = numpy.meshgrid(*(-4 * numpy.sin(numpy.pi * numpy.arange(n) / (2 * n)) ** 2 for n in x.shape), indexing="ij")
    eigenvalues = sum(grids)
    eigenvalues.flat[0] = numpy.inf
    inverse = (1 / eigenvalues).astype(x.dtype)
    return lambda: scipy.fft.idctn(scipy.fft.dctn(x) * inverse, overwrite_x=True)

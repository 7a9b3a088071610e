"""Simoncelli and Freeman's steerable pyramid, on the half of the spectrum that a real picture needs."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from plumbago.kernels.interface import Backend, DeviceArray
from plumbago.texture.pyramids.laplacian import halved
from plumbago.texture.pyramids.threads import for_each_band


class _Level(NamedTuple):
    shape: tuple[int, int]
    masks: list[DeviceArray]  # real, one for each band
    phase: complex = 1  # of them all


class SteerablePyramid:
    """For pictures of `shape`, (rows, columns).

    Its bands are the highpass rest, `orientations` for each of `levels` octaves, and the lowpass rest. Each octave is
    half the size of the one before, rounded up. Orientation k answers to change along k / orientations of a half turn
    from x towards y. The squares of all masks add up to 1, so the masks that build it also collapse it.
    """

    def __init__(self, backend: Backend, shape: tuple[int, int], levels: int, orientations: int = 4) -> None:
        self._backend, self._xp = backend, backend.xp
        xp, order = backend.xp, orientations - 1
        gain = 2**order / math.sqrt(orientations * math.comb(2 * order, order))
        # Frequencies, with 1 at the limit of the finest level.
        y = (2 * xp.fft.fftfreq(shape[0])).astype(xp.float32)[:, None]
        x = (2 * xp.fft.rfftfreq(shape[1])).astype(xp.float32)[None]
        radius = xp.maximum(xp.sqrt(x * x + y * y), 2.0**-60)
        octave, cosine, sine = xp.log2(radius), x / radius, y / radius
        high, low = self._split(octave)
        self._levels = [_Level(shape, [high])]
        for level in range(1, levels + 1):
            high, lower = self._split(octave + level)
            ring, masks = low * high * gain, []
            for turn in (math.pi * band / orientations for band in range(orientations)):
                along, mask = cosine * math.cos(turn) + sine * math.sin(turn), ring
                for _ in range(order):  # quicker than a power
                    mask = mask * along
                masks.append(mask)
            self._levels.append(_Level(shape, masks, (-1j) ** order))
            shape = halved(shape)
            low, octave, cosine, sine = (self._cropped(plane, shape) for plane in (lower, octave, cosine, sine))
        self._levels.append(_Level(shape, [low]))

    def _split(self, octave: DeviceArray) -> tuple[DeviceArray, DeviceArray]:
        """A highpass and a lowpass that cross between octaves -1 and 0."""
        share = self._xp.clip(-octave, 0, 1)
        return self._xp.sin((1 - share) * (math.pi / 2)), self._xp.sin(share * (math.pi / 2))

    def _cropped(self, spectrum: DeviceArray, shape: tuple[int, int]) -> DeviceArray:
        """The frequencies that a picture of `shape` has."""
        (rows, columns), had = shape, spectrum.shape[-2]
        kept = spectrum[..., : columns // 2 + 1]
        if rows == had:
            return kept
        return self._xp.concatenate([kept[..., : (rows + 1) // 2, :], kept[..., had - rows // 2 :, :]], -2)

    def build(self, picture: DeviceArray) -> list[DeviceArray]:
        def band_of(spectrum: DeviceArray, mask: DeviceArray, shape: tuple[int, int]) -> DeviceArray:
            return self._xp.fft.irfft2(spectrum * mask, s=shape, norm="forward")

        spectrum, jobs = self._xp.fft.rfft2(picture, norm="forward"), []
        for shape, masks, phase in self._levels:
            spectrum = self._cropped(spectrum, shape)
            turned = spectrum if phase == 1 else spectrum * phase
            jobs += [(turned, mask, shape) for mask in masks]
        return for_each_band(self._backend, band_of, *zip(*jobs, strict=True))

    def collapse(self, bands: Sequence[DeviceArray]) -> DeviceArray:
        def spectrum_of(band: DeviceArray, mask: DeviceArray) -> DeviceArray:
            spectrum = self._xp.fft.rfft2(band, norm="forward")
            spectrum *= mask
            return spectrum

        every_mask = [mask for level in self._levels for mask in level.masks]
        spectra = iter(for_each_band(self._backend, spectrum_of, bands, every_mask))
        whole = next(spectra)
        for shape, masks, phase in self._levels[1:]:
            level, rows = next(spectra), shape[0]
            for _ in masks[1:]:
                level += next(spectra)
            level *= phase.conjugate()
            rising, columns = (rows + 1) // 2, level.shape[-1]
            whole[..., :rising, :columns] += level[..., :rising, :]
            whole[..., whole.shape[-2] - rows // 2 :, :columns] += level[..., rising:, :]
        return self._xp.fft.irfft2(whole, s=self._levels[0].shape, norm="forward")

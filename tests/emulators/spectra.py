import numpy as np

from pytest_display.metrics.spectral import tristimulus


def radiance_source(light, spectrum, wavelengths):
    """A callable for the present W/(sr·m²·nm): ``spectrum``'s, or three bands with ``light``'s XYZ."""
    if spectrum:
        return lambda: spectrum(wavelengths)
    bands = np.exp(-(((wavelengths - np.array([[640], [530], [450]])) / 12) ** 2))
    bands_of_xyz = np.linalg.inv(tristimulus(wavelengths, bands)) @ bands
    return lambda: np.asarray(light(), dtype=float) @ bands_of_xyz

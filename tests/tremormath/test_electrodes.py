import mne
import numpy as np
import pytest
from scipy.spatial.distance import pdist

from tremormath.electrodes import hjorth_laplacian, onto_sphere, standard_position, standard_positions


def beside_mne(montage):
    theirs = mne.channels.make_standard_montage(montage).get_positions()["ch_pos"]
    names = [name for name in theirs if name.casefold() in standard_positions()]
    assert len(names) >= 80
    return np.array([standard_position(name) for name in names]), np.array([theirs[name] for name in names])


def test_positions_equal_mnes_spherical_montage_within_a_degree():
    ours, theirs = beside_mne("spherical_1005")
    assert np.sum(ours * onto_sphere(theirs), axis=1).min() > np.cos(np.radians(1))


def test_distances_follow_those_on_mnes_real_head():
    ours, theirs = beside_mne("colin27_1005")
    assert np.corrcoef(pdist(ours), pdist(theirs))[0, 1] > 0.97


@pytest.mark.parametrize(
    ("label", "name"),
    [
        ("EEG C3-Ref", "c3"),
        ("c3", "c3"),
        ("Fc5.", "fc5"),
        ("EEG T3-LE", "t7"),
        ("T6", "p8"),
        ("C4-M1", "c4"),
        ("Fp1-F7", None),
        ("E12", None),
    ],
)
def test_labels_as_amplifiers_write_them(label, name):
    assert standard_position(label) is standard_positions().get(name)


def test_the_laplacian_is_hjorths_and_leaves_a_bad_neighbour_out():
    names = ["Cz", "Fz", "Pz", "C3", "C4", "F3", "F4", "P3", "P4"]
    places, good = np.array([standard_position(name) for name in names]), np.ones(9, bool)
    np.testing.assert_allclose(hjorth_laplacian(places, good)[0], [1, *[-0.25] * 4, 0, 0, 0, 0], atol=1e-9)
    good[1] = False
    matrix = hjorth_laplacian(places, good)
    assert not np.delete(matrix[:, 1], 1).any()
    np.testing.assert_allclose(matrix.sum(axis=1), 0, atol=1e-9)

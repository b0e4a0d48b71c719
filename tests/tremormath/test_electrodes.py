import mne
import numpy as np
import pytest
from scipy.spatial.distance import pdist

from tremormath.electrodes import (
    average_reference,
    hjorth_laplacian,
    onto_sphere,
    seen_from_above,
    standard_position,
    standard_positions,
)


def directions(*names):
    return np.array([standard_position(name) for name in names])


def beside_mne(montage):
    """Our directions and MNE's positions of the electrodes that both know."""
    theirs = mne.channels.make_standard_montage(montage).get_positions()["ch_pos"]
    names = [name for name in theirs if name.casefold() in standard_positions()]
    assert len(names) >= 80
    return directions(*names), np.array([theirs[name] for name in names])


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
        (" T4 ", "t8"),
        ("T5", "p7"),
        ("T6", "p8"),
        ("Cz-avg", "cz"),
        ("C4-M1", "c4"),
        ("Fp1-F7", None),
        ("E12", None),
    ],
)
def test_labels_as_amplifiers_write_them(label, name):
    assert standard_position(label) is standard_positions().get(name)


def test_the_laplacian_is_hjorths_and_leaves_a_bad_neighbour_out():
    places = directions("Cz", "Fz", "Pz", "C3", "C4", "F3", "F4", "P3", "P4")
    good = np.ones(9, bool)
    np.testing.assert_allclose(hjorth_laplacian(places, good)[0], [1, *[-0.25] * 4, 0, 0, 0, 0], atol=1e-9)
    good[1] = False
    matrix = hjorth_laplacian(places, good)
    assert not np.delete(matrix[:, 1], 1).any()
    np.testing.assert_allclose(matrix.sum(axis=1), 0, atol=1e-9)


def around_the_top(*distances_rad):
    """An electrode at the top of the head, and others at these distances from it."""
    angles = np.array([0, *distances_rad])
    return np.column_stack([np.sin(angles), np.zeros(len(angles)), np.cos(angles)])


def test_neighbours_are_weighted_by_closeness_and_a_near_tie_counts_too():
    matrix = hjorth_laplacian(around_the_top(0.1, 0.2, 0.25, 0.5, 0.51, 0.52), np.ones(7, bool))
    closeness = np.array([10, 5, 4, 2, 1 / 0.51, 0])
    np.testing.assert_allclose(matrix[0], [1, *(-closeness / closeness.sum())], atol=1e-9)


def test_with_few_good_electrodes_the_laplacian_uses_all_of_them():
    matrix = hjorth_laplacian(around_the_top(0.1, 0.3, 0.2), np.array([True, True, True, False]))
    np.testing.assert_allclose(matrix[0], [1, -0.75, -0.25, 0], atol=1e-9)


def test_the_average_reference_is_the_mean_of_the_good_electrodes():
    assert (average_reference(np.array([True, False, True])) @ [1, 100, 5]).tolist() == [-2, 97, 2]
    assert np.array_equal(average_reference(np.zeros(2, bool)), np.eye(2))


def test_eight_measured_positions_are_centred_on_their_sphere_and_seven_are_not():
    truth = directions("Cz", "Fpz", "Oz", "T7", "T8", "F3", "P4", "C3")
    measured = 90 * truth + [5, -10, 40]
    np.testing.assert_allclose(onto_sphere(measured), truth, atol=1e-9)
    np.testing.assert_allclose(np.cross(onto_sphere(measured[:7]), measured[:7]), 0, atol=1e-9)


def test_a_flat_patch_of_electrodes_keeps_its_origin():
    patch = directions("Cz", "C1", "C2", "FCz", "CPz", "FC1", "FC2", "CP1", "CP2") + np.array([0, 0, 1])
    np.testing.assert_allclose(np.cross(onto_sphere(patch), patch), 0, atol=1e-9)


def test_seen_from_above_the_nose_is_up_and_distances_from_the_top_are_kept():
    expected = [[0, 0], [0, 1], [0.8, 0], [-0.4, 0], [0, -0.8]]
    np.testing.assert_allclose(seen_from_above(directions("Cz", "Nz", "T8", "C3", "Oz")), expected, atol=1e-9)

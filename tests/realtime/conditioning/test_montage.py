import numpy as np
import pytest

from tests.realtime.inputs import layout_of, noise
from tests.support import stream

LABELS = ["Cz", "C3", "C4", "Fz", "Pz", "F3", "F4", "P3", "P4", "O1", "O2", "T7", "T8", "F7", "F8", "Oz"]


def montage_of(labels, reference="auto", **settings):
    """With a channel that is no electrode in column 0."""
    return layout_of(stream("s", 250, "acc", *labels), reference=reference, **settings).montage


@pytest.mark.parametrize(
    ("asked", "count", "used", "members"),
    [
        ("auto", 16, "laplacian", 16),
        ("auto", 15, "original", 0),
        ("laplacian", 5, "laplacian", 5),
        ("average", 3, "average", 3),
        ("original", 16, "original", 0),
        ("average", 0, "original", 0),
    ],
)
def test_the_reference_follows_the_number_of_electrodes(asked, count, used, members):
    montage = montage_of(LABELS[:count], asked)
    assert (montage.reference, montage.columns.tolist(), montage.note) == (used, list(range(1, members + 1)), None)


@pytest.mark.parametrize(
    ("asked", "count", "needs"), [("laplacian", 4, "5 located electrodes"), ("average", 2, "3 electrodes")]
)
def test_too_few_electrodes_keep_the_original_reference_with_a_note(asked, count, needs):
    montage = montage_of(LABELS[:count], asked)
    assert (montage.reference, montage.members) == ("original", [])
    assert montage.note == f"The {asked} reference needs {needs}, and there are {count}; the original one is used."


@pytest.mark.parametrize(("reference", "members"), [("average", 6), ("laplacian", 5)])
def test_an_electrode_without_a_place_serves_in_the_average_only(reference, members):
    montage = montage_of([*LABELS[:5], "E1"], reference, channels=["E1=eeg"])
    assert (len(montage.electrodes), len(montage.places), len(montage.members)) == (6, 5, members)


def test_a_supplied_position_overrides_the_standard_one():
    places = montage_of(["C3", "Cz"], positions={"c3": (2, 0, 0)}).places
    np.testing.assert_allclose([places["C3"], places["Cz"]], [[1, 0, 0], [0, 0, 1]], atol=1e-12)


@pytest.mark.parametrize(("level", "is_good"), [(29, True), (31, False), (1 / 890, True), (1 / 910, False)])
def test_an_electrode_far_louder_or_quieter_than_the_median_is_bad(level, is_good):
    levels = np.array([[1e9], [level], [1], [1], [0], [0]])
    valid = np.array([[True], [True], [True], [True], [False], [False]])
    good = montage_of(LABELS[:5], "average").good(levels, valid)
    assert good[:, 0].tolist() == [is_good, True, True, False, False]


def test_each_segment_loses_the_mean_of_its_own_good_electrodes():
    original = noise(0, (4, 5, 2)) + 1j * noise(1, (4, 5, 2))
    transforms = original.copy()
    montage_of(LABELS[:3], "average").apply(transforms, np.array([[True, True], [True, True], [True, False]]))
    np.testing.assert_array_equal(transforms[0], original[0])
    np.testing.assert_allclose(transforms[1:, :, 0], original[1:, :, 0] - original[1:, :, 0].mean(axis=0))
    np.testing.assert_allclose(transforms[1:, :, 1], original[1:, :, 1] - original[1:3, :, 1].mean(axis=0))


def test_the_laplacian_takes_the_mean_of_the_four_neighbours():
    matrix = montage_of([*LABELS[:5], "Oz"], "laplacian").matrix(np.ones(6, bool))
    np.testing.assert_allclose(matrix[0], [1, -0.25, -0.25, -0.25, -0.25, 0], atol=1e-9)

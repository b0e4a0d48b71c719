from acquire.errors import listing


def test_names_are_separated_by_commas():
    assert listing(iter(["a", "b"])) == "a, b"


def test_no_names_are_called_none():
    assert listing([]) == "none"


def test_names_beyond_the_limit_are_only_counted():
    assert listing("abc", most=3) == "a, b, c"
    assert listing("abcde", most=3) == "a, b, c and 2 more"
    assert listing(map(str, range(41))).endswith("38, 39 and 1 more")

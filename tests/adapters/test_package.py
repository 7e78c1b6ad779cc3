"""The package's names load on first use."""

import pytest

import csd_adapters


@pytest.mark.parametrize("name", csd_adapters.__all__)
def test_every_public_name_loads(name):
    assert name in dir(csd_adapters)
    assert getattr(csd_adapters, name).__name__ == name


def test_a_misspelt_name_is_an_attribute_error():
    with pytest.raises(AttributeError, match="to_gambbit"):
        _ = csd_adapters.to_gambbit

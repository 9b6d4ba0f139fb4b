"""Named values, as UNO takes them."""

from com.sun.star.beans import PropertyValue


def properties(**values: object) -> tuple:
    return tuple(PropertyValue(Name=name, Value=value) for name, value in values.items())

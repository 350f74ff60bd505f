"""Which ancestors are there? The stored lists, and the enumeration that makes them."""

from gb.catalogue.ranges import each
from gb.catalogue.stored import ORDERS, ancestors, index_of

__all__ = ["ORDERS", "ancestors", "each", "index_of"]

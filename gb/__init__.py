"""Exact bounds on the integrality gap of the TSP's subtour LP, after arXiv:2507.07003.

The public names are listed in `__init__.pyi`. They load on first use, because every pytest run imports this package
for its plugin.
"""

import lazy_loader

__version__ = "2.0.0"
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)

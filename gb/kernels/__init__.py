"""Compiled kernels. `batch` is the way in; `gb.catalogue.double_description` holds their plain counterparts."""

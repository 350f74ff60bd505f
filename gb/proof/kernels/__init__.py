"""Compiled kernels. `batch` is the way in; `gb.proof.plain` holds their plain counterparts."""

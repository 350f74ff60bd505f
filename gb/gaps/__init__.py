"""How bad is x? Gap, Gap⁺, their duals, GB and the limit LP."""

"""The paper's marginal calibration: quantile maps, and their generalised Pareto tails."""

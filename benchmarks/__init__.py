"""What `make bench` runs. Figures are ratios to baselines that are measured in the same run."""

"""The dates of sites: their unit, radiocarbon calibration, and each as a distribution."""

"""Optuna studies, cross-validation and the processes that run them."""

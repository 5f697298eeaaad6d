"""Tests of closure, catchability and trap response, and the one diagnosis drawn from them."""

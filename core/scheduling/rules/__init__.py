"""The rules that a schedule must keep, and its prices.

The search and the exact method hold each rule too: docs/architecture.md lists the places.
"""

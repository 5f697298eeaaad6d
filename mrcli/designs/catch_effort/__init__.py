"""catch_effort"""

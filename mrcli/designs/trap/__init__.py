"""trap"""

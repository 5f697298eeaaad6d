"""closed"""

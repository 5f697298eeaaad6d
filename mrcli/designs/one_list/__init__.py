"""one_list"""

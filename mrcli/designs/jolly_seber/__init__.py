"""jolly_seber"""

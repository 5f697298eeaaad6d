"""tag_loss"""

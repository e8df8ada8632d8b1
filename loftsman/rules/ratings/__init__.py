"""Model yacht rating rules of about 1951, from Daniels and Tucker's Model Sailing Craft.

The rules are written in inches and pounds, and so are worked in them. Certificates are in SI.
"""

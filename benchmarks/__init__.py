"""Long runs that measure the product. Start them from the project's folder: python -m benchmarks.NAME"""

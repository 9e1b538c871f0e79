"""IEC 62715-5-1:2017: optical performance of flexible displays."""

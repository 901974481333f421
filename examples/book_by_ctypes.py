"""An American put through s30_book, as any language that can load a library would call it."""

from ctypes import CDLL, Array, addressof, c_double, c_int64, c_void_p, create_string_buffer


def lists(**arrays: Array) -> tuple[bytes, Array, Array]:
    addresses = (c_void_p * len(arrays))(*map(addressof, arrays.values()))
    lengths = (c_int64 * len(arrays))(*map(len, arrays.values()))
    return " ".join(arrays).encode(), addresses, lengths


put = {"kind": -1, "spot": 36, "strike": 40, "expiry": 1, "vol": 0.2, "rate": 0.06}
inputs = {name: (c_double * 1)(value) for name, value in put.items()}
price, message = (c_double * 1)(), create_string_buffer(256)
s30_book = CDLL("libnag_s30.so").s30_book  # or nag_s30.dll
code = s30_book(b"american", *lists(**inputs), *lists(price=price), 0, message, c_int64(256))
print(code, round(price[0], 4))

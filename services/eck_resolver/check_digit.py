"""The last digit of a German, Swiss or Austrian URN:NBN."""

_DIGITS = (1, 2, 3, 4, 5, 6, 7, 8, 9, 41)
_A_TO_M = (18, 14, 19, 15, 16, 21, 22, 23, 24, 25, 42, 26, 27)
_N_TO_Z = (13, 28, 29, 31, 12, 32, 33, 11, 34, 35, 36, 37, 38)
_SIGNS = (39, 47, 45, 17, 43)
_ALPHABET = "0123456789abcdefghijklmnopqrstuvwxyz-./:_"
_NUMBERS = dict(zip(_ALPHABET, _DIGITS + _A_TO_M + _N_TO_Z + _SIGNS, strict=True))


def expected_check_digit(urn: str) -> str | None:
    """None if the URN holds a character for which the method has no number."""
    body = urn[:-1].lower()
    if not set(body) <= set(_NUMBERS):
        return None
    digits = [int(digit) for character in body for digit in str(_NUMBERS[character])]
    total = sum(position * digit for position, digit in enumerate(digits, 1))
    return str(total // digits[-1] % 10)

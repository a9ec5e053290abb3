"""Damaged copies of a file, for fuzzing its reader."""

from hypothesis import strategies as st

PIECES = [
    *(bytes([byte]) for byte in b"\n\t\0\xff\x1b ,;:.-\"'[]{}<>&*!#|?"),
    *(b"&a ", b"*a", b"!!int ", b"<<: ", b"null", b"---\n", b'"\\0"', b'"\\ud800"', b"&#0;"),
    *(b"nan", b"inf", b"1e999", b"9" * 400, b"status", b"tool", b" result", "٣²".encode()),
]


@st.composite
def mutants(draw, text):
    """`text` as bytes, with up to four spans replaced."""
    data = text.encode()
    for _ in range(draw(st.integers(1, 4))):
        start = draw(st.sampled_from(range(len(data) + 1)))
        length = draw(st.sampled_from([0, 1, 2, 7, 40]))
        data = data[:start] + draw(st.sampled_from([b"", *PIECES])) + data[start + length :]
    return data

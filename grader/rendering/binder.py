"""Joins PDFs in a process of its own, since that takes several times their size in memory.

Standard input has the pickled title, then each PDF, then None. Standard output gets the whole.
"""

import io
import pickle
import sys

from pypdf import PdfReader, PdfWriter


def main(sides: str) -> None:
    writer = PdfWriter()
    writer.add_metadata({"/Title": pickle.load(sys.stdin.buffer)})
    while pdf := pickle.load(sys.stdin.buffer):
        if sides == "2" and len(writer.pages) % 2:
            writer.add_blank_page()
        for page in PdfReader(io.BytesIO(pdf)).pages:
            writer.add_page(page)
    joined = io.BytesIO()
    writer.write(joined)
    sys.stdout.buffer.write(joined.getbuffer())


if __name__ == "__main__":
    main(*sys.argv[1:])

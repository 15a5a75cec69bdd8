"""Run the gallery as a notebook, and check what its cells show. scripts/gallery calls this."""

import argparse
import base64
import io
import sys
from pathlib import Path

import nbformat
from nbclient import NotebookClient
from PIL import Image

HOME = "import socialseed, sys; assert socialseed.__file__.startswith(sys.prefix)"
MARKUP = "ss.spread(nx.Graph([('<b>$x$</b>', 'y')]), ['<b>$x$</b>'], rng=0)"
SLOW = """import time
def slow(network, budget):
    time.sleep(0.6)
    return [0]
ss.compare(nx.path_graph(5), [1, 2, 3, 4], [slow], rng=0)"""


class Client(NotebookClient):
    """Remembers the progress bars, which are gone when a cell ends."""

    bars = 0

    def process_message(self, msg, cell, cell_index):
        self.bars += "<progress" in msg["content"].get("data", {}).get("text/html", "")
        return super().process_message(msg, cell, cell_index)


def shown(cell, kind):
    return [output.data[kind] for output in cell.outputs if kind in output.get("data", {})]


def check(holds, claim):
    print(f"{'ok' if holds else 'FAILED'}: {claim}")
    return holds


def main():
    parser = argparse.ArgumentParser(prog="scripts/gallery", description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--draw", action="store_true", help="replace the pictures")
    arguments = parser.parse_args()
    scripts = sorted(arguments.folder.glob("*.py"))
    sources = [HOME, *(script.read_text("utf-8") for script in scripts), MARKUP, SLOW]
    notebook = nbformat.v4.new_notebook(cells=[*map(nbformat.v4.new_code_cell, sources)])
    client = Client(notebook, kernel_name="python3", timeout=600)
    client.execute()  # raises if a cell does

    _, *drawn, markup, slow = notebook.cells
    results = []
    for script, cell in zip(scripts, drawn, strict=True):
        pictures = shown(cell, "image/png")
        quiet = not any(output.get("name") == "stderr" for output in cell.outputs)
        results.append(check(len(pictures) == 1 and quiet, f"{script.name} draws, and is quiet"))
        if arguments.draw and pictures:
            picture = Image.open(io.BytesIO(base64.b64decode(pictures[0]))).convert("RGB")
            small = picture.quantize(128, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE)
            small.save(script.with_suffix(".png"), optimize=True)
    table = "".join(shown(slow, "text/html"))
    results += [
        check("&lt;b&gt;$x$" in "".join(shown(markup, "text/html")), "a label stays text"),
        check("<table" in table, "a comparison is a table"),
        check(client.bars and "<progress" not in table, "progress shows, and then goes"),
    ]
    sys.exit(not all(results))


if __name__ == "__main__":
    main()

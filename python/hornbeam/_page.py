"""Trees and comparisons."""

import html
from dataclasses import dataclass

from ._errors import Event, report
from ._process import Process


@dataclass(frozen=True, repr=False)
class Page:
    """What `hornbeam tree` or `hornbeam compare` gives. It prints as `text`, and a notebook shows `html`."""

    text: str
    html: str

    def __repr__(self) -> str:
        return self.text

    def _repr_html_(self) -> str:
        # The frame keeps the page's styles and scripts apart from the notebook's.
        style = "width: 100%; height: 42rem; border: 0"
        source = html.escape(self.html)
        return f'<div><iframe sandbox="allow-scripts allow-downloads" style="{style}" srcdoc="{source}"></iframe></div>'


def page(request: Event, reports_loading: bool) -> Page:
    process, problems = Process(), []
    try:
        process.send(request)
        while "last" not in (event := process.receive()):
            problems += [event] if reports_loading else []
    finally:
        process.close()
    report([*problems, event], stacklevel=4)
    return Page(event["text"], event["html"])

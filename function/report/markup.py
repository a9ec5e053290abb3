"""Building HTML and SVG as trees of elements, so that the user's text is only ever text."""

from __future__ import annotations

from xml.etree.ElementTree import Element, SubElement

from function.report.phrases import printable


def add(parent: Element, tag: str, text: str = "", css: str = "", **attributes: object) -> Element:
    """A new last child. In the name of an attribute, `_` stands for `-`."""
    element = SubElement(parent, tag, {"class": css} if css else {})
    set_attributes(element, **attributes)
    element.text = printable(text)
    return element


def set_attributes(element: Element, **attributes: object) -> None:
    for name, value in attributes.items():
        shown = f"{value:.1f}" if isinstance(value, float) else printable(str(value))
        element.set(name.replace("_", "-"), shown)

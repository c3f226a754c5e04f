"""One module for each page, or family of pages."""

from eck_console.gateway import Json, address, api
from eck_console.renderer import render, render_in_set
from eck_console.texts import _, later
from eck_console.visit import ROOT, SET, Pages, Visit, go

"""Files that are not tables of ours, called by their names."""

import re
from pathlib import Path

from halfspace.errors import InputError

_SAVE, _EXPORT = "save it as xlsx or CSV", "export the table as CSV or xlsx"
_BY_START = {
    rb"%PDF-": "a PDF document",
    rb"AC10\d\d\0": "a DWG drawing",
    rb"AutoCAD Binary DXF": "a DXF drawing",
    rb"SQLite format 3": "an SQLite database or GeoPackage",
    rb"....Standard (Jet|ACE) DB": "an Access or gINT database",
    rb"\x89HDF|CDF[\x01\x02\x05]": "a NetCDF or HDF5 file",
    rb"PAR1\x15": "a Parquet file",
    rb"\0\0\x27\x0a\0\0": "a shapefile",
    rb"MATLAB \d\.\d MAT": "a MATLAB file",
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\0|MM\0\*": "an image",
    rb"\x1f\x8b": "a gzip archive",
    rb"7z\xbc\xaf|Rar!\x1a|\xfd7zXZ|BZh\d1AY": "a compressed archive",
}
_BY_TEXT = {
    r'"?GROUP"?,"?\w+"?,*\s+"?HEADING"?,': "an AGS4 file",
    r'"\*\*\??\w+",*\s+"\*': "an AGS3 file",
    r"(999\n[^\n]*\n\s*)*0\s*\nSECTION\s": "a DXF drawing",
    r"#GEFID": "a GEF file",
    r"~V(ERSION|ersion)": "a LAS log",
    r"ISO-10303-21": "an IFC or STEP file",
    r"\{\\rtf": "an RTF document",
    r'(\[\s*)?\{\s*"[^"\n]*"\s*:|\[\s*\[': "a JSON file",
    r"<\?xml.*urn:schemas-microsoft-com:office:spreadsheet": "an Excel 2003 XML workbook",
    r"(?i:<!doctype html|<html|<table)": "an HTML page",
    r"<\?xml": "an XML file",
}
_BY_MEMBER = {
    "xl/workbook.bin": "a binary Excel workbook (.xlsb)",
    "content.xml": "an OpenDocument file (.ods)",
    "word/document.xml": "a Word document (.docx)",
    "ppt/presentation.xml": "a PowerPoint file (.pptx)",
    "Index/Document.iwa": "an Apple Numbers file",
    "doc.kml": "a KMZ file",
}
_BY_SUFFIX = {
    ".ags": "an AGS file",
    ".dxf": "a DXF drawing",
    ".gef": "a GEF file",
    ".json": "a JSON file",
    ".toml": "a TOML file",
    ".xml": "an XML file",
    ".yaml": "a YAML file",
    ".yml": "a YAML file",
}


def _not_read(path: Path, kind: str, remedy: str = _EXPORT) -> InputError:
    return InputError(f"{path}: this is {kind}, which is not read yet: {remedy}")


def refuse_binary(data: bytes, path: Path) -> None:
    """By the first bytes."""
    if data.startswith(b"\xd0\xcf\x11\xe0"):  # the container of old Office files, and of encrypted new ones
        if "EncryptedPackage".encode("utf-16-le") in data:
            raise InputError(f"{path}: this Excel file is locked: {_SAVE}, without a password")
        if "WordDocument".encode("utf-16-le") in data:
            raise _not_read(path, "a Word document (.doc)")
        raise _not_read(path, "an old Excel workbook (.xls)", f"{_SAVE}, without a password")
    for pattern, kind in _BY_START.items():
        if re.match(pattern, data[:64], re.DOTALL):
            raise _not_read(path, kind)


def refuse_text(text: str, path: Path) -> None:
    """By the first lines."""
    for pattern, kind in _BY_TEXT.items():
        if re.match(pattern, text[:2000].lstrip(), re.DOTALL):
            raise _not_read(path, kind)


def refuse_archive(members: list[str], path: Path) -> None:
    """By what a zip file holds."""
    for member, kind in _BY_MEMBER.items():
        if member in members:
            raise _not_read(path, kind, _SAVE)
    if "[Content_Types].xml" not in members:
        raise InputError(f"{path}: this is a zip archive, not an xlsx workbook: unpack it")


def refuse_suffix(path: Path) -> None:
    """By the name, which is asked last as it may lie."""
    if path.suffix.lower() in _BY_SUFFIX:
        raise _not_read(path, _BY_SUFFIX[path.suffix.lower()])

"""Small workbooks of every format, written by hand so that they can hold what no spreadsheet would save."""

import io
import struct
import zipfile

RELATIONSHIPS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
TABLE = {(0, 0): "reserve", (0, 1): "price", (1, 0): 500.0, (1, 1): 5000.0, (2, 0): 1500.0, (2, 1): 850.5}
"""Cells by row and column, from 0."""


def zipped(parts):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def _relationships(targets):
    links = "".join(
        f'<Relationship Id="r{n}" Type="{RELATIONSHIPS}/{kind}" Target="{target}"/>'
        for n, (kind, target) in enumerate(targets)
    )
    return f"<Relationships>{links}</Relationships>"


def _shared(sheets):
    return list(dict.fromkeys(v for cells in sheets for v in cells.values() if isinstance(v, str)))


def xlsx(*extras, strings=(), declared=None, top=""):
    """A sheet for each of `extras`, which is XML that follows the table's rows."""
    strings = ["reserve", "price", *strings]
    table = (
        '<row r="1"><c r="A1" t="s"><v>0</v></c><c r="B1" t="s"><v>1</v></c></row>'
        '<row r="2"><c r="A2"><v>500</v></c><c r="B2"><v>5000</v></c></row>'
        '<row r="3"><c r="A3"><v>1500</v></c><c r="B3"><v>850.5</v></c></row>'
    )
    listed = "".join(f'<sheet name="S{n}" sheetId="{n + 1}" r:id="r{n}"/>' for n in range(len(extras)))
    parts = {
        f"worksheets/sheet{n}.xml": f"<worksheet>{top}<sheetData>{table}{extra}</sheetData></worksheet>"
        for n, extra in enumerate(extras)
    }
    texts = "".join(f"<si><t>{text}</t></si>" for text in strings)
    return zipped(
        {
            "_rels/.rels": _relationships([("officeDocument", "xl/workbook.xml")]),
            "xl/workbook.xml": f'<workbook xmlns:r="{RELATIONSHIPS}"><sheets>{listed}</sheets></workbook>',
            "xl/_rels/workbook.xml.rels": _relationships(("worksheet", part) for part in parts),
            "xl/sharedStrings.xml": f'<sst uniqueCount="{declared or len(strings)}">{texts}</sst>',
        }
        | {f"xl/{part}": xml for part, xml in parts.items()}
    )


def ods_cell(value=None, repeat=1):
    start = "<table:table-cell" + (f' table:number-columns-repeated="{repeat}"' if repeat > 1 else "")
    if isinstance(value, str):
        return f'{start} office:value-type="string"><text:p>{value}</text:p></table:table-cell>'
    return f"{start}/>" if value is None else f'{start} office:value-type="float" office:value="{value}"/>'


def ods_row(*cells, repeat=1):
    repeated = f' table:number-rows-repeated="{repeat}"' if repeat > 1 else ""
    return f"<table:table-row{repeated}>{''.join(cells)}</table:table-row>"


def ods(*extras):
    """A sheet for each of `extras`, which is XML that follows the table's rows."""
    table = "".join(ods_row(ods_cell(TABLE[row, 0]), ods_cell(TABLE[row, 1])) for row in range(3))
    sheets = "".join(f'<table:table table:name="S{n}">{table}{x}</table:table>' for n, x in enumerate(extras))
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    return zipped(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": "<manifest/>",
            "content.xml": f"<office:document-content {spaces}><office:body><office:spreadsheet>{sheets}"
            "</office:spreadsheet></office:body></office:document-content>",
        }
    )


def xlsb(*sheets, size=(0, 2, 0, 1)):
    """A sheet for each dict of cells. `size` is the declared first and last row, and column."""

    def seven_bits(number):
        return bytes([number]) if number < 128 else bytes([number & 127 | 128]) + seven_bits(number >> 7)

    def record(kind, content=b""):
        return seven_bits(kind) + seven_bits(len(content)) + content

    def wide(text):
        return struct.pack("<I", len(text)) + text.encode("utf-16-le")

    def sheet(cells):
        data = [record(129), record(148, struct.pack("<4I", *size)), record(145)]
        for (row, column), value in sorted(cells.items()):
            data.append(record(0, struct.pack("<I13x", row)))
            if isinstance(value, str):
                data.append(record(7, struct.pack("<I4xI", column, strings.index(value))))
            else:
                data.append(record(5, struct.pack("<I4xd", column, value)))
        return b"".join([*data, record(146), record(130)])

    strings = _shared(sheets)
    parts = {f"worksheets/sheet{n}.bin": sheet(cells) for n, cells in enumerate(sheets)}
    listed = b"".join(record(156, bytes(8) + wide(f"r{n}") + wide(f"S{n}")) for n in range(len(sheets)))
    texts = b"".join(record(19, b"\0" + wide(text)) for text in strings)
    return zipped(
        {
            "_rels/.rels": _relationships([("officeDocument", "xl/workbook.bin")]),
            "xl/workbook.bin": record(131) + record(143) + listed + record(144) + record(157) + record(132),
            "xl/_rels/workbook.bin.rels": _relationships(("worksheet", part) for part in parts),
            "xl/sharedStrings.bin": record(159, struct.pack("<II", *[len(strings)] * 2)) + texts,
        }
        | {f"xl/{part}": content for part, content in parts.items()}
    )


def xls(*sheets, size=(0, 3, 0, 2)):
    """A sheet for each dict of cells. `size` is as for `xlsb`, but its ends are one past the last."""

    def record(kind, content=b""):
        return struct.pack("<HH", kind, len(content)) + content

    def sheet(cells):
        data = [record(0x809, struct.pack("<HH12x", 0x600, 16)), record(0x200, struct.pack("<IIHH2x", *size))]
        for place, value in sorted(cells.items()):
            if isinstance(value, str):
                data.append(record(0xFD, struct.pack("<HH2xI", *place, strings.index(value))))
            else:
                data.append(record(0x203, struct.pack("<HH2xd", *place, value)))
        return b"".join([*data, record(0x0A)])

    strings = _shared(sheets)
    texts = b"".join(struct.pack("<HB", len(text), 0) + text.encode() for text in strings)
    head = record(0x809, struct.pack("<HH12x", 0x600, 5))
    tail = record(0xFC, struct.pack("<II", *[len(strings)] * 2) + texts) + record(0x0A)
    for n, cells in enumerate(sheets):
        head += record(0x85, struct.pack("<I2xBB", 20 + 14 * len(sheets) + len(tail), 2, 0) + b"S%d" % n)
        tail += sheet(cells)
    return _compound_file(head + tail)


def _compound_file(stream):
    """Sectors of 4,096 bytes: the header, the table of sectors, the directory, and then the stream."""

    def entry(name, kind, child, start, size):
        label = f"{name}\0".encode("utf-16-le")
        return struct.pack("<64sHBB3i36xiQ", label, len(label), kind, 1, -1, -1, child, start, size)

    sectors = len(stream) // 4096 + 1
    header = bytes.fromhex("d0cf11e0a1b11ae1") + struct.pack(
        "<16x5H6x9i", 62, 4, 0xFFFE, 12, 6, 1, 1, 1, 0, 4096, -2, 0, -2, 0
    )
    chain = struct.pack(f"<{sectors + 2}i", -3, -2, *range(3, sectors + 2), -2)
    directory = entry("Root Entry", 5, 1, -2, 0) + entry("Workbook", 2, -1, 2, 4096 * sectors)
    return (
        (header + bytes(4)).ljust(512, b"\xff").ljust(4096, b"\0")
        + chain.ljust(4096, b"\xff")
        + directory.ljust(4096, b"\0")
        + stream.ljust(4096 * sectors, b"\0")
    )

"""An LDPL program whose files are joined by no INCLUDE. It prints `ab12`."""

SHELF = 'DATA:\nstock IS NUMBER\nPROCEDURE:\nDISPLAY "a"\n'
STORE = 'PROCEDURE:\nSUB restock\nSTORE 12 IN stock\nEND SUB\nDISPLAY "b"\n'
MAIN = "PROCEDURE:\nCALL restock\nDISPLAY stock\n"
SHOP = {"lib/a.ldpl": SHELF, "lib/b.ldpl": STORE, "main.ldpl": MAIN}
ENTRY = '[[program]]\nmain = "main.ldpl"\ninclude = ["lib/*.ldpl"]\n'
DECLARED_SHOP = SHOP | {"ellkit.toml": ENTRY}

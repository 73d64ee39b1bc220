"""`mcx template`."""

from pathlib import Path

import click

from mcx._sheets.errors import WorkbookError


@click.command(short_help="Write a starter workbook.")
@click.argument("file", type=click.Path(path_type=Path, readable=False))
@click.option("--force", is_flag=True, help="Replace FILE if it exists.")
def template(file: Path, force: bool) -> None:
    """Write FILE, an .xlsx workbook with example trades, drop-down lists and a note on each header."""
    from mcx._sheets.files import naming, replacing
    from mcx._sheets.template import write_template

    with naming("write", file):
        if file.suffix.lower() != ".xlsx":
            raise WorkbookError("the template's name must end in .xlsx")
        if file.exists() and file.stat().st_size and not force:
            raise WorkbookError("it exists already; give --force to replace it")
        with replacing(file) as stream:
            write_template(stream)
    typed = f'"{file}"' if " " in str(file) else file
    click.echo(f"Wrote {file}. Fill it in, then run: mcx price {typed}")

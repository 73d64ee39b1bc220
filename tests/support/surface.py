"""Describes everything that a user can rely on, one line for each fact. Run it to print the description."""

import dataclasses
import inspect
import pkgutil
from importlib import import_module

import click

import mcx
from mcx._accessor import MonteCarloAccessor
from mcx._cli import main
from mcx._trades.columns import COLUMNS, RESULTS


def public_modules():
    found = pkgutil.walk_packages(mcx.__path__, "mcx.")
    return [mcx, *(import_module(module.name) for module in found if "._" not in module.name)]


def public_objects():
    """By the name that a user would type."""
    objects = {"DataFrame.mc": MonteCarloAccessor}
    for module in public_modules():
        objects |= {f"{module.__name__}.{name}": getattr(module, name) for name in module.__all__}
    del objects["mcx.__version__"]
    for owner, kind in list(objects.items()):
        if inspect.isclass(kind):
            members = vars(kind).items()
            objects |= {f"{owner}.{name}": member for name, member in members if _is_method(name, member)}
    return objects


def _is_method(name, member):
    return not name.startswith("_") and (inspect.isroutine(member) or isinstance(member, property))


def _signature(function):
    """Annotations are left out: they print differently from one NumPy to the next."""
    parameters = inspect.signature(function).parameters.values()
    return str(inspect.Signature([each.replace(annotation=each.empty) for each in parameters]))


def _describe_object(name, thing):
    if inspect.isfunction(thing):
        yield name + _signature(thing)
    elif dataclasses.is_dataclass(thing):
        yield from (f"{name}.{field.name}" for field in dataclasses.fields(thing))
    elif inspect.isclass(thing):
        yield f"class {name}({next(base for base in thing.__mro__ if 'mcx' not in base.__module__).__name__})"
        if inspect.isfunction(thing.__init__):
            yield f"{name}.__init__{_signature(thing.__init__)}"
        yield from (f"{name}.{field}" for field in getattr(thing, "_fields", ()))
    else:
        yield name


def _describe_command(name, command):
    flags = [flag for option in command.params if isinstance(option, click.Option) for flag in option.opts]
    by_column = {"--cluster" if column == "executor" else COLUMNS[column].flag for column in COLUMNS}
    arguments = [each.name.upper() for each in command.params if isinstance(each, click.Argument)]
    yield " ".join([name, *arguments])
    if by_column <= set(flags):
        yield f"{name} has a flag for each column"
        flags = [flag for flag in flags if flag not in by_column]
    yield from (f"{name} {flag}" for flag in flags)


def describe():
    for name, thing in sorted(public_objects().items()):
        yield from _describe_object(name, thing)
    yield from _describe_command("mcx", main)
    for name, command in sorted(main.commands.items()):
        yield from _describe_command(f"mcx {name}", command)
    for column in COLUMNS.values():
        yield " ".join(
            ["column", column.name, *(["=", " | ".join(column.choices)] if column.choices else [])]
        )
    yield from (f"column mc_{result.name}" for result in RESULTS)


if __name__ == "__main__":
    print(*describe(), sep="\n")

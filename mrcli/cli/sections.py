"""A command whose help lists its flags under headings, with the everyday ones first."""

import click

from mrcli.cli.flags import Flag
from mrcli.core.options.entry import Section

_IN_SCRIPTS = {"--format", "--strict", "--quiet", "--version", "--help"}


class Sectioned(click.Command):
    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        sections: dict[Section, list[tuple[str, str]]] = {section: [] for section in Section}
        for parameter in self.get_params(ctx):
            if isinstance(parameter, click.Option) and (record := parameter.get_help_record(ctx)):
                sections[_section(parameter)].append(record)
        for section, records in sections.items():
            if records:
                with formatter.section(section.value):
                    formatter.write_dl(records)


def _section(option: click.Option) -> Section:
    if isinstance(option, Flag):
        return option.section
    return Section.SCRIPTS if _IN_SCRIPTS.intersection(option.opts) else Section.EVERYDAY

"""Which photometric bands are read: the chosen one, the only one, or all."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence

from qsosift.curves.bands import Band, parse_band
from qsosift.errors import InputError
from qsosift.io.notices import ChoiceNeededError, examples, quoted
from qsosift.settings.reading import option_hint

UNNAMED_BAND = "?"  # of a row whose cell for the band is blank


class BandChoice:
    """Without a `chosen` band, several are refused unless the caller takes `all_bands`.

    While the input is read, each band has a label such as "ztf_g", whatever its files call it.
    """

    def __init__(self, chosen: str | None, *, all_bands: bool = False) -> None:
        self.chosen = chosen
        self.are_several = False  # filters, whatever their instruments
        self.all_bands = all_bands and not chosen
        self._bands: dict[str, Band] = {}
        self._spellings: dict[str, set[str]] = defaultdict(set)
        self._selected: dict[str, str] = {}  # the first file with each filter
        self._passed_over: set[str] = set()

    def label(self, name: str, instrument: str = "") -> str:
        """The label for a band's name. `instrument` overrules any that the name has."""
        if name in ("", UNNAMED_BAND):
            return name
        band = parse_band(name)
        band = Band(instrument or band.instrument, band.filter)
        self._bands[label := str(band)] = band
        self._spellings[label].add(name)
        return label

    def parts(self, label: str) -> Band:
        return self._bands.get(label) or parse_band(label)

    def name(self, label: str) -> str:
        """As the input spells the band; its filter alone where the spellings differ."""
        spellings = self._spellings.get(label, {label})
        return next(iter(spellings)) if len(spellings) == 1 else self.parts(label).filter

    def owner_of_bare(self, labels: Collection[str]) -> str | None:
        """Of one filter's labels, the one that the filter's bare name also stands for.

        ZTF's bands go by both kinds of name. Other instruments' are the bare name's only if
        their own files use it, and there is no second such instrument.
        """
        named = [label for label in labels if self.parts(label).instrument]
        of_ztf = [label for label in named if self.parts(label).instrument == "ztf"]
        owners = of_ztf or [x for x in named if self.name(x) == self.parts(x).filter]
        return owners[0] if len(owners) == 1 else None

    def select(self, offered: Sequence[str], file: str) -> str | None:
        """The first of `wanted`; None if the file has not got the band."""
        return next(iter(self.wanted(offered, file)), None)

    def wanted(
        self, offered: Sequence[str], file: str, spellings: Mapping[str, str] | None = None
    ) -> list[str]:
        """Which of the bands in a file, or in part of one, to read.

        A band may also be chosen by one of the file's own `spellings`.
        """
        chosen = self.chosen
        if chosen and not parse_band(chosen).instrument:
            chosen = (spellings or {}).get(chosen, chosen)
        matching = self._matching(chosen, offered) if chosen else list(offered)
        self._passed_over.update(map(self.name, set(offered) - set(matching)))
        for label in matching:
            self._selected.setdefault(self.parts(label).filter, file)
        self.are_several = len(self._selected) > 1
        if self.are_several and not self.all_bands:
            files = " and ".join(dict.fromkeys(self._selected.values()))
            bands = sorted(set(map(self.name, matching)) if matching[1:] else self._selected)
            raise ChoiceNeededError(
                f"{files}: found the bands {examples(bands, 12)}; "
                f"choose one with {option_hint('band')}"
            )
        return matching

    def confirm_found(self) -> None:
        """Refuse a chosen band that no file with named bands has."""
        if self.chosen and self._passed_over and not self._selected:
            raise InputError(
                f"no rows in band {quoted(self.chosen)}: the files have "
                f"{examples(sorted(self._passed_over), 12)}; choose one with {option_hint('band')}"
            )

    def _matching(self, chosen: str, offered: Sequence[str]) -> list[str]:
        wanted = self.parts(chosen)
        filters = {label: self.parts(label).filter for label in offered}
        same = [label for label in offered if filters[label] == wanted.filter]
        # R serves for r only as long as no r has been seen: they are different filters.
        if not same and wanted.filter not in self._selected:
            same = [x for x in offered if filters[x].casefold() == wanted.filter.casefold()]
        spelt = [x for x in same if chosen in self._spellings.get(x, {x})]
        bare = [label for label in same if not self.parts(label).instrument]
        owner = self.owner_of_bare(same)
        if wanted.instrument:
            own = [x for x in same if self.parts(x).instrument == wanted.instrument] or spelt
            return own + bare if not own or owner in own else own
        return [x for x in same if not spelt or x in spelt or (bare and x == owner)]

"""The assets that a list's rows name, each once, with what the rows say about it."""

from wrenchtime.core.importing.list_cells import as_id
from wrenchtime.core.plan.cells import loose
from wrenchtime.core.plan.records import Asset

ASSET_ROLES = ("asset", "asset_text", "location", "location_text")


class ListedAssets:
    def __init__(self) -> None:
        self._known: dict[str, Asset] = {}

    @property
    def records(self) -> list[Asset]:
        return list(self._known.values())

    def add(self, name: str, description: str, code: str, place: str) -> str:
        """The id of the asset with these ASSET_ROLES. Work with no equipment is on its location."""
        location = f"{place} ({code})" if place and code else place or code
        if not name:
            name, description, location = (
                (description, "", location) if description else (code, place, "")
            )
        name = as_id(name)
        if not name:
            return ""
        known = self._known.get(key := loose(name))
        if (
            not known
            or (description and not known.description)
            or (location and not known.location)
        ):
            known = known or Asset(name)
            self._known[key] = known = known.changed(
                description=known.description or " ".join(description.split()),
                location=known.location or " ".join(location.split()),
            )
        return known.name

from argparse import ArgumentParser
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError

from acknowledgement_centre.evidence.chain import head, keys, verification
from acknowledgement_centre.evidence.records import head as record_head
from acknowledgement_centre.evidence.records import verification as record_verification
from acknowledgement_centre.evidence.timestamps import roots
from acknowledgement_centre.evidence.timestamps import verification as stamp_verification
from acknowledgement_centre.evidence.wire.seal import EvidenceError


class Command(BaseCommand):
    help = "Verifies messages, records, positions and calls, and names the first fault."
    requires_system_checks = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        files: dict[str, Any] = {"type": Path, "action": "append", "default": [], "metavar": "FILE"}
        parser.add_argument("--seal", **files, help="an exported seal that the chain must hold")
        parser.add_argument("--public-key", **files, help="trust these keys and no others")
        roots.add_flag(parser)

    def handle(self, *args: Any, **options: Any) -> None:
        seals = [*options["seal"], *filter(None, [head.remembered()])]
        try:
            verified = verification.verify(keys.trusted(options["public_key"]), seals)
            kept = [*options["seal"], *filter(None, [record_head.remembered()])]
            records = record_verification.verify(keys.trusted(options["public_key"]), kept)
            derived = record_verification.verifying.send(None)
            each = options.get("verbosity", 1) > 1
            stamps = stamp_verification.verify(options.get("timestamp_roots", []), each)
        except EvidenceError as error:
            raise CommandError(f"Not verified. {error}") from None
        say = self.stdout.write
        if last := verified.last:
            say(f"Intact: {last.total:,} message(s) under {last.number:,} seal(s).")
            say(f"The last seal was made at {last.sealed_at}.")
        else:
            say("There is no seal of messages, so none could be verified.")
        if gone := verified.removed:
            say(
                f"Archived and removed: {gone.total:,} of these, under seals 1 to {gone.seal}, "
                f"last at {gone.removed_at}. Only their seals were checked here; "
                f"`verify_archive` checks the messages, which went to {gone.folder!r}."
            )
        for first in verified.key_changes:
            say(f"From seal {first.number} the key is {first.key}.")
        say(f"Not sealed yet: {verified.unsealed:,} message(s).")
        for line in (*_about(records), *(sentence for _, sentence in derived if sentence), *stamps):
            say(line)
        for path in seals:
            say(f"The chain holds the seal in {path}.")
        if not seals:
            say("A cut-off tail would not show. Give --seal with a seal from `export_seal`.")


def _about(records: record_verification.VerifiedRecords) -> Iterator[str]:
    if records.last.number:
        yield (
            f"Records intact: {records.entries:,} entries of the journal and {records.positions:,} "
            f"position(s) under {records.last.number:,} record seal(s)."
        )
        if records.found:
            yield f"Earlier records and positions are sealed only from {records.began_at}."
    if records.removed_positions:
        yield f"Removed after their retention: {records.removed_positions:,} of these positions."
    yield f"Records and positions still to be sealed: {records.unsealed:,}."

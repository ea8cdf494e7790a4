from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management.base import CommandError

from acknowledgement_centre.analysis.recomputation import verification, wording
from acknowledgement_centre.evidence import bundle
from acknowledgement_centre.evidence.bundle import layout, time_stamps
from acknowledgement_centre.evidence.chain import keys
from acknowledgement_centre.evidence.management.verifying import VerifyingCommand
from acknowledgement_centre.evidence.timestamps import roots

OTHER_RULES = 3  # the exit status when the proofs hold, but the verdicts are not confirmed


class Command(VerifyingCommand):
    help = "Verifies an evidence bundle, and recomputes its verdicts. It needs no database."
    subject = "bundle"

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path)
        super().add_arguments(parser)
        roots.add_flag(parser)

    def handle(self, *args: Any, file: Path, public_key: list[Path], **options: Any) -> None:
        try:
            with file.open("rb") as opened:
                trusted, recomputed = keys.trusted(public_key), None
                verified = bundle.verify(opened, trusted)
                if verified.format == layout.GROUNDS_FORMAT:
                    recomputed = verification.verify(opened, verified, trusted)
                authorities = roots.read(options.get("timestamp_roots", []))
                each = options.get("verbosity", 1) > 1
                stamps = time_stamps.verify(opened, verified, authorities, each)
        except bundle.EvidenceError as error:
            raise CommandError(f"Not verified. {error}") from None
        except OSError as error:
            raise CommandError(f"Cannot read {file}: {error.strerror}.") from None
        self.stdout.write(
            f"Intact: {verified.messages:,} message(s) under {verified.seals:,} seal(s), "
            f"and {len(verified.attachments):,} attachment(s).\n"
            f"Made at {verified.created_at} with the key {verified.key}."
        )
        self.stdout.write("\n".join(stamps))
        for line in wording.lines(recomputed) if recomputed else [wording.NO_GROUNDS]:
            self.stdout.write(line)
        if recomputed and recomputed.unconfirmed:
            raise CommandError(
                "The verdicts are not confirmed, so use the version that made the bundle. "
                f"By this verifier's rules: {recomputed.unconfirmed}",
                returncode=OTHER_RULES,
            )

"""What a bundle holds, and how much. The writer keeps to the limits that the checker enforces."""

FORMAT = "ackcentre-bundle/1"
MANIFEST, SIGNATURE = "manifest.json", "manifest.sig"
MESSAGES, SEALS, README = "messages.jsonl", "seals.jsonl", "README.txt"

# A bundle that also holds the grounds of its calls.
GROUNDS_FORMAT = "ackcentre-bundle/2"
GROUNDS, FINDINGS, PROOFS = "grounds.json", "findings.json", "proofs.jsonl"

MAX_MESSAGES = 200_000
MAX_FILES = 1000
MAX_OCTETS = 1 << 30  # unpacked
MAX_LINE = 32 << 20  # of a message, or the whole manifest
MAX_GROUNDS = 128 << 20  # of each file of the grounds, and of the report
MAX_VALUES = 4_000_000  # in one JSON document of the grounds

README_TEXT = """\
Evidence bundle of an Acknowledgement Centre, format ackcentre-bundle/1

To verify it, obtain the centre's public key by a way that you trust, and run

    ackcentre verify_bundle BUNDLE.zip --public-key KEY.pem

That needs no database and no network. It proves that each message is as it was when the centre
sealed it, and that the holder of the key put this bundle together. It does not prove that the
selection is complete, or that a radio told the truth.

manifest.json   the ids of the messages, the SHA-256 of every other file, and the signing key
manifest.sig    the Ed25519 signature of manifest.json, 64 octets
messages.jsonl  a line for each message: its fields (octets in hex), and its proof
seals.jsonl     a line for each seal: a statement, and the Ed25519 signature of that text
attachments/    reports and notes: signed by the manifest, but not sealed

If the seals were time-stamped (RFC 3161), timestamps.jsonl holds the tokens and the statements that
link the seals to them. Add --timestamp-roots ROOTS.pem to check who signed the tokens.

To check a message by other means (|| joins octets; integers are signed and big-endian):

1. Encode id, received_at, stored_at, transport, peer, msisdn, uui, answer, fault, kind, origin
   and raw, in that order, each as a length of 4 octets and the value. Null is the length -1
   alone. Text is UTF-8. The id has 8 octets, and so has a time, in microseconds since
   2000-01-01T00:00:00Z.
2. leaf = SHA-256(0x00 || blinding || SHA-256(encoding))
3. With index, path and the seal's count, verify the inclusion proof of RFC 9162, 2.1.3.2. It must
   lead to the seal's root.
4. Verify the seal's signature. The key that a seal or the manifest names must be one you trust.
"""

GROUNDS_README_TEXT = (
    README_TEXT.replace(FORMAT, GROUNDS_FORMAT)
    + """
The command also judges each call again from the sealed records, prints the verdicts, and fails if
findings.json or the text of the report differs.

grounds.json    the version of the rules, the time of judgement, settings, and the calls
findings.json   for each call: its times, its tally, and each radio's verdict and reason
proofs.jsonl    a proof of the sealed rows, then one of the positions for each call

The proofs name every train and radio that was reported at the area in the call's time, and leave
out none of the positions that the rules read of them, or of any listed train. They cannot show
that no message, registration, correction, area or plan is missing, nor a train that was reported
only elsewhere or earlier. The centre checks those against its seals when it exports.

docs/reference/bundles.md, in the centre's manual, has the details for another verifier.
"""
)

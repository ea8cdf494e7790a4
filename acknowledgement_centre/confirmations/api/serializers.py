"""A confirmation as a gateway posts it: raw, or with its fields already decoded."""

import re
from typing import Any

from rest_framework import serializers

from ac_core.api.fields import ZonedTimeField
from acknowledgement_centre.confirmations.wire.uui import T_DUR_MAX, T_REL_MAX, Answer

MAX_UUI_TEXT = 4096


class DigitsField(serializers.RegexField):
    """A string of digits. A JSON number is refused: it may have lost its leading zeros."""

    def __init__(self, most: int, **options: Any) -> None:
        message = f"Expected 1 to {most} digits, as a string."
        super().__init__(rf"^[0-9]{{1,{most}}}\Z", error_messages={"invalid": message}, **options)

    def to_internal_value(self, data: Any) -> str:
        if not isinstance(data, str):
            self.fail("invalid")
        return super().to_internal_value(data)


class MsisdnField(DigitsField):
    def to_internal_value(self, data: Any) -> str:
        return re.sub(r"^\+|[ ().-]", "", super().to_internal_value(data))


class SectorsField(serializers.ListField):
    child = serializers.IntegerField(min_value=1, max_value=9)

    def to_internal_value(self, data: Any) -> list[int]:
        if isinstance(data, str) and re.fullmatch(r"[0-9]{0,9}", data):
            data = list(data.partition("0")[0])  # UIC O-3152, 2.6.2: the list ends at its first 0
        if not isinstance(data, list) or len(data) > 9:
            raise serializers.ValidationError(
                'Expected up to nine sector identities, such as [1, 2] or "120000000".'
            )
        return list(dict.fromkeys(super().to_internal_value(data)))


class DeliverySerializer(serializers.Serializer):
    msisdn = MsisdnField(
        15, allow_blank=True, allow_null=True, help_text="Empty if the network withheld it."
    )
    received_at = ZonedTimeField(
        required=False, allow_null=True, help_text="When the gateway got it. The default is now."
    )


class RawDeliverySerializer(DeliverySerializer):
    uui = serializers.CharField(
        allow_blank=True,
        max_length=MAX_UUI_TEXT,
        help_text="The user-to-user content in hex, from the protocol discriminator on.",
    )


class DecodedDeliverySerializer(DeliverySerializer):
    """Stored messages are read through this again on `rebuild`: never make it stricter."""

    role = serializers.ChoiceField(["initiator", "receiver"])
    t_dur = serializers.IntegerField(min_value=0, max_value=T_DUR_MAX, help_text="In 0.1 s.")
    t_rel = serializers.IntegerField(min_value=0, max_value=T_REL_MAX, help_text="In 0.1 s.")
    pl_call = serializers.IntegerField(min_value=0, max_value=255)
    cause = serializers.IntegerField(min_value=0, max_value=255)
    gc_ref = DigitsField(8)
    fnr = DigitsField(15, required=False, allow_blank=True, allow_null=True)
    erec_sect_id = SectorsField(required=False, allow_null=True)
    erec_u_meth = serializers.IntegerField(
        min_value=0, max_value=7, required=False, allow_null=True
    )
    erec_v_stat = serializers.IntegerField(
        min_value=0, max_value=3, required=False, allow_null=True
    )
    erec_join = serializers.BooleanField(required=False, allow_null=True)


class AnswerSerializer(serializers.Serializer):
    ack = serializers.ChoiceField([answer.value for answer in Answer])
    uui = serializers.CharField(help_text="What to send back to the radio, in hex.")
    reason = serializers.CharField(required=False, help_text="Why the answer is not ACK.")

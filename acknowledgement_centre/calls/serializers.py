from rest_framework import serializers

from acknowledgement_centre.calls.models import Call, Confirmation


class ConfirmationSerializer(serializers.ModelSerializer):
    attempts = serializers.IntegerField(source="attempt_count")

    class Meta:
        model = Confirmation
        fields = [
            *("id", "call", "msisdn", "role", "t_dur", "t_rel", "pl_call", "cause", "gc_ref"),
            *("fnr", "erec_sect_id", "erec_u_meth", "erec_v_stat", "erec_join", "erec_provisional"),
            *("latitude", "longitude", "received_at", "started_at", "ended_at", "doubts"),
            "attempts",
        ]


class InitiatorSerializer(serializers.ModelSerializer):
    class Meta:
        model = Confirmation
        fields = ["id", "msisdn", "fnr"]


class CallSerializer(serializers.ModelSerializer):
    """Start and end are estimates, made from the confirmations."""

    initiator = InitiatorSerializer(allow_null=True)
    confirmations = serializers.IntegerField(source="confirmation_count")
    declined = serializers.IntegerField(source="declined_count")

    class Meta:
        model = Call
        fields = [
            *("id", "gc_ref", "started_at", "ended_at", "times_trusted", "pl_call", "initiator"),
            *("confirmations", "declined", "last_received_at"),
        ]

from django.utils import timezone

from sectors.node.models import Update


def register(api, msisdn, train, ci, state="confirmed", erec=True):
    """Registers by USSD, and settles the update that follows as a sender would."""
    extension = f"EREC0001,{ci:04X},,,,,,," if erec else ""
    text = f"**214*0312{train:05}01***{extension}#"
    answer = api.post("/api/v1/ussd/", {"msisdn": msisdn, "text": text})
    assert answer.status_code == 200, answer.content
    pending = Update.objects.filter(msisdn=msisdn, state="queued")
    pending.update(state=state, sent_at=timezone.now(), due_at=None, attempts=1)
    return answer.json()["text"]

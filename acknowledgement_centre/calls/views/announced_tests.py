from django.contrib import messages
from django.contrib.auth.decorators import permission_required
from django.core.exceptions import PermissionDenied, ValidationError
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.views.decorators.http import require_POST

from acknowledgement_centre.accounts import roles
from acknowledgement_centre.calls.alarms import announced_tests
from acknowledgement_centre.calls.forms import AnnouncementForm
from acknowledgement_centre.calls.models import Announcement
from numbering.areas.past import our_areas_at


@permission_required(roles.WATCH, raise_exception=True)
def announced(request: HttpRequest) -> HttpResponse:
    may_announce = request.user.has_perm(roles.ANNOTATE)
    if request.method == "POST" and not may_announce:
        raise PermissionDenied
    form = AnnouncementForm(request.POST if request.method == "POST" else None)
    if form.is_valid():
        try:
            announced_tests.announce(**form.cleaned_data, actor=request.user.get_username())
        except ValidationError as error:
            form.add_error(None, error)
        else:
            messages.success(request, "The test is announced.")
            return redirect("test-calls")
    page = Paginator(Announcement.objects.order_by("-id"), 25).get_page(request.GET.get("page"))
    rows = []
    for test in page:
        areas = our_areas_at([(number, test.starts_at) for number in test.areas])
        rows.append(
            (test, announced_tests.state_of(test), list(zip(test.areas, areas, strict=True)))
        )
    context = {"form": form, "page": page, "rows": rows, "may_announce": may_announce}
    context["zone"] = timezone.get_current_timezone_name()
    return render(request, "calls/test_calls.html", context)


@require_POST
@permission_required(roles.ANNOTATE, raise_exception=True)
def call_off(request: HttpRequest, test_id: int, how: str) -> HttpResponse:
    test = get_object_or_404(Announcement, id=test_id)
    deed = announced_tests.withdraw if how == "withdraw" else announced_tests.cancel
    deed(test, request.user.get_username())
    messages.success(request, f"The test is {announced_tests.state_of(test)}.")
    return redirect("test-calls")

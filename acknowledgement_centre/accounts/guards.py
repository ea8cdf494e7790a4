"""Decorators for pages, by who may open them. Those for planning are in `numbering.access`."""

from django.contrib.auth.decorators import permission_required

from acknowledgement_centre.accounts import roles

watchers = permission_required(roles.WATCH, raise_exception=True)
annotators = permission_required(roles.ANNOTATE, raise_exception=True)
analysts = permission_required(roles.ANALYSE, raise_exception=True)
admins = permission_required(roles.ADMINISTER, raise_exception=True)

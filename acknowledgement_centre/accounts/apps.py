from django.apps import AppConfig


class AccountsConfig(AppConfig):
    name = "acknowledgement_centre.accounts"

    def ready(self) -> None:
        from django.contrib.auth.signals import user_logged_in

        from acknowledgement_centre.accounts import login_terms

        user_logged_in.connect(login_terms.begin)

from django import forms


class TrainNumberForm(forms.Form):
    q = forms.CharField(
        label="Train",
        required=False,
        max_length=60,
        widget=forms.TextInput({"type": "search", "placeholder": "Train number"}),
    )

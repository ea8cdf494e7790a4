import pytest
from django.core.files.uploadedfile import SimpleUploadedFile


@pytest.fixture
def upload(api_as):
    """Imports a file through the API, and gives the answer."""
    client = api_as("analyst")

    def post(data, route="confirmations", **options):
        file = SimpleUploadedFile("file", data.encode() if isinstance(data, str) else data)
        body = {"file": file, **options}
        return client.post(f"/api/v1/{route}/import/", body, format="multipart").json()

    post.client = client
    return post

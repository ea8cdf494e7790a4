from django.urls import path, re_path

from acknowledgement_centre.calls.consumers import BoardConsumer, NoSuchSocket

websocket_urlpatterns = [
    path("ws/board/", BoardConsumer.as_asgi()),
    re_path("", NoSuchSocket.as_asgi()),  # keep it last: Channels raises where no route matches
]

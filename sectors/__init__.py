from ac_core import compatibility

compatibility.install()

"""A real FTP server on a free loopback port, which it prints. Arguments: folder, mode, PEM file."""
import sys

from pyftpdlib.authorizers import DummyAuthorizer
from pyftpdlib.handlers import FTPHandler, TLS_FTPHandler
from pyftpdlib.servers import FTPServer

folder, mode, pem = sys.argv[1:]
Base = FTPHandler if mode == "plain" else TLS_FTPHandler


class Handler(Base):
    authorizer = DummyAuthorizer()
    auth_failed_timeout = 0
    certfile = pem
    tls_control_required = True
    tls_data_required = mode != "old"
    proto_cmds = {name: spec for name, spec in Base.proto_cmds.items() if (name, mode) != ("EPSV", "old")}

    def handle(self):
        if mode == "implicit":
            self.secure_connection(self.ssl_context)
        else:
            super().handle()

    def handle_ssl_established(self):
        if mode == "implicit":
            super().handle()


Handler.authorizer.add_user("radio", "p@ss wörd", folder, perm="elradfmw")
server = FTPServer(("127.0.0.1", 0), Handler)
print(server.address[1], flush=True)
server.serve_forever()
